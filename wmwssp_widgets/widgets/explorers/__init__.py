"""The explorers of the course, one for each lesson from 01 to 09."""
