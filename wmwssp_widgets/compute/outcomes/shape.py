"""Round numbers, and effect sizes that suit a distribution."""

import math

import numpy as np

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.effects import Effect

FEW_CATEGORIES = 8


def round_above(x: float, marks: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """The least of marks·10ᵏ that is at least x."""
    exponent = math.floor(math.log10(x))
    candidates = (float(f"{mark}e{exponent}") for mark in marks)
    return next(mark for mark in candidates if mark >= x * (1 - 1e-12))


def is_whole(d: Distribution) -> bool:
    return not d.is_continuous and bool((d.values == np.rint(d.values)).all())


def is_categorical(d: Distribution) -> bool:
    """Whether the outcome has named categories, or is a short scale of scores."""
    return d.labels is not None or bool(is_whole(d) and d.values[-1] < d.values[0] + FEW_CATEGORIES)


def spread(d: Distribution) -> float:
    """A robust counterpart of the standard deviation; 1 for a constant."""
    middle = (d.quantile(0.75) - d.quantile(0.25)) / 1.35
    return middle or float(np.ptp(d.values)) / 2 or 1.0


def suitable_effects(d: Distribution) -> tuple[str, ...]:
    if d._only_ordered:
        return "move", "odds_ratio"
    return ("shift", "scale", "odds_ratio") + ("move",) * (not d.is_continuous)


def effect_stops(kind: str, d: Distribution) -> list[float]:
    """The sizes that a slider for this effect steps through, with no effect in the middle."""
    if kind == "move":
        return [k / 100 for k in range(-100, 101, 5)]
    if kind == "shift":
        step = round_above(spread(d) / 20)
        step = max(step, 1) if is_whole(d) else step
        reach = max(math.ceil(2 * spread(d) / step), 2)
        return [float(f"{k * step:.12g}") for k in range(-reach, reach + 1)]
    if kind == "odds_ratio":
        up = [1.1, 1.2, 1.25, 1.3, 1.4, 1.5, 1.6, 1.75, 2, 2.25, 2.5, 3, 3.5, 4, 5, 6, 8, 10]
        return [*(float(f"{1 / x:.2g}") for x in reversed(up)), 1, *up]
    centre = abs(d.quantile(0.5))
    step = min(round_above(spread(d) / centre / 10), 0.05) if centre else 0.05
    return [float(f"{1 + k * step:.12g}") for k in range(-18, 21)]


def starting_effect(kind: str, d: Distribution) -> Effect:
    """A moderate effect to start from, until the user states the one that matters."""
    if kind in ("move", "odds_ratio"):
        return Effect(kind, 0.25 if kind == "move" else 2)
    stops = effect_stops(kind, d)
    above = [size for size in stops if size > Effect(kind, 1).none]
    return Effect(kind, above[(len(above) - 1) // 4])
