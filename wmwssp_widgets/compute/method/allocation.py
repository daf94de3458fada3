"""How to split the subjects between the groups."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Result, Rows
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.formula import Formulas, critical_value, formula_power
from wmwssp_widgets.compute.method.variances import kappa_text, moments_of, pool_weight
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_pair
from wmwssp_widgets.compute.outcomes.joint_scale import cells_of
from wmwssp_widgets.compute.planning.assumptions import Problem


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

    def _summary(self) -> tuple[str, Rows]:
        interval = "none for this pool"
        if self.lower is not None:
            interval = f"{self.lower:.4f} to {self.upper:.4f}"
        return f"Optimal share of the reference group: t0 = {self.t0:.4f}", [
            ("interval", interval),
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

    def _summary(self) -> tuple[str, Rows]:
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
    return optimum(Problem.of(reference, treatment, alpha, power, alternative, pool).formulas)


def optimum(f: Formulas) -> OptimalAllocation:
    t0 = best_share(f, "happ")
    lower, upper = (None, None) if f.weight is None else _interval(f)
    return OptimalAllocation(t0, lower, upper, f.m.kappa, f.happ(t0), f.happ(0.5))


def best_share(f: Formulas, method: str) -> float:
    """The t that minimizes a method's N(t)."""
    if f.u_beta < 0:
        raise InputError(
            "power is below 0.5, where the formula has no meaningful optimal allocation: ask for "
            "at least 0.5, or give the allocation."
        )
    if method != "happ" or f.weight is None:
        return _minimize(lambda t: f.total(method, t))
    m = f.m

    def slope(t: float) -> float:
        """The paper's g(t), which has the sign of N'(t)."""
        pull = m.variance1 * (1 - t) ** 2 - m.variance2 * t**2
        return f.u_alpha * f.sigma(t) * (2 * t - 1) * m.spread(t) - f.u_beta * pull

    lower, upper = _interval(f)
    if slope(lower) >= 0:
        return lower
    return upper if slope(upper) <= 0 else float(optimize.brentq(slope, lower, upper, xtol=1e-15))


def _interval(f: Formulas) -> tuple[float, float]:
    m, null = f.m, f.u_alpha * f.sigma(0.5)
    if abs(m.variance1 - m.variance2) <= m.resolution:
        return 0.5, 0.5
    if m.variance1 == 0:
        outer = null / (2 * null + f.u_beta * math.sqrt(m.variance2))
    elif m.variance2 == 0:
        outer = 1 - null / (2 * null + f.u_beta * math.sqrt(m.variance1))
    else:
        outer = 1 / (m.kappa + 1)
    base = null * math.sqrt(m.p * (1 - m.p))
    first, second = (math.sqrt(base + f.u_beta * v) for v in (m.variance1, m.variance2))
    inner = first / (first + second)
    return min(outer, inner), max(outer, inner)


def _minimize(cost: Callable[[float], float], edge: float = 1e-3) -> float:
    """The t in [edge, 1 - edge] of least cost: a grid finds the valley, Brent its bottom."""
    grid = np.linspace(edge, 1 - edge, 51)
    best = int(np.argmin([cost(t) for t in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, 50)]
    t = float(optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-10}).x)
    return 0.5 if cost(0.5) <= cost(t) + 1e-13 * abs(cost(t)) else t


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
    m, weight = moments_of(cells_of(*pair)), pool_weight(pool, *pair)
    m.require_effect(alternative)
    u_alpha = critical_value(alpha, alternative)

    def shortfall(t: float) -> float:
        """Minus uβ, which still tells splits apart when the power rounds to 1."""
        reach = abs(m.excess) * math.sqrt(total * t * (1 - t))
        return (u_alpha * math.sqrt(m.null_variance(weight or t)) - reach) / (m.spread(t) or 1)

    t = _minimize(shortfall, 1 / total) if total > 2 else 0.5
    around = {min(max(n, 1), total - 1) for n in (math.floor(t * total), math.ceil(t * total))}
    n1 = min(sorted(around), key=lambda n: shortfall(n / total))
    return Split(t, n1, total - n1, formula_power(m, n1, total - n1, alpha, alternative, weight))
