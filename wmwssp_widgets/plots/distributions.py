"""Pictures of the groups' distributions."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.distribution import (
    FEW_CATEGORIES,
    Distribution,
    Outcome,
    as_distribution,
    as_pair,
)
from wmwssp_widgets.compute.outcomes.ties import tie_groups
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import REFERENCE, TREATMENT, Frame, framed

GROUPS = (("reference", REFERENCE), ("treatment", TREATMENT))
MOST_STEMS = 80


def plot_distributions(
    reference: Outcome,
    treatment: Outcome = None,
    *,
    ax: Axes | None = None,
    outcome: str = "Outcome",
) -> Axes:
    """Draw one or both groups: a few categories as stacked bars, other outcomes back to back.

    `outcome` names the axis. Returns the Axes, which is a new figure's if none is given.
    """
    alone = treatment is None
    groups = (
        [as_distribution("reference", reference)] if alone else [*as_pair(reference, treatment)]
    )
    if all(group.is_categorical for group in groups):
        values, place = tie_groups(np.concatenate([group.values for group in groups]))
        if len(values) <= FEW_CATEGORIES:
            return _stacked(ax, groups, values, np.split(place, [len(groups[0].values)]), outcome)
    return back_to_back(ax, groups, _value_range(groups), outcome)


def _shade(colour: str, k: int, count: int) -> str:
    """From pale for the lowest category to dark for the highest."""
    depth, rgb = 0.15 + 1.25 * k / max(count - 1, 1), np.array(to_rgb(colour))
    mixed = 1 - depth * (1 - rgb) if depth <= 1 else rgb * (2 - depth)
    return to_hex((mixed[0], mixed[1], mixed[2]))


def _stacked(
    ax: Axes | None, groups: list[Distribution], values: Floats, places: list[Any], outcome: str
) -> Axes:
    count, names = len(values), [f"{value:g}" for value in values]
    for group, place in zip(groups, places, strict=False):
        for k, name in zip(place, group.labels or (), strict=False):
            names[k] = style.shorten(name)
    shades = [[_shade(colour, k, count) for k in range(count)] for _, colour in GROUPS]
    legend = tuple((names[k], tuple(row[k] for row in shades[: len(groups)])) for k in range(count))
    rows = tuple((-i, name) for i, (name, _) in enumerate(GROUPS[: len(groups)]))
    limits = (0.5 - len(groups), 1.0 if count <= 4 else 1.3)
    title = f"{style.shorten(outcome, 30)}: share of subjects"
    ax = framed(ax, Frame(title, "", (0, 1), limits, "percent", rows, legend, left=0.95))
    for i, (group, place) in enumerate(zip(groups, places, strict=False)):
        ends = np.cumsum(group.probabilities)
        for k, share, end in zip(place, group.probabilities, ends, strict=True):
            span = (end - share, end), (-i - 0.38, -i + 0.38)
            style.box(ax, *span, shades[i][k], edgecolor="white", linewidth=1)
            text = f"{100 * share:.3g} %"
            if share * ax.bbox.width >= 0.11 * len(text) * ax.figure.dpi:
                ink = "white" if k > 0.45 * (count - 1) else style.INK
                style.label(ax, end - share / 2, -i, text, ink, "center")
    return ax


def _value_range(groups: list[Distribution]) -> tuple[float, float]:
    """Limits that hold all of a short list of values, and the bulk of anything else."""
    ends = []
    for group in groups:
        if 0 < len(group.values) <= MOST_STEMS and (group.sample_size or group.labels):
            ends += [group.values[0], group.values[-1]]
        else:
            low, q1, q3, high = group.law.quantile([0.002, 0.25, 0.75, 0.998])
            reach = 6 * (q3 - q1) or np.inf
            ends += [max(low, q1 - reach), min(high, q3 + reach)]
    return style.steady_range(float(min(ends)), float(max(ends)))


def back_to_back(
    ax: Axes | None,
    groups: list[Distribution],
    limits: tuple[float, float],
    outcome: str = "Outcome",
) -> Axes:
    """The reference above the axis and the treatment below, so that neither hides the other."""
    edges = np.linspace(*limits, 161 if all(g.is_continuous for g in groups) else 41)
    stems = [0 < len(group.values) <= MOST_STEMS for group in groups]
    heights = [
        group.probabilities if stem else np.diff(group.cdf(edges))
        for group, stem in zip(groups, stems, strict=True)
    ]
    ticks: style.Ticks = "auto"
    if names := groups[0].labels:
        every = -(-len(names) // 10)
        named = zip(groups[0].values[::every], names[::every], strict=True)
        ticks = tuple((float(value), style.shorten(name, 9)) for value, name in named)
    captions = tuple(
        (0.99, 0.95 - 0.88 * i, name, colour)
        for i, (name, colour) in enumerate(GROUPS[: len(groups)])
    )
    span = (-1.7, 1.7) if len(groups) == 2 else (0, 1.35)
    frame = Frame(
        style.shorten(outcome, 50), "Frequency", limits, span, ticks, (), (), captions, 0.4
    )
    ax = framed(ax, frame)
    style.line(ax, limits, [0, 0], style.MUTED, linewidth=1)
    for i, (group, height) in enumerate(zip(groups, heights, strict=True)):
        tallest = max(h.max() for h, stem in zip(heights, stems, strict=True) if stem == stems[i])
        y, colour = (-1) ** i * height / (tallest or 1), GROUPS[i][1]
        if stems[i]:
            x, y = group.values[y != 0], y[y != 0]
            style.line(ax, x.repeat(3), np.outer(y, [0, 1, np.nan]).ravel(), colour)
            style.dots(ax, x, y, colour, "os"[i], markersize=6)
        elif group.is_continuous:
            style.area(ax, (edges[1:] + edges[:-1]) / 2, y, colour, alpha=0.75)
        else:
            style.bars(ax, edges, y, colour, alpha=0.75)
    return ax
