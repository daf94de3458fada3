"""Pictures of simulated trials."""

import numpy as np
from matplotlib.axes import Axes

from wmwssp_widgets.compute.common.checks import TAILS, Floats
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, Frame, framed


def plot_statistics(power: Power, *, ax: Axes | None = None) -> Axes:
    """Draw the test statistics of a simulated `Power`, with the significant ones in colour."""
    if power.statistics is None:
        raise InputError("power has no trials to draw:", "use wmw.power(..., method='simulation').")
    reach = max(8.0, 4 * np.ceil(np.abs(power.statistics).max() / 4))
    width = power.critical_value / max(round(power.critical_value * 30 / reach), 1)
    edges = width * np.arange(-np.ceil(reach / width), np.ceil(reach / width) + 1)
    counts = np.histogram(power.statistics, edges)[0]
    captions = ((0.02, 0.94, "significant", GOOD), (0.02, 0.83, "not significant", style.MUTED))
    labels = "Test statistic", "Frequency"
    ax = framed(ax, Frame(*labels, (-reach, reach), (0, 1.35), "auto", (), (), captions, 0.4))
    centres, signs = (edges[1:] + edges[:-1]) / 2, TAILS[power.alternative]
    significant = np.any([sign * centres > power.critical_value for sign in signs], axis=0)
    style.bars(ax, edges, counts * ~significant / counts.max(), "#aaaaaa")
    style.bars(ax, edges, counts * significant / counts.max(), GOOD)
    for sign in signs:
        style.guide(ax, [sign * power.critical_value] * 2, [0, 1.05])
    return ax


def plot_settling(estimates: Floats, most: int, truth: float, ax: Axes) -> None:
    """The estimate after each trial, in the band of two standard errors around the truth."""
    decades = round(np.log10(most))
    ticks = tuple((k, f"{10**k:,}") for k in range(decades + 1))
    labels = "Trials so far", "Share significant"
    framed(ax, Frame(*labels, (0, decades + 0.1), (-0.03, 1.03), ticks, "percent", left=0.85))
    x = np.linspace(0, decades, 40)
    reach = 2 * np.sqrt(truth * (1 - truth) / 10**x)
    style.shape(ax, [*x, *x[::-1]], [*(truth + reach), *(truth - reach)[::-1]], style.PALE)
    style.label(
        ax,
        decades,
        truth + (0.2 if truth < 0.5 else -0.25),
        "±2 standard errors",
        style.MUTED,
        "right",
    )
    runs = np.unique(np.geomspace(1, len(estimates), 150).round().astype(int))
    style.line(ax, np.log10(runs), estimates[runs - 1], GOOD)
    style.dots(ax, np.log10(runs[-1:]), estimates[-1:], GOOD, "D")
