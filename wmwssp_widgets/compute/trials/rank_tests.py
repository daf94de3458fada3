"""The tests that a trial can run: their words, their statistic, and when they reject."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.method.formula import critical_value
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.permutation import critical_lead


@dataclass(frozen=True)
class RankTest:
    """The test that a trial will run. Each kind is a subclass, listed in `TESTS`."""

    name: ClassVar[str]  # as `test=` takes it
    title: ClassVar[str]
    description: ClassVar[str]  # for a protocol
    correction: ClassVar[float] = 0.0  # for continuity

    alpha: float
    alternative: str

    def critical(self, n1: int, n2: int) -> float:
        """The least statistic that is significant."""
        return critical_value(self.alpha, self.alternative)

    def check(self, scale: JointScale) -> None:
        """Refuse groups for which this test's power cannot be found."""


class Asymptotic(RankTest):
    """The paper's test."""

    name, title = "asymptotic", "Asymptotic"
    description = "asymptotic, with midranks and a tie-corrected variance"


class Continuity(RankTest):
    """The paper's test, with U moved half a step toward its mean."""

    name, title, correction = "continuity", "With continuity correction", 0.5
    description = "asymptotic, with midranks, a tie-corrected variance and a continuity correction"


class Permutation(RankTest):
    """The exact test, which compares U with all relabellings of the subjects."""

    name, title = "permutation", "Exact permutation (no ties)"
    description = "exact permutation test"

    def critical(self, n1: int, n2: int) -> float:
        tail = self.alpha / 2 if self.alternative == "two-sided" else self.alpha
        lead = critical_lead(min(n1, n2), max(n1, n2), tail)
        return (lead - 0.25) / math.sqrt(n1 * n2 * (n1 + n2 + 1) / 12)

    def check(self, scale: JointScale) -> None:
        if scale.tied.any():
            raise checks.refuse(
                "test",
                self.name,
                "it is for tie-free data, and draws from a sample or from counts can tie. Use "
                "'asymptotic' or 'continuity', or continuous distributions.",
            )


TESTS = {test.name: test for test in (Asymptotic, Continuity, Permutation)}


def rank_test(name: str, alpha: float, alternative: str) -> RankTest:
    """The test that a public function's arguments describe."""
    return TESTS[checks.choice("test", name, TESTS)](checks.level(alpha, alternative), alternative)


@dataclass(frozen=True)
class RejectionRule:
    """The test for given group sizes.

    Data enter through `lead`, which is U - n1·n2/2 and positive when the treatment's values
    are higher, and `cubes`, the sum of the cubed sizes of the groups of tied values.
    """

    n1: int
    n2: int
    test: RankTest

    @property
    def total(self) -> int:
        return self.n1 + self.n2

    @property
    def variance_factor(self) -> float:
        """The null variance of U is this times (N³ - cubes)."""
        return self.n1 * self.n2 / (12 * self.total * (self.total - 1))

    @cached_property
    def critical(self) -> float:
        return self.test.critical(self.n1, self.n2)

    def statistic(self, lead: Floats, cubes: Floats | float) -> Floats:
        """The standardized U. A sample in which all values tie has none; it gets 0."""
        if self.test.correction:
            lead = lead - self.test.correction * np.sign(lead)
        sd = np.sqrt(self.variance_factor * np.maximum(float(self.total) ** 3 - cubes, 1))
        return np.asarray(lead / sd)

    def rejects(self, statistic: NDArray[np.floating]) -> NDArray[np.bool_]:
        """Whether each statistic is significant."""
        if self.test.alternative == "two-sided":
            return np.asarray(np.abs(statistic) >= self.critical)
        return (statistic if self.test.alternative == "increase" else -statistic) >= self.critical
