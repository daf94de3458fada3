"""The exercises of lesson 11: trusting a pilot."""

import numpy as np

from wmwssp_widgets.compute.planning.pilot_uncertainty import pilot_uncertainty
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.course.exercises.common import (
    SWAPPED,
    group_size_exercise,
    pair,
    relative_effect,
)
from wmwssp_widgets.course.exercises.kinds import Exercise


def effect_of_the_diagonal() -> Exercise:
    """Exercise 11.1."""
    pilot = np.arange(10.0)
    p = relative_effect(pilot, pilot + 0.01)
    mistakes = {
        "That is near the truth. But who wins when a subject meets its own copy?": 0.5,
        "Only half of the 90 pairs off the diagonal go to the copy, not half of all 100.": 0.6,
        SWAPPED: 1 - p,
    }
    return Exercise(p, "Count the pairs on the diagonal and off it.", mistakes)


def assured_size() -> Exercise:
    """Exercise 11.2."""
    plan = sample_size(*pair("seizures"), assurance=0.8)
    mistakes: dict[str, float] = {
        "That takes the pilot as the truth.": sample_size(*pair("seizures")).n1
    }
    return group_size_exercise(plan, "Give wmw.sample_size an assurance.", mistakes)


def assurance_of_a_budget() -> Exercise:
    """Exercise 11.3."""
    budget, half, published = (pilot_uncertainty(*pair("kidney"), n1=n, n2=n) for n in (50, 25, 30))
    mistakes = {
        "That is the design's mean power. The question asks for its assurance.": budget.mean_power,
        "That is for 50 rats in all. There are 50 in each group.": half.assurance,
        "That is for the paper's design. Give your own as n1 and n2.": published.assurance,
    }
    hint = "Give wmw.pilot_uncertainty the design, and read its assurance."
    return Exercise(budget.assurance, hint, mistakes, tolerance=0.0051)


EXERCISES = {
    "11.1": effect_of_the_diagonal,
    "11.2": assured_size,
    "11.3": assurance_of_a_budget,
}
