"""The real power of a design: exact where that is quick, else simulated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.group_sizes import Sizes
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import RankTest, RejectionRule
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.compute.trials.simulation import Simulation

QUICK_PAIRS = 2_000_000  # some hundredths of a second
MOST_PAIRS = 400_000_000  # some seconds
SLOW_TEST = 3000  # nanoseconds a trial, from which a stand-in saves time
FEW_TRIALS = 200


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
    simulation = Simulation(scale, rng, report, workers)
    if method == "auto":
        (found,) = _estimates(simulation, [rule], n_sim, statistics)
    else:
        found = simulated_power(rule, simulation.rejections([rule], n_sim, statistics)[0], n_sim)
    statistics.flags.writeable = False
    return replace(found, statistics=statistics, notes=())


def power_along(
    simulation: Simulation, test: RankTest, designs: Sequence[Sizes], n_sim: int
) -> list[Power]:
    """The simulated power of each design, from one pass over shared random numbers.

    The designs may come in any order, but once sorted neither group may shrink.
    """
    rules = [RejectionRule(*sizes, test) for sizes in sorted(set(designs))]
    found = {(each.n1, each.n2): each for each in _estimates(simulation, rules, n_sim)}
    return [found[sizes] for sizes in designs]


def _estimates(
    simulation: Simulation,
    rules: Sequence[RejectionRule],
    n_sim: int,
    statistics: NDArray[np.float32] | None = None,
) -> list[Power]:
    """Each rule's power, as precisely as from `n_sim` trials.

    A slow test's power is that of its stand-in, from twice the trials, plus their difference.
    """
    scale, last = simulation.scale, rules[-1]
    last.test.require_possible(scale, last.n1, last.n2)
    stand_in = last.test.stand_in(scale)
    if (
        not stand_in
        or last.test.cost(scale, last.n1, last.n2) < SLOW_TEST
        or n_sim < 2 * FEW_TRIALS
    ):
        counts = simulation.rejections(rules, n_sim, statistics)
        return [simulated_power(rule, k, n_sim) for rule, k in zip(rules, counts, strict=True)]
    quick = [replace(rule, test=stand_in) for rule in rules]
    counts = simulation.rejections(quick, 2 * n_sim, statistics)
    return [
        _corrected(simulation, rule, stand_in, k / (2 * n_sim), n_sim)
        for rule, k in zip(rules, counts, strict=True)
    ]


def _corrected(
    simulation: Simulation, rule: RejectionRule, stand_in: RankTest, power: float, n_sim: int
) -> Power:
    """A stand-in's `power` plus the difference, which takes few trials if they seldom disagree."""
    allowed = max(power * (1 - power), 0.05) / (2 * n_sim)  # the variance that the difference adds
    runs, more, (gained, lost) = 0, FEW_TRIALS, (0, 0)
    while more > 0:
        gained, lost = simulation.disagreements(rule, stand_in, more) + np.array([gained, lost])
        runs += more
        rate = (gained + lost + 1) / runs  # to have seen none does not prove that there are none
        needed = min(math.ceil(rate / allowed), n_sim)
        more = 0 if needed <= runs else min(max(needed - runs, FEW_TRIALS), runs)
    value = min(max(float(power + (gained - lost) / runs), 0.0), 1.0)
    error = math.sqrt(power * (1 - power) / (2 * n_sim) + rate / runs)
    return estimated_power(rule, value, error, n_sim)


def estimated_power(rule: RejectionRule, value: float, error: float, n_sim: int) -> Power:
    """A simulated power that is no plain share of trials, with its standard error."""
    interval = max(value - 1.96 * error, 0.0), min(value + 1.96 * error, 1.0)
    return power_of(rule)(
        power=value, method="simulation", standard_error=error, interval=interval, n_sim=n_sim
    )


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
