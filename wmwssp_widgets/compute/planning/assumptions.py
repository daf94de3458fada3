"""What a plan rests on: the two groups, the error rates and the pool, all checked."""

from dataclasses import dataclass
from typing import Self, TypeVar

from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.method.formula import Formula, critical_value
from wmwssp_widgets.compute.method.variances import (
    Moments,
    Pool,
    moments_of,
    pool_named,
    require_effect,
)
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_pair
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale, joint_scale

AnyFormula = TypeVar("AnyFormula", bound=Formula)


@dataclass(frozen=True)
class Assumptions:
    """Two groups that differ, and the error rates at which a study is to tell them apart."""

    reference: Distribution
    treatment: Distribution
    alpha: float
    power: float
    alternative: str
    pool: Pool
    scale: JointScale
    moments: Moments

    @classmethod
    def of(
        cls,
        reference: Outcome,
        treatment: Outcome,
        alpha: float,
        power: float,
        alternative: str,
        pool: str = "equal",
    ) -> Self:
        """Check the arguments of a public function."""
        alpha = checks.level(alpha, alternative)
        power, pair = checks.target(power, alpha), as_pair(reference, treatment)
        pooled, scale = pool_named(pool, *pair), joint_scale(*pair)
        moments = moments_of(scale)
        require_effect(moments.p, alternative, moments.resolution)
        return cls(*pair, alpha, power, alternative, pooled, scale, moments)

    def formula(self, kind: type[AnyFormula]) -> AnyFormula:
        """A formula, filled in with these assumptions."""
        u_alpha, u_beta = critical_value(self.alpha, self.alternative), special.ndtri(self.power)
        return kind(self.scale, self.moments, u_alpha, float(u_beta), self.pool)
