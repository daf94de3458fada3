"""Rows that only summarize others."""

import statistics

import numpy as np
import pytest

import wmwssp_widgets as wmw

A = [6.62, 6.65, 5.78, 5.63, 6.05, 6.48, 5.50, 5.37]
B = [6.91, 6.43, 6.38, 5.94, 6.77, 7.12, 5.86, 6.29]


def table(lines):
    return wmw.read_table("\n".join(lines).encode())


def row(label, statistic, digits=2):
    return f"{label},{statistic(A):.{digits}f},{statistic(B):.{digits}f}"


@pytest.mark.parametrize("names", [range(1, 9), [f"R{i}" for i in range(8)], "abcdefgh", [""] * 8])
@pytest.mark.parametrize(
    "below",
    [
        [row("Keskiarvo", statistics.mean), row("Keskihajonta", statistics.stdev)],
        [row("合計", sum)],
        ["", row("Среднее", statistics.mean), row("Мин", min), row("Макс", max)],
        [row("", statistics.mean, 3), row("", statistics.stdev, 3)],
    ],
)
def test_the_numbers_show_a_summary_in_any_language(names, below):
    subjects = [f"{name},{a},{b}" for name, a, b in zip(names, A, B, strict=True)]
    assert table(["x,a,b", *subjects, *below])["b"].tolist() == B


def test_rows_beside_a_summary_go_with_it():
    subjects = [f"{i},{a},{b}" for i, (a, b) in enumerate(zip(A, B, strict=True), 1)]
    below = ["N,8,8", row("Átlag", statistics.mean), "CV,8.6,6.9"]
    assert table(["x,a,b", *subjects, *below])["a"].tolist() == A


def test_a_mean_that_is_out_of_date_is_still_no_subject():
    assert table(["rat,y", "1,5.5", "2,7.5", "3,6.0", "Mean,9.1"])["y"].tolist() == [5.5, 7.5, 6]


def test_means_of_each_group():
    first, second = [f"old,{a}" for a in A], [f"new,{b}" for b in B]
    between = ["arm,y", *first, "Gemiddelde,6.01", *second, "Gemiddelde new,6.46"]
    below = ["arm,y", *first, *second, "Mean old,6.01", "Mean new,6.46"]
    assert table(between)["y"].tolist() == table(below)["y"].tolist() == A + B


@pytest.mark.parametrize(
    "lines",
    [
        ["x,n", "low,5", "mid,5", "high,10"],
        ["x,n", "poor,5", "fair,7", "average,6", "good,9"],
        ["x,n", "a,10", "b,15", "c,25", "d,50"],
        ["x,n", "0,9", "1,7", "2,4", "3+,20"],
        ["y,note", *(f"{a}," for a in A), "6.01,redo"],
    ],
)
def test_a_coincidence_is_no_summary(lines):
    assert len(table(lines)) == len(lines) - 1


def test_random_subjects_are_hardly_ever_taken_for_summaries():
    rng, lost = np.random.default_rng(1), 0
    for digits in [0, 1, 2] * 100:
        values = rng.normal(20, 5, (8, 2)).round(digits)
        lost += 8 - len(
            table(
                [
                    "id,a,b",
                    *(f"{n},{a:g},{b:g}" for n, (a, b) in zip("abcdefgh", values, strict=True)),
                ]
            )
        )
    assert lost == 0
