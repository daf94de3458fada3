"""Ratios, margins and the effect as p, through every function that takes them."""

import math
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import wmwssp_widgets as wmw

counts = wmw.Distribution.from_counts
NORMAL = wmw.Distribution.from_mean_sd(0, 1)
MARGIN = {"p0": 0.4, "alpha": 0.025, "alternative": "increase"}


@given(st.integers(1, 5), st.integers(1, 5), st.floats(0.55, 0.9), st.floats(0, 0.5))
def test_a_ratio_is_kept_exactly_and_wastes_no_block(a, b, p, dropout):
    plan = wmw.noether_sample_size(p, allocation=f"{a}:{b}", dropout=dropout)
    block = (a + b) // math.gcd(a, b)
    assert plan.n1 * b == plan.n2 * a
    assert plan.enrol1 * b == plan.enrol2 * a
    assert plan.total - block < plan.unrounded_total <= plan.total + 1e-9
    enrolled = plan.enrol1 + plan.enrol2
    assert (enrolled - block) * (1 - dropout) < plan.total <= enrolled * (1 - dropout) + 1e-9


def test_every_function_takes_a_ratio(pair):
    groups = pair("nasal_mucosa")
    plans = [
        wmw.sample_size(*groups, allocation=" 1 : 2 ", dropout=0.15, assurance=0.8),
        wmw.smallest_design(*groups, allocation="2:4", dropout=0.15),
    ]
    for plan in plans:
        assert (plan.n2, plan.enrol2, plan.ratio) == (2 * plan.n1, 2 * plan.enrol1, (1, 2))
    tables = [
        wmw.sweep(*groups, allocation="1:2", total=[99, 100]),
        wmw.sweep(*groups, allocation="1:2"),
        wmw.compare_methods(*groups, allocation="1:2").dropna(),
    ]
    for table in tables:
        assert (table.n2 == 2 * table.n1).all()
    assert wmw.sample_size(*groups, allocation="1:1.5").ratio == (2, 3)
    by_ratio, by_share = (
        wmw.variance_components(*groups, pool="allocation", allocation=t) for t in ("1:3", 0.25)
    )
    assert by_ratio == by_share
    assert wmw.pilot_uncertainty(*groups, allocation="1:2").n2 % 2 == 0


