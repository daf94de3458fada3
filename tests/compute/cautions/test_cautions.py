"""Every result has the same cautions, and a sound one has none.

The real powers that are quoted come from separate enumerations.
"""

import numpy as np
import pytest
from scipy import stats

import wmwssp_widgets as wmw

counts = wmw.Distribution.from_counts
RARE = counts([0.98, 0.02])


def kinds(result):
    return [note.kind for note in result.notes]


def note(result, kind):
    return result.notes[kinds(result).index(kind)]


RESULTS = {
    "sample_size": wmw.sample_size,
    "tang": lambda *groups: wmw.sample_size(*groups, method="tang"),
    "power": lambda *groups: wmw.power(*groups, 60, 60, rng=1),
    "formula power": lambda *groups: wmw.power(*groups, 60, 60, method="formula"),
    "maximize_power": lambda *groups: wmw.maximize_power(*groups, 120),
    "optimal_allocation": wmw.optimal_allocation,
    "smallest_design": lambda *groups: wmw.smallest_design(*groups, rng=1),
    "its power": lambda *groups: wmw.smallest_design(*groups, rng=1).achieved,
    "detectable_effect": lambda reference, _: wmw.detectable_effect(reference, 30, 30),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_warns_of_a_small_pilot_and_not_of_a_sound_plan(pair, name):
    flattered = RESULTS[name](*pair("kidney"))
    assert "small pilot (8 subjects) as the truth" in flattered.notes[0]
    assert "assurance=0.8" in " ".join(repr(flattered).split())
    assert RESULTS[name](stats.norm(), stats.norm(0.5)).notes == ()


def test_tables_have_the_cautions_too(pair):
    for table in wmw.sweep(*pair("kidney"), total=60), wmw.compare_methods(*pair("kidney")):
        assert table.note[table.n1.notna()].str.contains("as the truth").all()
    curve = wmw.power_curve(*pair("kidney"), [20, 60, 100], rng=1)
    assert [each.kind for each in curve.attrs["notes"]] == ["pilot"]
    assert wmw.sweep(*pair("beta"), power=[0.8, 0.9], rng=1).note.tolist() == ["", ""]


def test_the_pilots_caution_gives_the_assured_size(pair):
    assert "2.5 times as many subjects" in note(wmw.sample_size(*pair("kidney")), "pilot")
    assert "35 per group" in note(wmw.sample_size(*pair("seizures")), "pilot")
    assert wmw.sample_size(*pair("seizures"), assurance=0.8).notes == ()


def test_a_large_pilot_needs_no_caution_but_its_power_names_it():
    x = np.random.default_rng(1).normal(size=300)
    found = wmw.power(x, x + 0.55, 55, 55, rng=1)
    assert found.notes == ()
    assert "the truth is just as in a pilot (300 subjects)" in repr(found)
    assert "truth" not in repr(wmw.power(stats.norm(), stats.norm(1), 20, 20))


def test_the_worst_comes_first(pair):
    plan = wmw.sample_size(
        pair("kidney")[0], pair("kidney")[0].shift(0.01), method="noether", allocation="optimal"
    )
    assert kinds(plan)[0] == "pilot_without_bound"
    harms = [each.harm for each in wmw.sample_size(*pair("nasal_mucosa"), allocation=0.2).notes]
    assert len(harms) == 2
    assert harms[0] > harms[1]


def test_a_likely_misreading_comes_before_what_follows_from_it():
    plan = wmw.sample_size([0.2, 0.5, 0.2, 0.1], [0.378, 0.472, 0.106, 0.044])
    assert kinds(plan)[:2] == ["list-of-shares", "pilot_without_bound"]


def test_assurance_says_where_it_is_rough(pair):
    assert "only 4 subjects" in note(
        wmw.sample_size(*pair("nasal_mucosa"), assurance=0.8), "rough_assurance"
    )
    assert "large side" in note(wmw.sample_size(*pair("kidney"), assurance=0.8), "rough_assurance")
    assert "promising_pilot" in kinds(
        wmw.sample_size(counts([14, 6]), counts([9, 11]), assurance=0.8)
    )


@pytest.mark.parametrize(
    ("result", "real"),
    [
        (lambda: wmw.detectable_effect(RARE, 50, 450, effect="move"), "61.9 %"),
        (
            lambda: wmw.sample_size(RARE, RARE.odds_ratio(6), method="whitehead", allocation=0.1),
            "50.1 %",
        ),
        (
            lambda: wmw.sample_size(
                counts([0.8, 0.15, 0.05, 0]), counts([0.6, 0.3125, 0.075, 0.0125]), allocation=0.2
            ),
            "77.6 %",
        ),
    ],
)
def test_a_formula_that_falls_short_is_given_its_real_power(result, real):
    assert f"the real power is {real}" in note(result(), "formula_short")


def test_rounding_up_is_no_fault_of_the_formula():
    plan = wmw.sample_size(stats.norm(), stats.norm(0.7), allocation="9:10")
    assert plan.total > 1.05 * plan.unrounded_total
    assert plan.notes == ()


def test_a_split_that_is_best_by_the_formula_only():
    split = wmw.maximize_power(RARE, counts([0.7, 0.3]), 52)
    assert (split.n1, split.n2) == (23, 29)
    assert "Its real power is 83.1 %" in note(split, "better_split")
    assert "26/26 has 88.5 %" in note(split, "better_split")


def test_separated_groups_of_three():
    # The asymptotic test rejects in 2 of the 20 orders of six different values.
    found = wmw.power(stats.uniform(), stats.uniform(2), 3, 3)
    assert kinds(found) == ["cannot_reject", "true_size"]
    size = float(note(found, "true_size").split("true size is about ")[1].split(",")[0])
    assert size == pytest.approx(0.1, abs=0.01)
    assert {"cannot_reject", "true_size"} <= set(kinds(wmw.power([1, 2, 3], [4, 5, 6], 3, 3)))


def test_a_doubtful_test_is_not_told_to_use_fewer_subjects():
    assert kinds(wmw.sample_size(stats.uniform(), stats.uniform(2))) == [
        "cannot_reject",
        "true_size",
    ]


def test_small_groups_are_warned_of_the_exact_test():
    found = wmw.power(counts([0.8, 0.2]), counts([0.25, 0.75]), 10, 15)
    assert "its power is 68.3 %, where the asymptotic test has 81.0 %" in note(found, "exact_test")
    assert (
        wmw.power(counts([0.8, 0.2]), counts([0.25, 0.75]), 10, 15, test="permutation").notes == ()
    )


def test_a_search_names_its_test():
    text = repr(wmw.smallest_design(counts([0, 0, 1.0]), counts([0.2, 0.2, 0.6])))
    assert "asymptotic" in text
    assert "(exact)" not in text


@pytest.mark.parametrize("allocation", [0.75, 0.5, 0.25])
def test_unequal_spread_points_to_brunner_munzel(allocation):
    plan = wmw.sample_size(stats.norm(), stats.norm(1.2, 3), allocation=allocation)
    assert "brunner-munzel" in note(plan, "spread")
    skewed = wmw.sample_size(stats.expon(), stats.expon(0.3), allocation=allocation)
    assert "spread" not in kinds(skewed)


def test_the_brunner_munzel_test_is_liberal_at_far_margins():
    options = {"test": "brunner-munzel", "alpha": 0.025, "alternative": "increase", "rng": 1}
    assert "at the margin" in note(
        wmw.power(stats.norm(), stats.norm(2.5), 30, 30, p0=0.8, **options), "true_size"
    )
    assert wmw.power(stats.norm(), stats.norm(), 131, 131, p0=0.4, **options).notes == ()


def test_p_alone_gets_the_cautions_of_a_normal_shift():
    assert kinds(wmw.noether_sample_size(0.65)) == ["no_ties"]
    assert "formula_over" in kinds(wmw.noether_sample_size(0.85, power=0.9))
    assert kinds(wmw.noether_sample_size(0.95, counts([0.2, 0.8]))) == ["unreachable"]
