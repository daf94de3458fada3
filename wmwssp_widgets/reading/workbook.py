"""From a workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.decoding import clean
from wmwssp_widgets.reading.limits import MAX_UNPACKED_BYTES, check_extent, optional_reader
from wmwssp_widgets.reading.numbers import Cell, Percent, is_number, quote

_ZIP = b"PK\x03\x04"
_BINARY_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x08")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_SAMPLE_ROWS = 200
# Strict Open XML differs from the usual kind, which openpyxl reads, in these names.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def is_workbook(content: bytes) -> bool:
    """Tell by its first bytes whether a file is a workbook, whatever its name."""
    return content.startswith((_ZIP, *_BINARY_EXCEL))


def list_sheets(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets."""
    with _open(content) as book:
        return list(book.visible)


def read_sheet(
    content: bytes, sheet: str | int | None, notes: list[str]
) -> tuple[list[list[Cell]], list[str]]:
    """Return a sheet's rows and, if none was named, all visible sheets that hold numbers."""
    with _open(content) as book:
        names, rivals = list(book.visible), []
        if sheet is None and len(names) == 1:
            sheet = names[0]
        elif sheet is None:
            merit = {name: (book.visible[name], *_merit(book.rows(name))) for name in names}
            sheet, *_ = ranked = sorted(names, key=merit.__getitem__, reverse=True)
            rivals = [name for name in ranked if all(merit[name])]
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
        return rows, rivals


def _merit(rows: Iterable[list[Cell]]) -> tuple[int, int]:
    """Rank a sheet by its numbers or, if it has next to none, by its filled cells."""
    cells = [cell for row in islice(rows, _SAMPLE_ROWS) for cell in row if cell != ""]
    numbers = sum(map(is_number, cells))
    return numbers if numbers > 2 else 0, len(cells)


@contextmanager
def _open(content: bytes) -> Iterator["_Xlsx | _Xls | _OtherWorkbook"]:
    try:
        with warnings.catch_warnings():
            # These are about styles and extensions, which have no bearing on the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            if not content.startswith(_ZIP):
                yield _Xls(content)
            elif (parts := _unpack(content)).keys() & {"content.xml", "xl/workbook.bin"}:
                yield _OtherWorkbook(content)
            else:
                yield _Xlsx(parts)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the readers raise errors of many kinds for a damaged file
        raise InputError(
            "The file cannot be read as a workbook. It may be damaged, "
            "protected by a password or of another format. Save it again as .xlsx or CSV."
        ) from error


def _unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20}"
                " MB. Copy the columns that you need to a new file."
            )
        return {name: archive.read(name) for name in archive.namelist()}


def _without_empty_rows(xml: bytes) -> bytes:
    """Cut a sheet after its last value, since openpyxl is slow even on rows of mere formatting."""
    end = xml.rfind(b"</sheetData>")
    last = max(xml.rfind(tag, 0, end) for tag in (b"</v>", b"</is>", b"</f>"))
    cut = xml.find(b"<row", max(last, 0), end)
    return xml[:cut] + xml[end:] if 0 < cut < end else xml


class _Xlsx:
    def __init__(self, parts: dict[str, bytes]) -> None:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, xml in parts.items():
                archive.writestr(name, _STRICT.sub(_USUAL, _without_empty_rows(xml)))
        self._content = packed.getvalue()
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
            cells = ["" if c.value is None else to_cell(c.value, _format(c)) for c in row]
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
                    cells[column] = to_cell(written[column])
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
            with suppress(OverflowError, ValueError):  # any number can be formatted as a date
                return to_cell(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
            return "#VALUE!"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return to_cell(bool(cell.value))
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return to_cell(cell.value, style and style.format_str)


class _OtherWorkbook:
    """OpenDocument, or Excel's binary .xlsb. Their reader gives values without their formats."""

    def __init__(self, content: bytes) -> None:
        calamine = optional_reader("python_calamine", "an .ods or .xlsb workbook")
        self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = calamine.SheetVisibleEnum.Visible
        self.visible = {sheet.name: sheet.visible == shown for sheet in self._book.sheets_metadata}

    def rows(self, name: str) -> Iterator[list[Cell]]:
        sheet = self._book.get_sheet_by_name(name)
        check_extent(sheet.total_height, sheet.total_width)
        for row in sheet.to_python(skip_empty_area=False):
            yield [to_cell(value) for value in row]


def _format(cell: ReadOnlyCell) -> str | None:
    """Return a cell's number format. Some programs refer to one that they never wrote."""
    with suppress(IndexError):
        return cell.number_format
    return None


def to_cell(value: object, number_format: str | None = None) -> Cell:
    """Return a value as a spreadsheet displays it."""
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
