"""Listing the likely ways in which n subjects fall into a few categories."""

import math

import numpy as np
from scipy import special, stats

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.trials.batches import Counts, Integers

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


def cumulative_counts(n: int, mass: Floats, cap: int) -> tuple[Counts, Floats] | None:
    """The likely outcomes of a multinomial, and their chances; None if they are over `cap`.

    An outcome is a column that says how many subjects lie below each category, and n last.
    """
    cap = min(cap, 4_000_000 // len(mass))
    if cap < 1 or breadth(n, mass) > math.log(cap) + 1e-9:
        return None
    # All start in the commonest category. From there, j move to each other category in turn.
    *order, commonest = (k for k in np.argsort(mass) if mass[k] > 0)
    counts, chances = np.zeros((len(mass) + 1, 1), np.min_scalar_type(n)), np.ones(1)
    counts[commonest + 1] = n
    for stage, k in enumerate(order):
        share = mass[k] / (mass[order[stage:]].sum() + mass[commonest])
        left = counts[commonest + 1]
        sizes = np.arange(int(left.min()), int(left.max()) + 1.0)[:, None]
        low, high = likely(sizes, share)
        if len(left) * np.mean(high - low + 1) > 12 * cap + 64:  # more than pruning will mend
            return None
        j = np.arange(low.min(), high.max() + 1)
        table = binomial(j, sizes, share) * ((low <= j) & (j <= high))
        chances = (table.take(left - left.min(), axis=0) * chances[:, None]).ravel()
        keep = _all_but_the_least(chances, DROPPED / len(order))
        if len(keep) > cap:
            return None
        parent = keep // len(j)
        counts, chances = counts.take(parent, axis=1), chances.take(keep)
        counts[k + 1] = keep - parent * len(j) + int(j[0])
        counts[commonest + 1] -= counts[k + 1]
    for k in range(len(mass)):
        counts[k + 1] += counts[k]
    return counts, chances


def count_vectors(n: int, mass: Floats, cap: int) -> tuple[Floats, Floats] | None:
    """As `cumulative_counts`, with a row of plain counts for each outcome."""
    listed = cumulative_counts(n, mass, cap)
    if listed is None:
        return None
    below, chances = listed
    return np.diff(below, axis=0).T.astype(float), chances


def _all_but_the_least(chances: Floats, negligible: float) -> Integers:
    """Which to keep: drop the least likely, by powers of two, while their sum is negligible."""
    power_of_two = chances.view(np.int64) >> 52
    dropped = np.cumsum(np.bincount(power_of_two, chances))
    return np.flatnonzero(power_of_two >= np.searchsorted(dropped, negligible))
