"""The cautions about data and effects appear where they matter, and only there."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.cautions.data import data_cautions
from wmwssp_widgets.compute.cautions.effect import effect_cautions
from wmwssp_widgets.compute.outcomes.pairs import as_pair

D = wmw.Distribution
C, Q, M = D.from_counts, D.from_quartiles, D.from_mean_sd
SEIZURES, NORMAL = wmw.example("seizures").reference, M(0, 1)
COUNTS = np.array(wmw.example("seizures").pilot)
HALVES = np.array([1, 1.5, 2, 2.5, 3, 2, 2.5, 1.5] * 5)
ZEROS = np.array([0] * 24 + [1.3, 2.7, 4.1, 0.6, 8.9, 12.4])
DAYS, SHARES = Q(0, 0, 3, bounds=(0, 28)), C([0.66, 0.15, 0.19])
WORDS = C(pd.Series(list("bbbaac")).value_counts())


def cautions(reference, treatment):
    pair = as_pair(reference, treatment)
    return {caution.kind: caution for caution in (*data_cautions(*pair), *effect_cautions(*pair))}


@pytest.mark.parametrize("name", ["seizures", "nasal_mucosa", "kidney", "albumin", "beta"])
def test_the_papers_examples_have_none(pair, name):
    assert not cautions(*pair(name))


@pytest.mark.parametrize(
    ("reference", "treatment"),
    [
        (NORMAL, NORMAL.shift(0.5)),
        (NORMAL, M(0.5, 3)),
        (stats.poisson(3), stats.poisson(4)),
        (stats.norm(4.5, 6.4), stats.norm(6, 6.4)),
        (NORMAL.with_mass(0.5), NORMAL.shift(0.5).with_mass(0.3)),
        (SEIZURES, SEIZURES.scale(0.75, rounding="unbiased")),
        (COUNTS, COUNTS * 0.5),
        (COUNTS, COUNTS + 2),
        (HALVES, HALVES + 0.5),
        (ZEROS, ZEROS * 2),
        ([2, 2, 2, 4, 6], [3, 3, 3, 5, 7]),
        (C([0.33, 0.33, 0.33]), C([12, 6.25, 1.75])),
        (C([60, 25, 15], percentages=True), C([50, 30, 20], percentages=False)),
        (M(120, 15), M(120, 15).odds_ratio(2)),
    ],
)
def test_a_sound_plan_has_none(reference, treatment):
    assert not cautions(reference, treatment)


@pytest.mark.parametrize(
    ("reference", "treatment", "kind", "words"),
    [
        (SEIZURES, SEIZURES.scale(0.9999, rounding="floor"), "rounding", "over 1,000 times"),
        (SEIZURES, SEIZURES.scale(0.75, rounding="floor"), "rounding", "mean by 30 %"),
        (SEIZURES, SEIZURES.scale(0.75, rounding="ceil"), "rounding", "removes"),
        (SEIZURES, SEIZURES.scale(0.9999), "broken-ties", "breaks ties"),
        (COUNTS, COUNTS * 0.9999, "broken-ties", "steps of 1 "),
        (HALVES, HALVES + 0.01, "broken-ties", "steps of 0.5"),
        (np.log1p(COUNTS), np.log1p(COUNTS) + 0.001, "broken-ties", "breaks ties"),
        (ZEROS, ZEROS + 0.1, "moved-zeros", "80 % at 0"),
        (DAYS, DAYS.shift(0.1), "moved-zeros", "50 % at 0"),
        (DAYS.with_mass(0.2), DAYS.shift(0.1).with_mass(0.2), "moved-zeros", "40 % at 0"),
        (NORMAL.with_mass(0.2), NORMAL.shift(1).with_mass(0.4), "cancelling", "p = 0.525"),
        (Q(1, 3, 6), Q(1, 3, 6).shift(1), "impossible", "12 %"),
        (M(4.5, 6.4), M(4.5, 6.4).shift(1), "impossible", "24 %"),
        (Q(5, 20, 24), Q(0, 4, 18), "impossible", "bounds="),
        (Q(5, 20, 24, bounds=(0, 30)), Q(0, 4, 18), "impossible", "other group's scale"),
        (Q(5, 20, 24), Q(0, 4, 18), "summary", "Quartiles do not fix"),
        (M(10, 8), M(12, 8), "summary", "do not fix"),
        ([0.2, 0.5, 0.2, 0.1], [0.378, 0.472, 0.106, 0.044], "list-of-shares", "look like shares"),
        ([60, 25, 15], [50, 30, 20], "list-of-shares", "look like percentages"),
        ([64, 12, 4, 0], [48, 25, 6, 1], "list-of-shares", "look like counts"),
        (SHARES, C([0.61, 0.23]), "missing-category", "has 3 and the treatment 2"),
        (C([1, 2, 1]), [1, 2, 3, 3], "missing-category", "values 0 to 2"),
        (SHARES, C([0.61, 0.23, 0.61]), "total", "add up to 1.45"),
        (SHARES, C([60, 25, 5], percentages=True), "total", "add up to 90"),
        (SHARES, C([60, 25, 15]), "hundred", "100 subjects"),
        (WORDS, WORDS.move(0.2), "order", "b < a < c"),
    ],
)
def test_each_kind_is_found(reference, treatment, kind, words):
    assert words in cautions(reference, treatment)[kind]


def test_the_harm_is_the_ratio_of_the_sizes():
    def total(reference, treatment):
        return wmw.sample_size(reference, treatment).unrounded_total

    floored = SEIZURES.scale(0.75, rounding="floor")
    ratio = 282.45 / total(SEIZURES, floored)
    assert cautions(SEIZURES, floored)["rounding"].harm == pytest.approx(ratio, rel=1e-4)
    staying = np.where(ZEROS > 0, ZEROS + 0.1, 0)
    ratio = total(ZEROS, staying) / total(ZEROS, ZEROS + 0.1)
    assert cautions(ZEROS, ZEROS + 0.1)["moved-zeros"].harm == pytest.approx(ratio)
    skewed = M(4.5, 6.4, family="gamma")
    ratio = total(M(4.5, 6.4), M(6.5, 6.4)) / total(skewed, skewed.shift(2))
    found = cautions(M(4.5, 6.4), M(4.5, 6.4).shift(2))["impossible"]
    assert found.harm == pytest.approx(ratio, rel=0.02)


@pytest.mark.parametrize("seed", range(10))
def test_they_never_raise(seed):
    rng = np.random.default_rng(seed)
    sources = [
        *(
            SEIZURES,
            NORMAL,
            DAYS,
            SHARES,
            WORDS,
            C([100]),
            C([0, 5, 0]),
            C([0.5, 0.5], values=[3, 3]),
        ),
        *map(D.from_sample, ([0], [0, 0], [0.5, 0.5], [50, 50], ZEROS, [-1e300, 1e300, 1e300])),
        *(Q(5, 5, 5, bounds=(0, 5)), Q(-9, 0, 0.5), Q(0, 1e-9, 9), M(1e12, 1), M(1e-9, 1)),
        *(M(14, 13.9, bounds=(0, 28)), M(2, 9, family="gamma"), M(3, 2, bounds=(None, 4))),
    ]
    changes = [
        lambda d: d,
        lambda d: d.shift(rng.choice([-100, 0.01, 1])),
        lambda d: d.scale(rng.choice([0.01, 1, 3]), rounding=rng.choice([None, "floor", "ceil"])),
        lambda d: d.move(0.3),
        lambda d: d.odds_ratio(3),
        lambda d: d.with_mass(0.4, at=rng.choice(["lowest", "highest"])),
    ]
    tried = 0
    for _ in range(40):
        first = rng.choice(sources)
        second = first if rng.random() < 0.6 else rng.choice(sources)
        try:
            first = rng.choice(changes)(first)
            second = rng.choice(changes)(rng.choice(changes)(second))
            wmw.variance_components(first, second)
        except wmw.InputError:
            continue
        tried += 1
        for caution in cautions(first, second).values():
            assert caution.harm >= 1
            assert caution.remedy
            assert not {"nan", "inf"} & set(caution.split())
    assert tried > 10
