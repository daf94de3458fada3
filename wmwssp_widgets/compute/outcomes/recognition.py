"""Recognising a treatment group that is the reference group, shifted or multiplied."""

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.effects import Effect, Scale, Shift
from wmwssp_widgets.compute.outcomes.ties import snapped


def effect_between(first: Discrete, second: Discrete) -> Effect | None:
    """The constant shift or factor that turns the first law into the second, if there is one.

    Users of R pass `x` and `x + 0.3`. That is one pilot with a stated effect, not two pilots.
    """
    x, y = first.values, second.values
    if first == second or not np.array_equal(first.probabilities, second.probabilities):
        return None
    with np.errstate(all="ignore"):
        nearest, furthest = np.abs(x).argmin(), np.abs(x).argmax()  # where most digits are left
        amount, factor = y[nearest] - x[nearest], y[furthest] / x[furthest]
        if np.isfinite(amount) and _explains(x, x + amount, y):
            return Shift(snapped(amount))
        if 0 < factor < np.inf and _explains(x, x * factor, y):
            return Scale(snapped(factor))
    return None


def _explains(x: Floats, changed: Floats, y: Floats) -> bool:
    """Whether the changed x is y, but for rounding errors that are small beside the change."""
    return bool((np.abs(changed - y) <= 1e-4 * np.abs(y - x) + 1e-15 * np.abs(y)).all())
