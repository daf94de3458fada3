"""Continuous laws: a standard law from SciPy, with its location, scale and odds kept apart.

Keeping them apart lets two laws be compared in standard units, so that no precision is lost
to a location of 1e12 or a scale of 1e-12.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.discrete import Discrete, with_odds

MAX_VALUES = 4_000_000
MAX_TAIL = 1e-6  # the most probability that cutting off an endless discrete tail may move
FAMILIES = ("normal", "lognormal", "gamma")


@dataclass(frozen=True)
class Continuous:
    """The law of loc + scale·Z, with the odds of exceeding any value multiplied by `odds`."""

    family: Any  # of Z: a name in scipy.stats, or an object with cdf and ppf or icdf
    shapes: tuple[float, ...] = ()
    loc: float = 0.0
    scale_: float = 1.0  # negative for a mirrored law
    odds: float = 1.0

    def __post_init__(self) -> None:
        if not math.isfinite(self.loc + self.scale_ + self.odds) or 0 in (self.scale_, self.odds):
            raise InputError("The distribution leaves the range of numbers: use other units.")

    @property
    def _standard(self) -> Any:
        """The SciPy object for Z. SciPy's distributions share no type."""
        return getattr(stats, self.family) if isinstance(self.family, str) else self.family

    def standard_cdf(self, z: Floats) -> Floats:
        """The CDF at loc + |scale|·z."""
        with np.errstate(all="ignore"):
            if self.scale_ > 0:
                return with_odds(self._standard.cdf(z, *self.shapes), self.odds)
            return with_odds(1 - self._standard.cdf(-z, *self.shapes), self.odds)

    def standard_quantile(self, u: Floats) -> Floats:
        """The inverse of `standard_cdf`."""
        inverse = getattr(self._standard, "ppf", None) or self._standard.icdf
        u = with_odds(u, 1 / self.odds)
        with np.errstate(all="ignore"):
            if self.scale_ > 0:
                return np.asarray(inverse(u, *self.shapes), dtype=float)
            return -np.asarray(inverse(1 - u, *self.shapes), dtype=float)

    def cdfs(self, x: Floats) -> tuple[Floats, Floats]:
        """P(X < x) and P(X ≤ x), which are the same."""
        cdf = self.standard_cdf((x - self.loc) / abs(self.scale_))
        return cdf, cdf

    def quantile(self, u: ArrayLike) -> Floats:
        return self.loc + abs(self.scale_) * self.standard_quantile(np.asarray(u, dtype=float))

    def shift(self, amount: float) -> Self:
        return replace(self, loc=self.loc + amount)

    def scale(self, factor: float) -> Self:
        return replace(self, loc=self.loc * factor, scale_=self.scale_ * factor)

    def odds_ratio(self, ratio: float) -> Self:
        return replace(self, odds=self.odds * ratio)

    def round(self, rounding: str) -> Discrete:
        """The law of the whole numbers that the values round to, without its far tails."""
        for tail in (1e-12, 1e-9, MAX_TAIL / 2):
            low, high = self.quantile([tail, 1 - tail])
            if high - low < MAX_VALUES:
                values = np.arange(math.floor(low), math.ceil(high) + 1, dtype=float)
                edges = values[:-1] + {"floor": 1, "round": 0.5, "ceil": 0}[rounding]
                cdf = np.maximum.accumulate(self.cdfs(edges)[0])
                return Discrete(values, np.diff(cdf, prepend=0, append=1))
        raise checks.refuse(
            "rounding", rounding, f"that gives over {MAX_VALUES:,} values; use rounding=None."
        )

    def __str__(self) -> str:
        name = self.family if isinstance(self.family, str) else getattr(self.family, "name", None)
        parts = [f"{shape:.6g}" for shape in self.shapes]
        if self.loc != 0:
            parts.append(f"loc={self.loc:.6g}")
        if self.scale_ != 1:
            parts.append(f"scale={self.scale_:.6g}")
        text = f"{name or type(self.family).__name__}({', '.join(parts)})"
        return text if self.odds == 1 else f"{text} with odds ratio {self.odds:.6g}"


def from_quartiles(q1: float, median: float, q3: float) -> Continuous:
    """The normal law with these quartiles or, if they are skewed, the shifted log-normal."""
    q1, median = checks.number("q1", q1), checks.number("median", median)
    if not q1 < median < checks.number("q3", q3):
        raise InputError(
            f"q1={q1:g}, median={median:g}, q3={q3:g}: they must increase. If two are equal, the "
            "data have many ties: give them as counts."
        )
    below, above, z = median - q1, q3 - median, float(special.ndtri(0.75))
    skew = math.log(above / below) / z
    if abs(skew) < 1e-7:
        return Continuous("norm", (), median, (q3 - q1) / (2 * z))
    scale = above * below / (above - below)
    return Continuous("lognorm", (abs(skew),), median - scale, scale)


def from_mean_sd(mean: float, sd: float, family: str) -> Continuous:
    """The member of the family that has this mean and standard deviation."""
    mean, sd = checks.number("mean", mean), checks.positive("sd", sd)
    if checks.choice("family", family, FAMILIES) == "normal":
        return Continuous("norm", (), mean, sd)
    if mean <= 0:
        raise checks.refuse("mean", mean, f"a {family} outcome needs a mean above 0.")
    spread = checks.positive("(sd / mean)²", (sd / mean) * (sd / mean))
    if family == "gamma":
        return Continuous("gamma", (1 / spread,), 0.0, mean * spread)
    shape = math.sqrt(math.log1p(spread))
    return Continuous("lognorm", (shape,), 0.0, mean / math.sqrt(1 + spread))
