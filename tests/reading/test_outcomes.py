"""Durations and labelled scores as outcomes, and the answer that is offered first."""

import re
from pathlib import Path

import pandas as pd
import pytest

import wmwssp_widgets as wmw

FILES = Path(__file__).with_name("files")


def total(groups):
    return round(wmw.sample_size(*groups).unrounded_total, 2)


@pytest.mark.parametrize(
    ("name", "answers", "expected"),
    [
        ("durations_code_as_outcome.csv", {}, 11.96),
        ("durations_over_24h.sav", {}, 52.82),
        ("same_label_merges_scores.sav", {}, 16.70),
        ("dont_know_ranked_highest.dta", {"missing": [8, 9]}, 17.96),
        ("dont_know_ranked_highest.dta", {"missing": ["Don't know", "Refused"]}, 17.96),
        ("dont_know_ranked_highest.dta", {"keep": [8, 9]}, 60.92),
    ],
)
def test_files(name, answers, expected):
    assert total(wmw.read_groups(FILES / name, **answers)) == expected


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        ("5:12 0:07 NA 75:00", [7, 312, 4500]),
        ("00:05:12 26:00:00 00:00:01.5", [1.5, 312, 93600]),
        ("58:12 1:02:03 49:00", [2940, 3492, 3723]),
        ("-0:30 0:09 1:39", [-30, 9, 99]),
    ],
)
def test_durations_count_their_last_unit(cells, seconds):
    for heading in "time\n", "":
        content = (heading + cells.replace(" ", "\n")).encode()
        assert wmw.read_groups(content)[0].values.tolist() == seconds
    assert wmw.read_table(content).iloc[0, 0] == cells.split()[0]


def test_durations_in_a_data_frame_and_as_named_categories():
    frame = pd.DataFrame({"control": pd.to_timedelta(["26h", "90s"]), "drug": ["1:00", "2:00"]})
    assert wmw.read_groups(frame, layout="columns")[0].values.tolist() == [90, 93600]
    order = ["0:30", "1:00"]
    assert wmw.read_groups(b"t\n1:00\n0:30\n1:00", order=order)[0].labels == tuple(order)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t\n5:12\n6:10\nDNF", '"DNF" is not a duration'),
        ("t\n5:12\n6:10\n7:11:30", "with and without hours"),
    ],
)
def test_durations_that_cannot_be_read(text, message):
    with pytest.raises(wmw.InputError, match=message):
        wmw.read_groups(text.encode())


def labelled(tmp_path, values, labels):
    pyreadstat = pytest.importorskip("pyreadstat")
    path = str(tmp_path / "data.sav")
    pyreadstat.write_sav(pd.DataFrame({"y": values}), path, variable_value_labels={"y": labels})
    return path


def test_codes_give_the_order_and_those_apart_from_the_scale_are_queried(tmp_path):
    labels = {3: "bad", 1: "none", 2: "some", 6: "weiß ich doch nicht", 7: "Refused"}
    path = labelled(tmp_path, [1.0, 3, 2, 2, 6], labels)
    with pytest.raises(wmw.InputError, match=re.escape("missing=[6] to leave")):
        wmw.read_groups(path)
    group, _ = wmw.read_groups(path, missing=6)
    assert (group.labels, group.counts.tolist()) == (("none", "some", "bad"), [1, 2, 1])
    assert group.missing == 1


def test_a_scale_with_few_labels_stays_numbers(tmp_path):
    path = labelled(tmp_path, [0.0, 4, 7, 10, 11], {0: "none", 10: "worst", 11: "Don't know"})
    with pytest.raises(wmw.InputError, match="11 “Don't know”"):
        wmw.read_groups(path)
    for missing in 11, "Don't know":
        assert wmw.read_groups(path, missing=missing)[0].values.tolist() == [0, 4, 7, 10]


@pytest.mark.parametrize(
    "names",
    [
        ("No treatment", "Treatment"),
        ("non-treated", "treated"),
        ("without drug", "with drug"),
        ("saline", "compound"),
        ("standard", "non-standard"),
    ],
)
def test_the_untreated_group_is_the_reference(names):
    lines = [f"{names[1]},7", f"{names[1]},8", f"{names[0]},1", f"{names[0]},2"]
    assert wmw.read_groups("\n".join(["arm,y", *lines]).encode())[0].values.tolist() == [1, 2]


def test_subjects_in_rows_are_offered_first_if_a_column_divides_them():
    with pytest.raises(wmw.InputError, match="Give layout='long'"):
        wmw.read_groups(FILES / "layout_first_answer.csv")


@pytest.mark.parametrize(
    "outcomes",
    [[f"note {chr(97 + i)}" for i in range(14)], [f"2024-05-{i + 10}" for i in range(14)]],
)
def test_a_column_of_groups_is_never_taken_for_the_outcome(outcomes):
    lines = [f"{1 + i // 7},{outcome}" for i, outcome in enumerate(outcomes)]
    with pytest.raises(wmw.InputError, match=re.escape("the outcome? Give outcome='z'.")):
        wmw.read_groups("\n".join(["arm,z", *lines]).encode())


def test_durations_with_a_decimal_comma_or_a_missing_code():
    content = b"placebo;drug\n5:12,5;6:10,1\n4:50,2;7:00,0\n999;6:20,3"
    assert wmw.read_groups(content, missing=999)[0].values.tolist() == [290.2, 312.5]
    with pytest.raises(wmw.InputError, match='"999" is not a duration'):
        wmw.read_groups(content)


def test_a_lone_value_beyond_a_labelled_scale_is_queried(tmp_path):
    path = labelled(tmp_path, [1.0, 2, 3, 7, 2], {1: "none", 2: "mild", 3: "severe"})
    with pytest.raises(wmw.InputError, match=re.escape("missing=[7]")):
        wmw.read_groups(path)


def test_numbered_columns_are_first_offered_as_subjects():
    with pytest.raises(wmw.InputError, match="Give layout='rows'"):
        wmw.read_groups(b"group,r1,r2,r3,r4\nplacebo,12,15,11,18\ndrug,21,25,19,28")
