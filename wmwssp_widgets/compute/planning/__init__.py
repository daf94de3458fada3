"""The public functions, a file each, and their results."""
