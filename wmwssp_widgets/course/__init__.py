"""The checks of the exercises, and the command that copies the lessons."""
