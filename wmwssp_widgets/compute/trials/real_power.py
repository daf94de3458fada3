"""The real power of a design: exact where that is quick, else simulated."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.group_sizes import Sizes
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.exact import PAIRS_PER_PATTERN, Enumeration
from wmwssp_widgets.compute.trials.rank_tests import RankTest, RejectionRule
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.compute.trials.simulation import simulate, simulation_seconds

QUICK_PAIRS = 2_000_000  # some hundredths of a second
MOST_PAIRS = 400_000_000  # some seconds


def real_power(
    scale: JointScale,
    rule: RejectionRule,
    method: str,
    n_sim: int,
    rng: np.random.Generator,
    report: Report,
    workers: int | None = None,
) -> Power:
    """`power`, for arguments that are already checked."""
    if method != "simulation":
        outcomes = Enumeration.of(scale, rule, QUICK_PAIRS if method == "auto" else MOST_PAIRS)
        if outcomes:
            return exact_power(outcomes, report)
    if method == "exact":
        cause = "too many possible outcomes" if scale.tied.all() else "a continuous outcome"
        raise checks.refuse(
            "method", method, f"this study has {cause}.", "Use method='simulation'."
        )
    statistics = np.empty(n_sim, np.float32)
    (rejections,) = simulate(scale, [rule], n_sim, rng, report, workers, statistics)
    statistics.flags.writeable = False
    return simulated_power(rule, rejections, n_sim, statistics)


def seconds_for(scale: JointScale, rule: RejectionRule, n_sim: int) -> float:
    """Roughly how long method="auto" takes on one core, judged from the amount of work."""
    if outcomes := Enumeration.of(scale, rule, QUICK_PAIRS):
        patterns = outcomes.work / rule.test.steps_per_outcome / PAIRS_PER_PATTERN
        return (30 * outcomes.work + patterns * rule.test.cost(scale, rule.n1, rule.n2)) / 1e9
    return simulation_seconds(scale, [rule], n_sim)


def power_along(
    scale: JointScale,
    test: RankTest,
    designs: Sequence[Sizes],
    n_sim: int,
    rng: np.random.Generator,
    report: Report,
) -> list[Power]:
    """The simulated power of each design, from one pass over shared random numbers.

    The designs may come in any order, but once sorted neither group may shrink.
    """
    rules = [RejectionRule(*sizes, test) for sizes in sorted(set(designs))]
    found = {
        (rule.n1, rule.n2): simulated_power(rule, rejections, n_sim)
        for rule, rejections in zip(rules, simulate(scale, rules, n_sim, rng, report), strict=True)
    }
    return [found[sizes] for sizes in designs]


def simulated_power(
    rule: RejectionRule, rejections: int, n_sim: int, statistics: NDArray[np.float32] | None = None
) -> Power:
    """The share of significant trials, with its error."""
    value = rejections / n_sim
    return power_of(rule)(
        power=value,
        method="simulation",
        standard_error=math.sqrt(value * (1 - value) / n_sim),
        interval=wilson(value, n_sim),
        n_sim=n_sim,
        statistics=statistics,
    )


def exact_power(outcomes: Enumeration, report: Report) -> Power:
    """The chance of the listed outcomes that are significant, with bounds for the rest."""
    found, dropped = outcomes.power(report)
    return power_of(outcomes.rule)(
        power=min(found / (1 - dropped), 1.0),
        method="exact",
        interval=(max(found - 1e-9, 0.0), min(found + dropped + 1e-9, 1.0)),
    )


def power_of(rule: RejectionRule) -> partial[Power]:
    """`Power`, with the design and the test filled in."""
    return partial(
        Power,
        n1=rule.n1,
        n2=rule.n2,
        alpha=rule.test.alpha,
        alternative=rule.test.alternative,
        test=rule.test.name,
        p0=rule.test.p0,
        critical_value=rule.critical,
    )


def wilson(share: float, runs: int) -> tuple[float, float]:
    """The 95 % Wilson interval, which keeps a width when all trials or none are significant."""
    k = float(special.ndtri(0.975)) ** 2 / runs
    centre, reach = share + k / 2, math.sqrt(k * share * (1 - share) + k * k / 4)
    low, high = (centre - reach) / (1 + k), (centre + reach) / (1 + k)
    return min(max(low, 0.0), share), max(min(high, 1.0), share)
