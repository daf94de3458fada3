"""Midranks and placements of two samples (lesson 02).

These are the paper's route to p and the variances, in equations (10) to (13) of its preprint.
`variances` reaches the same numbers from the distributions alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.display import Result, Rows
from wmwssp_widgets.compute.outcomes.arrays import as_floats, complete
from wmwssp_widgets.compute.outcomes.distribution import as_distribution
from wmwssp_widgets.compute.outcomes.pairs import as_pair
from wmwssp_widgets.compute.outcomes.ties import snap, tie_groups


@dataclass(frozen=True, repr=False, eq=False)
class Placements(Result):
    """What `placements` returns. Each array is in the order of its sample.

    Attributes:
        ranks1, ranks2: Midranks among both samples together.
        within_ranks1, within_ranks2: Midranks within the own sample.
        placements1, placements2: Their difference: how many of the other sample lie below,
            with ties counted half.
        relative_effect: p, the mean of `placements2` divided by the size of the first sample.
    """

    ranks1: Floats
    ranks2: Floats
    within_ranks1: Floats
    within_ranks2: Floats
    placements1: Floats
    placements2: Floats
    relative_effect: float

    def summary(self) -> tuple[str, Rows]:
        def row(x: Floats) -> str:
            first = ", ".join(f"{item:.15g}" for item in x[:20])
            return f"{first} …" if len(x) > 20 else first

        return f"Relative effect p = {self.relative_effect:.6f}", [
            ("reference: overall ranks", row(self.ranks1)),
            ("reference: within ranks", row(self.within_ranks1)),
            ("reference: placements", row(self.placements1)),
            ("treatment: overall ranks", row(self.ranks2)),
            ("treatment: within ranks", row(self.within_ranks2)),
            ("treatment: placements", row(self.placements2)),
        ]


def placements(x: ArrayLike, y: ArrayLike) -> Placements:
    """Ranks and placements of a reference sample `x` and a treatment sample `y`.

    >>> wmw.placements([1, 2, 4], [2, 5]).placements2
    array([1.5, 3. ])
    """
    first, second = _numbers("x", x), _numbers("y", y)
    if hasattr(getattr(x, "array", x), "categories"):
        as_pair(x, y)  # refuses categories that differ between the groups
    _, place = tie_groups(np.concatenate([first, second]))
    ranks1, ranks2 = np.split(rankdata(place), [len(first)])
    within1, within2 = map(rankdata, np.split(place, [len(first)]))
    p = float((ranks2 - within2).mean() / len(first))
    return Placements(ranks1, ranks2, within1, within2, ranks1 - within1, ranks2 - within2, p)


def _numbers(name: str, sample: Any) -> Floats:
    """A sample as numbers in its order, also if it is an ordered Categorical."""
    factor = getattr(sample, "array", sample)
    if getattr(factor, "ordered", False):
        return np.asarray(as_distribution(name, sample).values[factor.codes])
    return snap(complete(name, as_floats(name, sample)))
