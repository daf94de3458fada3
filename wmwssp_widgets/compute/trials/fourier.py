"""Exact p-values for many tied values, from the characteristic function of the score sum S.

S is a whole number within a known range. Bend that range into a circle: a tail becomes an arc,
and its chance a finite Fourier series. The first terms alone give bounds that hold for every
law (Vaaler's polynomials, which lie above and below an arc's indicator). So most trials are
decided by a few terms, and only those with a p-value close to α need them all.
"""

import math

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.trials.batches import Flags, Integers

REACH = 7.8  # standard deviations, beyond which lies a chance below 1e-13
FIRST_TERMS, GROWTH = 12, 2
VALUES_AT_ONCE = 200_000


def is_rare(
    patterns: Integers, scores: Integers, n2: int, owner: Integers, ends: Integers, level: float
) -> Flags:
    """Whether P(S ≤ ends[0]) + P(S ≥ ends[1]) ≤ level, for trials of `patterns[owner]`."""
    total = int(patterns[0].sum())
    angles, period = _grid(total - n2, n2)
    every = period // 2
    start = np.clip(ends[1], -every, every + 1) - 0.5
    stop = np.clip(ends[0], -every - 1, every) + 0.5 + period
    rare, trials = np.zeros(len(owner), dtype=bool), np.arange(len(owner))
    waves, terms = np.empty((len(patterns), 0), complex), FIRST_TERMS
    while len(trials):
        used, owner = np.unique(owner, return_inverse=True)
        patterns, scores = patterns[used], scores[used]
        more = np.arange(waves.shape[1], min(terms, every)) + 1
        waves = np.hstack(
            [waves[used], _characteristic(patterns, scores, n2, more, angles, period)]
        )
        chance, doubt = np.empty((2, len(trials)))
        for part in _parts(len(trials), terms):
            arcs = start[trials[part]], stop[trials[part]]
            chance[part], doubt[part] = _arc_chances(waves[owner[part]], *arcs, period)
        rare[trials] = chance <= level
        undecided = np.abs(chance - level) < doubt
        trials, owner, terms = trials[undecided], owner[undecided], GROWTH * terms
    return rare


def cost(n1: int, n2: int, values: float) -> float:
    """Roughly the nanoseconds for a trial with so many different values; measured factors."""
    angles, period = _grid(n1, n2)
    rounds = max(math.log2(period / FIRST_TERMS), 1)
    return rounds * angles * (150 + 0.5 * (n1 + n2) + 3 * values)


def _grid(n1: int, n2: int) -> tuple[int, int]:
    """Odd periods that hold the number of treated subjects, and S; the one divides the other."""
    total = n1 + n2
    angles = min(max(n1, n2) + 1, math.ceil(REACH * math.sqrt(n1 * n2 / total)) + 10) | 1
    reach = min(n1 * n2, REACH * math.sqrt(n1 * n2 * (total + 1) / 3))
    return angles, angles * (math.ceil((2 * reach + 1) / angles) | 1)


def _parts(length: int, width: int) -> list[slice]:
    """Slices of so few rows of this width that they fit the cache."""
    step = max(VALUES_AT_ONCE // width, 1)
    return [slice(start, start + step) for start in range(0, length, step)]


def _characteristic(
    patterns: Integers, scores: Integers, n2: int, frequencies: Integers, angles: int, period: int
) -> NDArray[np.complex128]:
    """E exp(2πi·h·S/period), with a row for each pattern and a column for each frequency h.

    If a coin with the chance n2/N treated each subject, this would be a product over subjects,
    and its logarithm a matrix product. Averaging over `angles` turns of the coin's phase keeps
    only the outcomes in which exactly n2 are treated.
    """
    total = int(patterns[0].sum())
    circle = np.exp(2j * np.pi * np.arange(period) / period)
    log_factor = np.log(1 - n2 / total + n2 / total * circle + 1e-300)
    turns = np.arange(angles) * (period // angles)
    weights = circle[-n2 * turns % period]
    weights /= weights @ np.exp(total * log_factor[turns])
    # Row r holds the logarithms at all turns, for a subject whose own phase is r.
    by_phase = np.lib.stride_tricks.sliding_window_view(np.tile(log_factor, 2), period)
    by_phase = by_phase[:, :: period // angles]

    rows, columns = np.nonzero(patterns)
    distinct, which = np.unique(scores[rows, columns], return_inverse=True)
    subjects = np.zeros((len(patterns), len(distinct)))
    subjects[rows, which] = patterns[rows, columns]
    waves = np.empty((len(patterns), len(frequencies)), complex)
    for band in _parts(len(frequencies), len(distinct) * angles):
        table = by_phase[np.outer(distinct, frequencies[band]) % period].reshape(len(distinct), -1)
        for part in _parts(len(patterns), table.shape[1]):
            logs = (subjects[part] @ table.view(float)).view(complex)
            products = np.exp(logs, out=np.zeros_like(logs), where=logs.real > -36)
            waves[part, band] = (products.reshape(-1, angles) @ weights).reshape(len(logs), -1)
    return waves


def _arc_chances(
    waves: NDArray[np.complex128], start: Floats, stop: Floats, period: int
) -> tuple[Floats, Floats]:
    """The chance that S lies on each arc, and a bound on its error, which is 0 with all terms."""
    terms = waves.shape[1]
    h = np.arange(1, terms + 1)
    at_start, at_stop = (
        waves * np.exp(-2j * np.pi / period * (np.outer(end, h) % period)) for end in (start, stop)
    )
    if terms == period // 2:
        weights, doubt = 1 / (period * np.sin(np.pi * h / period)), np.zeros(len(waves))
    else:
        u = h / (terms + 1)
        weights = (np.pi * u * (1 - u) / np.tan(np.pi * u) + u) / (np.pi * h)
        doubt = (1 + (at_start + at_stop).real @ (1 - u)) / (terms + 1) + 1e-11
    return (stop - start) / period + (at_start - at_stop).imag @ weights, doubt
