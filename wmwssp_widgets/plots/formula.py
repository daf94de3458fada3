"""Pictures for the lessons on the variances, the formula and the allocation."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from wmwssp_widgets.compute.illustrations.for_explorers import TwoCurves
from wmwssp_widgets.compute.illustrations.formula_curves import (
    allocation_curve,
    formula_power_curve,
)
from wmwssp_widgets.compute.method.variances import VarianceComponents
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.plans import SHARE, TOTAL
from wmwssp_widgets.plots.style import GOOD, INK, MUTED, PALE, REFERENCE, TREATMENT, Frame, framed


def plot_components(c: VarianceComponents, t: float, ax: Axes) -> None:
    """The three variances, and the weighted sum of the two under the alternative."""
    rows = (0, "pooled σ²"), (-1, "reference σ₁²"), (-2, "treatment σ₂²"), (-3, "weighted sum")
    ticks = (0, "0"), (1 / 12, "1/12"), (1 / 4, "1/4")
    framed(ax, Frame("Variance", "", (0, 0.31), (-3.6, 0.6), ticks, rows, left=1.3))
    first, both = (1 - t) * c.variance1, (1 - t) * c.variance1 + t * c.variance2
    for row, start, end, colour in [
        (0, 0, c.null_variance, MUTED),
        (-1, 0, c.variance1, REFERENCE),
        (-2, 0, c.variance2, TREATMENT),
        (-3, 0, first, REFERENCE),
        (-3, first, both, TREATMENT),
    ]:
        style.box(ax, (start, end), (row - 0.35, row + 0.35), colour)
    style.guide(ax, [1 / 12] * 2, [-4, 1], INK)
    for row, end in enumerate([c.null_variance, c.variance1, c.variance2, both]):
        style.label(ax, max(end, 1 / 12) + 0.005, -row, f"{end:.3f}")


def plot_two_curves(curves: TwoCurves, ax: Axes) -> None:
    """The estimate's law without and with the effect; the significant parts are shaded."""
    distance = abs(curves.p - 0.5)
    ends = min(curves.p, 0.5) - 1.2 * distance, max(curves.p, 0.5) + 1.2 * distance
    limits = max(ends[0], 0.0), min(ends[1], 1.0)
    captions = (0.01, 0.95, "green area: power", GOOD), (0.99, 0.95, "black areas: α", INK)
    title = "Estimated relative effect in one study"
    framed(ax, Frame(title, "Density", limits, (0, 1.3), "auto", (), (), captions, 0.4))
    cuts = 0.5 - curves.limit, 0.5 + curves.limit
    x = np.sort(np.concatenate([np.linspace(*limits, 240), cuts]))
    sds = curves.null_sd, max(curves.alternative_sd, 1e-3 * curves.null_sd)
    for centre, sd, colour, name, alpha in [
        (curves.p, sds[1], GOOD, "with the effect", 0.35),
        (0.5, sds[0], INK, "no difference", 0.9),
    ]:
        y = min(sds) / sd * np.exp(-(((x - centre) / sd) ** 2) / 2)
        for tail in x <= cuts[0], x >= cuts[1]:
            style.area(ax, x[tail], y[tail], colour, alpha=alpha)
        style.line(ax, x, y, colour)
        style.label(ax, centre, 0.08 + min(sds) / sd, name, colour, "center")
    style.guide(ax, [cuts[0], cuts[0], np.nan, cuts[1], cuts[1]], [0, 0.8, np.nan, 0, 0.8])


def plot_excess(plan: Plan, ax: Axes) -> None:
    """N(t) as the excess over its minimum, on an axis that holds any interval for t0."""
    shares = np.linspace(0.02, 0.98, 97)
    totals, best = allocation_curve(plan, shares)
    limits = (0, 1), (-0.06, 1.15)
    framed(ax, Frame(SHARE, "N above its minimum", *limits, yticks="percent", left=0.85))
    if best.lower is not None and best.upper is not None:
        style.box(ax, (best.lower, best.upper), (-1, 1), PALE)
    style.guide(ax, [0.5, 0.5], [-1, 1])
    style.line(ax, shares, totals / best.unrounded_total - 1)
    style.dots(ax, [best.t0], [0], GOOD, "D")
    style.label(ax, 0.02, 0.01, "◆ best", GOOD)
    style.label(ax, 0.5, 1.08, "grey: the interval", MUTED, "center")


def plot_real_against_formula(plan: Plan, real: Sequence[Power], ax: Axes) -> None:
    """The formula's curve and the exact power around a plan, whose design is `real[0]`."""
    totals, powers = np.array(sorted((found.n1 + found.n2, found.power) for found in real)).T
    captions = (
        (0.99, 0.3, "— formula", INK),
        (0.99, 0.19, "◆ exact power", GOOD),
        (0.99, 0.08, "○ the formula's design", INK),
    )
    limits = float(totals[0] - 1), float(totals[-1] + 1)
    spans = (0.7, 0.9), (0.5, 1.0), (0.0, 1.02)
    span = next(s for s in spans if s[0] <= powers.min() and powers.max() <= s[1])
    # The totals change with every move, so they are labels and not a part of the frame.
    framed(ax, Frame("", "Power", (0, 1), span, (), "percent", (), captions, 0.85))
    places = (totals - limits[0]) / (limits[1] - limits[0])
    style.guide(ax, [0, 1], [plan.power] * 2)
    style.line(ax, places, formula_power_curve(plan, totals))
    style.line(ax, places, powers, GOOD, marker="D", linewidth=1, markersize=6)
    chosen = places[totals == plan.total]
    style.dots(ax, chosen, [real[0].power] * len(chosen), markerfacecolor="none", markersize=15)
    height = span[1] - span[0]
    for place, total in zip(places[::2], totals[::2], strict=True):
        style.label(ax, place, span[0] - 0.07 * height, f"{total:,.0f}", ha="center", size=10)
    style.label(ax, 0.5, span[0] - 0.18 * height, TOTAL, ha="center")
