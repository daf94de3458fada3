"""Trials so small that all their outcomes can be listed and drawn (lessons 02 and 07)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.method.placements import placements
from wmwssp_widgets.compute.trials.batches import CountArray, Counted
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule, rank_test


@dataclass(frozen=True, eq=False)
class Relabellings:
    """Every way to deal the groups' labels to the subjects of two samples. The trial's is last.

    Attributes:
        ranks: The overall midranks, the reference group's first.
        treated: A row for each relabelling, with the subjects that it calls treated.
        u: Each relabelling's sum of the treated placements.
        pairs: n1·n2, so that u/pairs estimates p.
    """

    ranks: Floats
    treated: NDArray[np.intp]
    u: Floats
    pairs: int

    @classmethod
    def of(cls, x: Floats, y: Floats) -> "Relabellings":
        """List them for a reference sample and a treatment sample."""
        ranked, n2 = placements(x, y), len(y)
        ranks = np.concatenate([ranked.ranks1, ranked.ranks2])
        treated = np.array(list(combinations(range(len(ranks)), n2)))
        return cls(ranks, treated, ranks[treated].sum(axis=1) - n2 * (n2 + 1) / 2, len(x) * n2)

    @property
    def estimates(self) -> Floats:
        """Each relabelling's estimate of p."""
        return self.u / self.pairs

    @property
    def as_far(self) -> NDArray[np.bool_]:
        """Whether each estimate lies at least as far from ½ as the trial's."""
        distance = np.abs(self.u - self.pairs / 2)
        return np.asarray(distance >= distance[-1])


@dataclass(frozen=True, eq=False)
class OutcomeGrid:
    """Every outcome of a yes-or-no trial with n per group, under the paper's test at α = 0.05.

    Both arrays are indexed by the number of yes in the reference and in the treatment group.
    """

    chance: Floats
    significant: NDArray[np.bool_]

    @classmethod
    def of(cls, risk1: float, risk2: float, n: int) -> "OutcomeGrid":
        """List them for each group's chance of a yes."""
        yes1, yes2 = np.indices((n + 1, n + 1))
        chance = np.asarray(stats.binom.pmf(yes1, n, risk1) * stats.binom.pmf(yes2, n, risk2))
        trials = Counted(_below(yes1, n), _below(yes2, n), tied=np.array([True, True]))
        rule = RejectionRule(n, n, rank_test("asymptotic", 0.05, "two-sided"))
        return cls(chance, rule.rejects(rule.statistic(trials)).reshape(chance.shape))

    @property
    def power(self) -> float:
        """The chance of a significant outcome."""
        return float(self.chance[self.significant].sum())


def _below(yes: NDArray[np.intp], n: int) -> CountArray:
    """How many of a group lie below a no, below a yes, and in all: a column for each outcome."""
    no = n - yes.ravel()
    return np.array([np.zeros_like(no), no, np.full_like(no, n)], dtype=np.uint32)
