"""Pictures of how a plan depends on the size of the effect, its least certain input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, INK, Frame, framed


@dataclass(frozen=True)
class EffectAxis:
    """Sizes of an effect in order, the one that was planned for, and how to write them."""

    title: str
    sizes: Sequence[float]
    planned: float
    write: Callable[[float], str]

    def frame(self, ylabel: str, top: float, yticks: str) -> Frame:
        """A frame with this axis at its foot."""
        low, high = min(self.sizes), max(self.sizes)
        marks = {low, high}
        if min(self.planned - low, high - self.planned) > 0.27 * (high - low):
            marks.add(self.planned)
        ticks = tuple((size, self.write(size)) for size in sorted(marks))
        room = 0.05 * (high - low) or 1
        limits = low - room, high + room
        return Frame(self.title, ylabel, limits, (0, top), ticks, yticks, left=0.8)

    def mark(self, ax: Axes, height: float, text: str, at: float) -> None:
        """Mark the plan, with its text at the height `at`, on the side that has room."""
        style.guide(ax, [self.planned] * 2, [0, height])
        style.dots(ax, [self.planned], [height], GOOD, "D")
        on_left = self.planned - min(self.sizes) > max(self.sizes) - self.planned
        style.label(ax, self.planned, at, f" {text} ", INK, "right" if on_left else "left")


def plot_size_by_effect(plan: Plan, axis: EffectAxis, totals: Sequence[float], ax: Axes) -> Axes:
    """Draw the formula's total for each size of the effect, and mark the plan."""
    top = style.steady_top(2.5 * plan.total)
    ax = framed(ax, axis.frame("Total N by formula", top, "whole"))
    style.line(ax, axis.sizes, totals, marker="o", markersize=4)
    axis.mark(ax, plan.total, f"N = {plan.total:,}", 0.07 * top)
    return ax


def plot_power_by_effect(plan: Plan, axis: EffectAxis, powers: Sequence[float], ax: Axes) -> Axes:
    """Draw the real power of the plan's sizes for each size of the effect."""
    ax = framed(ax, axis.frame("Real power", 1.04, "percent"))
    style.line(ax, axis.sizes, powers, GOOD, marker="o", markersize=4)
    if plan.achieved:
        axis.mark(ax, plan.achieved.power, f"N = {plan.total:,}", 0.08)
    return ax
