"""The exercises of lesson 01: normalized CDFs and the relative effect."""

import numpy as np

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.course.exercises.common import (
    SAMPLES,
    SWAPPED,
    TIES_DROPPED,
    TIES_WHOLE,
    relative_effect,
    relative_effect_exercise,
    risk,
)
from wmwssp_widgets.course.exercises.kinds import Exercise, FunctionExercise
from wmwssp_widgets.examples import example


def cdf_at_a_tie() -> Exercise:
    """Exercise 1.1."""
    d = example("seizures").reference
    mistakes = {TIES_WHOLE: d.cdf(4, kind="right"), TIES_DROPPED: d.cdf(4, kind="left")}
    mistakes["That is a number of patients. Divide it by 28."] = 28 * d.cdf(4)
    return Exercise(d.cdf(4), "Count those below 4, and half of those at 4.", mistakes)


def pain_scores() -> Exercise:
    """Exercise 1.2."""
    first, second = map(Distribution.from_sample, ([1, 2, 2, 3], [2, 3, 3, 4, 4]))
    return relative_effect_exercise(
        first, second, "Score all 20 pairs with 1, ½ or 0, and average."
    )


def two_risks() -> Exercise:
    """Exercise 1.3."""
    hint = "The treated patient is higher only with a 1 against a 0. Which pairs tie?"
    return relative_effect_exercise(risk(0.3), risk(0.6), hint)


def write_relative_effect() -> FunctionExercise:
    """Exercise 1.5."""
    return FunctionExercise(
        SAMPLES,
        relative_effect,
        "Score every pair of an x and a y with 1, ½ or 0, and take the mean.",
        {
            TIES_WHOLE: lambda x, y: np.mean(y[:, None] >= x),
            TIES_DROPPED: lambda x, y: np.mean(y[:, None] > x),
            SWAPPED: lambda x, y: relative_effect(y, x),
            "That is the sum of the scores. Divide it by the number of pairs.": lambda x, y: (
                relative_effect(x, y) * len(x) * len(y)
            ),
        },
    )


EXERCISES = {
    "1.1": cdf_at_a_tie,
    "1.2": pain_scores,
    "1.3": two_risks,
    "1.5": write_relative_effect,
}
