"""The exercises of lesson 09: where formulas fail."""

import math

from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.course.exercises.common import (
    SWAPPED,
    TOTAL,
    pair,
    risk,
)
from wmwssp_widgets.course.exercises.kinds import Exercise


def unbalanced_power() -> Exercise:
    """Exercise 9.1."""
    plans = (sample_size(*pair("nasal_mucosa"), allocation=t) for t in (0.8, 0.2))
    right, swapped = (power(*pair("nasal_mucosa"), plan.n1, plan.n2).power for plan in plans)
    mistakes = {SWAPPED: swapped, "That is the target, and not the real power.": 0.8}
    tolerance = 3.5 * math.sqrt(right * (1 - right) / 10_000)  # the answer may be simulated
    return Exercise(right, "Plan with allocation=0.8, then ask wmw.power.", mistakes, tolerance)


def smallest_size() -> Exercise:
    """Exercise 9.2."""
    groups = risk(0.1), risk(0.4)
    plan = smallest_design(*groups)
    mistakes = {TOTAL: float(plan.total), "That is the formula's answer.": sample_size(*groups).n1}
    return Exercise(plan.n1, "Use wmw.smallest_design.", mistakes)


def smallest_permutation_test() -> Exercise:
    """Exercise 9.3."""
    n, lenient = (
        next(n for n in range(1, 20) if 2 / math.comb(2 * n, n) <= a) for a in (0.01, 0.05)
    )
    mistakes = {TOTAL: 2.0 * n, "That is enough for α = 0.05 only.": lenient}
    return Exercise(n, "The smallest p-value is 2 / (the number of ways to split N).", mistakes)


EXERCISES = {
    "9.1": unbalanced_power,
    "9.2": smallest_size,
    "9.3": smallest_permutation_test,
}
