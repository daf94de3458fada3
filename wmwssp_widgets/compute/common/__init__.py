"""What all of the computation shares: errors, argument checks, display and progress."""
