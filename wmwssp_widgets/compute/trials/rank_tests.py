"""The test itself: its statistic, and when it rejects."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.method.formula import critical_value

TESTS = ("asymptotic", "continuity", "permutation")


@dataclass(frozen=True)
class Decision:
    """The test for given group sizes.

    Data enter through `lead`, which is U - n1·n2/2 and positive when the treatment's values
    are higher, and `cubes`, the sum of the cubed sizes of the groups of tied values.
    """

    n1: int
    n2: int
    alpha: float
    alternative: str
    test: str

    @property
    def total(self) -> int:
        return self.n1 + self.n2

    @property
    def variance_factor(self) -> float:
        """The null variance of U is this times (N³ - cubes)."""
        return self.n1 * self.n2 / (12 * self.total * (self.total - 1))

    @property
    def correction(self) -> float:
        return 0.5 if self.test == "continuity" else 0.0

    @cached_property
    def critical(self) -> float:
        """The least statistic that is significant."""
        if self.test != "permutation":
            return critical_value(self.alpha, self.alternative)
        tail = self.alpha / 2 if self.alternative == "two-sided" else self.alpha
        lead = _critical_lead(min(self.n1, self.n2), max(self.n1, self.n2), tail)
        return (lead - 0.25) / math.sqrt(self.n1 * self.n2 * (self.total + 1) / 12)

    def statistic(self, lead: Floats, cubes: Any) -> Floats:
        """The standardized U. A sample in which all values tie has none; it gets 0."""
        if self.correction:
            lead = lead - self.correction * np.sign(lead)
        sd = np.sqrt(self.variance_factor * np.maximum(float(self.total) ** 3 - cubes, 1))
        return np.asarray(lead / sd)

    def rejects(self, statistic: NDArray[Any]) -> NDArray[np.bool_]:
        if self.alternative == "two-sided":
            return np.asarray(np.abs(statistic) >= self.critical)
        return (statistic if self.alternative == "increase" else -statistic) >= self.critical


@lru_cache(maxsize=256)
def _critical_lead(few: int, many: int, tail: float) -> float:
    """The least lead whose permutation p-value, without ties, is at most `tail`."""
    pairs = few * many
    if few * pairs <= 40_000_000 and pairs <= 2_000_000:
        cdf = np.cumsum(permutation_pmf(few, many))
        return pairs / 2 - (int(np.searchsorted(cdf, tail + 1e-13, side="right")) - 1)
    if few < 40:
        raise checks.refuse(
            "test", "permutation", f"{few} against {many:,} is too lopsided. Use 'continuity'."
        )
    return edgeworth_lead(few, many, tail)


def permutation_pmf(few: int, many: int) -> Floats:
    """P(U = 0), ..., P(U = few·many) under the null hypothesis, from U's generating function."""
    length = few * many + 1
    while any(length % i == 0 for i in range(2, few + 1)):  # so that no sine below is 0
        length += 1
    sines = np.sin(np.pi * np.arange(2 * length) / length)
    k = np.arange(1, length // 2 + 1)
    wave = np.ones(len(k))
    for i in range(1, few + 1):
        wave *= sines[(many + i) * k % len(sines)] / sines[i * k % len(sines)] * (i / (many + i))
    phase = np.exp(-1j * np.pi * (k * (few * many) % len(sines)) / length)
    pmf = fft.irfft(np.concatenate([[1], wave * phase]), length)
    return np.maximum(pmf[: few * many + 1], 0)


def edgeworth_lead(n1: int, n2: int, tail: float) -> float:
    """The critical lead for large groups, from U's variance and kurtosis (Cornish-Fisher)."""
    pairs, total, z = n1 * n2, n1 + n2, -float(special.ndtri(tail))
    kurtosis = -1.2 * (n1 * n1 + n2 * n2 + pairs + total) / (pairs * (total + 1))
    lead = (z + kurtosis * (z**3 - 3 * z) / 24) * math.sqrt(pairs * (total + 1) / 12)
    return math.ceil(pairs / 2 + lead + 0.5) - pairs / 2