@pytest.mark.parametrize(
    ("allocation", "message"),
    [
        (2, "ratio '1:2'"),
        ("1:0", "such as '1:2'"),
        ("1:2:2", "such as '1:2'"),
        ("1:1.001", "blocks"),
    ],
)
def test_a_wrong_allocation_points_to_a_ratio(pair, allocation, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.sample_size(*pair("kidney"), allocation=allocation)


def test_win_odds_given_as_p_are_pointed_out():
    with pytest.raises(wmw.InputError, match="win_odds"):
        wmw.noether_sample_size(1.25)


def test_the_brunner_munzel_formula(pair):
    # By separate quadrature; the rates' value is that of R's TrialSize, quoted second hand.
    def total(*groups, **options):
        return wmw.sample_size(*groups, method="brunner-munzel", **options).unrounded_total

    assert wmw.sample_size(NORMAL, NORMAL, method="brunner-munzel", **MARGIN).notes == ()

    assert total(*pair("nasal_mucosa")) == pytest.approx(163.7060, abs=1e-4)
    assert total(*pair("beta")) == pytest.approx(95.1626, abs=1e-3)
    assert total(NORMAL, NORMAL, **MARGIN) == pytest.approx(261.6293, abs=1e-3)
    rates = counts([0.35, 0.65]), counts([0.15, 0.85])
    assert total(*rates, p0=0.45, alternative="increase") / 2 == pytest.approx(24.3868, abs=1e-4)
    wide = stats.norm(math.sqrt(10) * stats.norm.ppf(0.65), 3)
    best = wmw.sample_size(NORMAL, wide, method="brunner-munzel", allocation="optimal")
    assert (best.allocation, best.unrounded_total) == pytest.approx((0.226746, 93.8946), rel=1e-5)
    assert (best.n1, best.n2) == (22, 73)


def test_a_margin_works_in_every_function():
    test = {"test": "brunner-munzel", **MARGIN}
    below, above = (
        wmw.power(NORMAL, NORMAL, n, n, method="formula", **test).power for n in (130, 131)
    )
    assert below < 0.8 < above
    assert 131 <= wmw.smallest_design(NORMAL, NORMAL, rng=1, **test).n1 <= 135
    row = wmw.sweep(NORMAL, NORMAL, rng=1, **test).iloc[0]
    assert (row.n1, row.real_power) == pytest.approx((131, 0.796), abs=0.012)
    assert wmw.compare_methods(NORMAL, NORMAL, **test).method.tolist() == ["brunner-munzel"]


@pytest.mark.parametrize(("n", "sign"), [(60, 1), (400, -1)])
def test_the_detectable_effect_at_a_margin_may_be_harmful(n, sign):
    test = {"test": "brunner-munzel", **MARGIN}
    found = wmw.detectable_effect(NORMAL, n, n, **test)
    expected = 0.4 + 2.801585 * math.sqrt(1 / 6 / n)  # with σ1² and σ2² near 1/12
    assert found.relative_effect == pytest.approx(expected, abs=1e-3)
    assert math.copysign(1, found.size) == sign
    assert 0.8 <= found.achieved.power < 0.801


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p0": 0.4, "alternative": "increase"}, "only method='brunner-munzel'"),
        ({"p0": 0.7, "alternative": "increase", "method": "brunner-munzel"}, "above this margin"),
        ({"p0": 0.4, "method": "brunner-munzel"}, "one-sided"),
    ],
)
def test_a_wrong_margin_is_refused(options, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.sample_size(NORMAL, NORMAL.shift(0.5), **options)


@pytest.mark.parametrize("test", ["permutation", "permutation-distance"])
def test_the_exact_test_works_in_every_function(test):
    groups = counts([0.5, 0.3, 0.2]), counts([0.1, 0.2, 0.7])
    expected = {"permutation": 0.571624, "permutation-distance": 0.621400}[test]  # by enumeration
    row = wmw.sweep(*groups, total=19, allocation="7:12", test=test).iloc[0]
    assert row.real_power == pytest.approx(expected, abs=1e-6)
    found = wmw.detectable_effect(groups[0], 12, 12, effect="odds_ratio", test=test)
    assert found.achieved.test == test
    assert 0.8 <= found.achieved.power < 0.801
    assert (
        found.size
        > wmw.detectable_effect(groups[0], 12, 12, effect="odds_ratio", method="auto").size
    )


def test_the_effect_as_p():
    plan = wmw.sample_size(NORMAL, NORMAL.with_relative_effect(0.7, effect="shift"))
    assert plan.unrounded_total == pytest.approx(61.350, abs=1e-3)  # by separate quadrature
    assert "win odds 2.33" in repr(plan)
    table = wmw.sweep(NORMAL, relative_effect=[0.6, 0.7], rng=1)
    assert table.effect_size.tolist() == pytest.approx(
        math.sqrt(2) * stats.norm.ppf([0.6, 0.7]), abs=1e-5
    )


def test_a_tied_mass_works_in_every_function():
    groups = NORMAL.with_mass(0.5), NORMAL.shift(0.5).with_mass(0.3)
    row = wmw.sweep(*groups, n_sim=40_000, rng=1).iloc[0]
    assert (row.n1, row.real_power) == pytest.approx((54, 0.799), abs=0.008)
    assert 53 <= wmw.smallest_design(*groups, rng=1).n1 <= 56
    assert wmw.detectable_effect(NORMAL.with_mass(0.2), 100, 100).achieved.power == pytest.approx(
        0.8, abs=1e-3
    )


def test_processes_get_scipys_new_laws_right():
    law = stats.Mixture([stats.Normal(), stats.Normal(mu=3)], weights=[0.5, 0.5])
    serial = wmw.sweep(law, effect_size=0.5, n_sim=1000, rng=1)
    with ProcessPoolExecutor(1) as pool:
        pd.testing.assert_frame_equal(
            wmw.sweep(law, effect_size=0.5, n_sim=1000, rng=1, executor=pool), serial
        )
    assert serial.n1.tolist() == [219]
    with pytest.raises(wmw.InputError, match="executor=2"):
        wmw.sweep(law, effect_size=0.5, executor=2)
