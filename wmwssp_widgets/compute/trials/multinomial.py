"""Listing the likely ways in which n subjects fall into a few categories."""

import math

import numpy as np
from scipy import special, stats

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.trials.batches import Counts

DROPPED = 5e-8  # the most probability that a list leaves out


def breadth(n: int, mass: Floats) -> float:
    """A quick, low estimate of the logarithm of the number of likely count vectors."""
    rarer = np.sort(mass)[:-1]
    possible = np.count_nonzero(rarer)
    every = math.lgamma(n + possible + 1) - math.lgamma(n + 1) - math.lgamma(possible + 1)
    return min(float(np.log1p(5 * np.sqrt(n * rarer * (1 - rarer))).sum()), every)


def likely(n: Floats, share: float) -> tuple[Floats, Floats]:
    """The ends of a range that holds a binomial count but for a chance below 3e-9."""
    reach = 6 * np.sqrt(n * share * (1 - share)) + 6
    return np.maximum(np.floor(n * share - reach), 0), np.minimum(np.ceil(n * share + reach), n)


def binomial(j: Floats, n: Floats, share: float) -> Floats:
    """P(J = j) for J binomial with n and `share`."""
    if n.max() > 20_000:  # where logarithms of factorials would lose digits
        return np.asarray(stats.binom.pmf(j, n, share))
    k = np.arange(n.max() + 1)
    log_factorial = special.gammaln(k + 1)
    hits, misses = (k * math.log(max(x, 1e-300)) - log_factorial for x in (share, 1 - share))
    hit, size = j.astype(np.intp), n.astype(np.intp)
    misses = np.concatenate([misses, np.full(len(k), -np.inf)])  # where j > n
    return np.asarray(np.exp(log_factorial[size] + hits[hit] + misses[size - hit]))


def count_vectors(n: int, mass: Floats, cap: int) -> tuple[Floats, Floats] | None:
    """A row for each likely outcome of a multinomial, and its chance; None if over `cap` rows."""
    cap = min(cap, 4_000_000 // len(mass))
    if cap < 1 or breadth(n, mass) > math.log(cap) + 1e-9:
        return None
    *order, commonest = (k for k in np.argsort(mass) if mass[k] > 0)
    counts, chances = np.zeros((len(mass), 1)), np.ones(1)
    counts[commonest] = n
    for stage, k in enumerate(order):
        share = mass[k] / (mass[order[stage:]].sum() + mass[commonest])
        low, high = likely(counts[commonest], share)
        widths = (high - low + 1).astype(np.intp)
        if widths.sum() > 12 * cap + 64:  # more than pruning is likely to mend
            return None
        parent = np.repeat(np.arange(len(widths)), widths)
        j = np.arange(len(parent)) + (low + widths - np.cumsum(widths))[parent]
        chances = chances[parent] * binomial(j, counts[commonest][parent], share)
        # Drop the least likely rows, by powers of two, for as long as their sum is negligible.
        power_of_two = chances.view(np.int64) >> 52
        dropped = np.cumsum(np.bincount(power_of_two, chances))
        keep = np.flatnonzero(power_of_two >= np.searchsorted(dropped, DROPPED / len(order)))
        if len(keep) > cap:
            return None
        counts, chances = counts.take(parent[keep], axis=1), chances[keep]
        counts[k] = j[keep]
        counts[commonest] -= counts[k]
    return counts.T, chances


def cumulative(counts: Floats) -> Counts:
    """How many lie below each category, and all last: a column for each row of counts."""
    below = np.zeros((counts.shape[1] + 1, len(counts)), np.min_scalar_type(int(counts[0].sum())))
    for k, column in enumerate(counts.T):
        below[k + 1] = below[k] + column
    return below
