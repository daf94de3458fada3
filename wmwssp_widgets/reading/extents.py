"""Measure a zipped workbook's sheets before a library spends time and memory on their cells."""

import re

from openpyxl.utils import column_index_from_string, get_column_letter

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_ROWS, check_extent

_FIRST_ROWS = 20


def check_sheets(parts: dict[str, bytes]) -> None:
    """Refuse an .ods or .xlsb workbook if the values of any sheet reach beyond the limits."""
    for name, part in parts.items():
        if name == "content.xml":
            for sheet in re.split(rb"<table:table\s", part)[1:]:
                _check_ods(sheet)
        elif re.fullmatch(r"xl/worksheets/(?!binaryIndex)[^/]+\.bin", name):
            _check_xlsb(part)


def _check_ods(xml: bytes) -> None:
    rows = columns = width = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)(?![\w-])([^>]*)", xml):
        repeated = re.search(rb"-repeated=.(\d+)", tag[2])
        count = int(repeated[1]) if repeated else 1
        rows, columns = (rows + count, 0) if tag[1] == b"row" else (rows, columns + count)
        if b"value" in tag[2]:
            check_extent(rows, width := max(width, columns))


def shortened(xml: bytes) -> bytes:
    """Cut an .xlsx sheet beyond the limits down to its first rows and the cell that is too far.

    Reading that sheet is then refused at once, while the workbook's other sheets can be read.
    """
    rows = width = start = 0
    for row in re.finditer(rb'(?s)<row\b(?:[^>]*? r="(\d+)")?(.*?)(?=<row\b|\Z)', xml):
        start = row.start() if rows < _FIRST_ROWS else start
        rows = int(row[1] or rows + 1)  # a row and a cell need not state their position
        if cells := row[2][: max(0, row[2].rfind(b"</v>"), row[2].rfind(b"</is>"))]:
            last = re.search(rb' r="([A-Z]+)', cells[cells.rfind(b"<c ") :])
            columns = column_index_from_string(last[1].decode()) if last else cells.count(b"<c")
            try:
                check_extent(rows, width := max(width, columns))
            except InputError:
                rows, letters = min(rows, MAX_ROWS + 1), get_column_letter(min(width, 2**14))
                far = f'<row r="{rows}"><c r="{letters}{rows}"><v>0</v></c></row>'
                return xml[:start] + far.encode() + xml[xml.rfind(b"</sheetData>") :]
    return xml


def _check_xlsb(records: bytes) -> None:
    # A record has a kind and a size, both in groups of 7 bits, and then its fields.
    head = re.compile(rb"(?s)([\x80-\xff]?.)([\x80-\xff]{0,3}.)(.{4})")
    position = rows = width = 0
    while record := head.match(records, position):
        kind, index = record[1][0], int.from_bytes(record[3], "little")
        if kind == 0:  # a row
            rows = index + 1
        elif 2 <= kind <= 11:  # a cell with a value
            check_extent(rows, width := max(width, index + 1))
        position = record.end(2) + sum((b & 127) << 7 * i for i, b in enumerate(record[2]))
