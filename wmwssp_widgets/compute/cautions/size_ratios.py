"""How much a doubt about the inputs matters, measured on one ordinary design.

The cautions about inputs do not know the design. They compare the paper's N at α = 0.05
(two-sided), power 0.8 and equal groups: the ratio of two such N hardly depends on that choice.
"""

import math
from dataclasses import dataclass
from typing import Self

from scipy import special

from wmwssp_widgets.compute.method.formula import critical_value, total_size
from wmwssp_widgets.compute.method.variances import moments_of
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale, joint_scale

MATTERS = 1.25  # a quarter more subjects


@dataclass(frozen=True)
class Need:
    """The relative effect of two groups, and the N that it needs; infinite without an effect."""

    p: float
    total: float

    @classmethod
    def of(cls, reference: Distribution, treatment: Distribution) -> Self:
        """The need of two groups."""
        return cls.on(joint_scale(reference, treatment, rough=True))

    @classmethod
    def on(cls, scale: JointScale) -> Self:
        """The need of two groups that are on their joint scale."""
        m = moments_of(scale)
        if abs(m.excess) < 1e-9:
            return cls(0.5, math.inf)
        u_alpha, u_beta = critical_value(0.05, "two-sided"), float(special.ndtri(0.8))
        return cls(
            m.p, total_size(m.p, m.sigma(0.5), m.variance1, m.variance2, 0.5, u_alpha, u_beta)
        )

    def ratio_to(self, planned: "Need") -> float:
        """This N over the planned one; infinite if the planned effect is gone or reversed."""
        if (self.p - 0.5) * (planned.p - 0.5) <= 0:
            return math.inf
        return self.total / planned.total

    def harm_to(self, planned: "Need") -> float:
        """The factor by which the planned N is off, either way, if this is the truth."""
        ratio = self.ratio_to(planned)
        return max(ratio, 1 / ratio)

    def against(self, planned: "Need") -> str:
        """Such as "the study would need 1.7 times as many subjects"."""
        ratio = self.ratio_to(planned)
        if math.isinf(self.total):
            return "there would be no effect at all"
        if math.isinf(ratio):
            return f"p would be {self.p:.3f} and not {planned.p:.3f}"
        return f"the study would need {times(ratio)} times as many subjects"


def times(ratio: float) -> str:
    """A ratio of two sizes, with the digits that it deserves."""
    if ratio > 1000:
        return "over 1,000"
    if ratio >= 10:
        return f"{ratio:,.0f}"
    return f"{ratio:.2g}" if ratio < 0.1 or ratio >= 2 else f"{ratio:.2f}"
