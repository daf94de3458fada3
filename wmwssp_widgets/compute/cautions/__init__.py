"""What a result claims, and all that may speak against it."""
