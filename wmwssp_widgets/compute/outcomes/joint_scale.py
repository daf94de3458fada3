"""Both groups on one ordered scale: all that a rank test can see of them.

The scale is cut into cells. A cell is either one value, at which subjects tie, or a stretch
of values over which both groups are spread evenly. Every kind of distribution comes to this
one form, from which variances, exact power and simulations are computed.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.continuous import Continuous
from wmwssp_widgets.compute.outcomes.discrete import Discrete, totals
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.ties import tie_groups

ACCURACY = 1e-7


@dataclass(frozen=True, eq=False)
class JointScale:
    """Each group's probability in each cell, lowest cell first."""

    mass1: Floats
    mass2: Floats
    tied: NDArray[np.bool_]  # True for one value, False for a stretch
    error: float = 0.0  # an estimate, on the high side, of the integration error in p


def joint_scale(reference: Distribution, treatment: Distribution) -> JointScale:
    """Cut the scale into the cells that the two groups need."""
    first, second = reference.law, treatment.law
    if isinstance(first, Discrete):
        if isinstance(second, Discrete):
            return _both_discrete(first, second)
        return _held(*_interleave(first, second))
    if isinstance(second, Discrete):
        mass2, mass1, tied = _interleave(second, first)
        return _held(mass1, mass2, tied)
    return _both_continuous(first, second)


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


def _interleave(steps: Discrete, smooth: Continuous) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The discrete law's values, with the continuous law's stretches between them."""
    tied = np.arange(2 * len(steps.values) + 1) % 2 == 1
    at_values, between = np.zeros((2, len(tied)))
    at_values[tied] = steps.probabilities
    between[~tied] = _masses(smooth.cdfs(steps.values)[0])
    return at_values, between, tied


def _masses(cdf: Floats) -> Floats:
    """The probabilities below, between and above the points at which the CDF was taken."""
    if np.isnan(cdf).any():
        raise InputError("SciPy gives NaN for the CDF of a distribution: check its parameters.")
    return np.diff(np.maximum.accumulate(cdf), prepend=0, append=1)


@lru_cache(maxsize=16)
def _both_continuous(first: Continuous, second: Continuous) -> JointScale:
    """Halve stretches until the curve (F1(x), F2(x)) is straight within each.

    p is the area beside that curve, which stays in the unit square whatever the tails are.
    """
    offset, ratio = (second.loc - first.loc) / abs(first.scale_), abs(second.scale_ / first.scale_)

    def points(z: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.stack([z, first.standard_cdf(z), second.standard_cdf((z - offset) / ratio)])

    tail = 10.0 ** np.arange(-6, -2)
    u = np.concatenate([tail, np.arange(1, 64) / 64, 1 - tail])
    z = np.concatenate([first.standard_quantile(u), offset + ratio * second.standard_quantile(u)])
    largest = np.finfo(float).max / 2
    found = [points(np.unique(np.clip(z[~np.isnan(z)], -largest, largest)))]
    left, right, error = found[0][:, :-1], found[0][:, 1:], 0.0
    while left.size and sum(part.shape[1] for part in found) < 1_000_000:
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
    curve = np.hstack(found)
    mass1, mass2 = map(_masses, curve[1:, np.argsort(curve[0])])
    error += (mass1[0] * mass2[0] + mass1[-1] * mass2[-1]) / 2
    if left.size or error > ACCURACY:
        raise InputError(
            f"reference {first} and treatment {second} cannot be integrated to {ACCURACY:g}: "
            "floating-point numbers cannot tell their values apart. Use a scale such as the "
            "logarithm for both, which leaves the test unchanged."
        )
    return _held(mass1, mass2, np.zeros(len(mass1), dtype=bool), error)


def _halfway(low: Floats, high: Floats) -> Floats:
    """The middle; geometric across orders of magnitude, so that tails and poles resolve fast."""
    near = np.maximum(np.minimum(np.abs(low), np.abs(high)), np.finfo(float).tiny)
    far = np.maximum(np.abs(low), np.abs(high))
    geometric = np.sign(low + high) * np.sqrt(near) * np.sqrt(far)
    one_sign = np.sign(low) * np.sign(high) >= 0
    return np.where(one_sign & (far / 16 > near), geometric, (low + high) / 2)
