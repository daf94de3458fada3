"""Real power at many sizes from one pass."""

import numpy as np
import pytest
from scipy import stats

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.trials.rank_tests import TESTS

counts = wmw.Distribution.from_counts


@pytest.mark.parametrize("test", TESTS)
def test_the_curve_follows_the_teeth_of_exact_power(test):
    groups = counts([7, 3]), counts([4, 6])
    curve = wmw.power_curve(*groups, [9, *range(78, 90), 300], test=test, n_sim=50_000, rng=1)
    for row in curve.itertuples():
        exact = wmw.power(*groups, row.n1, row.n2, test=test, method="exact").power
        assert row.power == pytest.approx(exact, abs=4 * row.standard_error + 1e-4)


@pytest.mark.parametrize("test", ["continuity", "brunner-munzel"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (stats.beta(5, 5), stats.beta(3, 2)),
        (stats.poisson(3), stats.expon(0, 6)),
        (stats.randint(0, 1500), stats.randint(200, 1700)),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_curve_agrees_with_scipy_for_every_kind(first, second, test):
    rng, runs = np.random.default_rng(3), 8000
    curve = wmw.power_curve(first, second, [30, 31, 36, 80], allocation=0.4, test=test, rng=4)
    peer = {"continuity": stats.mannwhitneyu, "brunner-munzel": stats.brunnermunzel}[test]
    for row in curve.itertuples():
        x, y = (
            first.rvs((runs, row.n1), random_state=rng),
            second.rvs((runs, row.n2), random_state=rng),
        )
        assert row.power == pytest.approx(np.mean(peer(x, y, axis=1).pvalue <= 0.05), abs=0.025)


@pytest.mark.parametrize("name", ["seizures", "beta"])
def test_shared_random_numbers_make_the_curve_smooth(pair, name):
    curve = wmw.power_curve(*pair(name), range(40, 101, 2), n_sim=2000, rng=1)
    # Independent estimates would give second differences of √6 standard errors.
    assert np.diff(curve.power, 2).std() < 1.3 * curve.standard_error.mean()


def test_rows_keep_the_order_given_and_a_ratio_is_exact(pair):
    curve = wmw.power_curve(*pair("kidney"), np.array([61, 9, 60]), allocation="1:2", rng=1)
    assert list(curve) == ["n1", "n2", "total", "power", "standard_error"]
    assert curve.iloc[:, :3].to_numpy().tolist() == [[20, 40, 60], [3, 6, 9], [20, 40, 60]]
    assert curve.power[1] < curve.power[0] == curve.power[2]


def test_a_margin():
    options = {"test": "brunner-munzel", "p0": 0.4, "alternative": "increase", "alpha": 0.025}
    curve = wmw.power_curve(stats.norm(), stats.norm(), [260, 262], rng=1, **options)
    assert curve.power[1] == pytest.approx(0.796, abs=0.014)  # from a separate simulation


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"totals": 40}, "totals=40: give a list"),
        ({"totals": "40"}, "give a list"),
        ({"totals": []}, "give a list"),
        ({"totals": [40, 1]}, "totals=1"),
        ({"totals": [20.5]}, "totals=20.5"),
        ({"allocation": "optimal"}, "one share or ratio"),
        ({"totals": [500, 30_000], "test": "permutation"}, "test='continuity'"),
    ],
)
def test_refusals(pair, options, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.power_curve(*pair("seizures"), **{"totals": [40]} | options)
