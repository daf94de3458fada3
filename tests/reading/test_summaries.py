"""Rows and columns that are out of place: left out if the case is plain, and otherwise asked."""

import re
import statistics
from pathlib import Path

import pytest

import wmwssp_widgets as wmw

FILES = Path(__file__).with_name("files")
A = [6.62, 6.65, 5.78, 5.63, 6.05, 6.48, 5.50, 5.37]
B = [6.91, 6.43, 6.38, 5.94, 6.77, 7.12, 5.86, 6.29]
NUMBERED, CODED, NAMED = (
    range(1, 9),
    [f"R{i}" for i in range(8)],
    ["Al", "Bo", "Cy", "Di", "Ed", "Fi", "Gil", "Hal"],
)


def row(label, statistic, digits=2):
    return f"{label},{statistic(A):.{digits}f},{statistic(B):.{digits}f}"


def wide(names, below):
    subjects = [f"{name},{a},{b}" for name, a, b in zip(names, A, B, strict=True)]
    return "\n".join(["rat,control,drug", *subjects, *below]).encode()


def samples(content, **options):
    groups = wmw.read_groups(content, **options)
    return [group.values.repeat(group.counts.astype(int)).tolist() for group in groups]


MEAN, SD = row("Mean", statistics.mean), row("SD", statistics.stdev)
FINNISH = [row("Keskiarvo", statistics.mean), row("Keskihajonta", statistics.stdev)]


@pytest.mark.parametrize(
    ("names", "below"),
    [
        *((names, [MEAN, SD, "N,8,8"]) for names in (NUMBERED, CODED, NAMED, [""] * 8)),
        *((names, FINNISH) for names in (NUMBERED, CODED, [""] * 8)),
        (NAMED, [row("Average", statistics.mean)]),
        (NAMED, [MEAN, row("Min", min), row("Max", max)]),
        (CODED, [row("合計", sum)]),
        (NUMBERED, ["", row("Среднее", statistics.mean), row("Мин", min), row("Макс", max)]),
        (NUMBERED, [row("", statistics.mean, 3), row("", statistics.stdev, 3)]),
    ],
)
def test_a_label_that_breaks_the_pattern_over_a_statistic_is_left_out(names, below):
    assert samples(wide(names, below)) == [sorted(A), sorted(B)]
    assert wmw.read_table(wide(names, below))["drug"].tolist() == B


@pytest.mark.parametrize(
    ("names", "below", "labels"),
    [
        (NUMBERED, [row("Min", min), row("Max", max)], ["Min", "Max"]),
        (NUMBERED, ["Q1,5.6,6.2", "Q3,6.5,6.8"], ["Q1", "Q3"]),
        (NAMED, ["25%,5.6,6.2", "75%,6.5,6.8"], ["25%", "75%"]),
        (NAMED, ["p-value,0.011,"], ["p-value"]),
        (NUMBERED, [MEAN, "CV,8.6,6.9"], ["CV"]),
        (NUMBERED, ["Mean,9.1,9.2"], ["Mean"]),  # out of date
        (NUMBERED, ["spare,6,6"], ["spare"]),  # the means, rounded
        (NAMED, FINNISH, ["Keskiarvo", "Keskihajonta"]),
        (NAMED, [row("Summa", sum)], ["Summa"]),
        ([""] * 8, [row("", statistics.mean, 3)], ["Row 10"]),
        ([""] * 8, ["", row("", statistics.mean)], ["Row 11"]),
    ],
)
def test_whatever_else_is_out_of_place_is_asked_about(names, below, labels):
    content = wide(names, below)
    with pytest.raises(wmw.InputError, match=re.escape(f"summaries={labels} to leave them out or")):
        wmw.read_groups(content)
    assert samples(content, summaries=labels) == [sorted(A), sorted(B)]
    assert len(samples(content, keep=labels)[0]) == 8 + len(labels)


@pytest.mark.parametrize(
    ("name", "answers", "sizes", "total"),
    [
        ("subject_dropped_id_letter.csv", {}, [8, 8], 17.37),
        ("summary_above.csv", {}, [7, 7], 11.96),
        ("summary_columns.csv", {"layout": "rows"}, [7, 7], 11.96),
        ("summary_min_max.csv", {"summaries": ["Min", "Max"]}, [7, 7], 11.96),
        ("summary_p_value.csv", {"summaries": "p-value"}, [7, 7], 11.96),
        ("survey_two_headers.csv", {}, [7, 7], 11.96),
        ("odd_date_in_unused_column.sav", {}, [7, 7], 11.96),
    ],
)
def test_files(name, answers, sizes, total):
    groups = wmw.read_groups(FILES / name, **answers)
    assert [group.sample_size for group in groups] == sizes
    assert wmw.sample_size(*groups).unrounded_total == pytest.approx(total, abs=0.005)


def test_equal_rows_are_all_subjects():
    assert len(wmw.read_table(FILES / "identical_last_rows.csv")) == 61


