"""What the user has entered, and the groups that follow from it."""
