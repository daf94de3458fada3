"""A checked planning question, ready for the formulas."""

import math
from dataclasses import dataclass
from typing import Self

from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.method.formula import METHODS, Formulas, common_log_odds, critical_value
from wmwssp_widgets.compute.method.variances import moments_of, pool_weight
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_pair
from wmwssp_widgets.compute.outcomes.joint_scale import Cells, cells_of


@dataclass(frozen=True)
class Problem:
    reference: Distribution
    treatment: Distribution
    alpha: float
    power: float
    alternative: str
    pool: str
    cells: Cells
    formulas: Formulas

    @classmethod
    def of(
        cls,
        reference: Outcome,
        treatment: Outcome,
        alpha: float,
        power: float,
        alternative: str,
        pool: str = "equal",
        method: str = "happ",
    ) -> Self:
        alpha = checks.level(alpha, alternative)
        u_beta = float(special.ndtri(checks.target(power, alpha)))
        pair = as_pair(reference, treatment)
        weight = pool_weight(pool, *pair)
        if checks.choice("method", method, METHODS) != "happ" and pool != "equal":
            raise checks.refuse("pool", pool, f"method '{method}' has its own; leave pool out.")
        cells = cells_of(*pair)
        moments = moments_of(cells)
        moments.require_effect(alternative)
        log_odds = common_log_odds(cells) if method == "whitehead" else math.nan
        u_alpha = critical_value(alpha, alternative)
        formulas = Formulas(moments, u_alpha, u_beta, weight, log_odds)
        return cls(*pair, alpha, power, alternative, pool, cells, formulas)
