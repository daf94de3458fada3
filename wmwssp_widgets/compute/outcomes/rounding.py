"""Rounding a law to whole numbers."""

import math

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import Phrase
from wmwssp_widgets.compute.outcomes.continuous import MAX_TAIL, MAX_VALUES
from wmwssp_widgets.compute.outcomes.discrete import Discrete, totals
from wmwssp_widgets.compute.outcomes.laws import Law, landmarks

# Each way of rounding, with the words that follow "multiplies every value by 0.5, ...".
ROUNDINGS = {
    "floor": "rounded down",
    "round": "rounded",
    "ceil": "rounded up",
    "unbiased": "rounded up or down so as to keep the mean",
}
_FUNCTIONS: dict[str, np.ufunc] = {"floor": np.floor, "round": np.rint, "ceil": np.ceil}


def rounded(law: Law, rounding: str) -> Discrete:
    """The law of the whole numbers that the values round to.

    "unbiased" sends a value to both neighbours: 2.25 becomes 3 for a quarter of its subjects,
    and 2 for the others.
    """
    if isinstance(law, Discrete):
        if rounding != "unbiased":
            return Discrete.collect(_FUNCTIONS[rounding](law.values), law.probabilities)
        below = np.floor(law.values)
        rising = law.probabilities * (law.values - below)
        neighbours = np.concatenate([below, np.ceil(law.values)])
        return Discrete.collect(neighbours, np.concatenate([law.probabilities - rising, rising]))
    values = _whole_numbers_of(law, rounding)
    if rounding == "unbiased":
        cdf = _mean_cdf_between(law, values)
    else:
        # The values that round to k end at an edge, which itself goes to k or to k + 1.
        edges = values[:-1] + {"floor": 1, "round": 0.5, "ceil": 0}[rounding]
        left, right = law.cdfs(edges)
        cdf = np.where(_FUNCTIONS[rounding](edges) == values[:-1], right, left)
    return Discrete(values, np.diff(np.maximum.accumulate(cdf), prepend=0, append=1))


def _whole_numbers_of(law: Law, rounding: str) -> Floats:
    """The whole numbers that span the law, without its far tails."""
    for tail in (1e-12, 1e-9, MAX_TAIL / 2):
        low, high = law.quantile([tail, 1 - tail])
        if high - low < MAX_VALUES:
            return np.arange(math.floor(low), math.ceil(high) + 1, dtype=float)
    raise checks.refuse(
        "rounding",
        rounding,
        f"that gives over {MAX_VALUES:,} values;",
        Phrase("use rounding=None.", "choose “None”.", "rounding"),
    )


def _mean_cdf_between(law: Law, values: Floats) -> Floats:
    """∫F from each whole number k to the next, which is P(X ≤ k) after unbiased rounding."""
    cuts = np.union1d(values, np.clip(landmarks(law), values[0], values[-1]))
    starts, widths = cuts[:-1], np.diff(cuts)
    areas = np.zeros(len(starts))
    for node, weight in zip(*np.polynomial.legendre.leggauss(6), strict=True):
        areas += weight / 2 * widths * law.cdfs(starts + widths * (1 + node) / 2)[1]
    place = np.searchsorted(values, starts, side="right") - 1
    return np.minimum(totals(place, areas, len(values) - 1), 1)
