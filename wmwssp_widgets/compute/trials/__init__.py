"""The tests that a trial can run, and their exact and simulated power."""
