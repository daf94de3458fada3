"""Measure a zipped workbook's sheets before a library spends time and memory on their cells."""

import re

from openpyxl.utils import column_index_from_string

from wmwssp_widgets.reading.limits import check_extent


def check_sheets(parts: dict[str, bytes]) -> None:
    """Refuse a workbook if the values of any of its sheets reach beyond the limits."""
    for name, part in parts.items():
        if name == "content.xml":
            for sheet in re.split(rb"<table:table\s", part)[1:]:
                _check_ods(sheet)
        elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            _check_xlsx(part)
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


def _check_xlsx(xml: bytes) -> None:
    rows = width = 0
    for row in re.finditer(rb'(?s)<row\b(?:[^>]*? r="(\d+)")?(.*?)(?=<row\b|\Z)', xml):
        rows = int(row[1] or rows + 1)
        # A row and a cell need not state their position.
        if cells := row[2][: max(0, row[2].rfind(b"</v>"), row[2].rfind(b"</is>"))]:
            last = re.search(rb' r="([A-Z]+)', cells[cells.rfind(b"<c ") :])
            columns = column_index_from_string(last[1].decode()) if last else cells.count(b"<c")
            check_extent(rows, width := max(width, columns))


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
