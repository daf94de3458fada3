"""Tallies, labels, durations and arrays are read as they were meant."""

from collections import Counter
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.outcomes.effects import Scale, Shift
from wmwssp_widgets.compute.outcomes.pairs import as_pair

D = wmw.Distribution
C = D.from_counts
FIRST, SECOND = [5, 20, 10, 3], [2, 9, 18, 9]
X, Y = (pd.Series(np.repeat([1, 2, 3, 4], counts)) for counts in (FIRST, SECOND))
WORDS = ["none", "mild", "bad", "worst"]


def p_of(first, second):
    return wmw.variance_components(first, second).relative_effect


def p_by_scipy(x, y):
    return stats.mannwhitneyu(y, x).statistic / len(x) / len(y)


TALLIES = [
    lambda x: x.value_counts(),
    lambda x: x.value_counts().sort_index(),
    lambda x: x.value_counts(normalize=True),
    lambda x: x.rename("score").value_counts(ascending=True),
    lambda x: x.rename("score").to_frame().groupby("score").size(),
    lambda x: x.astype(float).value_counts(),
    lambda x: x.astype(str).value_counts(),
    lambda x: x.astype("category").value_counts(),
    lambda x: x.value_counts().to_dict(),
    Counter,
]


@pytest.mark.parametrize("tally", TALLIES)
def test_a_tally_is_read_by_its_keys(tally):
    first, second = C(tally(X)), C(tally(Y))
    assert wmw.sample_size(first, second).unrounded_total == pytest.approx(55.86, abs=0.005)
    assert p_of(first, Y) == p_of(C(FIRST), second) == pytest.approx(p_by_scipy(X, Y))
    assert p_of(first, C(tally(Y[Y > 1]))) == pytest.approx(p_by_scipy(X, Y[Y > 1]))


@pytest.mark.parametrize("name", ["n", "count"])
@pytest.mark.parametrize("groups", ["aaaabbbb", "abababab", "abbaabab"])
def test_a_column_cut_from_a_table_counts_by_position(name, groups):
    table = pd.DataFrame({"group": list(groups), name: 0})
    table.loc[table.group == "a", name], table.loc[table.group == "b", name] = FIRST, SECOND
    first, second = (C(table[table.group == group][name]) for group in "ab")
    assert p_of(first, second) == pytest.approx(p_by_scipy(X, Y))


def test_a_tally_is_placed_on_a_stated_scale():
    assert C(X.value_counts(), values=[1, 2, 3, 4, 5]).counts.tolist() == [*FIRST, 0]
    assert C(X.value_counts(), labels=WORDS).counts.tolist() == FIRST
    words = X.map(dict(enumerate(WORDS, 1)))
    assert C(words.value_counts(), labels=WORDS) == C(FIRST, labels=WORDS)
    ordered = words.astype(pd.CategoricalDtype(WORDS, ordered=True))
    assert C(ordered.value_counts()) == C(FIRST, labels=WORDS)
    assert C(dict(zip(WORDS, FIRST, strict=True))) == C(FIRST, labels=WORDS)
    assert C(pd.Series(FIRST, index=WORDS)) == C(FIRST)


def test_labels_against_numbers():
    raw = np.repeat([1, 2, 3], [10, 20, 10])
    numbered, named = C([10, 20, 10], labels=["1", "2", "3"]), C([10, 20, 10], labels=WORDS[:3])
    assert p_of(numbered, raw) == p_of(raw, numbered) == p_of(numbered, C([1, 2, 1])) == 0.5
    assert p_of(raw, numbered.move(1)) == pytest.approx(p_by_scipy(raw, np.minimum(raw + 1, 3)))
    assert p_of(named, C([1, 2, 1])) == p_of(named, raw - 1) == 0.5
    assert p_of(C([1, 2, 1], labels=WORDS[:3], values=[1, 2, 3]), raw) == 0.5
    for numbers in (raw, stats.norm()):
        with pytest.raises(wmw.InputError, match="the other group has numbers"):
            p_of(named, numbers)


def test_percentages_are_no_subjects():
    assert "based on 100 subjects" in repr(C([60, 25, 15]))
    assert C([60, 25, 15], percentages=True) == C([0.6, 0.25, 0.15])
    assert C([60, 25, 15], percentages=False).sample_size == 100


@pytest.mark.parametrize(
    "durations",
    [
        [timedelta(hours=12), None, timedelta(days=2)],
        np.array([12, "NaT", 48], dtype="timedelta64[h]"),
        pd.Series(pd.to_timedelta(["12h", None, "2D"])),
        [pd.Timedelta("12h"), pd.NaT, pd.Timedelta("2D")],
    ],
)
def test_durations_become_days(durations):
    d = D.from_sample(durations, nan_policy="omit")
    assert (d.values.tolist(), d.missing) == ([0.5, 2], 1)
    assert d.shift(timedelta(hours=6)).values.tolist() == [0.75, 2.25]


@pytest.mark.parametrize(
    "single",
    [
        np.ma.masked_invalid(np.array([0.1, np.inf, 0.3], dtype=np.float32)),
        [np.float32(0.1), None, np.float32(0.3)],
        pd.Series([0.1, None, 0.3], dtype="Float32"),
    ],
)
def test_single_precision_ties_with_double(single):
    assert D.from_sample(single, nan_policy="omit").values.tolist() == [0.1, 0.3]


def test_a_shifted_or_multiplied_copy_is_recognised():
    x = np.array(wmw.example("kidney").pilot)
    single = x.astype(np.float32)
    for first, second, effect in [
        (x, x + 0.3, Shift(0.3)),
        (x, (x - 1e-6)[::-1], Shift(pytest.approx(-1e-6))),
        (x, x * 1.05, Scale(1.05)),
        (single, single + np.float32(0.3), Shift(pytest.approx(0.3, abs=1e-5))),
        ([0, 0, 1, 4], [0, 0, 2, 8], Scale(2)),
    ]:
        reference, treatment = as_pair(first, second)
        assert treatment.made_from == (reference, effect)
        assert treatment == D.from_sample(second)
    for other in (x, x[1:] + 0.3, x + np.linspace(0.3, 0.31, 8), np.tile(x + 0.3, 2), -x):
        assert as_pair(x, other)[1].made_from is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: C([1, 2], labels=2), "labels=2"),
        (lambda: C([1, 2], labels={"a", "b"}), "lowest first"),
        (lambda: C([1, 2], percentages="yes"), "True or False"),
        (lambda: C([0.5, 0.5], percentages=False), "whole"),
        (lambda: C(pd.Series([1, 2, None]).value_counts(dropna=False)), "missing"),
        (lambda: C({}), "empty"),
        (lambda: p_of({1: 2}, [1]), "from_counts"),
        (lambda: p_of(C([1, 2], labels=["2", "1"]), [1, 2]), "rising order"),
        (lambda: D.from_sample(pd.to_datetime(["2020-01-01"])), "not a number"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(wmw.InputError, match=message):
        make()
