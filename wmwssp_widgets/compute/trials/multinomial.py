"""Listing the likely ways in which n subjects fall into a few categories."""

import math

import numpy as np
from scipy import special, stats

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.trials.batches import CountArray, Integers

DROPPED = 5e-8  # the most probability that a list leaves out
SPREADS = 6  # how far from its mean a count is likely, in standard deviations plus 1


def breadth(n: int, mass: Floats) -> float:
    """A quick, low estimate of the logarithm of the number of likely count vectors."""
    rarer = sorted(mass[mass > 0].tolist())[:-1]
    every = math.lgamma(n + len(rarer) + 1) - math.lgamma(n + 1) - math.lgamma(len(rarer) + 1)
    return min(sum(math.log1p(5 * math.sqrt(n * x * (1 - x))) for x in rarer), every)


def likely(n: Floats, share: float) -> tuple[Floats, Floats]:
    """The ends of a range that holds a binomial count but for a chance below 3e-9."""
    reach = SPREADS * (np.sqrt(n * share * (1 - share)) + 1)
    return np.maximum(np.floor(n * share - reach), 0), np.minimum(np.ceil(n * share + reach), n)


def binomial(j: Integers, n: Integers, share: float) -> Floats:
    """P(J = j) for J binomial with `share`: a row an n and a column a j, both rising."""
    if n[-1] > 20_000:  # where logarithms of factorials would lose digits
        return np.asarray(stats.binom.pmf(j, n[:, None], share))
    misses = np.arange(n[0] - j[-1], n[-1] - j[0] + 1)  # below 0, the factorial is infinite
    of_hits = j * math.log(max(share, 1e-300)) - special.gammaln(j + 1)
    of_misses = misses * math.log(max(1 - share, 1e-300)) - special.gammaln(misses + 1)
    table = of_misses.take((n - misses[0])[:, None] - j)
    table += of_hits
    table += special.gammaln(n + 1)[:, None]
    return np.asarray(np.exp(table, out=table))


def likely_counts(least: int, most: int, share: float) -> Integers:
    """Every count that is `likely` for some n from `least` to `most`."""
    reach = SPREADS * (math.sqrt(most * share * (1 - share)) + 1)
    low, high = math.floor(least * share - reach), math.ceil(most * share + reach)
    return np.arange(max(low, 0), min(high, most) + 1)


def cumulative_counts(n: int, mass: Floats, cap: int) -> tuple[CountArray, Floats] | None:
    """The likely outcomes of a multinomial, and their chances; None if they are over `cap`.

    An outcome is a column that says how many subjects lie below each category, and n last.
    """
    cap = min(cap, 4_000_000 // len(mass))
    if cap < 1 or breadth(n, mass) > math.log(cap) + 1e-9:
        return None
    # All start in the commonest category. From there, j move to each other category in turn.
    *order, commonest = (k for k in mass.argsort().tolist() if mass[k] > 0)
    counts, chances = np.zeros((len(mass) + 1, 1), np.min_scalar_type(n)), np.ones(1)
    counts[commonest + 1] = n
    for stage, k in enumerate(order):
        share = float(mass[k] / sum(mass[later] for later in [*order[stage:], commonest]))
        left = counts[commonest + 1]
        least, most = int(left.min()), int(left.max())
        j = likely_counts(least, most, share)
        if len(left) * len(j) > 16 * cap + 64:  # more than pruning is likely to mend
            return None
        table = binomial(j, np.arange(least, most + 1), share).take(left - least, axis=0)
        table *= chances[:, None]
        chances = table.ravel()
        keep = _all_but_the_least(chances, DROPPED / len(order))
        if len(keep) > cap:
            return None
        parent = keep // len(j)
        counts, chances = counts.take(parent, axis=1), chances.take(keep)
        counts[k + 1] = keep - parent * len(j) + j[0]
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
    dropped = np.bincount(power_of_two, chances).cumsum()
    return (power_of_two >= dropped.searchsorted(negligible)).nonzero()[0]
