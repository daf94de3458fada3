"""Pictures for the lessons on pilots, on the choice of a test, and on deaths."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.plots import style
from wmwssp_widgets.plots.style import GOOD, INK, MUTED, PALE, REFERENCE, TREATMENT, Frame, framed


def plot_pilot_and_truth(pilot: Floats, ax: Axes) -> None:
    """A pilot's subjects under the standard normal curve that they were drawn from."""
    captions = (0.01, 0.95, "the truth", MUTED), (0.99, 0.95, "the pilot", REFERENCE)
    framed(ax, Frame("Outcome", "Frequency", (-4, 4), (0, 0.48), "auto", (), (), captions, 0.4))
    grid = np.linspace(-4, 4, 81)
    style.area(ax, grid, stats.norm.pdf(grid), PALE)
    heights = 0.02 + 0.025 * (np.arange(len(pilot)) % 4)  # so that the dots do not hide each other
    style.dots(ax, pilot, heights, REFERENCE, markersize=5)


def plot_totals(totals: Mapping[str, int], needed: int, ax: Axes) -> None:
    """The total of each named plan, beside the total that is really needed."""
    end = 4 * needed
    rows = tuple((-row, name) for row, name in enumerate(totals))
    limits = (0, end), (0.5 - len(totals), 0.9)
    framed(ax, Frame("Total number of subjects", "", *limits, "whole", rows, left=1.3))
    for row, total in enumerate(totals.values()):
        colour, verdict = (GOOD, "enough") if total >= needed else (MUTED, "too few")
        style.box(ax, (0, total), (-row - 0.35, -row), colour)
        style.label(ax, 1.12 * needed, 0.16 - row, f"{total:,}: {verdict}", colour)
    style.guide(ax, [needed] * 2, [-len(totals), 0.55], INK)
    style.label(ax, needed, 0.7, "really needed", ha="center")


def plot_rejections(shares: Mapping[str, float], alpha: float, ax: Axes) -> None:
    """How often each named test is significant."""
    end = 0.3 if max(shares.values()) < 0.24 else 1.3
    rows = tuple((-row, name) for row, name in enumerate(shares))
    limits = (0, end), (0.5 - len(shares), 0.9)
    ticks = tuple((x, f"{100 * x:.0f} %") for x in ((0, 0.1, 0.2) if end < 1 else (0, 0.5, 1)))
    framed(ax, Frame("Significant trials", "", *limits, ticks, rows, left=1.4))
    for row, share in enumerate(shares.values()):
        style.box(ax, (0, share), (-row - 0.3, -row + 0.3), GOOD)
        style.label(ax, max(share, alpha) + 0.02 * end, -row, f"{100 * share:.0f} %")
    style.guide(ax, [alpha] * 2, [-len(shares), 0.55], INK)
    style.label(ax, alpha, 0.7, "α", ha="center")


def plot_pairs_with_deaths(reference: Distribution, treatment: Distribution, ax: Axes) -> None:
    """All pairs as a square, shaded where the treated patient wins. The shaded area is p."""
    labels = "Treated, from worst to best", "Reference, likewise"
    framed(ax, Frame(*labels, (0, 1), (0, 1), "percent", "percent", left=0.85))
    dead1, dead2 = reference.shares[0], treatment.shares[0]
    among_survivors = np.linspace(0.0005, 0.9995, 200)
    beaten = reference.cdf(treatment.law.quantile(among_survivors))
    style.box(ax, (0, 1), (0, 1), PALE)
    style.box(ax, (0, dead2), (0, dead1 / 2), TREATMENT)
    style.area(ax, dead2 + (1 - dead2) * among_survivors, beaten, TREATMENT)
    style.guide(ax, [0, 1, np.nan, dead2, dead2], [dead1, dead1, np.nan, 0, 1], INK)
