"""The real power of a design: exact where that is quick, else simulated."""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule
from wmwssp_widgets.compute.trials.result import Power as Power
from wmwssp_widgets.compute.trials.samplers import best_sampler
from wmwssp_widgets.compute.trials.simulation import simulate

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
        raise checks.refuse("method", method, f"this study has {cause}. Use method='simulation'.")
    sampler = best_sampler(scale, rule.n1, rule.n2)
    rejections, statistics = simulate(sampler, rule, n_sim, rng, workers, report)
    return simulated_power(rule, rejections, statistics)


def simulated_power(rule: RejectionRule, rejections: int, statistics: NDArray[np.float32]) -> Power:
    """The share of significant trials, with its error."""
    n_sim = len(statistics)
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
        critical_value=rule.critical,
    )


def wilson(share: float, runs: int) -> tuple[float, float]:
    """The 95 % Wilson interval, which keeps a width when all trials or none are significant."""
    k = float(special.ndtri(0.975)) ** 2 / runs
    centre, reach = share + k / 2, math.sqrt(k * share * (1 - share) + k * k / 4)
    low, high = (centre - reach) / (1 + k), (centre + reach) / (1 + k)
    return min(max(low, 0.0), share), max(min(high, 1.0), share)
