"""What a table means."""

import contextlib
import re
from typing import Any

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.groups import KINDS, Group, Layout, extract_groups, group_choices
from wmwssp_widgets.reading.layout import guess_layout
from wmwssp_widgets.reading.limits import MAX_CATEGORIES
from wmwssp_widgets.reading.table import read_table


def groups(text: str, layout: Layout | None = None) -> list[Group]:
    table = read_table(text.encode())
    return [group for group in extract_groups(table, layout or guess_layout(table)) if group]


def listed(found: list[Group], field: str) -> list[list[Any]]:
    return [list(getattr(group, field)) for group in found]


@pytest.mark.parametrize(
    "text",
    [
        "old,new\n5,2\n3,9\n8,",
        "drug,placebo\n2,5\n9,3\n,8",
        '"","old","new"\n"7",5,2\n"2",3,9\n"4",8,',
        "Rat,control,drug,sex\nA,5,2,f\nB,3,9,m\nC,8,,f",
        "id,old,new,comment\n1,5,2,redo\n2,3,9,3\n3,8,,see 2",
        "id,age,arm,score\n1,50,drug,2\n2,61,Placebo,5\n3,47,placebo,3\n4,52,drug,9\n5,58,Placebo,8",
        "y,group\n2,1\n5,0\n3,0\n9,1\n8,0",
        "arm,y\nOld.,5\nOld,3\nNew,2\nOld,8\nNew,9",
        "arm,y\nOlt,1\nOld,5\nOld,3\nNew,2\nOld,8\nNew,9",
        "A,5\nA,3\nB,2\nA,8\nB,9",
    ],
)
def test_samples(text: str) -> None:
    found = groups(text)
    assert listed(found, "values") == [[5, 3, 8], [2, 9]]
    assert [(group.counts, group.labels, group.missing) for group in found] == [(None, None, 0)] * 2


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("a,b\n5,2\nNA,\n3,9\n8,NA\n7,", [1, 2]),
        ('"","y"\n"1",5\n"2",NA\n"3",3\n"4",', [2]),
        ("arm,y\nA,1\nA,\nB,2\nB,NA\nB,.", [1, 2]),
        ("arm,y\nA,1\nA,4\nB,2\nNA,3", [1, 0]),
        ("grade,n\nmild,5\nsevere,2\nNA,3", [3]),
    ],
)
def test_missing_values_are_counted_but_padding_is_not(text: str, missing: list[int]) -> None:
    assert [group.missing for group in groups(text)] == missing


@pytest.mark.parametrize(
    "text",
    [
        "x,A,B\nnone,2,1\nslight,1,0\nbad,0,2",
        "x,A,B,Total\nnone,2,1,3\nslight,1,0,1\nbad,0,2,2\nTotal,3,3,6",
        "x,A,B\nTotal,3,3\nnone,2,1\nslight,1,0\nbad,0,2",
        ",none,slight,bad\nA,2,1,0\nB,1,0,2",
        "group,none,slight,bad,Total\nA,2,1,0,3\nB,1,0,2,3\nTotal,3,1,2,6",
        "group,grade,n\nA,none,2\nA,slight,1\nB,none,1\nB,bad,2",
        "arm,grade\nA,none\nA,slight\nB,bad\nB,none\nA,none\nB,bad",
        "A,B\nnone,none\nslight,bad\nnone,bad",
    ],
)
def test_text_categories_keep_the_order_of_the_file(text: str) -> None:
    found = groups(text)
    assert [(group.name, group.percentages) for group in found] == [("A", False), ("B", False)]
    assert listed(found, "labels") == [["none", "slight", "bad"]] * 2
    assert listed(found, "counts") == [[2, 1, 0], [1, 0, 2]]


@pytest.mark.parametrize(
    "text",
    ["score,count\n2,4\n0,9\n1,7", "group,0,1,2\nA,9,7,4", "0,1,2\n9,7,4", "mRS,A\n0,9\n1,7\n2,4"],
)
def test_numeric_categories_increase(text: str) -> None:
    found = groups(text)
    assert (listed(found, "values"), listed(found, "counts")) == ([[0, 1, 2]], [[9, 7, 4]])
    assert found[0].labels is None


