"""Both groups on one ordered scale: all that a rank test can see of them.

The scale is cut into cells. A cell is either one value, at which subjects tie, or a stretch
of values over which both groups are spread evenly. Every kind of distribution comes to this
one form, from which variances, exact power and simulations are computed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.continuous import Continuous
from wmwssp_widgets.compute.outcomes.discrete import Discrete, totals
from wmwssp_widgets.compute.outcomes.laws import LEVELS, Law, landmarks
from wmwssp_widgets.compute.outcomes.ties import tie_groups

ACCURACY = 1e-7


@dataclass(frozen=True, eq=False)
class JointScale:
    """Each group's probability in each cell, lowest cell first."""

    mass1: Floats
    mass2: Floats
    tied: NDArray[np.bool_]  # True for one value, False for a stretch
    error: float = 0.0  # an estimate, on the high side, of the integration error in p

    @property
    def p(self) -> float:
        """The relative effect, for the searches that come before the method's own files."""
        return float(self.mass2 @ (np.cumsum(self.mass1) - self.mass1 / 2))


class Group(Protocol):
    """What is needed of a `Distribution`."""

    @property
    def law(self) -> Law: ...

    @property
    def shares(self) -> tuple[float, float, float]: ...


def joint_scale(reference: Group, treatment: Group, *, rough: bool = False) -> JointScale:
    """Cut the scale into the cells that the two groups need.

    `rough` leaves continuous laws in about a hundred stretches, which is quick and gives N to
    about a percent.
    """
    first, second = reference.law, treatment.law
    if isinstance(first, Discrete) and isinstance(second, Discrete):
        scale = _both_discrete(first, second)
    elif isinstance(first, Discrete):
        scale = _cut_at(first.values, first, second)
    elif isinstance(second, Discrete):
        scale = _cut_at(second.values, first, second)
    elif rough:
        scale = _cut_at(np.union1d(landmarks(first), landmarks(second)), first, second)
    elif isinstance(first, Continuous) and isinstance(second, Continuous):
        scale = _both_continuous(first, second)
    else:
        scale = _partly_tied(first, second)

    (lowest1, rest1, highest1), (lowest2, rest2, highest2) = reference.shares, treatment.shares
    if rest1 == rest2 == 1:
        return scale
    return _held(
        np.concatenate([[lowest1], rest1 * scale.mass1, [highest1]]),
        np.concatenate([[lowest2], rest2 * scale.mass2, [highest2]]),
        np.concatenate([[True], scale.tied, [True]]),
        scale.error,
    )


def _held(mass1: Floats, mass2: Floats, tied: NDArray[np.bool_], error: float = 0.0) -> JointScale:
    """The scale without the cells that neither group reaches."""
    held = mass1 + mass2 > 0
    return JointScale(mass1[held], mass2[held], tied[held], error)


def _both_discrete(first: Discrete, second: Discrete) -> JointScale:
    """One cell for each value of either law."""
    values, place = tie_groups(np.concatenate([first.values, second.values]))
    k, split = len(values), len(first.values)
    return _held(
        totals(place[:split], first.probabilities, k),
        totals(place[split:], second.probabilities, k),
        np.ones(k, dtype=bool),
    )


def _cut_at(values: Floats, first: Law, second: Law, error: float = 0.0) -> JointScale:
    """A cell for each of these values, and one for each stretch beside them."""
    tied = np.arange(2 * len(values) + 1) % 2 == 1
    masses = np.array([_masses(np.ravel(law.cdfs(values), order="F")) for law in (first, second)])
    masses[masses < 1e-15] = 0  # a rounding error, which must not pass for a tie
    return _held(masses[0], masses[1], tied, error)


def _masses(cdf: Floats) -> Floats:
    """The probabilities below, between and above the points at which the CDF was taken."""
    if np.isnan(cdf).any():
        raise InputError("SciPy gives NaN for the CDF of a distribution:", "check its parameters.")
    return np.diff(np.maximum.accumulate(cdf), prepend=0, append=1)


