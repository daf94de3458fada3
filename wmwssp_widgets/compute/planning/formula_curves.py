"""The paper's formula along N and along t, for the pictures of a plan."""

from collections.abc import Iterable

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.formula import Happ, formula_power
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.best_allocation import OptimalAllocation, optimum
from wmwssp_widgets.compute.planning.plan import Plan


def _formula(plan: Plan) -> Happ:
    if not isinstance(plan, Plan) or plan.reference is None or plan.treatment is None:
        raise InputError("plan must come from two distributions, as wmw.sample_size makes it.")
    options = plan.alpha, plan.power, plan.alternative, plan.pool
    return Assumptions.of(plan.reference, plan.treatment, *options).formula(Happ)


def formula_power_curve(plan: Plan, totals: Iterable[float]) -> Floats:
    """The formula's power for each total, at the plan's allocation."""
    f, t, level = _formula(plan), plan.allocation, (plan.alpha, plan.alternative)
    return np.array([formula_power(f.moments, t * n, (1 - t) * n, *level, f.pool) for n in totals])


def allocation_curve(plan: Plan, shares: Iterable[float]) -> tuple[Floats, OptimalAllocation]:
    """N(t) for each share, and where it is least."""
    f = _formula(plan)
    return np.array([f.total(t) for t in shares]), optimum(f)
