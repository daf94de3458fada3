"""Each exercise's answer and its usual mistakes, computed when they are asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from wmwssp_widgets.compute.method.placements import placements
from wmwssp_widgets.compute.method.variances import variance_components
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.planning.best_allocation import optimal_allocation
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import noether_sample_size, sample_size
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.examples import example

TIES_WHOLE = "You counted ties whole. A tie counts half."
TIES_DROPPED = "You left the ties out. A tie counts half."
SWAPPED = "The groups are swapped: group 1 is the reference, and group 2 the treatment."
TOTAL = "That is the total N. The question asks for n, the size of one group."
PAIN = [1, 2, 2, 3], [2, 3, 3, 4, 4]


@dataclass(frozen=True)
class Exercise:
    expected: float
    hint: str
    mistakes: dict[str, float]  # what the learner is told, and the answer that earns it
    tolerance: float = 0.00051  # three decimals are enough


EXERCISES: dict[str, Callable[[], Exercise]] = {}


def _exercise(name: str) -> Callable[[Callable[[], Exercise]], None]:
    return lambda make: EXERCISES.update({name: make})


def _pair(name: str) -> tuple[Distribution, Distribution]:
    return example(name).reference, example(name).treatment


def _risk(share: float) -> Distribution:
    return Distribution.from_counts([1 - share, share])


def _p(first: Any, second: Any) -> float:
    return variance_components(first, second).relative_effect


def _relative_effect(
    first: Distribution, second: Distribution, hint: str, pairs: int = 1
) -> Exercise:
    """p, or with the number of pairs U, and what comes of mistreating ties or groups."""
    p, strict, weak = (
        pairs * float(first.cdf(second.values, kind=kind) @ second.probabilities)
        for kind in ("normalized", "left", "right")
    )
    return Exercise(p, hint, {TIES_WHOLE: weak, TIES_DROPPED: strict, SWAPPED: pairs - p})


def _group_size(plan: Plan, hint: str, others: dict[str, float]) -> Exercise:
    half = plan.unrounded_total / 2
    usual = {TOTAL: plan.total, "Round up: rounding down gives away power.": math.floor(half)}
    return Exercise(plan.n1, hint, usual | others)


@_exercise("1.1")
def _() -> Exercise:
    d = example("seizures").reference
    mistakes = {TIES_WHOLE: d.cdf(4, kind="right"), TIES_DROPPED: d.cdf(4, kind="left")}
    mistakes["That is a number of patients. Divide it by 28."] = 28 * d.cdf(4)
    return Exercise(d.cdf(4), "Count those below 4, and half of those at 4.", mistakes)


@_exercise("1.2")
def _() -> Exercise:
    first, second = map(Distribution.from_sample, PAIN)
    return _relative_effect(first, second, "Score all 20 pairs with 1, ½ or 0, and average.")


@_exercise("1.3")
def _() -> Exercise:
    hint = "The treated patient is higher only with a 1 against a 0. Which pairs tie?"
    return _relative_effect(_risk(0.3), _risk(0.6), hint)


@_exercise("2.1")
def _() -> Exercise:
    d = example("seizures").reference
    below, up_to = (28 * d.cdf(5, kind=kind) for kind in ("left", "right"))
    mistakes = {
        "That is the first of the tied places. Average them all.": below + 1,
        TIES_WHOLE: up_to,
        "Places are counted from 1, so add ½.": 28 * d.cdf(5),
    }
    return Exercise(28 * d.cdf(5) + 0.5, "Which places do the fives take, once sorted?", mistakes)


@_exercise("2.2")
def _() -> Exercise:
    first, second = map(Distribution.from_sample, PAIN)
    made = _relative_effect(first, second, "Subtract within-group ranks from overall ranks.", 20)
    rank_sum = float(placements(*PAIN).ranks2.sum())
    made.mistakes["That is the sum of the overall ranks. Subtract the within-group ranks."] = (
        rank_sum
    )
    return made


@_exercise("2.3")
def _() -> Exercise:
    gap = 17.5 - 11.5
    mistakes = {
        SWAPPED: 0.5 - gap / 30,
        "Divide by the total N, not by the size of one group.": 0.5 + gap / 20,
        "That is the distance from no effect. Add ½.": gap / 30,
    }
    return Exercise(0.5 + gap / 30, "Use the difference of the mean ranks.", mistakes)


@_exercise("3.1")
def _() -> Exercise:
    rats = example("nasal_mucosa").reference
    healthy, mild = rats.probabilities[:2]
    mistakes = {
        "Half of the rats with score 1 move on to score 2.": mild + healthy / 2,
        "Half of the rats with score 0 arrive at score 1.": mild / 2,
        "Half of the rats with score 1 stay there.": healthy / 2,
    }
    return Exercise(rats.move(0.5).probabilities[1], "Who stays, and who arrives?", mistakes)


@_exercise("3.2")
def _() -> Exercise:
    d = example("seizures").reference
    made = _relative_effect(d, d.scale(0.75, rounding="floor"), "Scale, round down, then compare.")
    made.mistakes["A quarter fewer is a factor of 0.75."] = _p(d, d.scale(0.25, rounding="floor"))
    made.mistakes["Seizures come in whole numbers: round down."] = _p(d, d.scale(0.75))
    return made


@_exercise("3.3")
def _() -> Exercise:
    doubled, halved = (_risk(0.2).odds_ratio(ratio).probabilities[1] for ratio in (2, 0.5))
    mistakes = {
        "You doubled the risk. Double the odds, risk / (1 - risk).": 2 * 0.2,
        "Those are the new odds. Turn them back into a risk.": doubled / (1 - doubled),
        SWAPPED: halved,
    }
    return Exercise(doubled, "Go from risk to odds, double them, and go back.", mistakes)


@_exercise("4.1")
def _() -> Exercise:
    c = variance_components(*_pair("kidney"))
    mistakes = {
        "You divided by n - 1. Here the data are the distribution: divide by n.": c.variance1
        * 8
        / 7,
        f"That is σ2². {SWAPPED}": c.variance2,
        "That is σ1. Square it.": math.sqrt(c.variance1),
        "Divide the placements by the other group's size first.": c.variance1 * 64,
    }
    return Exercise(c.variance1, "Take the variance of the reference's placements / 8.", mistakes)


@_exercise("4.2")
def _() -> Exercise:
    mistakes = {
        "1/12 holds only without ties.": 1 / 12,
        "Cube the shares; you squared them.": (1 - 2 * 0.5**2) / 12,
        "That is the variance of the data, not of F(X).": 0.5 * 0.5,
    }
    expected = variance_components(_risk(0.5), _risk(0.5)).null_variance
    return Exercise(expected, "Use (1 - Σ share³) / 12.", mistakes)


@_exercise("4.3")
def _() -> Exercise:
    first, second, t = 0.02, 0.08, 0.25
    mistakes = {
        SWAPPED: first / (1 - t) + second / t,
        "Divide that weighted sum by t(1 - t).": (1 - t) * first + t * second,
    }
    hint = "Divide each component by its own group's share."
    return Exercise(first / t + second / (1 - t), hint, mistakes)


@_exercise("5.1")
def _() -> Exercise:
    plan, usual = (sample_size(*_pair("seizures"), power=target) for target in (0.9, 0.8))
    return _group_size(plan, "Only uβ changes.", {"That is for a power of 0.8.": usual.n1})


@_exercise("5.2")
def _() -> Exercise:
    one_sided = noether_sample_size(0.65, alternative="increase")
    others = {"That is one-sided. A two-sided test uses α/2 in each tail.": float(one_sided.n1)}
    return _group_size(noether_sample_size(0.65), "Use Noether's formula with t = ½.", others)


@_exercise("5.3")
def _() -> Exercise:
    plan = sample_size(*_pair("nasal_mucosa"), dropout=0.15)
    mistakes: dict[str, float] = {
        "Adding 15 % is too little, as some of the added drop out too.": math.ceil(plan.n1 * 1.15),
        TOTAL: plan.enrol1 + plan.enrol2,
    }
    return Exercise(plan.enrol1, "What number leaves 85 when 15 % of it are lost?", mistakes)


@_exercise("6.1")
def _() -> Exercise:
    kappa = math.sqrt(0.08 / 0.02)
    mistakes = {
        "κ is a ratio of standard deviations, not of variances.": 1 / (kappa**2 + 1),
        SWAPPED: kappa / (kappa + 1),
    }
    return Exercise(1 / (kappa + 1), "Find κ = σ2/σ1 first.", mistakes)


@_exercise("6.2")
def _() -> Exercise:
    t0, usual = (optimal_allocation(*_pair("kidney"), power=target).t0 for target in (0.95, 0.8))
    mistakes = {SWAPPED: 1 - t0, "That is for a power of 0.8.": usual}
    return Exercise(t0, "Pass the power to wmw.optimal_allocation.", mistakes)


@_exercise("6.3")
def _() -> Exercise:
    ratio = (1 / 2 * 1 / 2) / (1 / 3 * 2 / 3)
    mistakes = {
        "That is upside down: N(⅓) is the larger.": 1 / ratio,
        "That is the excess. Add 1.": ratio - 1,
    }
    return Exercise(ratio, "Only the t(1 - t) in the denominator changes.", mistakes)


@_exercise("7.1")
def _() -> Exercise:
    error = math.sqrt(0.8 * 0.2 / 2500)
    mistakes = {
        "That is the variance. Take its root.": error**2,
        "That is the interval's half-width.": 1.96 * error,
    }
    return Exercise(error, "It is the standard error of a proportion.", mistakes)


@_exercise("7.2")
def _() -> Exercise:
    runs = 0.9 * 0.1 / 0.002**2
    mistakes = {
        "Square the standard error.": runs * 0.002,
        "That is for a power of 0.8.": 0.16 / 0.002**2,
    }
    return Exercise(runs, "Solve the standard error's formula for the trials.", mistakes, 1.5)


@_exercise("7.3")
def _() -> Exercise:
    rats, treated = _pair("nasal_mucosa")
    mistakes = {
        "That is the nominal α. The true size differs.": 0.05,
        "That is the power. For the size, give both groups the reference.": power(
            rats, treated, 10, 10
        ).power,
    }
    return Exercise(
        power(rats, rats, 10, 10).power, "The size is the power of no effect.", mistakes
    )


@_exercise("8.1")
def _() -> Exercise:
    ours, noether = (
        sample_size(*_pair("nasal_mucosa"), method=m).total for m in ("happ", "noether")
    )
    mistakes = {"That is per group. The question asks for both.": (noether - ours) / 2}
    return Exercise(noether - ours, "Subtract the two totals.", mistakes)


@_exercise("8.2")
def _() -> Exercise:
    plan = sample_size(*_pair("kidney"), alternative="increase")
    others = {"That is two-sided.": float(sample_size(*_pair("kidney")).n1)}
    return _group_size(plan, "Use alternative='increase'.", others)


@_exercise("8.3")
def _() -> Exercise:
    right, doubled = (power(*_pair("albumin"), n, n).power for n in (600, 1200))
    mistakes = {"1,200 is the total N. Each group has half of it.": doubled}
    return Exercise(right, "wmw.power takes the size of each group.", mistakes)


@_exercise("9.1")
def _() -> Exercise:
    plans = (sample_size(*_pair("nasal_mucosa"), allocation=t) for t in (0.8, 0.2))
    right, swapped = (power(*_pair("nasal_mucosa"), plan.n1, plan.n2).power for plan in plans)
    mistakes = {SWAPPED: swapped, "That is the target, and not the real power.": 0.8}
    return Exercise(right, "Plan with allocation=0.8, then ask wmw.power.", mistakes)


@_exercise("9.2")
def _() -> Exercise:
    pair = _risk(0.1), _risk(0.4)
    plan = smallest_design(*pair)
    mistakes = {TOTAL: float(plan.total), "That is the formula's answer.": sample_size(*pair).n1}
    return Exercise(plan.n1, "Use wmw.smallest_design.", mistakes)


@_exercise("9.3")
def _() -> Exercise:
    n, lenient = (
        next(n for n in range(1, 20) if 2 / math.comb(2 * n, n) <= a) for a in (0.01, 0.05)
    )
    mistakes = {TOTAL: 2.0 * n, "That is enough for α = 0.05 only.": lenient}
    return Exercise(n, "The smallest p-value is 2 / (the number of ways to split N).", mistakes)
