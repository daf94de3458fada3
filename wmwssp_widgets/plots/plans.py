"""Pictures of a plan: its power, its allocation, its rivals and its uncertainty."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from wmwssp_widgets.compute.common.round_numbers import round_above
from wmwssp_widgets.compute.illustrations.formula_curves import (
    allocation_curve,
    formula_power_curve,
)
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.planning.pilot_uncertainty import PilotUncertainty
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, INK, MUTED, PALE, Frame, framed

if TYPE_CHECKING:
    import pandas as pd

TOTAL = "Total number of subjects N"
SHARE = "Reference group's share t"


def top_total(plan: Plan) -> float:
    """Where the axis of a plan's power curve ends."""
    return style.steady_top(1.5 * plan.total)


def plot_power_curve(
    plan: Plan, *, real: "pd.DataFrame | None" = None, ax: Axes | None = None
) -> Axes:
    """Draw the formula's power against N, and mark the plan with its real power.

    `real` is a table from `power_curve`, to draw the real power along the whole curve.
    """
    top = top_total(plan)
    totals = top * np.linspace(0.02, 1, 60) ** 2
    powers = formula_power_curve(plan, [*totals, plan.total])
    captions = ((0.99, 0.22, "··· formula", INK), (0.99, 0.08, "◆ real power", GOOD))
    frame = Frame(TOTAL, "Power", (0, top), (0, 1.04), "whole", "percent", (), captions, 0.85)
    ax = framed(ax, frame)
    if real is not None:
        style.line(ax, real["total"].to_numpy(), real["power"].to_numpy(), GOOD, linewidth=2.5)
    style.line(ax, totals, powers[:-1], linestyle=":", linewidth=1.8)
    height = plan.achieved.power if plan.achieved else powers[-1]
    style.guide(
        ax, [0, top, np.nan, plan.total, plan.total], [plan.power, plan.power, np.nan, 0, height]
    )
    if plan.achieved:
        style.dots(ax, [plan.total], [height], GOOD, "D")
    style.label(ax, plan.total + 0.012 * top, max(height - 0.16, 0.38), f"N = {plan.total:,}")
    return ax


def plot_allocation(plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw N(t) by the paper's formula, with t0, its interval and the plan's own t."""
    shares = np.linspace(0.03, 0.97, 64)
    totals, best = allocation_curve(plan, shares)
    top = style.steady_top(
        min(max(1.6 * best.unrounded_total, 1.25 * plan.total), 20 * totals.min())
    )
    captions = [(0.02, 0.08, "○ this design", INK)]
    if best.lower is not None:
        captions += [(0.99, 0.08, "grey: interval for t₀", MUTED)]
    ax = framed(ax, Frame(SHARE, "Total N", (0, 1), (0, top), captions=tuple(captions), left=0.85))
    if best.lower is not None and best.upper is not None:
        style.box(ax, (best.lower, best.upper), (0, top), PALE)
    style.line(ax, shares, totals)
    style.dots(ax, [best.t0], [best.unrounded_total], GOOD, "D", markersize=7)
    style.label(
        ax, best.t0, best.unrounded_total - 0.13 * top, f"t₀ = {best.t0:.3f}", GOOD, "center"
    )
    style.dots(ax, [plan.allocation], [plan.total], markerfacecolor="none", markersize=13)
    style.label(ax, plan.allocation, plan.total + 0.13 * top, f"N = {plan.total:,}", INK, "center")
    return ax


def _formula_title(name: str) -> str:
    """A row of `compare_methods` in words. The one that names no formula is a variant."""
    return FORMULAS[name].authors if name in FORMULAS else "Same, pooled by allocation"


def plot_comparison(
    table: "pd.DataFrame", *, power: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a table from `compare_methods`: each formula's real power, beside the target `power`."""
    real, errors = (
        table[name].to_numpy(float, na_value=np.nan) for name in ("real_power", "standard_error")
    )
    known = ~np.isnan(real)
    low = np.floor(10 * min([*real[known], power or 1, 0.8]) - 0.3) / 10
    rows = tuple((-i, _formula_title(name)) for i, name in enumerate(table.method))
    ticks = tuple(
        (k / 10, f"{10 * k} %")
        for k in range(10, max(round(10 * low), 0) - 1, -1 if low > 0.5 else -2)
    )
    limits = (float(low), float(1 + 0.4 * (1 - low)))
    ax = framed(ax, Frame("Real power", "", limits, (0.4 - len(table), 0.6), ticks, rows, left=2.2))
    if power is not None:
        style.guide(ax, [power, power], [1, -len(table)])
    y, values, reach = -np.flatnonzero(known), real[known], 1.96 * errors[known]
    spans = np.column_stack([values - reach, values + reach, np.full(len(y), np.nan)])
    style.line(ax, spans.ravel(), y.repeat(3), GOOD)
    style.dots(ax, values, y, GOOD, "D", markersize=6)
    for i, (n1, n2, sized) in enumerate(zip(table.n1, table.n2, table.n1.notna(), strict=True)):
        text, colour = (f"{n1:,} + {n2:,}", INK) if sized else ("does not apply", MUTED)
        style.label(ax, limits[1], -i, text, colour, ha="right", size=style.FONT - 1)
    return ax


def plot_pilot_uncertainty(result: PilotUncertainty, *, ax: Axes | None = None) -> Axes:
    """Draw the chance that each N is enough, given the pilot, and mark the design judged."""
    total = result.n1 + result.n2
    reach = min(max(1.2 * (result.upper or np.inf), 1.3 * total), 5 * total)
    top = round_above(reach, (1, 1.2, 1.6, 2, 3, 4, 6, 8, 10))
    totals = np.linspace(0, top, 200)
    chances = np.append(0, np.cumsum(result.weights))[np.searchsorted(result.totals, totals)]
    frame = Frame(TOTAL, "Chance to be enough", (0, top), (0, 1.04), "whole", "percent", left=0.85)
    ax = framed(ax, frame)
    if result.lower is not None:
        end = min(result.upper or top, top)
        style.box(ax, (result.lower, end), (0, 1.04), PALE, alpha=0.6)
        style.label(ax, result.lower, 0.96, " 90 % interval", MUTED)
    style.line(ax, totals, chances)
    style.guide(ax, [0, total, total], [result.assurance, result.assurance, 0])
    style.dots(ax, [total], [result.assurance], GOOD, "D")
    text = f"  N = {total:,}: {100 * result.assurance:.0f} % sure  "
    side = "left" if total < 0.6 * top else "right"
    style.label(ax, total, max(result.assurance - 0.1, 0.07), text, GOOD, side)
    return ax
