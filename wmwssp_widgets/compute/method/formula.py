"""The sample-size formulas, each as the total N for the reference group's share t."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.variances import Moments
from wmwssp_widgets.compute.outcomes.discrete import with_odds
from wmwssp_widgets.compute.outcomes.joint_scale import Cells
from wmwssp_widgets.compute.outcomes.ties import round_up

METHODS = {
    "happ": "Happ, Bathke and Brunner",
    "noether": "Noether",
    "zhao": "Zhao, Rahardja and Qu",
    "lachin": "Lachin",
    "wang": "Wang, Chen and Chow",
    "tang": "Tang",
    "obrien-castelloe": "O'Brien and Castelloe",
    "whitehead": "Whitehead",
}


@lru_cache(maxsize=64)
def critical_value(alpha: float, alternative: str) -> float:
    """uα."""
    return -float(special.ndtri(alpha / 2 if alternative == "two-sided" else alpha))


def group_sizes(total: float, t: float) -> tuple[int, int]:
    """n1 = ⌈tN⌉ and n2 = ⌈(1 - t)N⌉."""
    return round_up(t * total), round_up((1 - t) * total)


@dataclass(frozen=True)
class Formulas:
    """The formulas for one pair of distributions and one pair of error rates."""

    m: Moments
    u_alpha: float
    u_beta: float
    weight: float | None = 0.5  # the reference's weight in σ²; None for t itself
    log_odds: float = math.nan  # for Whitehead's formula only

    def total(self, method: str, t: float) -> float:
        name = {"lachin": "zhao", "obrien-castelloe": "obrien_castelloe"}.get(method, method)
        total: float = getattr(self, name)(t)
        if not math.isfinite(total):
            raise InputError(f"N is too large to compute at allocation={t:g}: use one nearer 0.5.")
        return total

    def sigma(self, t: float) -> float:
        return math.sqrt(self.m.null_variance(self.weight or t))

    def happ(self, t: float) -> float:
        return self._solve(self.sigma(t), self.m.spread(t), self.m.excess, t)

    def wang(self, t: float) -> float:
        return self._solve(math.sqrt(1 / 12), self.m.spread(t), self.m.excess, t)

    def noether(self, t: float, variance: float = 1 / 12) -> float:
        return self._solve(math.sqrt(variance), math.sqrt(variance), self.m.excess, t)

    def zhao(self, t: float) -> float:
        return self.noether(t, self.m.null_variance(t))

    def obrien_castelloe(self, t: float) -> float:
        p = self.m.p
        if min(p, 1 - p) < 1e-12:
            raise checks.refuse(
                "method", "obrien-castelloe", "it needs groups that overlap. Use 'happ'."
            )
        null, alternative = 4 * math.sqrt(self.m.null_variance(t)), self.m.spread(t) / (p * (1 - p))
        return self._solve(null, alternative, math.log(p / (1 - p)), t)

    def whitehead(self, t: float) -> float:
        sd = math.sqrt(3 / (12 * self.m.null_variance(0.5)))
        return self._solve(sd, sd, self.log_odds, t)

    def tang(self, t: float) -> float:
        """Solve for N with the finite-sample variances of U."""
        m = self.m

        def surplus(total: float) -> float:
            n1, n2 = t * total, (1 - t) * total
            one_pair = m.p * (1 - m.p) - m.tie_chance / 4
            variance = max((n2 - 1) * m.variance1 + (n1 - 1) * m.variance2 + one_pair, 0)
            null = (total + 1) * m.null_variance(t)
            needed = self.u_alpha * math.sqrt(null) + self.u_beta * math.sqrt(variance)
            return abs(m.excess) * math.sqrt(n1 * n2) - needed

        low = high = 1 / min(t, 1 - t)
        while surplus(high) < 0:
            low, high = high, 2 * high
        return float(optimize.brentq(surplus, low, high)) if low < high < math.inf else high

    def _solve(self, null_sd: float, alternative_sd: float, effect: float, t: float) -> float:
        """The N at which the effect is uα null errors and uβ alternative errors from zero."""
        distance = self.u_alpha * null_sd + self.u_beta * alternative_sd
        if distance <= 0:
            raise checks.refuse(
                "power",
                round(float(special.ndtr(self.u_beta)), 10),
                "by the formula, any size reaches so low a power. Ask for at least 0.5.",
            )
        return (distance / effect) ** 2 / (t * (1 - t))


def formula_power(
    m: Moments, n1: float, n2: float, alpha: float, alternative: str, weight: float | None = 0.5
) -> float:
    """The paper's formula solved for the power; a two-sided test counts both tails."""
    t = n1 / (n1 + n2)
    sigma, spread = math.sqrt(m.null_variance(weight or t)), m.spread(t)
    centre = m.excess * math.sqrt(n1 * (1 - t))
    limit = critical_value(alpha, alternative) * sigma
    signs = checks.TAILS[alternative]
    if spread == 0:
        return float(any(sign * centre > limit for sign in signs))
    return sum(math.erfc((limit - sign * centre) / spread / math.sqrt(2)) / 2 for sign in signs)


def common_log_odds(cells: Cells) -> float:
    """The log odds ratio of a pair with proportional odds, to 1 % of the gap between its CDFs."""
    cdf1, cdf2 = np.cumsum(cells.mass1)[:-1], np.cumsum(cells.mass2)[:-1]
    inner = (np.minimum(cdf1, cdf2) > 1e-12) & (np.maximum(cdf1, cdf2) < 1 - 1e-12)
    if inner.any():
        a, b = cdf1[inner], cdf2[inner]
        weights = a * (1 - a) * b * (1 - b)
        log_odds = float(np.average(special.logit(a) - special.logit(b), weights=weights))
        misfit = np.abs(with_odds(cdf1, math.exp(log_odds)) - cdf2).max()
        if misfit <= 0.01 * np.abs(cdf1 - cdf2).max():
            return log_odds
    raise checks.refuse(
        "method", "whitehead", "it needs proportional odds, which these groups lack. Use 'happ'."
    )
