"""Excel workbooks."""

import contextlib
import datetime
import io
import struct
import zipfile
from typing import Any

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.limits import MAX_UNPACKED_BYTES
from wmwssp_widgets.reading.table import read_table, sheet_names

ROWS: list[list[Any]] = [["old", "new"], [1.5, 20], [3, 4.5]]
EXPECTED = {"old": [1.5, 3], "new": [20, 4.5]}


def workbook(**sheets: list[list[Any]]) -> Any:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book: Any) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_the_sheet_with_the_data_is_the_default() -> None:
    book = workbook(Notes=[["Pilot study"], ["Year", 2024]], Data=ROWS, Lookup=[[1, 2, 3]] * 9)
    book["Lookup"].sheet_state = "hidden"
    content = saved(book)
    table = read_table(content)
    assert table.to_dict("list") == EXPECTED
    assert table.attrs["notes"] == ['Of the 3 sheets, "Data" was read.']
    assert sheet_names(content) == ["Notes", "Data", "Lookup"]
    assert len(read_table(content, sheet="Lookup")) == len(read_table(content, sheet=2)) == 9
    with pytest.raises(InputError, match='Choose "Notes", "Data", "Lookup"'):
        read_table(content, sheet="data")


def test_a_table_away_from_the_corner() -> None:
    rows: list[Any] = [["Report"], [None, "Weights"], [], *([None, None, *row] for row in ROWS)]
    book = workbook(Data=[*rows, ["Total", None, 4.5, 24.5]])
    book["Data"]["XFD9"].number_format = "0.0"
    assert read_table(saved(book)).to_dict("list") == EXPECTED


def test_cells_are_read_as_displayed() -> None:
    day = datetime.date(2024, 5, 1)
    names = ["share", "sum", "text", "day"]
    book = workbook(Data=[names, [0.07, 0.1 + 0.2, "6,5", day], [0.93, 1.234, 7, day]])
    book["Data"]["A2"].number_format = book["Data"]["A3"].number_format = "0.0%"
    book["Data"]["B2"].number_format = '0.0"%"'
    assert read_table(saved(book)).to_dict("list") == {
        "share": [7, 93],
        "sum": [0.3, 1.234],
        "text": [6.5, 7],
        "day": ["2024-05-01"] * 2,
    }


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2+1", True, datetime.date(2024, 5, 1)])
def test_other_cells_are_neither_numbers_nor_missing(cell: object) -> None:
    with pytest.raises(InputError, match=r'Row 3, column "y": .* is not a number'):
        read_table(saved(workbook(Data=[["y"], [1], [cell], [2]])))


def test_the_binary_format_of_excel_97() -> None:
    def record(kind: int, layout: str = "", *fields: object) -> bytes:
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *fields)

    def begin(part: int) -> bytes:
        return record(0x809, "HH12x", 0x600, part)

    def book(offset: int) -> bytes:
        font = record(0x31, "14xBB1s", 1, 0, b"A")
        general, percent = (record(0xE0, "HHH14x", 0, code, 0xFFF5) for code in (0, 9))
        sheet = record(0x85, "IHBB4s", offset, 0, 4, 0, b"Data")
        return begin(5) + font + general + percent + sheet + record(0xA)

    cells = [
        record(0x204, "4HB1s", 0, 0, 0, 1, 0, b"y"),
        record(0x203, "3Hd", 1, 0, 1, 0.85),
        record(0x203, "3Hd", 2, 0, 0, 15),
    ]
    content = book(len(book(0))) + begin(0x10) + b"".join(cells) + record(0xA)
    assert sheet_names(content) == ["Data"]
    assert read_table(content).to_dict("list") == {"y": [85, 15]}


def test_limits() -> None:
    book = workbook(Data=ROWS)
    book["Data"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="2,000 columns"):
        read_table(saved(book))

    file = io.BytesIO(saved(workbook(Data=ROWS)))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/filler.xml", bytes(MAX_UNPACKED_BYTES))
    with pytest.raises(InputError, match="unpacks to more than the limit of 100 MB"):
        read_table(file.getvalue())


@pytest.mark.parametrize(
    "content", [saved(workbook(Data=ROWS))[:-99], b"\xd0\xcf\x11\xe0" * 200], ids=["xlsx", "xls"]
)
def test_a_damaged_workbook(content: bytes) -> None:
    for read in (read_table, sheet_names):
        with pytest.raises(InputError, match="damaged"):
            read(content)


@given(st.integers(4, 4000), st.integers(1, 255))
def test_a_changed_byte_is_harmless_or_refused(position: int, change: int) -> None:
    content = bytearray(saved(workbook(Data=ROWS)))
    content[position] ^= change
    with contextlib.suppress(InputError):
        assert read_table(content).to_dict("list") == EXPECTED
