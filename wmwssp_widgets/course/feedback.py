"""Checking a learner's answer."""

import math
from dataclasses import dataclass
from html import escape
from numbers import Real

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.course.exercises import EXERCISES, Exercise


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `check` returns.

    Attributes:
        correct: True or False, or None if there is no answer yet.
        message: What the learner is told.
    """

    correct: bool | None
    message: str

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = {True: "#007a5a", False: "#c65100", None: "#999999"}[self.correct]
        return (
            f'<p style="border-left:4px solid {colour};padding-left:8px">{escape(self.message)}</p>'
        )


def check(exercise: str, answer: object) -> Feedback:
    """Check the answer to an exercise of the course. A wrong or missing answer raises nothing.

    >>> wmw.check("1.3", 0.65)
    Right: 0.65.
    """
    make = EXERCISES[checks.choice("exercise", exercise, EXERCISES)]
    if answer is None or answer is ...:
        return Feedback(None, "Not answered yet: replace None by your answer, and run the cell.")
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, Real) or not math.isfinite(answer):
        return Feedback(False, f"The answer is one finite number, and yours is {answer!r:.60}.")
    return _judge(make(), float(answer))


def _judge(exercise: Exercise, answer: float) -> Feedback:
    def near(value: float) -> bool:
        return abs(answer - value) <= exercise.tolerance

    if near(exercise.expected):
        return Feedback(True, f"Right: {answer:.5g}.")
    advice = next((why for why, value in exercise.mistakes.items() if near(value)), None)
    if advice is None and exercise.expected < 1 and abs(answer / 100 - exercise.expected) < 0.006:
        advice = "Give a share between 0 and 1, not a percentage."
    if advice is None and answer == round(exercise.expected, 2):
        advice = "You are close: give more digits."
    side = "high" if answer > exercise.expected else "low"
    return Feedback(
        False, f"Not yet: you have {answer:.5g}. {advice or f'That is too {side}. {exercise.hint}'}"
    )
