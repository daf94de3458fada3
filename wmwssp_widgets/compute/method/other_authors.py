"""The formulas of other authors, and `FORMULAS`, the list of all (lesson 08).

Most are the paper's equation (9) with simpler variances put in. docs/validation.md says what
each was checked against.
"""

import math
from functools import cached_property

import numpy as np
from scipy import optimize, special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.messages import Phrase
from wmwssp_widgets.compute.method.formula import (
    Formula,
    Happ,
    require_distance,
    total_size,
)
from wmwssp_widgets.compute.method.variances import Moments, Pool
from wmwssp_widgets.compute.outcomes.discrete import with_odds

NO_TIES = 1 / 12  # σ² of every continuous outcome
USE_HAPP = Phrase("Use 'happ'.", "choose that of Happ, Bathke and Brunner.", "method")


def one_variance_size(p: float, variance: float, t: float, u_alpha: float, u_beta: float) -> float:
    """N if one variance serves under the null hypothesis and under the alternative."""
    return total_size(p, math.sqrt(variance), variance, variance, t, u_alpha, u_beta)


class Noether(Formula):
    """All three variances are taken to be 1/12."""

    name, authors, assumes_no_ties = "noether", "Noether", True

    def solve(self, t: float) -> float:
        return one_variance_size(self.moments.p, NO_TIES, t, self.u_alpha, self.u_beta)


class Zhao(Formula):
    """All three variances are taken to be σ², with the groups pooled as the test pools them."""

    name, authors = "zhao", "Zhao, Rahardja and Qu"

    def solve(self, t: float) -> float:
        variance = self.moments.null_variance(t)
        return one_variance_size(self.moments.p, variance, t, self.u_alpha, self.u_beta)


class Lachin(Zhao):
    """An alias: Lachin's mean-score method gives Zhao's N on the one example at hand."""

    name, authors = "lachin", "Lachin"


class Wang(Happ):
    """The paper's formula with σ² = 1/12."""

    name, authors, assumes_no_ties = "wang", "Wang, Chen and Chow", True

    def sigma(self, t: float) -> float:
        return math.sqrt(NO_TIES)


class Tang(Formula):
    """The finite-sample variances of U, solved for N by a root search."""

    name, authors = "tang", "Tang"

    def solve(self, t: float) -> float:
        m = self.moments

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


class OBrienCastelloe(Formula):
    """Works with the logarithm of the odds p/(1 - p), as SAS PROC POWER does."""

    name, authors = "obrien-castelloe", "O'Brien and Castelloe"

    def solve(self, t: float) -> float:
        m, p = self.moments, self.moments.p
        if min(p, 1 - p) < 1e-12:
            raise checks.refuse("method", self.name, "it needs groups that overlap.", USE_HAPP)
        distance = 4 * self.u_alpha * m.sigma(t) + self.u_beta * m.spread(t) / (p * (1 - p))
        require_distance(distance, self.u_beta)
        return (distance / math.log(p / (1 - p))) ** 2 / (t * (1 - t))


class Whitehead(Formula):
    """For proportional odds only."""

    name, authors = "whitehead", "Whitehead"

    def solve(self, t: float) -> float:
        untied = 12 * self.moments.null_variance(0.5)  # 1 - Σ (mean probability)³
        return 3 * (self.u_alpha + self.u_beta) ** 2 / (t * (1 - t) * self.log_odds**2 * untied)

    @cached_property
    def log_odds(self) -> float:
        """The common log odds ratio, which must fit to 1 % of the gap between the CDFs."""
        cdf1, cdf2 = np.cumsum(self.scale.mass1)[:-1], np.cumsum(self.scale.mass2)[:-1]
        inner = (np.minimum(cdf1, cdf2) > 1e-12) & (np.maximum(cdf1, cdf2) < 1 - 1e-12)
        if inner.any():
            a, b = cdf1[inner], cdf2[inner]
            weights = a * (1 - a) * b * (1 - b)
            log_odds = float(np.average(special.logit(a) - special.logit(b), weights=weights))
            misfit = np.abs(with_odds(cdf1, math.exp(log_odds)) - cdf2).max()
            if misfit <= 0.01 * np.abs(cdf1 - cdf2).max():
                return log_odds
        raise checks.refuse(
            "method",
            self.name,
            "it needs proportional odds, which these groups lack.",
            USE_HAPP,
        )


class BrunnerMunzelFormula(Formula):
    """For their test of p = p0, which estimates its variance from the data. Its N is too small."""

    name, authors, test = "brunner-munzel", "Brunner and Munzel", "brunner-munzel"

    @classmethod
    def null_sd(cls, moments: Moments, t: float, pool: Pool) -> float:
        return moments.spread(t)

    def solve(self, t: float) -> float:
        variance = self.moments.variance1 / t + self.moments.variance2 / (1 - t)
        total = (self.u_alpha + self.u_beta) ** 2 * variance / (self.moments.p - self.p0) ** 2
        return max(total, 2 / min(t, 1 - t))  # a variance takes two subjects


FORMULAS: dict[str, type[Formula]] = {
    formula.name: formula
    for formula in (
        Happ,
        Noether,
        Zhao,
        Lachin,
        Wang,
        Tang,
        OBrienCastelloe,
        Whitehead,
        BrunnerMunzelFormula,
    )
}
