"""The exercises of lesson 13: zeros and win odds."""

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.planning.noether import noether_sample_size
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.course.exercises.common import (
    SWAPPED,
    TIES_DROPPED,
    TIES_WHOLE,
    group_size_exercise,
    relative_effect,
)
from wmwssp_widgets.course.exercises.kinds import Exercise


def win_odds() -> Exercise:
    """Exercise 13.1."""
    wins, ties, losses = 0.3, 0.5, 0.2
    p = wins + ties / 2
    mistakes = {
        "That is the win ratio, which drops the ties.": wins / losses,
        "That is p. The win odds are p / (1 - p).": p,
        "Those are the odds of losing.": (1 - p) / p,
    }
    return Exercise(p / (1 - p), "Give half of the ties to each side.", mistakes)


def fewer_deaths() -> Exercise:
    """Exercise 13.2."""
    survivors = Distribution.from_mean_sd(0, 1)
    p, both_die = relative_effect(survivors.with_mass(0.4), survivors.with_mass(0.25)), 0.4 * 0.25
    mistakes = {
        "That is the relative effect among the survivors alone.": 0.5,
        TIES_DROPPED: p - both_die / 2,
        TIES_WHOLE: p + both_die / 2,
        SWAPPED: 1 - p,
    }
    return Exercise(p, "Multiply each block's area by the share of it that is won.", mistakes)


def size_from_win_odds() -> Exercise:
    """Exercise 13.3."""
    grades, p = Distribution.from_counts([0.3, 0.35, 0.35]), 1.3 / (1 + 1.3)
    mistakes: dict[str, float] = {
        "That is for an odds ratio of 1.3.": sample_size(grades, grades.odds_ratio(1.3)).n1,
        "That is Noether's answer, which ignores the ties.": noether_sample_size(p).n1,
    }
    plan = sample_size(grades, grades.with_relative_effect(p))
    return group_size_exercise(plan, "Find p, and then use with_relative_effect.", mistakes)


EXERCISES = {
    "13.1": win_odds,
    "13.2": fewer_deaths,
    "13.3": size_from_win_odds,
}
