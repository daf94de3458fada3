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
from wmwssp_widgets.reading.groups import read_groups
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
        formats = b"".join(record(0xE0, "HHH14x", 0, code, 0xFFF5) for code in (0, 9, 14))
        sheet = record(0x85, "IHBB4s", offset, 0, 4, 0, b"Data")
        return begin(5) + font + formats + sheet + record(0xA)

    cells = [
        record(0x204, "4HB1s", 0, 0, 0, 1, 0, b"y"),
        record(0x204, "4HB1s", 0, 1, 0, 1, 0, b"d"),
        record(0x203, "3Hd", 1, 0, 1, 0.85),
        record(0x203, "3Hd", 1, 1, 2, 1e10),  # formatted as a date, which it cannot be
        record(0x203, "3Hd", 2, 0, 0, 15),
        record(0x203, "3Hd", 2, 1, 2, 45413),
    ]
    content = book(len(book(0))) + begin(0x10) + b"".join(cells) + record(0xA)
    assert sheet_names(content) == ["Data"]
    assert read_table(content).to_dict("list") == {"y": [85, 15], "d": ["#VALUE!", "2024-05-01"]}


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


def rewritten(content: bytes, part: str, old: bytes, new: bytes) -> bytes:
    """A workbook with text replaced in the parts whose names contain `part`."""
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            xml = source.read(name)
            target.writestr(name, xml.replace(old, new) if part in name else xml)
    return file.getvalue()


def test_strict_open_xml() -> None:
    content = saved(workbook(Data=ROWS))
    for name in (b"spreadsheetml", b"officeDocument"):
        usual = b"http://schemas.openxmlformats.org/%s/2006/" % name
        content = rewritten(content, "", usual, b"http://purl.oclc.org/ooxml/%s/" % name)
    assert read_table(content).to_dict("list") == EXPECTED


def test_a_cell_whose_format_was_never_written() -> None:
    content = rewritten(saved(workbook(Data=ROWS)), "sheet1", b'<c r="A2"', b'<c s="7" r="A2"')
    assert read_table(content).to_dict("list") == EXPECTED


def test_a_million_formatted_empty_rows() -> None:
    empty = b"".join(b'<row r="%d"><c s="0"/><c s="0"/></row>' % i for i in range(4, 2**20))
    content = rewritten(
        saved(workbook(Data=ROWS)), "sheet1", b"</sheetData>", empty + b"</sheetData>"
    )
    assert read_table(content).to_dict("list") == EXPECTED


def test_two_sheets_of_data_raise_a_question() -> None:
    content = saved(workbook(First=ROWS, Second=[*ROWS, [7, 8]]))
    with pytest.raises(InputError, match="sheet='Second' or sheet='First'"):
        read_groups(content)
    assert read_groups(content, sheet="First", layout="columns")[0].sample_size == 2


def test_open_document() -> None:
    pytest.importorskip("python_calamine")
    word = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    lines = ("".join((word if isinstance(c, str) else number).format(c) for c in r) for r in ROWS)
    rows = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Data">{rows}</table:table>')
    assert read_table(file.getvalue()).to_dict("list") == EXPECTED
