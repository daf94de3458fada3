"""Checks of the arguments that many functions share."""

import math
import reprlib
from collections.abc import Collection
from numbers import Real
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.messages import InputError, Phrase

Floats: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
T = TypeVar("T")

# Each alternative, with the signs of the effects that its test can find.
TAILS: dict[str, tuple[int, ...]] = {"two-sided": (1, -1), "increase": (1,), "decrease": (-1,)}


def refuse(name: str, value: object, *parts: str) -> InputError:
    """The error for an argument's value. The parts are a remedy, or a problem and its remedy."""
    shown = value.item() if isinstance(value, np.generic) else value
    problem, remedy = ("", *parts)[-2:]
    return InputError(problem, remedy, argument=name, value=reprlib.repr(shown))


def choice(name: str, value: T, options: Collection[T]) -> T:
    """The value, if it is one of the options."""
    if not (value is None or isinstance(value, str)) or value not in options:
        raise refuse(name, value, f"choose one of {', '.join(map(repr, options))}.")
    return value


def number(name: str, value: object) -> float:
    """One finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise refuse(name, value, "give one finite number.")
    return float(value)


def positive(name: str, value: object) -> float:
    x = number(name, value)
    if x <= 0:
        raise refuse(name, value, "give a number above 0.")
    return x


def whole(name: str, value: object, *, least: int = 1, most: int = 10**15) -> int:
    x = number(name, value)
    if not x.is_integer() or not least <= x <= most:
        raise refuse(name, value, f"give a whole number from {least:,} to {most:,}.")
    return int(x)


def share(name: str, value: object, *, ends: Collection[float] = (), top: float = 1) -> float:
    """A number between 0 and `top`; of those two, only the ones in `ends` are allowed."""
    x = number(name, value)
    if 0 < x < top or x in ends:
        return x
    low = "at least 0" if 0 in ends else "above 0"
    high = f"at most {top:g}" if top in ends else f"below {top:g}"
    hint = f" For {x:g} %, write {x / 100:g}." if 1 <= x < 100 * top else ""
    in_percent = f"give a number {low} and {high}, which is {100 * top:g} %."
    raise refuse(name, value, Phrase(f"give a number {low} and {high}.{hint}", in_percent))


def level(alpha: object, alternative: str) -> float:
    """The checked α of a test with this alternative."""
    choice("alternative", alternative, TAILS)
    return share("alpha", alpha, top=0.5)


def target(power: object, alpha: float) -> float:
    """The checked power that a study is to reach."""
    wanted = share("power", power)
    if wanted <= alpha:
        raise refuse(
            "power",
            power,
            Phrase(
                f"ask for more than alpha={alpha:g}, which needs no subjects at all.",
                f"a power of α = {alpha:g} needs no subjects at all, so ask for more.",
            ),
        )
    return wanted


def dropout(value: object) -> float:
    """The share of subjects who give no outcome."""
    return share("dropout", value, ends=(0,))


def generator(rng: Seed) -> np.random.Generator:
    """The random generator that an `rng` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise refuse("rng", rng, "give a whole number ≥ 0, a NumPy Generator or None.") from None


def seed(rng: Seed) -> int:
    """One seed for several simulations, so that their errors largely cancel in a comparison."""
    drawn = int(generator(rng).integers(2**63))
    return rng if isinstance(rng, int) else drawn
