"""Tables and pasted text in; saved studies and reports out."""
