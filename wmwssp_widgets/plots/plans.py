"""Pictures of a plan: its power, its allocation, its rivals and its uncertainty."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from wmwssp_widgets.compute.common.round_numbers import round_above
from wmwssp_widgets.compute.planning.formula_curves import allocation_curve, formula_power_curve
from wmwssp_widgets.compute.planning.pilot import PilotUncertainty
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, INK, MUTED, PALE, Frame, framed

if TYPE_CHECKING:
    import pandas as pd

TOTAL = "Total number of subjects N"
SHARE = "Reference group's share t"


def plot_power_curve(plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw the paper's formula for power against N, and mark the plan and its real power."""
    top = style.steady_top(1.5 * plan.total)
    totals = top * np.linspace(0.02, 1, 60) ** 2
    powers = formula_power_curve(plan, [*totals, plan.total])
    captions = ((0.99, 0.2, "— formula", INK), (0.99, 0.08, "◆ real power", GOOD))
    frame = Frame(TOTAL, "Power", (0, top), (0, 1.04), "whole", "percent", (), captions, 0.85)
    ax = framed(ax, frame)
    style.line(ax, totals, powers[:-1])
    height = plan.achieved.power if plan.achieved else powers[-1]
    style.guide(
        ax, [0, top, np.nan, plan.total, plan.total], [*[plan.power] * 2, np.nan, 0, height]
    )
    if plan.achieved:
        style.line(ax, [plan.total] * 2, plan.achieved.interval, GOOD)
        style.dots(ax, [plan.total], [height], GOOD, "D")
    style.label(ax, plan.total + 0.012 * top, max(height - 0.14, 0.35), f"N = {plan.total:,}")
    return ax


def plot_allocation(plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw N(t) by the paper's formula, with t0, its interval and the plan's own t."""
    shares = np.linspace(0.03, 0.97, 64)
    totals, best = allocation_curve(plan, [*shares, plan.allocation])
    top = style.steady_top(
        min(max(1.6 * best.unrounded_total, 1.1 * totals[-1]), 20 * totals.min())
    )
    keys = (0.02, 0.08, "○ this design", INK), (0.99, 0.08, "grey: interval for t₀", MUTED)
    captions = keys[: 1 + (best.lower is not None)]
    ax = framed(ax, Frame(SHARE, "Total N", (0, 1), (0, top), captions=captions, left=0.85))
    if best.lower is not None and best.upper is not None:
        style.box(ax, (best.lower, best.upper), (0, top), PALE)
    style.line(ax, shares, totals[:-1])
    style.dots(ax, [best.t0], [best.unrounded_total], GOOD, "D", markersize=7)
    style.label(
        ax, best.t0, best.unrounded_total + 0.13 * top, f"t₀ = {best.t0:.3f}", GOOD, "center"
    )
    style.dots(ax, [plan.allocation], totals[-1:], markerfacecolor="none", markersize=13)
    return ax


def plot_optimum(plan: Plan, ax: Axes) -> Axes:
    """N(t) close up, as the excess over its minimum."""
    shares = np.linspace(0.3, 0.7, 64)
    totals, best = allocation_curve(plan, shares)
    frame = Frame(
        SHARE, "N above its minimum", (0.3, 0.7), (-0.01, 0.1), yticks="percent", left=0.85
    )
    ax = framed(ax, frame)
    if best.lower is not None and best.upper is not None:
        style.box(ax, (best.lower, best.upper), (-1, 1), PALE)
    style.guide(ax, [0.5, 0.5], [-1, 0.083])
    style.line(ax, shares, totals / best.unrounded_total - 1)
    style.dots(ax, [best.t0], [0], GOOD, "D")
    style.label(ax, best.t0, 0.025, "t₀", GOOD, "center")
    style.label(ax, 0.5, 0.092, "grey: the interval", MUTED, "center")
    return ax


def plot_comparison(
    table: "pd.DataFrame", *, power: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a table from `compare_methods`: each formula's real power, beside the target `power`."""
    known = table.real_power.dropna()
    low = np.floor(10 * min([*known, power or 1, 0.8]) - 0.3) / 10
    rows = tuple((-i, str(name)) for i, name in enumerate(table.method))
    ticks = tuple((k / 10, f"{10 * k} %") for k in range(max(round(10 * low), 0), 11))
    limits = (float(low), float(1 + 0.3 * (1 - low)))
    ax = framed(ax, Frame("Real power", "", limits, (0.4 - len(table), 0.6), ticks, rows, left=2))
    if power is not None:
        style.guide(ax, [power, power], [1, -len(table)])
    y = -np.flatnonzero(table.real_power.notna())
    values, reach = known.to_numpy(float), 1.96 * table.standard_error.dropna().to_numpy(float)
    spans = np.column_stack([values - reach, values + reach, np.full(len(y), np.nan)])
    style.line(ax, spans.ravel(), y.repeat(3), GOOD)
    style.dots(ax, values, y, GOOD, "D", markersize=6)
    for i, (n1, n2, sized) in enumerate(zip(table.n1, table.n2, table.n1.notna(), strict=True)):
        text, colour = (f"{n1:,} + {n2:,}", INK) if sized else ("does not apply", MUTED)
        style.label(ax, limits[1], -i, text, colour, ha="right", size=style.FONT - 1)
    return ax


def plot_pilot_uncertainty(result: PilotUncertainty, *, ax: Axes | None = None) -> Axes:
    """Draw the spread of N over resampled pilots, and mark the design that was judged."""
    total = result.n1 + result.n2
    reach = min(max(1.2 * (result.upper or np.inf), 1.3 * total), 5 * total)
    top = round_above(reach, (1, 1.2, 1.6, 2, 3, 4, 6, 8, 10))
    edges = np.linspace(0, top, 41)
    shares = np.histogram(result.totals, edges, weights=result.weights)[0]
    height = style.steady_top(1.25 * max(shares.max(), 0.01))
    beyond = 1 - shares.sum()
    captions = ((0.99, 0.7, f"{100 * beyond:.0f} % lie further right", MUTED),) * int(
        beyond > 0.005
    )
    labels = "N that a resampled pilot asks for", "Share of resamples"
    ax = framed(ax, Frame(*labels, (0, top), (0, height), "whole", "percent", (), captions, 0.85))
    style.bars(ax, edges, shares, "#999999")
    style.line(ax, [total, total], [0, height], GOOD)
    text = f" N = {total:,} is enough in {100 * result.assurance:.0f} % of them "
    style.label(ax, total, 0.92 * height, text, GOOD, ha="left" if total < 0.55 * top else "right")
    return ax
