"""The exercises of lesson 07: real power."""

import math
from functools import partial

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.course.exercises.common import (
    ROUND_UP,
    SWAPPED,
    pair,
    simulation_tolerance,
)
from wmwssp_widgets.course.exercises.kinds import Exercise, FunctionExercise, Mistakes
from wmwssp_widgets.examples import example


def standard_error() -> Exercise:
    """Exercise 7.1."""
    error = math.sqrt(0.8 * 0.2 / 2500)
    mistakes = {
        "That is the variance. Take its root.": error**2,
        "That is the interval's half-width.": 1.96 * error,
        "That is the power. Give its standard error, on the same scale from 0 to 1.": 0.8,
    }
    return Exercise(error, "It is the standard error of a proportion.", mistakes)


def trials_needed() -> Exercise:
    """Exercise 7.2."""
    runs = 0.9 * 0.1 / 0.002**2
    mistakes = {
        "Square the standard error.": runs * 0.002,
        "That is for a power of 0.8.": 0.16 / 0.002**2,
    }
    return Exercise(runs, "Solve the standard error's formula for the trials.", mistakes, 1.5)


def true_size() -> Exercise:
    """Exercise 7.3."""
    rats, treated = pair("nasal_mucosa")
    size, with_effect = (power(rats, second, 10, 10).power for second in (rats, treated))
    mistakes = {
        "That is the nominal α, or near it. The true size differs.": 0.05,
        "That is the power. For the size, give both groups the reference.": with_effect,
    }
    hint = "The size is the power when both groups have the same distribution."
    return Exercise(size, hint, mistakes, simulation_tolerance(size, 20_000))


def write_simulated_power() -> FunctionExercise:
    """Exercise 7.5."""
    trials = [
        ([0, 0, 1, 2], [0, 1, 2, 2], 40, 40, 0.05),
        ([0, 0, 1, 2], [0, 1, 2, 2], 40, 40, 0.01),
        ([1, 1, 1, 2], [0, 0, 0, 3], 8, 40, 0.05),
    ]
    words = "x = {}, y = {}, n1 = {}, n2 = {} and alpha = {}"
    return FunctionExercise(
        {
            words.format(x, y, *design): (np.array(x), np.array(y), *design)
            for x, y, *design in trials
        },
        _power,
        "Draw n1 values from x and n2 from y, with replacement, for at least 2,000 trials.",
        {
            "Test at the alpha that is given.": lambda x, y, n1, n2, alpha: _power(
                x, y, n1, n2, 0.05
            ),
            "Draw n1 from x, and n2 from y.": lambda x, y, n1, n2, alpha: _power(
                x, y, n2, n1, alpha
            ),
            "Compare the p-value with α, not with α/2.": lambda x, y, n1, n2, alpha: _power(
                x, y, n1, n2, alpha / 2
            ),
            "That is the share of trials that are not significant.": lambda *trial: (
                1 - _power(*trial)
            ),
        },
        tolerance=simulation_tolerance(0.5),
    )


def write_plan() -> FunctionExercise:
    """Exercise 7.6."""
    sizes = {"seizures": 28, "nasal_mucosa": 80, "kidney": 8, "albumin": 40}
    cases = {}
    for name, size in sizes.items():
        study = example(name)
        samples = _as_sample(study.reference, size), _as_sample(study.treatment, size)
        cases[f"the paper's study “{study.title}”"] = (*samples, study.power)
    mistakes: Mistakes = {
        SWAPPED: lambda x, y, target: _design(y, x, target),
        "Those are equal groups. Use the best share.": partial(_design, allocation=0.5),
        "Use the power that is given.": lambda x, y, target: _design(x, y, 0.8),
        ROUND_UP: lambda *given: np.array(_design(*given)) - 1,
    }
    hint = "Check each of your functions in its own lesson. Then round up t·N and (1 - t)·N."
    # A share that is right to three decimals can move one subject of the large albumin trial.
    return FunctionExercise(cases, _design, hint, mistakes, relative_tolerance=0.002)


def _power(x: Floats, y: Floats, n1: int, n2: int, alpha: float) -> float:
    return power(x, y, n1, n2, alpha=alpha, rng=1, progress=False).power


def _design(
    x: Floats, y: Floats, target: float, allocation: float | str = "optimal"
) -> tuple[int, int]:
    plan = sample_size(x, y, power=target, allocation=allocation)
    return plan.n1, plan.n2


def _as_sample(group: Distribution, size: int) -> Floats:
    """That many values, in the group's shares."""
    return np.repeat(group.values, np.rint(size * group.probabilities).astype(int))


EXERCISES = {
    "7.1": standard_error,
    "7.2": trials_needed,
    "7.3": true_size,
    "7.5": write_simulated_power,
    "7.6": write_plan,
}
