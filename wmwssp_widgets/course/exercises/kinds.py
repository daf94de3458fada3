"""The two kinds of exercise: a number to find, and a function to write."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from numpy.typing import ArrayLike

THREE_DECIMALS = 0.00051
Mistakes: TypeAlias = dict[str, Callable[..., ArrayLike]]


@dataclass(frozen=True)
class Exercise:
    """A question whose answer is one number.

    Attributes:
        expected: The answer.
        hint: What the learner is told about a wrong answer that is none of the usual ones.
        mistakes: What the learner is told, and the answer that earns it.
        tolerance: How far a right answer may lie from `expected`.
    """

    expected: float
    hint: str
    mistakes: dict[str, float]
    tolerance: float = THREE_DECIMALS


@dataclass(frozen=True)
class FunctionExercise:
    """A function to write, which returns a number or several.

    Attributes:
        cases: Words that can follow "For", and the arguments that they describe.
        solution: A function that is right.
        hint: What the learner is told about a wrong function that is none of the usual ones.
        mistakes: What the learner is told, and a function that earns it.
        tolerance: How far a right result may lie from the solution's.
        relative_tolerance: How much further, as a share of the solution's result.
    """

    cases: Mapping[str, tuple[object, ...]]
    solution: Callable[..., ArrayLike]
    hint: str
    mistakes: Mistakes
    tolerance: float = THREE_DECIMALS
    relative_tolerance: float = 0.0
