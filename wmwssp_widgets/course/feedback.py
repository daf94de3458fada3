"""Checking a learner's answer."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from html import escape
from numbers import Real

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.course.exercises.catalogue import EXERCISES
from wmwssp_widgets.course.exercises.common import TOTAL
from wmwssp_widgets.course.exercises.kinds import Exercise, FunctionExercise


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


NOT_ANSWERED = Feedback(None, "Not answered yet: replace None by your answer, and run the cell.")


def check(exercise: str, answer: object) -> Feedback:
    """Check the answer to an exercise of the course. A wrong or missing answer raises nothing.

    Args:
        exercise: Its id.
        answer: A number or, where the exercise asks for one, a function. A function is tried on
            several inputs.

    >>> wmw.check("1.3", 0.65)
    Right: 0.65.
    >>> wmw.check("1.5", lambda x, y: (y[:, None] > x).mean()).message.split(". ")[-2:]
    ['You left the ties out', 'A tie counts half.']
    """
    make = EXERCISES[checks.choice("exercise", exercise, EXERCISES)]
    if answer is None or answer is ...:
        return NOT_ANSWERED
    asked = make()
    if isinstance(asked, FunctionExercise):
        if not callable(answer):
            return Feedback(False, "Give the function itself: its name, without brackets.")
        return _judge_function(asked, answer)
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, Real) or not math.isfinite(answer):
        return Feedback(False, f"The answer is one finite number, and yours is {answer!r:.60}.")
    return _judge_number(asked, float(answer))


def _judge_number(exercise: Exercise, answer: float) -> Feedback:
    if abs(answer - exercise.expected) <= exercise.tolerance:
        return Feedback(True, f"Right: {answer:.5g}.")
    return Feedback(False, f"Not yet: you have {answer:.5g}. {_advice(exercise, answer)}")


def _advice(exercise: Exercise, answer: float) -> str:
    """What to tell a learner whose number is wrong."""
    for advice, value in exercise.mistakes.items():
        if abs(answer - value) <= exercise.tolerance:
            return advice
    if float(exercise.expected).is_integer() and exercise.expected > 1:
        if abs(answer - exercise.expected) < 1:
            return "You are close, but the answer is a whole number. Which way must you round?"
        if TOTAL in exercise.mistakes and math.ceil(answer / 2) == exercise.expected:
            return TOTAL
    if answer > 1 > exercise.expected and _rounds_to(100 * exercise.expected, answer):
        return "Give a share between 0 and 1, not a percentage."
    if answer != round(answer, 1) and _rounds_to(exercise.expected, answer):
        return "You are close: give more digits."
    side = "high" if answer > exercise.expected else "low"
    return f"That is too {side}. {exercise.hint}"


def _rounds_to(exact: float, answer: float) -> bool:
    """Whether `answer` is `exact` to the decimals that it has. A final 5 may go either way."""
    decimals = next((k for k in range(3) if answer == round(answer, k)), 3)
    return abs(answer - exact) <= 0.500001 / 10.0**decimals


def _judge_function(exercise: FunctionExercise, function: Callable[..., object]) -> Feedback:
    results: dict[str, Floats] = {}
    for words, arguments in exercise.cases.items():
        try:
            returned = function(*deepcopy(arguments))  # it may change what it is given
        except Exception as error:
            problem = f"{type(error).__name__}: {error}"
            return Feedback(False, f"Not yet: for {words}, your function fails with {problem}")
        if returned is None or returned is ...:
            return Feedback(None, "Not answered yet: make the function return its result.")
        try:
            results[words] = np.asarray(returned, dtype=float)
        except (TypeError, ValueError):
            return Feedback(False, f"Not yet: return numbers. Yours returns {returned!r:.60}.")

    def differences(other: Callable[..., object]) -> list[str]:
        """A sentence for each case in which the learner's result is not that of `other`."""
        found = []
        for words, result in results.items():
            wanted = np.asarray(other(*exercise.cases[words]), dtype=float)
            reach = exercise.tolerance + exercise.relative_tolerance * abs(wanted)
            if result.size != wanted.size or not np.all(abs(result.ravel() - wanted) <= reach):
                found.append(f"for {words}, you return {_shown(result)}, not {_shown(wanted)}.")
        return found

    wrong = differences(exercise.solution)
    if not wrong:
        return Feedback(True, f"Right on all {len(results)} inputs.")
    usual = (advice for advice, mistake in exercise.mistakes.items() if not differences(mistake))
    return Feedback(False, f"Not yet: {wrong[0]} {next(usual, exercise.hint)}")


def _shown(result: Floats) -> str:
    return np.array2string(
        result, separator=", ", threshold=12, formatter={"float_kind": "{:.6g}".format}
    )
