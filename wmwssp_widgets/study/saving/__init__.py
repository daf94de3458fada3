"""The saved form of a study, and its migrations."""
