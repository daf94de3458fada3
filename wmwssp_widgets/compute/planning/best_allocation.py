"""How to split the subjects between the groups."""

import math
from dataclasses import dataclass

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Result, Rows
from wmwssp_widgets.compute.method.allocation import best_share, interval, least_cost
from wmwssp_widgets.compute.method.formula import Happ, critical_value, formula_power
from wmwssp_widgets.compute.method.variances import (
    kappa_text,
    moments_of,
    pool_named,
    require_effect,
)
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_pair
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning.assumptions import Assumptions


@dataclass(frozen=True, repr=False)
class OptimalAllocation(Result):
    """What `optimal_allocation` returns.

    Attributes:
        t0: The reference group's share that needs the smallest total.
        lower, upper: The paper's interval for t0. Both are None under `pool="allocation"`,
            because the interval is a theorem about a fixed σ.
        kappa: σ2/σ1, as in `VarianceComponents`.
        unrounded_total, balanced_total: N(t0) and N(½), before rounding.
    """

    t0: float
    lower: float | None
    upper: float | None
    kappa: float
    unrounded_total: float
    balanced_total: float

    def summary(self) -> tuple[str, Rows]:
        bounds = "none for this pool"
        if self.lower is not None:
            bounds = f"{self.lower:.4f} to {self.upper:.4f}"
        return f"Optimal share of the reference group: t0 = {self.t0:.4f}", [
            ("interval", bounds),
            ("κ = σ2/σ1", kappa_text(self.kappa)),
            ("N(t0)", f"{self.unrounded_total:.2f}"),
            ("N(½)", f"{self.balanced_total:.2f}"),
        ]


@dataclass(frozen=True, repr=False)
class Split(Result):
    """What `maximize_power` returns.

    Attributes:
        allocation: The reference group's best share, before rounding.
        n1, n2: The best whole numbers, which add up to the total.
        power: The formula's power for `n1` and `n2`.
    """

    allocation: float
    n1: int
    n2: int
    power: float

    def summary(self) -> tuple[str, Rows]:
        return f"Best split: {self.n1:,} reference and {self.n2:,} treatment", [
            ("allocation t", f"{self.allocation:.4f}"),
            ("power by the formula", f"{self.power:.4f}"),
        ]


def optimal_allocation(
    reference: Outcome,
    treatment: Outcome,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    alternative: str = "two-sided",
    pool: str = "equal",
) -> OptimalAllocation:
    """The reference group's share t0 that minimizes N, and the paper's interval for it.

    The options are those of `sample_size`; the power must be at least ½.

    >>> study = wmw.example("albumin")
    >>> round(wmw.optimal_allocation(study.reference, study.treatment, power=0.9).t0, 2)
    0.52
    """
    assumed = Assumptions.of(reference, treatment, alpha, power, alternative, pool)
    return optimum(assumed.formula(Happ))


def optimum(formula: Happ) -> OptimalAllocation:
    """`optimal_allocation`, for arguments that are already checked."""
    t0 = best_share(formula)
    lower, upper = (None, None) if formula.pool.name == "allocation" else interval(formula)
    totals = formula.total(t0), formula.total(0.5)
    return OptimalAllocation(t0, lower, upper, formula.moments.kappa, *totals)


def maximize_power(
    reference: Outcome,
    treatment: Outcome,
    total: int,
    *,
    alpha: float = 0.05,
    alternative: str = "two-sided",
    pool: str = "equal",
) -> Split:
    """The split of a fixed total that has the most power, by the paper's formula.

    >>> study = wmw.example("albumin")
    >>> split = wmw.maximize_power(study.reference, study.treatment, 1751)
    >>> split.n1, split.n2
    (909, 842)
    """
    alpha, total = checks.level(alpha, alternative), checks.whole("total", total, least=2)
    pair = as_pair(reference, treatment)
    m, pooled = moments_of(joint_scale(*pair)), pool_named(pool, *pair)
    require_effect(m.p, alternative, m.resolution)
    u_alpha = critical_value(alpha, alternative)

    def shortfall(t: float) -> float:
        """Minus uβ, which still tells splits apart when the power rounds to 1."""
        reach = abs(m.excess) * math.sqrt(total * t * (1 - t))
        missing = u_alpha * m.sigma(pooled.weight(t)) - reach
        return missing / m.spread(t) if m.spread(t) > 0 else missing

    t = least_cost(shortfall, 1 / total) if total > 2 else 0.5
    around = {min(max(n, 1), total - 1) for n in (math.floor(t * total), math.ceil(t * total))}
    n1 = min(sorted(around), key=lambda n: shortfall(n / total))
    return Split(t, n1, total - n1, formula_power(m, n1, total - n1, alpha, alternative, pooled))
