"""From pasted text and files to groups."""
