"""The questions that people ask: sizes, powers, detectable effects, and how far to trust them."""
