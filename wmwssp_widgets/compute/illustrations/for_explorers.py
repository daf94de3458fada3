"""The numbers behind the explorers that no public result holds."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.group_sizes import Allocation
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.method.formula import critical_value
from wmwssp_widgets.compute.method.variances import VarianceComponents
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.outcomes.ties import snap, tie_groups
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.batches import Keyed
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import (
    Asymptotic,
    RejectionRule,
    rank_test,
    standardized_u,
)
from wmwssp_widgets.compute.trials.real_power import MOST_PAIRS, exact_power, simulated_power
from wmwssp_widgets.compute.trials.result import Power


def pair_signs(x: Floats, y: Floats) -> NDArray[np.intp]:
    """A row for each y and a column for each x: 1 where y is higher, 0 for a tie, else -1."""
    _, place = tie_groups(snap(np.concatenate([x, y])))
    return np.asarray(np.sign(place[len(x) :, None] - place[: len(x)]))


def study_variances(c: VarianceComponents, t: float) -> tuple[float, float]:
    """The variance of √N·p̂ under the null hypothesis (σ0²) and under the alternative (σN²)."""
    return c.null_variance / (t * (1 - t)), c.variance1 / t + c.variance2 / (1 - t)


@dataclass(frozen=True)
class TwoCurves:
    """The normal laws of p̂ in a balanced study, and the distance from ½ that is significant."""

    p: float
    null_sd: float
    alternative_sd: float
    limit: float

    @classmethod
    def of(cls, c: VarianceComponents, total: int, alpha: float) -> "TwoCurves":
        null, alternative = (math.sqrt(v / total) for v in study_variances(c, 0.5))
        return cls(c.relative_effect, null, alternative, critical_value(alpha, "two-sided") * null)


def wilcoxon(x: Floats, y: Floats) -> tuple[float, float]:
    """The asymptotic test's statistic and two-sided p-value."""
    keys = 2 * tie_groups(snap(np.concatenate([x, y])))[1].astype(np.uint32)[None]
    trial = Keyed(keys[:, : len(x)], keys[:, len(x) :] + 1, can_tie=True)
    z = float(standardized_u(trial)[0])
    return z, 2 * float(special.ndtr(-abs(z)))


def first_trials(power: Power, runs: int) -> tuple[Power, Floats]:
    """The estimate from a simulation's first trials, and the estimate after each of them."""
    assert power.statistics is not None
    test = rank_test(power.test, power.alpha, power.alternative, power.p0)
    rule, statistics = RejectionRule(power.n1, power.n2, test), power.statistics[:runs]
    hits = np.cumsum(rule.rejects(statistics))
    return simulated_power(rule, int(hits[-1]), runs, statistics), hits / np.arange(1, runs + 1)


def exact_neighbours(
    reference: Distribution, treatment: Distribution, plan: Plan, report: Report
) -> list[Power]:
    """The exact power of the plan's design, first, and of a dozen designs around it."""
    scale, step = joint_scale(reference, treatment), 2 * math.ceil(plan.total / 100)
    totals = [plan.unrounded_total + k * step for k in (0, *range(-5, 9))]
    designs = dict.fromkeys(
        Allocation(plan.allocation).sizes(total) for total in totals if total > 0
    )
    tests = (RejectionRule(*sizes, Asymptotic(plan.alpha, plan.alternative)) for sizes in designs)
    listed = (Enumeration.of(scale, test, MOST_PAIRS) for test in tests)
    return [exact_power(outcomes, report) for outcomes in listed if outcomes]
