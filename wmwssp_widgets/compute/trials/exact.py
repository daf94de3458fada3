"""Exact power for outcomes with few categories.

A test sees only each group's counts, so the likely count vectors can be listed.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import TAILS, Floats
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.batches import CountArray, Counted
from wmwssp_widgets.compute.trials.multinomial import (
    binomial,
    breadth,
    count_vectors,
    cumulative_counts,
    likely_counts,
)
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule, variance_factor

BLOCK = 16_384  # pairs at a time, so that the arrays stay in the cache


@dataclass(frozen=True)
class Enumeration(ABC):
    """The likely outcomes of a study."""

    rule: RejectionRule

    @staticmethod
    def of(scale: JointScale, rule: RejectionRule, limit: int) -> "Enumeration | None":
        """None if the work is over `limit`, or the outcome is not discrete."""
        if not scale.tied.all() or len(scale.tied) > 200 or rule.total > 10**8:
            return None
        way = ByIntervals if rule.test.is_z_test else ByPairs
        return way.listed(scale, rule, limit)

    @property
    @abstractmethod
    def work(self) -> int:
        """The number of steps, each of some hundredths of a microsecond."""

    @abstractmethod
    def power(self, report: Report) -> tuple[float, float]:
        """The chance of rejecting among the listed outcomes, and the chance of all others."""


@dataclass(frozen=True)
class ByPairs(Enumeration):
    """For any test: run it on each outcome of one group with each of the other."""

    below1: CountArray  # as in `Counted`: a column for each outcome
    chances1: Floats
    below2: CountArray
    chances2: Floats

    @classmethod
    def listed(cls, scale: JointScale, rule: RejectionRule, limit: int) -> Self | None:
        """None if the work is over `limit`."""
        if math.isinf(rule.test.cost(scale, rule.n1, rule.n2)):
            return None
        pairs = limit // rule.test.steps_per_outcome
        breadth1, breadth2 = breadth(rule.n1, scale.mass1), breadth(rule.n2, scale.mass2)
        if breadth1 + breadth2 > math.log(pairs):
            return None
        first = cumulative_counts(rule.n1, scale.mass1, int(pairs / math.exp(breadth2)))
        if first is None:
            return None
        second = cumulative_counts(rule.n2, scale.mass2, pairs // len(first[1]))
        if second is None:
            return None
        return cls(rule, *first, *second)

    @property
    def work(self) -> int:
        return len(self.chances1) * len(self.chances2) * self.rule.test.steps_per_outcome

    def power(self, report: Report) -> tuple[float, float]:
        tied = np.ones(len(self.below1) - 1, dtype=bool)
        power, pairs = 0.0, len(self.chances1) * len(self.chances2)
        step = max(BLOCK, self.rule.test.least_batch // len(tied))
        for start in range(0, pairs, step):
            end = min(start + step, pairs)
            i, j = np.divmod(np.arange(start, end), len(self.chances2))
            batch = Counted(self.below1.take(i, axis=1), self.below2.take(j, axis=1), tied)
            significant = self.rule.rejects(self.rule.statistic(batch))
            power += float((self.chances1[i] * self.chances2[j]) @ significant)
            report(end, pairs)
        return power, max(0.0, 1 - float(self.chances1.sum() * self.chances2.sum()))


@dataclass(frozen=True)
class ByIntervals(Enumeration):
    """A shortcut for the asymptotic tests: two categories of one group are left open.

    As j subjects go to the one and the rest to the other, U is linear in j and its null variance
    is quadratic in j. So the test accepts on an interval of j, whose chance is a difference of
    binomial CDFs.
    """

    sign: int  # 1 if the open group is the treatment
    counts: Floats  # of the closed group: a row for each outcome
    chances: Floats
    open_counts: Floats  # with all subjects of both open categories in `rest`
    open_chances: Floats
    first: int  # the open category that gets j subjects
    rest: int
    share: float  # the chance of `first` among the two

    @property
    def work(self) -> int:
        return len(self.chances) * len(self.open_chances)

    @classmethod
    def listed(cls, scale: JointScale, rule: RejectionRule, limit: int) -> Self | None:
        """None if the work is over `limit`."""
        groups = [(rule.n1, scale.mass1), (rule.n2, scale.mass2)]
        if len(scale.tied) == 1:
            groups = [(n, np.array([1.0, 0.0])) for n, _ in groups]
        sign = 1 if breadth(*groups[1]) >= breadth(*groups[0]) else -1
        closed, (n, mass) = groups[::sign]
        first, rest = map(int, np.argsort(mass)[-2:])
        merged = mass.copy()
        merged[first], merged[rest] = 0, mass[first] + mass[rest]
        if breadth(*closed) + breadth(n, merged) > math.log(limit):
            return None
        opened = count_vectors(n, merged, min(limit // 8, int(limit / math.exp(breadth(*closed)))))
        listed = opened and count_vectors(*closed, limit // max(len(opened[1]), 8))
        if not (opened and listed):
            return None
        if np.ptp(opened[0][:, rest]) * math.sqrt(n) > 300_000:  # the table of binomial CDFs
            return None
        return cls(rule, sign, *listed, *opened, first, rest, mass[first] / merged[rest])

    def power(self, report: Report) -> tuple[float, float]:
        rule, c, o = self.rule, self.counts, self.open_counts
        size = o[:, self.rest]
        cdf, row, low, high = _binomial_cdfs(size, self.share)
        scores = self.sign * (np.cumsum(c, axis=1) - c / 2 - c[0].sum() / 2)
        slope = (scores[:, self.first] - scores[:, self.rest])[:, None]
        spread = rule.critical**2 * variance_factor(rule.n1, rule.n2)
        # spread · (N³ - Σ(c + o)³) at j = 0, as one matrix product.
        left = np.column_stack([float(rule.total) ** 3 - (c**3).sum(1), c * c, c, np.ones(len(c))])
        right = spread * np.column_stack([np.ones(len(o)), -3 * o, -3 * o * o, -(o**3).sum(1)])
        tails = TAILS[rule.test.alternative]
        # Without a correction, both tails share their roots.
        passes = [(tail,) for tail in tails] if rule.test.correction else [tails]

        power, step = 0.0, max(1, BLOCK // len(o))
        for start in range(0, len(c), step):
            part = slice(start, start + step)
            lead, limit, rise = scores[part] @ o.T, left[part] @ right.T, slope[part]
            a, b = c[part, self.first, None], c[part, self.rest, None] + size
            # The test rejects where square·j² - 2·half·j + (lead² - limit) ≥ 0.
            square = 3 * spread * (a + b) + (rise * rise + 1e-30)
            bend = 1.5 * spread * (b * b - a * a)
            for signs in passes:
                begin = lead - signs[0] * rule.test.correction
                half = bend - rise * begin
                root = np.sqrt(np.maximum(half * half - square * (begin * begin - limit), 0))
                below, above = (
                    cdf.take(np.clip(np.ceil(j / square), low, high).astype(np.intp) + row)
                    for j in (half - root, half + root)
                )
                # Outside the roots the lead keeps its sign; where all values tie, it is 0.
                end = begin + rise * size
                below *= begin != 0 if len(signs) == 2 else signs[0] * begin > 0
                above = (1 - above) * (end != 0 if len(signs) == 2 else signs[0] * end > 0)
                power += float(self.chances[part] @ (below + above) @ self.open_chances)
            report(min(start + step, len(c)), len(c))
        return power, max(0.0, 1 - float(self.chances.sum() * self.open_chances.sum()))


def _binomial_cdfs(sizes: Floats, share: float) -> tuple[Floats, NDArray[np.intp], float, float]:
    """A flat table in which P(J < j) for sizes[i] stands at row[i] + j, for low ≤ j ≤ high."""
    distinct, which = np.unique(sizes.astype(np.intp), return_inverse=True)
    j = likely_counts(distinct[0], distinct[-1], share)
    cdf = np.zeros((len(distinct), len(j) + 1))
    np.cumsum(binomial(j, distinct, share), axis=1, out=cdf[:, 1:])
    cdf /= cdf[:, -1:]
    return cdf.ravel(), which * cdf.shape[1] - int(j[0]), j[0], j[-1] + 1
