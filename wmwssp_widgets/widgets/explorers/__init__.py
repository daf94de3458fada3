"""The explorers of the course, each a few controls above a sentence and a picture."""
