"""The share t0 that needs the fewest subjects, and the paper's interval for it (lesson 06).

Equation numbers are those of the paper's preprint.
"""

from collections.abc import Callable
from math import sqrt

import numpy as np
from scipy import optimize

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.method.formula import Formula, Happ


def best_share(formula: Formula) -> float:
    """t0, the t that minimizes N(t)."""
    if formula.u_beta < 0:
        raise InputError(
            "power is below 0.5, where the formula has no meaningful optimal allocation:",
            "ask for at least 0.5, or give the allocation.",
        )
    if not isinstance(formula, Happ) or formula.pool.name == "allocation":
        return least_cost(formula.total)
    m, u_alpha, u_beta = formula.moments, formula.u_alpha, formula.u_beta

    def g(t: float) -> float:
        """The function of the paper's appendix that has the sign of N'(t)."""
        pull = m.variance1 * (1 - t) ** 2 - m.variance2 * t**2
        return u_alpha * formula.sigma(t) * (2 * t - 1) * m.spread(t) - u_beta * pull

    lower, upper = interval(formula)
    if g(lower) >= 0:
        return lower
    return upper if g(upper) <= 0 else float(optimize.brentq(g, lower, upper, xtol=1e-15))


def interval(formula: Happ) -> tuple[float, float]:
    """I1 and I2, the lower one first. They hold t0 if σ does not depend on t."""
    m, u_beta = formula.moments, formula.u_beta
    u_alpha_sigma = formula.u_alpha * formula.sigma(0.5)
    if abs(m.variance1 - m.variance2) <= m.resolution:
        return 0.5, 0.5
    if m.variance1 == 0:  # equation (18)
        i1 = u_alpha_sigma / (2 * u_alpha_sigma + u_beta * sqrt(m.variance2))
    elif m.variance2 == 0:  # its mirror image
        i1 = 1 - u_alpha_sigma / (2 * u_alpha_sigma + u_beta * sqrt(m.variance1))
    else:  # equation (14)
        i1 = 1 / (m.kappa + 1)
    a = u_alpha_sigma * sqrt(m.p * (1 - m.p))
    root1, root2 = sqrt(a + u_beta * m.variance1), sqrt(a + u_beta * m.variance2)
    i2 = root1 / (root1 + root2)  # equation (15), simplified
    return min(i1, i2), max(i1, i2)


def least_cost(cost: Callable[[float], float], edge: float = 1e-3) -> float:
    """The t in [edge, 1 - edge] of least cost: a grid finds the valley, Brent its bottom."""
    grid = np.linspace(edge, 1 - edge, 51)
    best = int(np.argmin([cost(t) for t in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, 50)]
    t = float(optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-10}).x)
    return 0.5 if cost(0.5) <= cost(t) + 1e-13 * abs(cost(t)) else t
