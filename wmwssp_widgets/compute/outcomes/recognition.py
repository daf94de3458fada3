"""Recognising a treatment group that is the reference group, shifted or multiplied."""

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.effects import Effect, Scale, Shift
from wmwssp_widgets.compute.outcomes.laws import is_whole
from wmwssp_widgets.compute.outcomes.ties import snapped

LEAST_VALUES = 6  # with fewer, two real pilots could fit a rounded factor by chance


def effect_between(first: Discrete, second: Discrete) -> Effect | None:
    """The constant shift or factor that turns the first law into the second, if there is one.

    Users of R pass `x` and `x + 0.3`. That is one pilot with a stated effect, not two pilots.
    """
    x, y = first.values, second.values
    if first == second:
        return None
    if not np.array_equal(first.probabilities, second.probabilities):
        return _rounded_factor(first, second)
    with np.errstate(all="ignore"):
        nearest, furthest = np.abs(x).argmin(), np.abs(x).argmax()  # where most digits are left
        amount, factor = y[nearest] - x[nearest], y[furthest] / x[furthest]
        if np.isfinite(amount) and _explains(x, x + amount, y):
            return Shift(snapped(amount))
        if 0 < factor < np.inf and _explains(x, x * factor, y):
            return Scale(snapped(factor))
    return _rounded_factor(first, second)


def _rounded_factor(first: Discrete, second: Discrete) -> Effect | None:
    """The plainest factor that, with rounding, gives the second law, as `floor(0.5 * x)` does."""
    held = first.probabilities > 0
    x, shares = first.values[held], first.probabilities[held]
    if len(x) < LEAST_VALUES or x[0] < 0 or len(second.values) > len(x) or not is_whole(second):
        return None
    y = second.quantile(np.cumsum(shares) - shares / 2)[x > 0]  # what each x would have become
    x = x[x > 0]
    for rounding, below in (("floor", 0), ("round", 0.5), ("ceil", 1)):
        with np.errstate(over="ignore"):
            low, high = float(((y - below) / x).max()), float(((y - below + 1) / x).min())
        if not 0 < low <= high < 1e6:
            continue
        for digits in range(1, 5):
            factor = round((low + high) / 2, digits)
            if not low <= factor <= high or factor == 0:
                continue
            made = Scale(factor, rounding).act(first)
            if np.allclose(
                made.cdfs(second.values), second.cdfs(second.values), rtol=0, atol=1e-12
            ):
                return Scale(factor, rounding)
    return None


def _explains(x: Floats, changed: Floats, y: Floats) -> bool:
    """Whether the changed x is y, but for rounding errors that are small beside the change."""
    return bool((np.abs(changed - y) <= 1e-4 * np.abs(y - x) + 1e-15 * np.abs(y)).all())
