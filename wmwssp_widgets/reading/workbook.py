"""From an Excel workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.decoding import clean
from wmwssp_widgets.reading.limits import MAX_UNPACKED_BYTES, check_extent
from wmwssp_widgets.reading.numbers import Cell, Percent, is_number, quote

_ZIP = b"PK\x03\x04"
_BINARY_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x08")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_SAMPLE_ROWS = 200


def is_workbook(content: bytes) -> bool:
    """Tell by its first bytes whether a file is a workbook, whatever its name."""
    return content.startswith((_ZIP, *_BINARY_EXCEL))


def list_sheets(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets."""
    with _open(content) as book:
        return list(book.visible)


def read_sheet(content: bytes, sheet: str | int | None, notes: list[str]) -> list[list[Cell]]:
    """Return the rows of a sheet; by default, of the visible one with the most numbers."""
    with _open(content) as book:
        names = list(book.visible)
        if sheet is None and len(names) == 1:
            sheet = names[0]
        elif sheet is None:
            sheet = max(names, key=lambda name: (book.visible[name], _merit(book.rows(name))))
            notes.append(f"Of the {len(names)} sheets, {quote(sheet)} was read.")
        elif isinstance(sheet, int) and 0 <= sheet < len(names):
            sheet = names[sheet]
        elif not isinstance(sheet, str) or sheet not in names:
            raise InputError(
                f"sheet={sheet!r} is not in the workbook. Choose {', '.join(map(quote, names))}."
            )
        rows: list[list[Cell]] = []
        width = visited = 0
        for row in book.rows(sheet):
            visited += len(row)
            while row and row[-1] == "":
                row.pop()
            rows.append(row)
            width = max(width, len(row))
            # Formatting alone can stretch a sheet, and counts only for the time that it takes.
            check_extent(len(rows), width if row else visited // len(rows))
        while rows and not rows[-1]:
            rows.pop()
        return rows


def _merit(rows: Iterable[list[Cell]]) -> tuple[int, int]:
    """Rank a sheet by its numbers or, if it has next to none, by its filled cells."""
    cells = [cell for row in islice(rows, _SAMPLE_ROWS) for cell in row if cell != ""]
    numbers = sum(map(is_number, cells))
    return numbers if numbers > 2 else 0, len(cells)


@contextmanager
def _open(content: bytes) -> Iterator["_Xlsx | _Xls"]:
    try:
        with warnings.catch_warnings():
            # These are about styles and extensions, which have no bearing on the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield _Xlsx(content) if content.startswith(_ZIP) else _Xls(content)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the readers raise errors of many kinds for a damaged file
        raise InputError(
            "The file cannot be read as an Excel workbook (.xlsx or .xls). It may be damaged, "
            "protected by a password or of another format. Save it again as .xlsx or CSV."
        ) from error


class _Xlsx:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20}"
                    " MB. Copy the columns that you need to a new file."
                )
        self._content = content
        self._book = self._load(data_only=True)
        self.visible = {s.title: s.sheet_state == "visible" for s in self._book.worksheets}

    def _load(self, *, data_only: bool) -> Any:
        book: Any = openpyxl.load_workbook(
            io.BytesIO(self._content), read_only=True, data_only=data_only, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare less than they write
        return book

    def rows(self, name: str) -> Iterator[list[Cell]]:
        formulas = None
        for index, row in enumerate(self._book[name].iter_rows()):
            cells = ["" if c.value is None else _cell(c.value, c.number_format) for c in row]
            # A formula that was never calculated looks like an empty cell, but is not missing.
            blanks = [
                column
                for column, c in enumerate(row)
                if c.value is None and c.data_type == "n" and hasattr(c, "row")
            ]
            if blanks:
                formulas = formulas or enumerate(self._load(data_only=False)[name].values)
                written = next(values for number, values in formulas if number == index)
                for column in blanks:
                    cells[column] = _cell(written[column], None)
            yield cells


class _Xls:
    def __init__(self, content: bytes) -> None:
        import xlrd

        self._book: Any = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.visible = {sheet.name: sheet.visibility == 0 for sheet in self._book.sheets()}

    def rows(self, name: str) -> Iterator[list[Cell]]:
        for row in self._book.sheet_by_name(name).get_rows():
            yield [self._read(cell) for cell in row]

    def _read(self, cell: Any) -> Cell:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _cell(bool(cell.value), None)
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style and style.format_str)


def _cell(value: object, number_format: str | None) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if number_format and "%" in number_format and "%" in _FORMAT_LITERAL.sub("", number_format):
            return Percent(f"{value * 100:.15g}")
        # Excel keeps 15 digits; beyond them, the noise of its formulas would break ties.
        return float(f"{value:.15g}")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return clean(str(value)).strip()
