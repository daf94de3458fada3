"""From a workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import datetime as excel_dates

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.decoding import clean
from wmwssp_widgets.reading.extents import check_sheets, shortened
from wmwssp_widgets.reading.isolation import isolated
from wmwssp_widgets.reading.limits import MAX_UNPACKED_BYTES, check_extent, optional_reader
from wmwssp_widgets.reading.numbers import Cell, Percent, is_number, quote

_ZIP = b"PK\x03\x04"
_BINARY_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x08")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ODS_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")
_SAMPLE_ROWS = 200
_to_days: Callable[..., float] = excel_dates.to_excel
# Strict Open XML differs from the usual kind, which openpyxl reads, in these names.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
# For each sheet, whether it is visible, and its rows.
_Sheets = dict[str, tuple[bool, list[list[Cell]]]]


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
                f"sheet={sheet!r} is not in the workbook.",
                f"Choose {', '.join(map(quote, names))}.",
                argument="sheet",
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
def _open(content: bytes) -> Iterator["_Xlsx | _OtherWorkbook"]:
    try:
        with warnings.catch_warnings():
            # These are about styles and extensions, which have no bearing on the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            if not content.startswith(_ZIP):
                yield _OtherWorkbook(isolated(_read_xls, content))
            elif (parts := _unpack(content)).keys() & {"content.xml", "xl/workbook.bin"}:
                optional_reader("python_calamine", "an .ods or .xlsb workbook")
                yield _OtherWorkbook(isolated(_read_ods_or_xlsb, content, "content.xml" in parts))
            else:
                yield _Xlsx(parts)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the readers raise errors of many kinds for a damaged file
        raise InputError(
            "The file cannot be read as a workbook. It may be damaged, protected by a password "
            "or of another format.",
            "Save it again as .xlsx or CSV.",
        ) from error


def _unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.",
                "Copy the columns that you need to a new file.",
            )
        parts = {name: archive.read(name) for name in archive.namelist()}
    check_sheets(parts)
    return parts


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
                archive.writestr(name, _STRICT.sub(_USUAL, shortened(_without_empty_rows(xml))))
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
            cells = ["" if c.value is None else self._read(c) for c in row]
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

    def _read(self, cell: ReadOnlyCell) -> Cell:
        value, style = cell.value, _format(cell)
        if isinstance(value, datetime.datetime):
            return _duration(_to_days(value, self._book.epoch), style) or to_cell(value)
        return to_cell(value, style)


class _OtherWorkbook:
    def __init__(self, sheets: _Sheets) -> None:
        self._sheets = sheets
        self.visible = {name: visible for name, (visible, _) in sheets.items()}

    def rows(self, name: str) -> list[list[Cell]]:
        return self._sheets[name][1]


def _read_xls(content: bytes) -> _Sheets:
    import xlrd

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return to_cell(bool(cell.value))
        known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        style = known and known.format_str
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):  # any number can be formatted as a date
                date = xlrd.xldate_as_datetime(cell.value, book.datemode)
                return _duration(cell.value, style) or to_cell(date)
            return "#VALUE!"
        return to_cell(cell.value, style)

    book: Any = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True
    )
    sheets: _Sheets = {}
    for sheet in book:
        rows, width = [], 0
        for index in range(sheet.nrows):
            if used := len(bytes(sheet.row_types(index)).rstrip(b"\0\6")):  # empty or formatted
                check_extent(index + 1, width := max(width, used))
            rows.append([read(sheet.cell(index, column)) for column in range(used)])
        sheets[sheet.name] = sheet.visibility == 0, rows
        book.unload_sheet(sheet.name)
    return sheets


def _read_ods_or_xlsb(content: bytes, is_ods: bool) -> _Sheets:
    """Their reader gives values without their formats."""
    import python_calamine as calamine

    def read(value: object) -> Cell:
        if is_ods and isinstance(value, str) and (time := _ODS_DURATION.fullmatch(value)):
            seconds = int(time[2]) * 3600 + int(time[3]) * 60 + float(time[4])
            return _clock(-seconds if time[1] else seconds)
        # Excel counts days from 1900, so a time of 24 hours or more arrives as a date.
        if not is_ods and isinstance(value, datetime.date) and value.year <= 1900:
            return _duration(_to_days(value), "h:mm")
        return to_cell(value)

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: _Sheets = {}
    for sheet in book.sheets_metadata:
        if sheet.typ == calamine.SheetTypeEnum.WorkSheet:
            values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            rows = [list(map(read, row)) for row in values]
            sheets[sheet.name] = sheet.visible == calamine.SheetVisibleEnum.Visible, rows
    return sheets


def _format(cell: ReadOnlyCell) -> str | None:
    """Return a cell's number format. Some programs refer to one that they never wrote."""
    with suppress(IndexError):
        return cell.number_format
    return None


def _duration(days: float, date_format: str | None) -> str:
    """Return a time as text, or "" for a date. A number beyond 10,000 days is always a date."""
    codes = re.sub(r"\[[^]]{3,}]", "", _FORMAT_LITERAL.sub("", date_format or "")).lower()
    is_time = re.search(r"[hs]|\[m", codes) and not re.search("[dy]", codes)
    return _clock(round(days * 86400, 3)) if is_time and abs(days) < 10_000 else ""


def _clock(seconds: float) -> str:
    minutes, micro = divmod(round(abs(seconds) * 10**6), 60 * 10**6)
    text = f"{minutes // 60:02}:{minutes % 60:02}:{micro / 10**6:09.6f}".rstrip("0").rstrip(".")
    return f"-{text}" if seconds < 0 else text


def to_cell(value: object, number_format: str | None = None) -> Cell:
    """Return a value as a spreadsheet displays it, and a time or duration as "HH:MM:SS"."""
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
    if isinstance(value, datetime.time):
        return _clock(
            value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
        )
    if isinstance(value, datetime.timedelta):
        return _clock(value.total_seconds())
    return clean(str(value)).strip()
