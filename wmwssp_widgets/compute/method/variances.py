"""The relative effect and the variances: what the formula needs to know (lessons 01 and 04).

Equation numbers are those of the paper's preprint. F1 and F2 are the normalized CDFs of the
reference and the treatment group.
"""

import math
from dataclasses import dataclass

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Notes, Result, Rows, lazy_notes
from wmwssp_widgets.compute.common.messages import InputError, Phrase
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale

POOLS = ("equal", "allocation", "lengths")


@dataclass(frozen=True)
class Moments:
    """p, σ1², σ2², and the sums that give the null variance of any mixture of the groups."""

    excess: float  # p - 1/2
    variance1: float
    variance2: float
    cubes: tuple[float, ...]  # Σa³, Σa²b, Σab², Σb³ over the tied values
    tie_chance: float  # P(X1 = X2)
    resolution: float  # a smaller difference in p or a variance is numerical noise

    @property
    def p(self) -> float:
        """P(X1 < X2) + P(X1 = X2)/2."""
        return min(max(0.5 + self.excess, 0.0), 1.0)

    @property
    def kappa(self) -> float:
        """σ2/σ1."""
        if self.variance1 == 0:
            return math.inf if self.variance2 else 1.0
        return math.sqrt(self.variance2 / self.variance1)

    def null_variance(self, w: float) -> float:
        """σ² of equation (4), for the mixture w·F1 + (1 - w)·F2: (1 - Σ atom³)/12."""
        aaa, aab, abb, bbb = self.cubes
        v = 1 - w
        return max(1 - w**3 * aaa - 3 * w * v * (w * aab + v * abb) - v**3 * bbb, 0.0) / 12

    def sigma(self, w: float) -> float:
        """σ, the root of `null_variance`."""
        return math.sqrt(self.null_variance(w))

    def spread(self, t: float) -> float:
        """√(t·σ2² + (1 - t)·σ1²)."""
        return math.sqrt(t * self.variance2 + (1 - t) * self.variance1)


def moments_of(scale: JointScale) -> Moments:
    """Integrate over the cells, in which a is the reference's mass and b the treatment's."""
    a, b = scale.mass1, scale.mass2
    cdf1, cdf2 = np.cumsum(a) - a / 2, np.cumsum(b) - b / 2  # normalized, cell by cell
    # Equation (1), as p - 1/2 = ∫(F1 - F2) dF2, which keeps its digits when the effect is small.
    excess = float((b * (np.cumsum(a - b) - (a - b) / 2)).sum())
    # Equations (6) and (7): σ1² = Var F2(X1) and σ2² = Var F1(X2).
    # Along a stretch, a CDF rises evenly: that adds the variance of a uniform law.
    stretch = ~scale.tied / 12
    variance1 = float((a * ((cdf2 - (a * cdf2).sum()) ** 2 + stretch * b * b)).sum())
    variance2 = float((b * ((cdf1 - (b * cdf1).sum()) ** 2 + stretch * a * a)).sum())
    a, b = a[scale.tied], b[scale.tied]
    aa, bb = a * a, b * b
    return Moments(
        excess,
        variance1 if variance1 > 1e-24 else 0.0,
        variance2 if variance2 > 1e-24 else 0.0,
        tuple(float((x * y).sum()) for x, y in ((aa, a), (aa, b), (a, bb), (b, bb))),
        float((a * b).sum()),
        scale.error + 1e-13,
    )


def require_effect(p: float, alternative: str, resolution: float = 0.0, p0: float = 0.5) -> None:
    """Refuse a p that the test of p0 cannot find, or that differs from p0 by numerical noise."""
    actual = "increase" if p > p0 else "decrease"
    if p0 != 0.5 and (actual != alternative or abs(p - p0) <= resolution):
        side = "above" if alternative == "increase" else "below"
        raise checks.refuse(
            "p0",
            p0,
            Phrase(
                f"the test is to show that p lies {side} this margin, but p is {p:.4g}, so no size "
                "is enough.",
                "with this effect the treatment does not clear the margin, so no size is enough.",
            ),
            Phrase(
                "Check the margin and the alternative.",
                "Widen the margin, or check the effect and which way is better.",
            ),
        )
    if abs(p - p0) <= resolution:
        raise InputError(
            Phrase(
                "There is no effect for the test to find: the relative effect p is 0.5, so neither "
                "group tends to higher values.",
                "There is no effect for the test to find: neither group tends to higher values.",
            ),
            "Choose another treatment or a larger effect.",
        )
    if alternative not in ("two-sided", actual):
        raise checks.refuse(
            "alternative",
            alternative,
            Phrase(
                f"the effect goes in the other direction (p = {p:.4g}).",
                "The effect goes in the other direction.",
            ),
            Phrase(
                f"Use '{actual}' or 'two-sided'.",
                "choose that direction, or “Two-sided”.",
                "alternative",
            ),
        )


@dataclass(frozen=True)
class Pool:
    """How the two groups are mixed for the null variance σ²."""

    name: str = "equal"
    fixed_weight: float = 0.5

    def weight(self, t: float) -> float:
        """The reference group's weight, when its share of the subjects is t."""
        return t if self.name == "allocation" else self.fixed_weight


def pool_named(name: str, reference: Distribution, treatment: Distribution) -> Pool:
    """The pool that a `pool` argument stands for."""
    if checks.choice("pool", name, POOLS) != "lengths":
        return Pool(name)
    if not (reference.sample_size and treatment.sample_size):
        raise checks.refuse(
            "pool",
            name,
            "that needs samples or whole counts for both groups.",
            Phrase("Use 'equal'.", "pool them equally.", "pool"),
        )
    return Pool(name, reference.sample_size / (reference.sample_size + treatment.sample_size))


def kappa_text(kappa: float) -> str:
    """κ for display."""
    return f"{kappa:.4f}" if math.isfinite(kappa) else "∞, because σ1 = 0"


@dataclass(frozen=True, repr=False)
class VarianceComponents(Result):
    """What `variance_components` returns.

    Attributes:
        relative_effect: p = P(X1 < X2) + P(X1 = X2)/2, above ½ if the treatment raises values.
        null_variance: σ², of the two groups pooled.
        variance1: σ1² = Var F2(X1).
        variance2: σ2² = Var F1(X2).
        kappa: σ2/σ1. It is `math.inf` if σ1 alone is 0, and 1 if both are.
        notes: Cautions about the data and the effect.
    """

    relative_effect: float
    null_variance: float
    variance1: float
    variance2: float
    kappa: float
    notes: Notes = lazy_notes()

    def summary(self) -> tuple[str, Rows]:
        return f"Relative effect p = {self.relative_effect:.6f}", [
            ("σ² (null)", f"{self.null_variance:.6f}"),
            ("σ1² (reference)", f"{self.variance1:.6f}"),
            ("σ2² (treatment)", f"{self.variance2:.6f}"),
            ("κ = σ2/σ1", kappa_text(self.kappa)),
        ]
