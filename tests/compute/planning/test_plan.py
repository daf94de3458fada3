"""Plans: the method's traps, the notes, and the refusals."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import stats

import wmwssp_widgets as wmw

counts = wmw.Distribution.from_counts
RATS = np.repeat([0, 1, 2], [16, 3, 1])
TREATED_RATS = np.repeat([0, 1, 2, 3], [48, 25, 6, 1])


def noted(plan, words):
    return any(words in note for note in plan.notes)


def test_null_variance_pools_both_groups_whatever_their_lengths():
    plan = wmw.sample_size(RATS, TREATED_RATS)
    assert plan.unrounded_total == pytest.approx(169.35, abs=0.005)
    assert noted(plan, "pool by length (pool='lengths') and give 92 and 92")
    assert not noted(wmw.sample_size(np.tile(RATS, 4), TREATED_RATS), "length")
    as_in_r = wmw.sample_size(RATS, TREATED_RATS, pool="lengths")
    assert as_in_r.unrounded_total == pytest.approx(182.42, abs=0.005)


def test_pooling_by_allocation(pair):
    published = wmw.sample_size(*pair("nasal_mucosa"), allocation=0.2)
    assert (published.n1, published.n2) == (52, 205)
    assert noted(published, "too few subjects")
    plan = wmw.sample_size(*pair("nasal_mucosa"), allocation=0.2, pool="allocation")
    assert (plan.n1, plan.n2) == (56, 222)
    assert not noted(plan, "ties")


@pytest.mark.parametrize(("name", "t0"), [("nasal_mucosa", 0.5245), ("albumin", 0.4926)])
def test_pooling_by_allocation_moves_the_optimum_across_one_half(pair, name, t0):
    best = wmw.optimal_allocation(*pair(name), power=wmw.example(name).power, pool="allocation")
    assert best.t0 == pytest.approx(t0, abs=5e-5)
    assert (best.lower, best.upper) == (None, None)


@pytest.mark.parametrize("origin", [0, -0.3, -0.4, 100, -5.3])
def test_floating_point_does_not_break_ties(origin):
    x = np.repeat(np.round(np.array([0.1, 0.2, 0.3, 0.4]) + origin, 1), [5, 10, 10, 5])
    single = x.astype(np.float32)
    for first, second in [
        (x, x + 0.1),
        (x, wmw.Distribution.from_sample(x).shift(0.1)),
        (single, wmw.Distribution.from_sample(single).shift(0.1)),
        (single, x + 0.1),
    ]:
        assert wmw.sample_size(first, second).unrounded_total == pytest.approx(34.642, abs=5e-4)


@pytest.mark.parametrize("step", [2.0**-15, 2.0**-40, np.float32(0.1), 1e-21])
def test_a_shift_by_one_step_of_any_grid_keeps_the_ties(step):
    x = np.repeat(np.arange(1, 5, dtype=type(step)), [5, 10, 10, 5]) * step
    assert wmw.sample_size(x, x + step).unrounded_total == pytest.approx(34.642, abs=5e-4)


def test_ties_survive_cancellation_and_thirds():
    x = np.repeat([0.0, 0.1, 0.2, 0.3], [5, 10, 10, 5])
    for shifted in [(x + 1234.5) - 1234.4, (x + 0.1 + 0.2) - 0.2]:
        assert wmw.sample_size(x + 0.1 + 0.2 - 0.3, shifted).unrounded_total == pytest.approx(
            34.642, abs=5e-4
        )
    thirds = np.rint(10 * x) / 3 + 2
    assert wmw.sample_size(thirds, thirds + 1 / 3).unrounded_total == pytest.approx(
        34.642, abs=5e-4
    )


@pytest.mark.parametrize(
    "values",
    [
        [1e-20, 2e-20],
        [1e-20, 2e-20, 1],
        [0, 1e12, 1e12 + 0.5, 1e12 + 1],
        [1e15, 1e15 + 1, 0],
        [1, 1 + 1e-12, 2],
        [1, 2, 3, 1e20],
        [-1e308, 0, 5e-324, 1e308],
        2.0 ** np.arange(-70, 70),
        np.exp(np.arange(-50, 50)),
    ],
)
def test_values_that_really_differ_stay_distinct(values):
    assert wmw.Distribution.from_sample(values).values.tolist() == sorted(values)


def test_rounding_is_not_thrown_by_floating_point():
    assert wmw.Distribution.from_sample([100]).scale(0.29, rounding="floor").values == [29]
    assert wmw.Distribution.from_sample([100]).scale(0.07, rounding="ceil").values == [7]
    plan = dataclasses.replace(wmw.noether_sample_size(0.7), n1=21, n2=24, dropout=0.3)
    assert 21 / (1 - 0.3) > 30
    assert (plan.enrol1, plan.enrol2) == (30, 35)


def test_sizes_do_not_jump_when_n_is_whole():
    for n in range(20, 120):
        p = 0.5 + (stats.norm.ppf(0.975) + stats.norm.ppf(0.8)) / math.sqrt(6 * n)
        assert wmw.noether_sample_size(p).n1 == n


def test_the_formula_counts_both_tails():
    for alternative in ["two-sided", "increase", "decrease"]:
        found = wmw.power(RATS, RATS, 50, 70, method="formula", alternative=alternative)
        assert found.power == pytest.approx(0.05)


def test_formula_power_inverts_the_sample_size(pair):
    below, above = (wmw.power(*pair("albumin"), n, n, method="formula").power for n in (876, 877))
    assert below < 0.9 < above


def test_separated_groups_get_a_warning():
    plan = wmw.sample_size([1, 2, 3], [4, 5, 6], allocation="optimal")
    assert (plan.n1, plan.n2) == (3, 3)
    assert noted(plan, "no permutation test can reach α = 0.05: its smallest p-value is 0.1")


def test_notes_appear_only_where_they_apply(pair):
    assert noted(wmw.sample_size(*pair("kidney")), "small pilot (8 subjects)")
    assert noted(wmw.sample_size(*pair("kidney"), allocation="optimal"), "fewer subjects: 30 each")
    assert noted(wmw.sample_size(*pair("albumin"), method="noether"), "assumes no ties")
    assert noted(wmw.sample_size(RATS, RATS + 0.01), "breaks ties")
    assert noted(wmw.sample_size(counts([1.0, 0]), counts([0.99, 0.01])), "Nearly all")
    assert wmw.sample_size(*pair("albumin")).notes == wmw.sample_size(*pair("beta")).notes == ()


def test_a_constant_group():
    constant, split = [1], counts([0.2, 0.8], values=[0, 2])
    best = wmw.optimal_allocation(constant, split)
    assert (best.t0, best.lower, best.upper) == pytest.approx(
        (0.412443, 0.375782, 0.436902), abs=1e-6
    )
    assert best.kappa == math.inf
    assert "σ1 = 0" in repr(best)
    best = wmw.optimal_allocation(split, constant)
    assert (best.t0, best.lower, best.upper) == pytest.approx(
        (0.587557, 0.563098, 0.624218), abs=1e-6
    )
    assert best.kappa == 0


@pytest.mark.parametrize("total", [2, 3, 47, 170])
@pytest.mark.parametrize("pool", ["equal", "allocation"])
def test_maximize_power_beats_every_other_split(pair, total, pool):
    groups = pair("nasal_mucosa")
    split = wmw.maximize_power(*groups, total, pool=pool, alternative="increase")
    options = {"method": "formula", "pool": pool, "alternative": "increase"}
    every = [wmw.power(*groups, n, total - n, **options).power for n in range(1, total)]
    assert split.n1 + split.n2 == total
    assert split.power == pytest.approx(max(every), abs=1e-12)


@pytest.mark.parametrize("shift", [1e-2, 1e-4, 1e-6])
def test_a_small_effect_gets_its_large_n(shift):
    # For a small shift the test needs π/3 times the subjects of the z-test.
    z_test = 4 * (stats.norm.ppf(0.975) + stats.norm.ppf(0.8)) ** 2 / shift**2
    plan = wmw.sample_size(stats.norm(), stats.norm(shift))
    assert plan.unrounded_total == pytest.approx(z_test * math.pi / 3, rel=2e-4)


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        ((RATS, RATS), {}, "no effect"),
        (([1, 3], [2]), {}, "no effect"),
        (([2], [2]), {}, "no effect"),
        ((stats.norm(), stats.norm(0, 3)), {}, "no effect"),
        ((stats.cauchy(7, 0.1), stats.laplace(7, 30)), {}, "no effect"),
        (([1, math.nan], RATS), {}, "reference has 1 missing.*position 1"),
        ((RATS, [1, math.inf]), {}, "treatment has an infinite value"),
        (([], RATS), {}, "reference is empty"),
        ((RATS, None), {}, "treatment=None"),
        (None, {"alternative": "decrease"}, "other direction.*'increase'"),
        (None, {"alternative": "greater"}, "alternative='greater'.*'increase'"),
        (None, {"power": 80}, "power=80.*write 0.8"),
        (None, {"power": 0.05}, "power=0.05.*more than alpha"),
        (None, {"power": "0.8"}, "power='0.8'"),
        (None, {"power": 0.3, "allocation": "optimal"}, "at least 0.5"),
        (None, {"alpha": 5}, "alpha=5.*write 0.05"),
        (None, {"alpha": math.nan}, "alpha=nan"),
        (None, {"allocation": 1}, "allocation=1"),
        (None, {"allocation": 1e-320}, "too large"),
        (None, {"allocation": "best"}, "'optimal'"),
        (None, {"dropout": 1}, "dropout=1"),
        (None, {"method": "tang", "pool": "allocation"}, "leave pool out"),
        ((stats.norm(), RATS), {"pool": "lengths"}, "needs samples"),
        (([1], [2]), {"method": "obrien-castelloe"}, "overlap"),
    ],
)
def test_refusals(groups, options, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.sample_size(*(groups or (RATS, TREATED_RATS)), **options)


@pytest.mark.parametrize(
    ("p", "message"), [(0, "p=0"), (1, "p=1"), (1.2, "p=1.2"), (0.5, "no effect")]
)
def test_noether_refuses_an_impossible_p(p, message):
    with pytest.raises(ValueError, match=message):
        wmw.noether_sample_size(p)


def test_results_are_frozen_and_readable(pair):
    plan = wmw.sample_size(*pair("seizures"), dropout=0.2)
    assert repr(plan).startswith("Plan: 24 per group, 48 in total")
    assert "30 per group, 60 in total, for 20 % drop-out" in plan._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.n1 = 3
