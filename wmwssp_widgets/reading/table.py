"""From a user's file to a DataFrame."""

import os
import re
from collections.abc import Callable, Sequence
from typing import BinaryIO

import pandas as pd

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading import numbers, structure
from wmwssp_widgets.reading.decoding import decode
from wmwssp_widgets.reading.delimited import split_text
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES, check_size
from wmwssp_widgets.reading.numbers import Cell, quote
from wmwssp_widgets.reading.structure import Row
from wmwssp_widgets.reading.workbook import is_workbook, list_sheets, read_sheet

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO

# Cells that stand for a number without being one: "64 (80%)", or a formula with no result.
_IN_PLACE_OF_NUMBER = re.compile(r"\d+ ?\([\d.,]+ ?%?\)|=[A-Z(].+")


def read_table(
    source: Source,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> pd.DataFrame:
    """Read a table from a CSV, TSV, text or Excel file, as people save them.

    Titles, empty rows, footnotes and rows of totals are skipped. Each option is detected by
    default; give it to settle what the file leaves open.

    Args:
        source: A path, bytes or a binary file. The content decides the format, not the name.
        sheet: A workbook's sheet, by name or counted from 0; else the one with the most numbers.
        decimal: The decimal mark, "." or ",".
        delimiter: The character between the cells of a text file; " " for aligned columns.
        encoding: The encoding of a text file, such as "cp1251".
        header: Whether the table has a row of column names.

    Returns:
        A DataFrame. Columns of numbers are floats, with NaN for missing values; "85%" is 85. A
        column that mixes numbers with other entries ("<0.5") or has ambiguous ones ("1,234")
        keeps its text. `attrs["notes"]` lists such columns, and all that was assumed or skipped.

    Raises:
        InputError: The file is damaged, too large or ambiguous, or no column can be used.

    >>> table = wmw.read_table(b"Kidney weights\\n\\nplacebo;drug\\n6,62;6,92\\n6,65;NA\\n")
    >>> table
       placebo  drug
    0     6.62  6.92
    1     6.65   NaN
    >>> table.attrs["notes"]
    ['1 row above the table was skipped, beginning with "Kidney weights".']
    """
    numbers.check_decimal(decimal)
    if header is not None and not isinstance(header, bool):
        raise InputError(f"header={header!r} is not allowed. Use True, False or None.")
    content = _load(source)
    notes: list[str] = []
    rows: Sequence[Row]
    if is_workbook(content):
        rows, delimiter = read_sheet(content, sheet, notes), None
    elif sheet not in (None, 0):
        raise InputError(f"sheet={sheet!r} was given, but a text file has no sheets. Leave it out.")
    else:
        rows, delimiter = split_text(decode(content, encoding, notes), delimiter, decimal, notes)
    columns, locate = _find_columns(rows, header, delimiter, notes)
    return _convert(columns, locate, decimal, delimiter, notes)


def sheet_names(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets, or none for a text file."""
    content = _load(content)
    return list_sheets(content) if is_workbook(content) else []


def _load(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                source = file.read(MAX_FILE_BYTES + 1)
        elif hasattr(source, "read"):
            source = source.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file {quote(str(source))} cannot be read: "
            f"{getattr(error, 'strerror', None) or error}. Check its path."
        ) from error
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(
            "source must be a path, bytes or a file opened in binary mode, "
            f"not {type(source).__name__}."
        )
    check_size(len(source))
    return bytes(source)


def _find_columns(
    raw: Sequence[Row], header: bool | None, delimiter: str | None, notes: list[str]
) -> tuple[dict[str, Row], Callable[[int], str]]:
    """Return the cells of data under each column's name, and a way to word a cell's place."""
    top = next((index for index, row in enumerate(raw) if structure.filled(row)), None)
    if top is None:
        raise InputError("The file or sheet is empty. Choose one that holds the data.")
    raw = raw[top:]
    numbered = [row[0] for row in raw[1:3] if len(row) == 2] == ["1", "2"]
    if numbered and delimiter in (" ", "\t") and len(raw[0]) == 1 and numbers.is_word(raw[0][0]):
        raw = [["", *raw[0]], *raw[1:]]  # R writes no heading above its row names
    width = max(map(len, raw))
    used = [i for i in range(width) if any(i < len(row) and row[i] != "" for row in raw)]
    rows: list[Row] = [[row[i] if i < len(row) else "" for i in used] for row in raw]

    headings, start = structure.find_header(rows, header)
    end = start + structure.find_end(rows[start:], notes)
    kept = [index for index in range(start, end) if rows[index].count("") < len(used)]
    if not kept:
        raise InputError(
            "The table has headings but no data. If its first row is data, give header=False."
        )
    notes += _header_notes(rows, headings, start, top)
    if headings and delimiter:
        named = max(len(raw[index]) for index in headings)
        longer = [index for index in kept if structure.filled(raw[index][named:])]
        if longer and _has_row_names([raw[index] for index in kept], named, delimiter):
            notes.append("The first column has no heading and was read as row names.")
            rows[headings[-1]] = [["", *raw[headings[-1]]][index] for index in used]
        elif longer and delimiter == ",":
            raise InputError(
                f"Row {top + longer[0] + 1} has more cells than there are headings, perhaps "
                "because of a comma within a number or a text. Put that cell in quotation marks, "
                "or add the missing heading."
            )

    if len(used) == 1:  # here an empty row is an empty cell
        kept = list(range(kept[0], end))
    elif empty := end - kept[0] - len(kept):
        notes.append(f"Skipped {_rows(empty)} without any entry between the data.")
    data = [rows[index] for index in kept]
    if not headings and header is None:
        if samples := _samples_in_rows(data):
            notes.append("No column names were found, so each row was read as a column of values.")
            return samples, lambda index: f"Value {index + 1}"
        notes.append("No row of column names was found, so the first row was read as data.")

    # A column that held only a title or the word "Total" is no part of the table.
    levels = [rows[index] for index in headings]
    main = min(levels, key=lambda row: row.count(""), default=data[0])
    cells = {i: c for i, c in enumerate(zip(*data, strict=True)) if main[i] != "" or set(c) != {""}}
    names = structure.column_names([[row[i] for i in cells] for row in levels], len(cells))
    return dict(zip(names, cells.values(), strict=True)), lambda i: f"Row {top + kept[i] + 1}"


def _header_notes(rows: Sequence[Row], headings: list[int], start: int, top: int) -> list[str]:
    notes = []
    if titles := list(filter(None, map(structure.filled, rows[: min(headings, default=start)]))):
        notes.append(
            f"{_rows(len(titles))} above the table {'was' if len(titles) == 1 else 'were'} "
            f"skipped, beginning with {quote(titles[0][0])}."
        )
    if len(headings) > 1:
        notes.append(f"Rows {top + headings[0] + 1} to {top + start} were read as headings.")
    return notes


def _samples_in_rows(data: Sequence[Row]) -> dict[str, Row] | None:
    """Return the rows as columns if there is only one, or each is a name and many values."""
    if len(data) > 10 or any(sum(map(numbers.is_number, row)) <= max(2, len(data)) for row in data):
        return None
    if all(numbers.is_heading(row[0]) for row in data):
        names = structure.column_names([[row[0] for row in data]], len(data))
        return {name: row[1:] for name, row in zip(names, data, strict=True)}
    return {"Column 1": data[0]} if len(data) == 1 else None


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"


def _has_row_names(data: Sequence[Row], named: int, delimiter: str) -> bool:
    """Tell whether R's write.table left the first column without a heading."""
    if any(len(row) != named + 1 for row in data):
        return False
    first = [numbers.as_text(row[0]) for row in data]
    if delimiter == "," and all(numbers.as_text(row[-1]).isdigit() for row in data):
        return False  # these may be the halves of numbers with a decimal comma
    return len(set(first)) == len(first) and all(
        name.isdigit() or numbers.is_word(name) for name in first
    )


def _convert(
    columns: dict[str, Row],
    locate: Callable[[int], str],
    decimal: str | None,
    delimiter: str | None,
    notes: list[str],
) -> pd.DataFrame:
    """Build the table. Its `attrs` keep what the cells showed and their values do not."""
    distinct = {name: list(dict.fromkeys(cells)) for name, cells in columns.items()}
    shown = {name: numbers.shown_decimal(cells) for name, cells in distinct.items()}
    marks = {
        mark
        for name, mark in shown.items()
        if mark and not any(map(numbers.is_word, distinct[name][:100]))
    }
    data: dict[str, object] = {}
    problems: dict[str, str] = {}
    for name, cells in columns.items():
        if _holds_numbers(distinct[name]):

            def place(index: int, name: str = name) -> str:
                return f"{locate(index)}, column {quote(name)}"

            mark = (
                decimal or shown[name] or _borrow_decimal(distinct[name], marks, delimiter, notes)
            )
            try:
                data[name] = numbers.to_numbers(cells, place, mark, distrust_point=delimiter == ";")
                continue
            except InputError as error:
                problems[name] = str(error)
                notes.append(f"Column {quote(name)} was kept as text. {error}")
        labels = {cell: _label(cell) for cell in distinct[name]}
        data[name] = pd.Series([labels[cell] for cell in cells])
    if len(problems) == len(columns):
        raise InputError(next(iter(problems.values())))

    table = pd.DataFrame(data)
    table.attrs = {
        "notes": list(dict.fromkeys(notes)),
        "problems": problems,
        "percent": [name for name in columns if any(map(numbers.is_percent, distinct[name]))],
        "padding": {name: _padding(cells) for name, cells in columns.items() if cells[-1] == ""},
    }
    return table


def _padding(cells: Row) -> int:
    return next((count for count, cell in enumerate(reversed(cells)) if cell != ""), len(cells))


def _holds_numbers(cells: Row) -> bool:
    return all(map(numbers.is_missing, cells)) or any(
        numbers.is_number(cell) or _IN_PLACE_OF_NUMBER.fullmatch(str(cell)) for cell in cells
    )


def _borrow_decimal(
    cells: Row, marks: set[str], delimiter: str | None, notes: list[str]
) -> str | None:
    """Return the decimal mark that the rest of the file implies for a column that shows none."""
    doubtful = next(filter(numbers.is_ambiguous, cells), None)
    if doubtful is None:
        return None
    has_comma = any("," in str(cell) for cell in cells)
    if len(marks) == 1:
        (mark,), reason = marks, "other columns have"
    elif delimiter == ";" and has_comma and not any("." in str(cell)[1:] for cell in cells):
        mark, reason = ",", "files with semicolons have"
    elif delimiter == "," and not has_comma:
        return "."
    else:
        return None
    if has_comma or mark == "," or delimiter == ";":
        notes.append(
            f"{quote(doubtful)} was read as {numbers.to_number(doubtful, mark):g}, "
            f"since {reason} a decimal {'comma' if mark == ',' else 'point'}."
        )
    return mark


def _label(cell: Cell) -> str | None:
    if numbers.is_missing(cell, among_numbers=False):
        return None
    return " ".join(numbers.as_text(cell).split())
