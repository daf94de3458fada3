"""The paper's formula along N and along t, for the pictures of a plan."""

from collections.abc import Iterable

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.planning.optimal_allocation import OptimalAllocation, optimum
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.assumptions import Assumptions


def _assumptions(plan: Plan) -> Assumptions:
    if not isinstance(plan, Plan) or plan.claim is None:
        raise InputError("plan must come from two distributions, as wmw.sample_size makes it.")
    return plan.claim.assumed


def formula_power_curve(plan: Plan, totals: Iterable[float]) -> Floats:
    """The formula's power for each total, at the plan's allocation."""
    assumed, t = _assumptions(plan), plan.allocation
    return np.array([assumed.formula_power(t * n, (1 - t) * n) for n in totals])


def allocation_curve(plan: Plan, shares: Iterable[float]) -> tuple[Floats, OptimalAllocation]:
    """N(t) for each share, and where it is least."""
    formula = _assumptions(plan).usual_formula()
    return np.array([formula.total(t) for t in shares]), optimum(formula)
