import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import wmwssp_widgets as wmw

STUDY = wmw.example("nasal_mucosa")
PAIR = STUDY.reference, STUDY.treatment


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.savefig(io.BytesIO(), format="png")  # whatever was drawn must render


def marked(ax):
    return next(line.get_xydata() for line in ax.lines if line.get_marker() == "D")


def test_the_power_curve_passes_through_the_published_design(ax):
    assert wmw.plot_power_curve(wmw.smallest_design(*PAIR), ax=ax) is ax
    assert np.interp(169.346, *ax.lines[0].get_data()) == pytest.approx(0.8, abs=1e-3)
    assert marked(ax)[0] == pytest.approx([170, 0.804658], abs=1e-6)


def test_the_allocation_plot_marks_t0_and_its_interval(ax):
    wmw.plot_allocation(wmw.sample_size(*PAIR), ax=ax)
    assert marked(ax)[0, 0] == pytest.approx(0.486970, abs=1e-6)
    assert np.unique(ax.patches[0].get_xy()[:, 0]) == pytest.approx([0.455640, 0.492863], abs=1e-6)


def test_categories_are_stacked_and_their_labels_stay_text(ax):
    labels = ["$5-$10", "_x", r"$\oops$"]
    wmw.plot_distributions(
        wmw.Distribution.from_counts([2, 1, 1], labels=labels), ax=ax, outcome="$^$"
    )
    assert [np.ptp(patch.get_xy()[:, 0]) for patch in ax.patches] == [0.5, 0.25, 0.25]
    assert [(t.get_text(), t.get_parse_math()) for t in ax.get_legend().get_texts()] == [
        (s, False) for s in labels
    ]


@pytest.mark.parametrize(
    "outcome",
    [
        [3.5],
        [1e-20, 2e-20],
        [1e12, 1e12 + 100],
        np.arange(5000.0),
        stats.cauchy(),
        stats.lognorm(3),
        stats.poisson(400),
    ],
)
def test_any_distribution_is_in_view(ax, outcome):
    low, high = wmw.plot_distributions(outcome, outcome, ax=ax).get_xlim()
    assert low < (outcome.median() if hasattr(outcome, "median") else np.median(outcome)) < high


def test_the_comparison_shows_each_real_power(ax):
    wmw.plot_comparison(wmw.compare_methods(*PAIR), power=0.8, ax=ax)
    assert marked(ax)[0, 0] == pytest.approx(0.804658, abs=1e-6)
    assert {"85 + 85", "134 + 134", "does not apply"} <= {t.get_text() for t in ax.texts}


def test_the_pilots_curve_passes_through_the_sizes_of_each_assurance(ax):
    spread = wmw.pilot_uncertainty(PAIR[0], lambda d: d.move(0.25))
    curve = wmw.plot_pilot_uncertainty(spread, ax=ax).lines[0]
    chances = np.interp([87.2, 188.1, 275.9, 405.9], *curve.get_data())
    assert chances == pytest.approx([0.05, 0.5, 0.8, 0.95], abs=0.005)


def test_the_histogram_adds_up(ax):
    found = wmw.power(*PAIR, 85, 85, method="simulation", rng=1)
    grey, green = (
        patch.get_xy()[:, 1].sum() for patch in wmw.plot_statistics(found, ax=ax).patches[-2:]
    )
    assert green / (grey + green) == pytest.approx(found.power)


def test_results_without_the_needed_parts_are_refused(ax):
    with pytest.raises(wmw.InputError, match="two distributions"):
        wmw.plot_power_curve(wmw.noether_sample_size(0.6), ax=ax)
    with pytest.raises(wmw.InputError, match="no trials"):
        wmw.plot_statistics(wmw.power(*PAIR, 9, 9), ax=ax)
