"""The one answer to a study, and its pictures."""
