"""The planner and its panels."""
