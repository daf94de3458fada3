"""How far a pilot may be from the truth: leaving its subjects out, and the jackknife."""
