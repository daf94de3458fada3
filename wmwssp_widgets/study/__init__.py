"""What a planner holds and asks; its saved form, protocol, code and report."""
