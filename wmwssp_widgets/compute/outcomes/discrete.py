"""Discrete laws: values and their probabilities."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.ties import snap, tie_groups


def totals(place: NDArray[np.intp], weights: Floats, length: int) -> Floats:
    """The sum of the weights at each place."""
    return np.asarray(np.bincount(place, weights, length), dtype=float)


def with_odds(cdf: Floats, ratio: float) -> Floats:
    """The CDF after the odds of exceeding every value are multiplied by `ratio`."""
    cdf = np.clip(cdf, 0, 1)
    return cdf / (cdf + ratio * (1 - cdf))


@dataclass(frozen=True, eq=False)
class Discrete:
    """Increasing values, each with its probability; a probability may be 0."""

    values: Floats
    probabilities: Floats

    def __post_init__(self) -> None:
        self.values.flags.writeable = self.probabilities.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Discrete)
            and np.array_equal(self.values, other.values)
            and np.array_equal(self.probabilities, other.probabilities)
        )

    def __hash__(self) -> int:
        return hash(self.probabilities.tobytes())

    @classmethod
    def collect(cls, values: Floats, weights: Floats) -> Self:
        """Add up the weights of values that tie."""
        if not np.isfinite(values).all():
            raise InputError("The effect makes values infinite:", "choose a smaller one.")
        distinct, place = tie_groups(snap(values))
        return cls(distinct, totals(place, weights, len(distinct)) / weights.sum())

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def cdfs(self, x: Floats) -> tuple[Floats, Floats]:
        """P(X < x) and P(X ≤ x)."""
        finite = np.isfinite(x)
        distinct, place = tie_groups(np.concatenate([self.values, snap(x[finite])]))
        k = len(self.values)
        mass = totals(place[:k], self.probabilities, len(distinct))
        steps = np.concatenate([[0], np.cumsum(mass)])
        steps /= steps[-1]
        left, right = np.array(x > 0, dtype=float), np.array(x > 0, dtype=float)
        left[finite], right[finite] = steps[place[k:]], steps[place[k:] + 1]
        return left, right

    def quantile(self, u: ArrayLike) -> Floats:
        """The smallest x with P(X ≤ x) ≥ u."""
        held = self.probabilities > 0
        steps = np.cumsum(self.probabilities[held])[:-1]
        return np.asarray(self.values[held][np.searchsorted(steps, np.asarray(u) - 1e-12)])

    def shift(self, amount: float) -> Self:
        return self.collect(self.values + amount, self.probabilities)

    def scale(self, factor: float) -> Self:
        return self.collect(self.values * factor, self.probabilities)

    def move(self, share: float, steps: int) -> Self:
        """Move that share of each value's probability `steps` values up, or to the end."""
        k = len(self.values)
        arrivals = totals(np.clip(np.arange(k) + steps, 0, k - 1), self.probabilities, k)
        return type(self)(self.values, (1 - share) * self.probabilities + share * arrivals)

    def odds_ratio(self, ratio: float) -> Self:
        cdf = np.cumsum(self.probabilities)
        cdf = np.maximum.accumulate(with_odds(cdf / cdf[-1], ratio))
        return type(self)(self.values, np.diff(cdf, prepend=0))
