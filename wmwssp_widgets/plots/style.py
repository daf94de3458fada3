"""The look that all pictures share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.common.round_numbers import round_above

# Blue and orange, which colour-blind readers can tell apart, dark enough for text.
REFERENCE, TREATMENT = "#0072b2", "#c65100"
INK, MUTED, PALE, GOOD = "#222222", "#666666", "#dddddd", "#007a5a"
FONT = 11

Plot: TypeAlias = Callable[[Axes], object]
Ticks: TypeAlias = tuple[tuple[float, str], ...] | str  # or "auto", "percent", "whole"


@dataclass(frozen=True)
class Frame:
    """All of a picture but its data. While it stays the same, a widget need not redraw it."""

    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    xticks: Ticks = "auto"
    yticks: Ticks = "auto"
    legend: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each label with its colours
    captions: tuple[tuple[float, float, str, str], ...] = ()  # place in the Axes, text, colour
    left: float = 0.75  # inches that the y labels need

    def apply(self, ax: Axes) -> None:
        ax.set(xlim=self.xlim, ylim=self.ylim)
        ax.set_xlabel(self.xlabel, size=FONT, parse_math=False)
        ax.set_ylabel(self.ylabel, size=FONT, parse_math=False)
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=FONT - 1)
        for axis, ticks in ((ax.xaxis, self.xticks), (ax.yaxis, self.yticks)):
            if not isinstance(ticks, str):
                axis.set_ticks([at for at, _ in ticks], [s for _, s in ticks], parse_math=False)
                continue
            locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=ticks == "whole")
            axis.set_major_locator(locator)
            axis.set_major_formatter(_percent if ticks == "percent" else _plain)
        for x, y, text, colour in self.captions:
            point = (ax.transAxes - ax.transData).transform((x, y))
            label(ax, point[0], point[1], text, colour, "right" if x > 0.5 else "left")
        if self.legend:
            legend = ax.legend(
                [tuple(Patch(facecolor=c) for c in colours) for _, colours in self.legend],
                [" "] * len(self.legend),  # Matplotlib would drop a label that starts with "_"
                handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
                loc="upper center",
                ncols=min(len(self.legend), 4 if sum(len(s) for s, _ in self.legend) > 40 else 8),
                fontsize=FONT - 1,
                frameon=False,
                borderaxespad=0,
                borderpad=0,
                columnspacing=1,
                handlelength=1.4,
                handletextpad=0.4,
            )
            for entry, (text, _) in zip(legend.get_texts(), self.legend, strict=True):
                entry.set(text=text, parse_math=False)


def _plain(x: float, position: object) -> str:
    return f"{x + 0.0:,.14g}".replace("-", "−")


def _percent(x: float, position: object) -> str:
    return f"{_plain(round(100 * x, 6), position)} %"


class LiveAxes(Axes):
    """Axes of a widget, which draws the frame, marks and labels by faster means of its own."""

    frame: Frame
    marks: list[Artist]
    labels: list[tuple[tuple[float, float], str, str, str, float]]


def framed(ax: Axes | None, frame: Frame) -> Axes:
    """The Axes to draw on, which is a new figure's if none is given."""
    if ax is None:
        from matplotlib import pyplot  # widgets never need it

        ax = pyplot.subplots(figsize=(7, 3.2), layout="constrained")[1]
    if isinstance(ax, LiveAxes):
        ax.frame = frame
    else:
        frame.apply(ax)
    return ax


def _add(ax: Axes, mark: Artist) -> None:
    (ax.marks.append if isinstance(ax, LiveAxes) else ax.add_artist)(mark)


def line(ax: Axes, x: Any, y: Any, colour: str = INK, **style: Any) -> None:
    _add(ax, Line2D(x, y, color=colour, **{"linewidth": 2, **style}))


def dots(ax: Axes, x: Any, y: Any, colour: str = INK, marker: str = "o", **style: Any) -> None:
    line(ax, x, y, colour, marker=marker, linestyle="", **{"markersize": 8, "zorder": 3, **style})


def guide(ax: Axes, x: Any, y: Any, colour: str = MUTED) -> None:
    line(ax, x, y, colour, linewidth=1, linestyle="--")


def shape(ax: Axes, x: Any, y: Any, colour: str, **style: Any) -> None:
    _add(ax, Polygon(np.column_stack([x, y]), facecolor=colour, **{"linewidth": 0, **style}))


def area(ax: Axes, x: Any, y: Any, colour: str, **style: Any) -> None:
    """Fill between a curve and zero."""
    shape(ax, [x[0], *x, x[-1]], [0, *y, 0], colour, **style)


def box(ax: Axes, x: Sequence[float], y: Sequence[float], colour: str, **style: Any) -> None:
    shape(ax, [x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], colour, **style)


def tiles(ax: Axes, x: Any, y: Any, half: Any, colour: str) -> None:
    """Many rectangles as one artist: these centres, and `half` their width and height."""
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    path = Path.make_compound_path_from_polys(np.column_stack([x, y])[:, None] + half * square)
    _add(ax, PathPatch(path, facecolor=colour, linewidth=0))


def bars(ax: Axes, edges: Any, heights: Any, colour: str, **style: Any) -> None:
    """A histogram."""
    area(ax, edges.repeat(2)[1:-1], heights.repeat(2), colour, **style)


def label(
    ax: Axes, x: float, y: float, text: str, colour: str = INK, ha: str = "left", size: float = FONT
) -> None:
    """Text exactly as given: dollar signs start no formula."""
    if isinstance(ax, LiveAxes):
        ax.labels.append(((x, y), text, colour, ha, size))
    else:
        ax.text(x, y, text, color=colour, ha=ha, va="center", size=size, parse_math=False)


def steady_top(x: float) -> float:
    """An upper limit above x that changes seldom, so that axes stay still."""
    return round_above(max(x, 1e-300))


def steady_range(low: float, high: float) -> tuple[float, float]:
    """Limits around low and high that change seldom."""
    if not max(-low, high) < 1e300:
        raise InputError("The values are too large to draw:", "use other units.")
    step = round_above((high - low or abs(high) or 1) / 6)
    return (math.floor(low / step) - 0.2) * step, (math.ceil(high / step) + 0.2) * step


def shorten(text: str, length: int = 18) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
