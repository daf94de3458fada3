"""The one error that the package raises for input it cannot use."""


class InputError(ValueError):
    """Input that cannot be used. The message names the argument, its value and the remedy."""