def test_labels_may_look_like_numbers() -> None:
    assert groups("visits,n\n0,9\n1,7\n2+,4")[0].labels == ("0", "1", "2+")
    assert groups('"","grade"\n"1","mild"\n"2","bad"\n"3","mild"')[0].labels == ("mild", "bad")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x,A\nlow,85%\nhigh,15%", True),
        ("x,A (%)\nlow,85\nhigh,15", True),
        ("x,A\nlow,0.85\nhigh,0.15", True),
        ("x,A\nlow,33.3\nmid,33.3\nhigh,33.3", True),
        ("x,A\nlow,85\nhigh,15", False),
    ],
)
def test_percentages(text: str, expected: bool) -> None:
    (group,) = groups(text)
    assert group.counts is not None
    assert group.percentages is expected


def test_the_user_can_overrule_the_guess() -> None:
    table = read_table(b"x,p,q\nu,1,2\nv,3,4")
    assert guess_layout(table) == Layout("counts_down", "p", "q", key_column="x")
    assert guess_layout(table, "counts_across") == Layout("counts_across", "u", "v", None, "x")
    assert guess_layout(table, "columns") == Layout("columns", "p", "q")
    assert group_choices(table, "counts_across", "x") == ["u", "v"]
    assert group_choices(table, "counts_down", "x") == ["p", "q"]


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("a,b\n1,2\n<0.5,3\n4,5", None, 'Row 3, column "a": "<0.5" is not a number'),
        ("a,b\nND,2\nND,3\n4,5", Layout("columns", "a"), '"ND" is not a number'),
        ("x,A,B\nmild,64 (80%),3\nbad,16 (20%),4", None, '"64 (80%)" is not a number'),
        ("arm,y\nA,1\n,2\nB,3\n,4", Layout("long", "A", "B", "y", "arm"), "merged cells"),
        ("arm,y\nA,1\nA,2", Layout("long", "B", None, "y", "arm"), 'no group "B"'),
        ("x,A,B\nmild,,5\nbad,3,4", None, '"A" in category "mild" is missing'),
        ("x,A\nmild,-1\nbad,3", Layout("counts_down", "A", key_column="x"), "is -1"),
        ("x,A\nmild,60%\nbad,20%", None, "add up to 80"),
        ("x,A\nu,1\nu,2", Layout("counts_down", "A", key_column="x"), '"u" occurs twice'),
        ("x,p,q\nu,1,2\nu,3,4", Layout("counts_across", "u", key_column="x"), "has 2 rows"),
        ("a,b\n1,x\n2,y", Layout("columns", "a", "b"), "one holds numbers and the other text"),
        ("a,b\n1,2", Layout("columns", "a", "a"), "two different"),
        ("a,b\n1,2", Layout("columns", "c"), 'no column "c"'),
        ("a,b\n1,2", Layout("wide", "a"), "kind='wide'"),
    ],
)
def test_refusals(text: str, layout: Layout | None, message: str) -> None:
    with pytest.raises(InputError, match=re.escape(message)):
        groups(text, layout)


def test_the_limit_of_categories() -> None:
    text = "y\n" + "".join(f"level{number}\n" for number in range(MAX_CATEGORIES))
    assert len(listed(groups(text), "labels")[0]) == MAX_CATEGORIES
    with pytest.raises(InputError, match="limit of 200 categories"):
        groups(text + "another")


CELLS = ["", "0", "1", "2", "1.5", "1,5", "50%", "NA", "<1", "A", "B", "id", "n", "group", "Total"]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=5), st.sampled_from(",; \t"))
def test_any_table_has_a_guess_of_each_kind(rows: list[list[str]], delimiter: str) -> None:
    try:
        table = read_table("\n".join(map(delimiter.join, rows)).encode())
    except InputError:
        return
    for kind in (None, *KINDS):
        layout = guess_layout(table, kind)
        assert kind in (None, layout.kind)
        with contextlib.suppress(InputError):
            extract_groups(table, layout)