@lru_cache(maxsize=16)
def _both_continuous(first: Continuous, second: Continuous) -> JointScale:
    """Stretches only, found in the first law's standard units so that no digits are lost."""
    offset, ratio = (second.loc - first.loc) / abs(first.scale_), abs(second.scale_ / first.scale_)

    def points(z: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.stack([z, first.standard_cdf(z), second.standard_cdf((z - offset) / ratio)])

    z = np.append(
        first.standard_quantile(LEVELS), offset + ratio * second.standard_quantile(LEVELS)
    )
    largest = np.finfo(float).max / 2
    start = points(np.unique(np.clip(z[~np.isnan(z)], -largest, largest)))
    middles, error = _straighten(points, start[:, :-1], start[:, 1:])
    curve = np.hstack([start, middles])
    mass1, mass2 = map(_masses, curve[1:, np.argsort(curve[0])])
    error += (mass1[0] * mass2[0] + mass1[-1] * mass2[-1]) / 2
    _require_accuracy(error, first, second)
    return _held(mass1, mass2, np.zeros(len(mass1), dtype=bool), error)


@lru_cache(maxsize=16)
def _partly_tied(first: Law, second: Law) -> JointScale:
    """The tied values of both laws, and stretches between them."""

    def points(x: Floats, side: int = 1) -> Floats:
        return np.stack([x, first.cdfs(x)[side], second.cdfs(x)[side]])

    x = np.union1d(landmarks(first), landmarks(second))
    before, after = points(x, side=0), points(x)
    middles, error = _straighten(points, after[:, :-1], before[:, 1:])
    error += (before[1:, 0].prod() + (1 - after[1:, -1]).prod()) / 2
    _require_accuracy(error, first, second)
    return _cut_at(np.union1d(x, middles[0]), first, second, error)


def _straighten(
    points: Callable[[Floats], Floats], left: Floats, right: Floats
) -> tuple[Floats, float]:
    """Halve stretches until the curve (F1(x), F2(x)) is straight within each.

    p is the area beside that curve, which stays in the unit square whatever the tails are.

    Args:
        points: Gives the rows x, F1(x) and F2(x).
        left, right: Those rows at the two ends of each stretch.

    Returns:
        The points that were added, and the error that remains in p.
    """
    found, error = [np.empty((3, 0))], 0.0
    while left.size:
        if sum(part.shape[1] for part in found) > 1_000_000:
            return np.hstack(found), np.inf
        middle = points(_halfway(left[0], right[0]))
        found.append(middle)
        (_, width, height), (_, across, up) = right - left, middle - left
        box, bend = np.abs(width * height) / 2, np.abs(width * up - height * across) / 2
        # A middle point near either end says nothing about the curve between them.
        central = np.abs(across + up - (width + height) / 2) < (width + height) / 4
        doubt = np.where(central & (box < 1e-6), bend, box)
        again = (doubt > 1e-11) & (left[0] < middle[0]) & (middle[0] < right[0])
        error += doubt[~again].sum()
        left = np.hstack([left[:, again], middle[:, again]])
        right = np.hstack([middle[:, again], right[:, again]])
    return np.hstack(found), error


def _require_accuracy(error: float, first: Law, second: Law) -> None:
    if error > ACCURACY:
        raise InputError(
            f"reference {first} and treatment {second} cannot be integrated to {ACCURACY:g}: "
            "floating-point numbers cannot tell their values apart.",
            "Use a scale such as the logarithm for both, which leaves the test unchanged.",
        )


def _halfway(low: Floats, high: Floats) -> Floats:
    """The middle; geometric across orders of magnitude, so that tails and poles resolve fast."""
    near = np.maximum(np.minimum(np.abs(low), np.abs(high)), np.finfo(float).tiny)
    far = np.maximum(np.abs(low), np.abs(high))
    geometric = np.sign(low + high) * np.sqrt(near) * np.sqrt(far)
    one_sign = np.sign(low) * np.sign(high) >= 0
    return np.where(one_sign & (far / 16 > near), geometric, (low + high) / 2)
