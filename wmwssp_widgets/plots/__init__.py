"""Functions from a result and an Axes to a picture."""
