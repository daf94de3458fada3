"""The outcome in each group: distributions, their ties, and the effects that change them."""
