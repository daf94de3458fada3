"""Numbers that only pictures and explorers need."""
