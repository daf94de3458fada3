"""Text files, as people save them."""

import contextlib
import io
import re
from math import nan
from pathlib import Path
from typing import Any

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS
from wmwssp_widgets.reading.table import read_table, sheet_names

CLEAN = "old,new\n1.5,20\n2.25,31\n3,4.5\n"
EXPECTED = {"old": [1.5, 2.25, 3], "new": [20, 31, 4.5]}


def read(text: str, **options: Any) -> dict[Any, Any]:
    return read_table(text.encode(), **options).to_dict("list")


def notes(text: str) -> str:
    return " ".join(read_table(text.encode()).attrs["notes"])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", " "),
        CLEAN.replace("\n", ",\n") + ",,\n\n",
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "  ").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Weights, in grams; 2024\n\n" + CLEAN,
        "# Exported: 2024-05-01\n# Source: lab\n" + CLEAN,
        "Study,Pilot\nRows,3\n\n" + CLEAN,
        "Values,\n" + CLEAN,
        CLEAN.replace("new\n", "new\n(g),(g)\n"),
        CLEAN.replace("20\n", "20\n  \n"),
        CLEAN + "\nSource: our own laboratory\n",
        '"old","new"\n"1,5","20"\n"2,25","31"\n"3","4,5"',
        "old;new\n1.5%;20 %\n2.25%;31 %\n3%;4.5 %",
        "Weights of rats\n\n  old   new\n 1.50  20.0\n 2.25  31.0\n 3.00   4.5\n",
        "| old | new |\n|---|---|\n| 1.5 | 20 |\n| 2.25 | 31 |\n| 3 | 4.5 |",
    ],
)
def test_forms_of_the_same_table(text: str) -> None:
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding: str) -> None:
    table = read_table("Größe (‰)\n1\n2\n".encode(encoding))
    assert table.to_dict("list") == {"Größe (‰)": [1, 2]}
    assert any("Windows-1252" in note for note in table.attrs["notes"]) == (encoding == "cp1252")


def test_a_given_encoding() -> None:
    assert list(read_table("Вес\n1\n".encode("cp1251"), encoding="cp1251")) == ["Вес"]


def test_sources(tmp_path: Path) -> None:
    content = CLEAN.encode()
    path = tmp_path / "text despite its name.xlsx"
    path.write_bytes(content)
    for source in (path, str(path), memoryview(content), io.BytesIO(content)):
        assert read_table(source).to_dict("list") == EXPECTED
    assert sheet_names(content) == []
    for unreadable in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_table(unreadable)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("w\n6,62\n6,5", {}, {"w": [6.62, 6.5]}),
        ("a,b\n6,62\n6,5", {}, {"a": [6, 6], "b": [62, 5]}),
        ("6,62\n6,5", {"decimal": ","}, {"Column 1": [6.62, 6.5]}),
        ("6,62\n6,5", {"delimiter": ","}, {"Column 1": [6, 6], "Column 2": [62, 5]}),
        ("w\n1 234\n2 345", {}, {"w": [1234, 2345]}),
        ("a b\n1 234\n2 345", {}, {"a": [1, 2], "b": [234, 345]}),
        ("a\tb\n1.234\t0,5", {}, {"a": [1234], "b": [0.5]}),
        ('a,b\n"1,234",0.5', {}, {"a": [1234], "b": [0.5]}),
        ("a;b\n1,234;7", {}, {"a": [1.234], "b": [7]}),
        ("a,b\n1.234,1\n987,2", {}, {"a": [1.234, 987], "b": [1, 2]}),
        ("0,10\n5,6\n7,8", {"header": True, "delimiter": ","}, {"0": [5, 7], "10": [6, 8]}),
        ("mild\nsevere", {"header": False}, {"Column 1": ["mild", "severe"]}),
        ("mild\nsevere\nmild", {}, {"Column 1": ["mild", "severe", "mild"]}),
        ("outcome\nGrade 1\nGrade 2", {}, {"outcome": ["Grade 1", "Grade 2"]}),
        ("a,a,\n1,2,3", {}, {"a": [1], "a (2)": [2], "Column 3": [3]}),
        ("A,,B,\nn,%,n,%\n1,2,3,4", {}, {"A n": [1], "A %": [2], "B n": [3], "B %": [4]}),
        ('"a" "b"\n"1" 3 4\n"2" 5 6', {}, {"Column 1": [1, 2], "a": [3, 5], "b": [4, 6]}),
        ('"x"\n"1"\t3\n"2"\t5', {}, {"Column 1": [1, 2], "x": [3, 5]}),
        ("old,3,5,4\nnew,6,2,9", {}, {"old": [3, 5, 4], "new": [6, 2, 9]}),
        ("x,n\nNone,1\n-,2\n<b>,3", {}, {"x": ["None", "-", "<b>"], "n": [1, 2, 3]}),
    ],
)
def test_shapes(text: str, options: dict[str, Any], expected: dict[str, list[Any]]) -> None:
    assert read(text, **options) == expected


