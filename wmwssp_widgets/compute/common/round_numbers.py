"""Rounding sizes up, and round numbers for axes and sliders."""

import math


def round_up(x: float) -> int:
    """⌈x⌉, unless x exceeds a whole number by no more than a rounding error."""
    return max(1, math.ceil(x - min(1e-12 * x, 1e-3)))


def round_above(x: float, marks: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """The least of marks·10ᵏ that is at least x."""
    exponent = math.floor(math.log10(x))
    candidates = (float(f"{mark}e{exponent}") for mark in marks)
    return next(mark for mark in candidates if mark >= x * (1 - 1e-12))