def test_columns_beside_the_data_are_asked_about_too():
    content = b"group,r1,r2,r3,Max\ncontrol,4.5,6.5,5,6.5\ndrug,7,9.5,8,9.5"
    with pytest.raises(wmw.InputError, match="One column is out of place: “Max”"):
        wmw.read_groups(content, layout="rows")
    assert samples(content, layout="rows", summaries="Max") == [[4.5, 5, 6.5], [7, 8, 9.5]]
    assert len(samples(content, layout="rows", keep="Max")[0]) == 4


def test_a_subject_whose_values_are_the_sum_of_the_others_stays():
    content = b"group,r1,r2,r3\ncontrol,1,2,3\ndrug,2,2,4"
    assert samples(content, layout="rows") == [[1, 2, 3], [2, 2, 4]]


def test_means_of_each_group():
    first, second = [f"old,{a}" for a in A], [f"new,{b}" for b in B]
    between = ["arm,y", *first, "Mean,6.01", *second, "Mean,6.46"]
    below = ["arm,y", *first, *second, "Mean old,6.01", "Mean new,6.46"]
    numbered = [f"{i},{line}" for i, line in enumerate([*first, *second], 1)]
    by_id = ["id,arm,y", *numbered, "Mean,old,6.01", "Mean,new,6.46"]
    for lines in between, below, by_id:
        assert wmw.read_table("\n".join(lines).encode())["y"].tolist() == A + B


@pytest.mark.parametrize(
    "lines",
    [
        ["x,n", "low,5", "mid,5", "high,10"],
        ["x,n", "poor,5", "average,6", "good,7"],
        ["x,n", "CR,4", "PR,8", "PD,6", "SD,2"],
        ["x,n", "a,10", "b,15", "c,25", "d,50"],
        ["x,n", "0,9", "1,7", "2,4", "3+,20"],
        ["x,n", "0,9", "1,7", "2,5", "dead,7"],
        ["x,share", "0,0.1", "1,0.4", "2,0.25", "more,0.25"],
    ],
)
def test_a_category_is_no_summary(lines):
    order = [line.partition(",")[0] for line in lines[1:]]
    group, _ = wmw.read_groups("\n".join(lines).encode(), layout="counts_down", order=order)
    assert list(group.labels) == order


def test_any_row_can_be_named_and_a_plain_one_taken_back():
    assert len(samples(wide(NAMED, []), summaries=["Bo", "Di"])[0]) == 6
    assert len(samples(wide(NAMED, [MEAN]), keep="Mean")[0]) == 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"summaries": "Maen"}, "'Maen', which labels no row or column"),
        ({"summaries": "Mean", "keep": "Mean"}, "in both summaries and keep"),
        ({"summaries": NAMED}, "No row is left"),
    ],
)
def test_answers_that_do_not_fit(options, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.read_groups(wide(NAMED, [MEAN]), **options)


W = "rat,placebo,drug\n1,12,21\n2,15,25\n3,11,19\n4,18,28\n5,14,22\n"
V = re.sub(r"(?m)^\w+,", "", W)


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        (W + ",,0.002", {}, ["Row 7"]),
        (V + "\n0.008,", {}, ["Row 8"]),
        (W + ",14,23\n,2.74,3.54", {}, ["Row 7"]),
        (V + "\nMedian,Median\n14,22", {}, ["Median", "Row 9"]),
        ("placebo,drug\n5:12,6:10\n4:50,7:00\n5:28,6:20\n\n5:10,6:30", {}, ["Row 6"]),
        ("id,y\nAB,4\nJK,6\nMM,5\nTR,2\nSE,1\nSD,2", {}, ["SE", "SD"]),
        ("g,r1,r2,r3,r4,r5,Q1\na,2,5,1,8,4,2\nb,3,7,9,8,6,6", {"layout": "rows"}, ["Q1"]),
        ("g,r1,r2,r3,r4,r5,\na,2,5,1,8,4,4\nb,3,7,9,8,8,7", {"layout": "rows"}, ["Column 7"]),
    ],
)
def test_what_stands_apart_is_asked_about_whatever_its_numbers(text, options, labels):
    with pytest.raises(wmw.InputError, match=re.escape(f"summaries={labels}")):
        wmw.read_groups(text.encode(), **options)


@pytest.mark.parametrize("last", ["3", "3+", "maximum"])
def test_a_scale_goes_on_even_if_its_last_counts_are_the_sum_of_the_others(last):
    names = ["none", "mild", "bad"] if last == "maximum" else "012"
    counts = ["10,20", "5,8", "3,2", "2,1" if last == "maximum" else "18,30"]
    lines = map(",".join, zip([*names, last], counts, strict=True))
    assert len(wmw.read_groups("\n".join(["grade,placebo,drug", *lines]).encode())[0].values) == 4


def test_a_mean_beside_a_sample_is_no_second_group():
    group, other = wmw.read_groups(b"weight,mean\n12,14\n15,\n11,\n18,\n14,")
    assert (group.sample_size, other) == (5, None)
