"""Each exercise's answer and its usual mistakes, in a module for each lesson."""
