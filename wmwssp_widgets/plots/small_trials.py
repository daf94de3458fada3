"""Pictures of all relabellings of a small trial, and of all outcomes of a yes-or-no trial."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from wmwssp_widgets.compute.illustrations.small_trials import OutcomeGrid, Relabellings
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, MUTED, PALE, REFERENCE, TREATMENT, Frame, framed

PALE_GOOD = "#c4e6da"


def plot_labels(relabellings: Relabellings, which: int, ax: Axes) -> None:
    """The subjects in the order of their values, each in the row of its label."""
    total = len(relabellings.ranks)
    rows = (1, "reference"), (0, "treatment")
    title = "Subjects in order, with their ranks"
    framed(ax, Frame(title, "", (-0.7, total - 0.3), (-0.6, 1.6), (), rows, left=0.95))
    order = np.argsort(relabellings.ranks, kind="stable")
    is_treated = np.isin(order, relabellings.treated[which])
    size = min(style.FONT, 90 / total)
    for place, subject in enumerate(order):
        row, colour = (0, TREATMENT) if is_treated[place] else (1, REFERENCE)
        style.box(ax, (place - 0.46, place + 0.46), (row - 0.25, row + 0.25), colour)
        style.label(ax, place, row, f"{relabellings.ranks[subject]:g}", "white", "center", size)


def plot_relabellings(relabellings: Relabellings, shuffles: Sequence[int], ax: Axes) -> None:
    """All relabellings' estimates under their normal curve, and the shuffles made so far."""
    captions = (0.01, 0.96, "all relabellings", MUTED), (0.99, 0.96, "your shuffles", GOOD)
    labels = "Estimated relative effect", "Frequency"
    framed(ax, Frame(*labels, (-0.06, 1.06), (0, 1.6), "auto", (), (), captions, 0.4))
    estimates, pairs = relabellings.estimates, relabellings.pairs
    # U moves in halves, so edges at odd quarters never meet a value.
    width = max(round(pairs / 10), 1)
    edges = (pairs / 2 + 0.25 + width * np.arange(-8.5, 9)) / pairs
    density = np.histogram(estimates, edges, density=True)[0]
    tallest = density.max()
    style.bars(ax, edges, density / tallest, PALE)
    if estimates.std() > 0:
        grid = np.linspace(0, 1, 101)
        style.line(ax, grid, stats.norm.pdf(grid, 0.5, estimates.std()) / tallest, linewidth=1.5)
    if shuffles:
        drawn = estimates[list(shuffles)]
        counts = np.histogram(drawn, edges)[0]
        # The first shuffles pile up; later the outline keeps the area of the grey bars.
        heights = counts / max(len(drawn), 30) / (width / pairs) / tallest
        style.line(ax, edges.repeat(2)[1:-1], heights.repeat(2), GOOD)
        style.dots(ax, drawn[-1:], [0.06], GOOD, "v")
    style.line(ax, [estimates[-1]] * 2, [0, 1.2], TREATMENT, linewidth=1.5, linestyle="--")
    style.label(
        ax, float(np.clip(estimates[-1], 0.08, 0.92)), 1.3, "the trial", TREATMENT, "center"
    )


def plot_outcome_grid(grid: OutcomeGrid, ax: Axes) -> None:
    """The rejection region, and for each outcome a tile whose area is its chance."""
    labels = "Yes in the reference group", "Yes among the treated"
    limits = (-0.06, 1.06)
    framed(ax, Frame(*labels, limits, limits, "percent", "percent", left=0.85))
    n = len(grid.chance) - 1
    yes1, yes2 = np.nonzero(grid.significant)
    style.tiles(ax, yes1 / n, yes2 / n, 0.5 / n, PALE_GOOD)
    halves = 0.5 / n * np.sqrt(grid.chance / grid.chance.max())
    visible = grid.chance > 0.003 * grid.chance.max()
    for chosen, colour in (grid.significant, GOOD), (~grid.significant, MUTED):
        yes1, yes2 = np.nonzero(chosen & visible)
        style.tiles(ax, yes1 / n, yes2 / n, halves[yes1, yes2, None, None], colour)
    style.label(ax, 1.02, 0.04, "significant", GOOD, "right")


def plot_power_by_size(powers: Mapping[int, float], n: int, ax: Axes) -> None:
    """Exact power against the size of each group, with the size n ringed."""
    top = 1.03 if max(powers.values()) > 0.12 else 0.12
    limits = (0, max(powers) + 2), (0, top)
    framed(ax, Frame("Subjects per group", "Exact power", *limits, "whole", "percent", left=0.85))
    style.line(ax, list(powers), list(powers.values()), GOOD, linewidth=1, marker=".")
    style.dots(ax, [n], [powers[n]], markerfacecolor="none", markersize=12)
