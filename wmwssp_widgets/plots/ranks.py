"""Pictures for the lessons on CDFs, pairs and ranks."""

import numpy as np
from matplotlib.axes import Axes

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.illustrations.for_explorers import pair_signs
from wmwssp_widgets.compute.method.placements import Placements
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import FONT, GOOD, INK, PALE, REFERENCE, TREATMENT, Frame, framed


def plot_cdfs(d: Distribution, x: float, limits: tuple[float, float], ax: Axes) -> None:
    """The steps of a discrete CDF, with its three versions read off at x."""
    captions = (
        (0.02, 0.95, "▲ right F⁺", INK),
        (0.02, 0.84, "◆ normalized F", GOOD),
        (0.02, 0.73, "▼ left F⁻", INK),
    )
    framed(ax, Frame("Outcome x", "Reference CDF", limits, (-0.07, 1.07), captions=captions))
    edges = np.array([limits[0], *d.values, limits[1]])
    heights = np.concatenate([[0], np.cumsum(d.probabilities)])
    style.line(ax, edges.repeat(2)[1:-1], heights.repeat(2), REFERENCE, linewidth=1, linestyle=":")
    gaps = np.full(len(heights), np.nan)
    steps = np.column_stack([edges[:-1], edges[1:], gaps]).ravel()
    style.line(ax, steps, heights.repeat(3), REFERENCE)
    style.guide(ax, [x, x], [-1, 2])
    for kind, colour, marker in ("left", INK, "v"), ("right", INK, "^"), ("normalized", GOOD, "D"):
        style.dots(ax, [x], [d.cdf(x, kind=kind)], colour, marker)


def plot_pairs(x: Floats, y: Floats, ax: Axes) -> None:
    """A square for each pair of subjects, shaded as far as the pair adds to p."""
    rows = tuple((i, f"{value:g}") for i, value in enumerate(x))
    limits = (-0.5, len(y) - 0.5), (-0.5, len(x) - 0.5)
    # The treated values change with every move, so they are labels and not a part of the frame.
    framed(ax, Frame("Treated subject", "Reference subject", *limits, ((-0.5, " "),), rows))
    signs = pair_signs(x, y)
    for chosen, height, colour in (
        (signs <= 0, 1, PALE),
        (signs == 0, 0.5, TREATMENT),
        (signs > 0, 1, TREATMENT),
    ):
        columns, bottoms = np.nonzero(chosen)
        style.tiles(ax, columns, bottoms - 0.46 * (1 - height), (0.48, 0.46 * height), colour)
    for column, value in enumerate(y):
        style.label(ax, column, -0.5 - 0.075 * len(x), f"{value:.4g}", INK, "center", FONT - 1)


def plot_ranks(x: Floats, y: Floats, ranks: Placements, ax: Axes) -> None:
    """All subjects in order, each above its ranks and its placement."""
    names = "group", "value", "overall rank", "− rank in own group", "= placement"
    rows, total = tuple((-i, name) for i, name in enumerate(names)), len(x) + len(y)
    title = "Subjects from the lowest value to the highest: ● reference, ■ treatment"
    framed(ax, Frame(title, "", (-0.6, max(total, 9) - 0.4), (-4.5, 0.5), (), rows, left=1.7))
    first = x, ranks.ranks1, ranks.within_ranks1, ranks.placements1
    second = y, ranks.ranks2, ranks.within_ranks2, ranks.placements2
    table = np.hstack([first, second])
    style.box(ax, (-1, 99), (-4.45, -3.55), "#eeeeee")
    for place, i in enumerate(np.argsort(table[1], kind="stable")):
        name, colour = ("●", REFERENCE) if i < len(x) else ("■", TREATMENT)
        for row, text in enumerate([name, *(f"{number:.4g}" for number in table[:, i])]):
            style.label(ax, place, -row, text, colour, "center")
