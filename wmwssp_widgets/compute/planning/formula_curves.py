"""The paper's formula along N and along t, for the pictures of a plan."""

from collections.abc import Iterable

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.allocation import OptimalAllocation, optimum
from wmwssp_widgets.compute.method.formula import Formulas, formula_power
from wmwssp_widgets.compute.planning.assumptions import Problem
from wmwssp_widgets.compute.planning.plan import Plan


def _formulas(plan: Plan) -> Formulas:
    if not isinstance(plan, Plan) or plan.reference is None or plan.treatment is None:
        raise InputError("plan must come from two distributions, as wmw.sample_size makes it.")
    options = plan.alpha, plan.power, plan.alternative, plan.pool
    return Problem.of(plan.reference, plan.treatment, *options).formulas


def power_curve(plan: Plan, totals: Iterable[float]) -> Floats:
    """The formula's power for each total, at the plan's allocation."""
    f, t, level = _formulas(plan), plan.allocation, (plan.alpha, plan.alternative)
    return np.array([formula_power(f.m, t * n, (1 - t) * n, *level, f.weight) for n in totals])


def allocation_curve(plan: Plan, shares: Iterable[float]) -> tuple[Floats, OptimalAllocation]:
    """N(t) for each share, and where it is least."""
    f = _formulas(plan)
    return np.array([f.happ(t) for t in shares]), optimum(f)
