"""The exact test when values tie.

U's null law then depends on the trial's pattern: the sizes of its groups of equal values. Give
each subject the score 2·midrank - (N + 1). The treated subjects' scores add up to the whole
number S = 2U - n1·n2, and under the null hypothesis they are any n2 of the N subjects.

With few values, the ways to relabel the subjects are listed. With many, `fourier` finds the same
chances from the characteristic function of S.
"""

import math

import numpy as np
from scipy import special

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials import fourier
from wmwssp_widgets.compute.trials.batches import Batch, Flags, Integers
from wmwssp_widgets.compute.trials.multinomial import likely

MOST_SUBJECTS = 20_000  # beyond this, logarithms of factorials lose the digits that we need
ROWS_AT_ONCE = 50_000


def is_rare(batch: Batch, low: Floats, high: Floats, level: float) -> Flags:
    """For each trial, whether a lead ≤ `low` or ≥ `high` has at most the chance `level`."""
    n1, n2 = batch.n1, batch.n2
    level = level * (1 + 1e-9) + 1e-13  # a p-value that equals α must count, despite rounding
    rare = _chernoff(-low, n1, n2) + _chernoff(high, n1, n2) <= level
    asked = np.flatnonzero(~rare & (low < high))
    if len(asked) == 0:
        return rare
    patterns, which = _distinct(batch.patterns()[asked])
    scores = 2 * np.cumsum(patterns, axis=1) - patterns - (n1 + n2)
    beyond = n1 * n2 + 1  # no sum is this far from 0
    ends = np.clip(2 * np.stack([low[asked], high[asked]]), -beyond, beyond).astype(np.intp)

    rows = _relabellings(patterns, n2 / (n1 + n2))
    few = rows <= np.minimum(_worth_listing(n1, n2) * np.bincount(which), 5 * ROWS_AT_ONCE)
    portion = np.where(few, np.cumsum(np.where(few, rows, 0)) // ROWS_AT_ONCE, -1)
    by_portion = np.argsort(portion[which], kind="stable")
    for trials in np.split(by_portion, np.flatnonzero(np.diff(portion[which[by_portion]])) + 1):
        used, owner = np.unique(which[trials], return_inverse=True)
        question = patterns[used], scores[used], n2, owner, ends[:, trials]
        if few[used[0]]:
            rare[asked[trials]] = _listed_chances(*question) <= level
        else:
            rare[asked[trials]] = fourier.is_rare(*question, level)
    return rare


def cost(scale: JointScale, n1: int, n2: int) -> float:
    """Roughly how many nanoseconds `is_rare` takes for a trial; the factors are measured ones."""
    total = n1 + n2
    if total > MOST_SUBJECTS:
        return math.inf
    expected = n1 * scale.mass1 + n2 * scale.mass2
    values = float(np.where(scale.tied, -np.expm1(-expected), expected).sum())
    by_fourier = fourier.cost(n1, n2, values)
    if not scale.tied.all():
        return by_fourier
    rows = float(_relabellings(np.rint(expected).astype(np.intp)[None], n2 / total)[0])
    return 500 + 40 * rows if rows <= _worth_listing(n1, n2) else by_fourier


def _worth_listing(n1: int, n2: int) -> float:
    """Up to so many relabellings, listing them is the quicker way to decide one trial."""
    return fourier.cost(n1, n2, values=3) / 40


def _chernoff(lead: Floats, n1: int, n2: int) -> Floats:
    """An upper bound on the chance of at least this lead, whatever the ties.

    Without ties, U's moment generating function lies below that of the normal law of the same
    variance. Midranks average over the ways to break ties, which can only lower it further.
    """
    variance = n1 * n2 * (n1 + n2 + 1) / 12
    return np.asarray(np.exp(-(np.maximum(lead, 0) ** 2) / (2 * variance)))


def _distinct(patterns: Integers) -> tuple[Integers, Integers]:
    """The different rows, and which of them each row is."""
    base, width = int(patterns.max()) + 1, patterns.shape[1]
    if base**width < 2**63:
        codes = patterns @ base ** np.arange(width)
    else:
        codes = np.ascontiguousarray(patterns, np.uint16).view(f"V{2 * width}").ravel()
    _, first, which = np.unique(codes, return_index=True, return_inverse=True)
    return patterns[first], which


def _relabellings(patterns: Integers, share: float) -> Floats:
    """At most how many ways `_listed_chances` lists for each pattern."""
    least, most = likely(np.sort(patterns, axis=1)[:, :-1].astype(float), share)
    return np.asarray(np.exp(np.minimum(np.log(most - least + 1).sum(axis=1), 100)))


def _listed_chances(
    patterns: Integers, scores: Integers, n2: int, owner: Integers, ends: Integers
) -> Floats:
    """P(S ≤ ends[0]) + P(S ≥ ends[1]) for each trial, whose pattern is `patterns[owner]`.

    Walk through the groups of equal values, from the smallest. Of a group of m, any j can be the
    treated, in C(m, j) ways. The largest group gets the treated who are left.
    """
    total = int(patterns[0].sum())
    log_factorial = special.gammaln(np.arange(total + 1) + 1)

    def log_choose(m: Integers, j: Integers) -> Floats:
        return np.asarray(log_factorial[m] - log_factorial[j] - log_factorial[m - j])

    # A row for each way so far: its pattern, the treated still to place, S, and its chance.
    pattern = np.arange(len(patterns))
    left, s = np.full(len(pattern), n2), np.zeros(len(pattern), np.intp)
    log_chance = -log_choose(np.full(len(pattern), total), left)
    order = np.argsort(patterns, axis=1)
    sizes, scores = (np.take_along_axis(x, order, axis=1).T for x in (patterns, scores))
    later = total - np.cumsum(sizes, axis=0)
    for size, score, room in zip(sizes[:-1], scores, later, strict=False):
        if not size.any():
            continue
        least, most = (end.astype(np.intp) for end in likely(size.astype(float), n2 / total))
        least = np.maximum(least[pattern], left - room[pattern])
        widths = np.maximum(np.minimum(most[pattern], left) - least + 1, 0)
        j = np.arange(widths.sum()) + np.repeat(least + widths - np.cumsum(widths), widths)
        pattern, left, s = pattern.repeat(widths), left.repeat(widths), s.repeat(widths)
        left -= j
        s += j * score[pattern]
        log_chance = log_chance.repeat(widths) + log_choose(size[pattern], j)
    s += left * scores[-1][pattern]
    log_chance += log_choose(sizes[-1][pattern], left)

    # Lay the patterns' laws end to end, so that one cumulative sum serves them all.
    reach = n2 * (total - n2) + 1
    places = pattern * (2 * reach + 1) + s
    order = np.argsort(places)
    cumulative = np.concatenate([[0], np.cumsum(np.exp(log_chance[order]))])
    places, centre = places[order], owner * (2 * reach + 1)
    between = (
        cumulative[np.searchsorted(places, centre + ends[1])]
        - cumulative[np.searchsorted(places, centre + ends[0], side="right")]
    )
    whole = np.diff(cumulative[np.searchsorted(pattern, np.arange(len(patterns) + 1))])
    return np.asarray(whole[owner] - between)
