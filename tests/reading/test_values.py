"""Typed and pasted values."""

import contextlib
import re
import subprocess
import sys
from math import nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES, MAX_ROWS
from wmwssp_widgets.reading.values import parse_number, parse_values, parse_with_heading


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n30\n",
        "\ufeff1,5\r\n-2\r\n30\r\n",
        "1.5\r−2\r３０",
        "1.5\t-2\t30\n",
        "1,5; -2; 30",
        "1.5, -2, 30",
        "1.5,-2,30",
        "1,5   -2   30",
        "1.5\u00a0-2\u00a030",
        "1.5, -2,\n30",
        "1.5 % -2 % 30 %",
        "15e-1 -2.0 +3E1",
        "x <- c(1.5, -2L,\n  30)",
        "> x\n[1]  1.5 -2.0\n[3] 30.0",
        "x = [1.5, -2, 30,]",
        "np.array([1.5, -2, 30], dtype=float)",
        "[ 1.5 -2.  30. ]",
        "[np.float64(1.5), np.int64(-2), '30']",
        "```r\nc(1.5, -2, 30)\n```",
    ],
)
def test_forms_of_the_same_values(text: str) -> None:
    assert parse_values(text).tolist() == [1.5, -2, 30]


@pytest.mark.parametrize("mark", ["", "NA", "NaN", "n/a", "#N/A", "#NULL!", ".", ".A", "-"])
@pytest.mark.parametrize("separator", ["\n", "\t", ";"])
def test_missing_values_keep_their_place(mark: str, separator: str) -> None:
    assert_array_equal(parse_values(separator.join(["", "1", mark, "3", ""])), [1, nan, 3])


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("1,234", ".", [1234]),
        ("1,234", ",", [1.234]),
        ("1,5", ".", [1, 5]),
        ("c(1,234)", ",", [1, 234]),
        ("100,200,300", None, [100, 200, 300]),
        ("1,234\n2.5", None, [1234, 2.5]),
        ("1,234\n0,500", None, [1.234, 0.5]),
        ("1.234\n2,5", None, [1234, 2.5]),
        ("1.234\n2.345", None, [1.234, 2.345]),
        ("1'234.5; 7", None, [1234.5, 7]),
        ("987\n1 234\n2 345,5", None, [987, 1234, 2345.5]),
        ("1\u202f234\n2\u202f345", None, [1234, 2345]),
    ],
)
def test_decimal_marks(text: str, decimal: str | None, expected: list[float]) -> None:
    assert parse_values(text, decimal=decimal).tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,234", '"1,234" is ambiguous. Choose the decimal mark'),
        ("1,2, 3", "ambiguous"),
        ("1 ,2 ,3", "ambiguous"),
        ("7\n1,234", 'Line 2 (value 2): "1,234" could mean 1234 or 1.234'),
        ("987\n1.234", "could mean 1.234 or 1234"),
        ("1 234\n2 345", "one number or several"),
        ("6,62\n6.65", '"6.65" does not fit'),
        ("6,62\n6,6,5", '"6,6,5" is not a number'),
        ("dose\n\n1\n<0.5", 'Line 4 (value 2): "<0.5" is not a number'),
        ("1, inf", 'Value 2: "inf" is not a number'),
        ("1e999", "not a number"),
        ("10²", "not a number"),
        ("1_000", "not a number"),
        ("3 - 5", "a minus sign, a range or a missing value"),
        ("85%\n0.1", "a share or a percentage"),
        ("array([1, 2, ..., 9])", '"..." is not a number'),
        ("1\t5\n2\t7", "several columns"),
        ("1 5\n2 7\n3 9", "several columns"),
        ("id,x\n1,5\n2,7", "several columns"),
        ("1\t\n\t2\n3\t", "several columns"),
        ("abc", '"abc" is not a number'),
        (" \n", "no values"),
    ],
)
def test_refusals(text: str, message: str) -> None:
    with pytest.raises(InputError, match=re.escape(message)):
        parse_values(text)


@pytest.mark.parametrize("heading", ["weight", "Week 12", "Weight, kg", "eGFR (ml/1.73 m2)"])
@pytest.mark.parametrize("separator", ["\n", "\t"])
def test_a_heading_is_skipped_and_reported(heading: str, separator: str) -> None:
    values, found = parse_with_heading(separator.join([heading, "3", "5"]))
    assert (values.tolist(), found) == ([3, 5], heading)


@pytest.mark.parametrize(
    "typo", ["<0.5", "l.5", "1O", "5 mg", "ND", "inf", "about 5", "less than 5", "x1.5", "#DIV/0!"]
)
def test_a_mistyped_first_value_is_no_heading(typo: str) -> None:
    with pytest.raises(InputError, match="Line 1"):
        parse_values(f"{typo}\n3\n5\n8")


def test_limits_and_options() -> None:
    with pytest.raises(InputError, match="25 MB"):
        parse_values("1" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="1,048,576"):
        parse_values("1\n" * (MAX_ROWS + 1))
    with pytest.raises(InputError, match="decimal=';'"):
        parse_values("1", decimal=";")


def test_one_number() -> None:
    assert [parse_number(text) for text in (" 0,025 ", "-1e-3", "5 %")] == [0.025, -0.001, 5]
    assert parse_number("1,234", decimal=".") == 1234
    for text in ("", "NA", "1 2", "inf", "1,234"):
        with pytest.raises(InputError):
            parse_number(text)


def test_pandas_is_not_imported() -> None:
    code = "import sys, wmwssp_widgets.reading.values; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=8),
    st.sampled_from(["\n", "\t", "; ", ", ", " "]),
    st.sampled_from(".,"),
)
def test_written_values_come_back(values: list[float], separator: str, decimal: str) -> None:
    text = separator.join(repr(value).replace(".", decimal) for value in values)
    assert parse_values(text, decimal=decimal).tolist() == values
    with contextlib.suppress(InputError):  # detection may refuse, but never misread
        assert parse_values(text).tolist() == values


@given(st.text('0123,.;-e% \t\n"[]()cNA', max_size=20))
def test_any_text_is_read_or_refused(text: str) -> None:
    with contextlib.suppress(InputError):
        assert not np.isinf(parse_values(text)).any()


def test_no_break_spaces_between_values() -> None:
    assert parse_values("98\u00a0102\u00a0110\u00a095").tolist() == [98, 102, 110, 95]
    assert parse_values("102\u00a0110\u00a0125").tolist() == [102, 110, 125]
    assert parse_values("1\u00a0250; 980").tolist() == [1250, 980]


def test_a_printed_table_of_counts_is_not_one_sample() -> None:
    with pytest.raises(InputError, match="scores above their counts"):
        parse_values(" 0  1  2  3 \n64 12  4  1 ")
    assert len(parse_values("1 2 3 4\n5 6 7 8")) == 8