def test_missing_values() -> None:
    assert_array_equal(read("a\n1\n\nNA\n.\n#N/A\n2\n\n")["a"], [1, nan, nan, nan, nan, 2])
    aligned = read("old  new\n1.5  2.5\n     3.5\n")
    assert_array_equal([aligned["old"], aligned["new"]], [[1.5, nan], [2.5, 3.5]])


def test_a_column_with_a_non_number_keeps_its_text() -> None:
    text = "Title\n\na,b\n1,2\n<0.5,3"
    assert read(text) == {"a": ["1", "<0.5"], "b": [2, 3]}
    assert 'Row 5, column "a": "<0.5" is not a number' in notes(text)


def test_summaries_are_skipped_only_if_the_numbers_agree() -> None:
    assert read("id,y\n1,2\n2,7\nMean,4.5\nSD,3.5") == {"id": [1, 2], "y": [2, 7]}
    assert '"Total"' in notes("x,n\nPD,2\nSD,7\nTotal,9")
    assert read("x,n\nCR,4\nPD,2\nSD,7\nTotal,13")["x"] == ["CR", "PD", "SD"]
    assert read("x,n\nNone,2\nPartial,7\nTotal,4")["x"] == ["None", "Partial", "Total"]
    assert 'may be no subjects: "Total"' in notes("x,n\nNone,2\nPartial,7\nTotal,4")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"a,b\n", {}, "no data"),
        (b"6,62\n6,65", {}, "one number or two columns"),
        (b"10 200\n30 400", {}, "one number or two columns"),
        (b"a;b\n1.234;2.345", {}, 'Row 2, column "a": "1.234" could mean 1.234 or 1234'),
        (b"a\tb\n1,234\t2,345", {}, "could mean 1234 or 1.234"),
        (b"<0.5\n1\n2", {}, "Row 1"),
        (b"a\nND\n1\n2", {}, '"ND" is not a number'),
        (b"id,y\n1,6,62\n2,6,65", {}, "Row 2 has more cells"),
        (b'a,b\n1,"2\n3,4', {}, "Row 2 has a quotation mark"),
        (b"a b c\n10.5 2 3\n4 5\n1 2.25 3", {}, "different numbers of cells"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", {}, "neither"),
        (b"<html><table>", {}, "neither"),
        (b"\xff\xfea", {}, "not valid utf-16"),
        (b"a\n1", {"encoding": "klingon"}, "encoding='klingon'"),
        (b"a\n1", {"delimiter": "::"}, "delimiter='::'"),
        (b"a\n1", {"header": 0}, "header=0"),
        (b"a\n1", {"sheet": "Data"}, "no sheets"),
    ],
)
def test_refusals(content: bytes, options: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=re.escape(message)):
        read_table(content, **options)


@pytest.mark.parametrize(
    ("part", "times", "message"),
    [
        (b"1", MAX_FILE_BYTES + 1, "25 MB"),
        (b"1\n", MAX_ROWS + 1, "1,048,576 rows"),
        (b"1,", MAX_COLUMNS + 1, "2,000 columns"),
        (b"1," * 999 + b"\n", 5001, "5,000,000 cells"),
    ],
    ids=["bytes", "rows", "columns", "cells"],
)
def test_limits(part: bytes, times: int, message: str) -> None:
    with pytest.raises(InputError, match=message):
        read_table(part * times)


@given(
    st.lists(st.tuples(*[st.integers(-(10**6), 10**6)] * 2), min_size=1, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "Pilot study of 2024"]),
)
def test_written_tables_come_back(
    cents: list[tuple[int, int]], marks: str, end: str, title: str
) -> None:
    delimiter, decimal = marks[0], marks[1]
    rows = [[f"{value / 100:.2f}".replace(".", decimal) for value in row] for row in cents]
    text = end.join([title, "", *(delimiter.join(row) for row in [["old", "new"], *rows])])
    assert read(text) == {"old": [a / 100 for a, _ in cents], "new": [b / 100 for _, b in cents]}


@given(st.binary(max_size=30))
def test_any_bytes_are_read_or_refused(content: bytes) -> None:
    with contextlib.suppress(InputError):
        read_table(content)


def test_pandas_does_not_copy_the_notes() -> None:
    table = read_table(b"Title\n\na,b\n1,2\n<0.5,3")
    assert table["b"].attrs["notes"] is table.attrs["notes"]
