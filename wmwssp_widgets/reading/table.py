"""From a user's file to a DataFrame."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import BinaryIO, Self

import numpy as np
import pandas as pd

from wmwssp_widgets.compute.common.messages import InputError, Phrase, plain
from wmwssp_widgets.reading import numbers, structure
from wmwssp_widgets.reading.columns import Column, ParsedTable, Verdicts
from wmwssp_widgets.reading.decoding import decode
from wmwssp_widgets.reading.delimited import split_text
from wmwssp_widgets.reading.labels import LABEL_COLUMNS
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES, check_extent, check_size
from wmwssp_widgets.reading.numbers import Cell, Row, as_text, quote
from wmwssp_widgets.reading.statistics_files import read_statistics_file
from wmwssp_widgets.reading.summaries import Suspect, find_suspects
from wmwssp_widgets.reading.value_labels import labelled
from wmwssp_widgets.reading.workbook import is_workbook, list_sheets, read_sheet, to_cell

FileSource = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO

# Cells that stand for a number without being one: "64 (80%)", or a formula with no result.
_IN_PLACE_OF_NUMBER = re.compile(r"\d+ ?\([\d.,]+ ?%?\)|=[A-Z(].+")
_DITTO_MARKS = frozenset(['"', "〃", "''", "“", "”", "„", '-"-', "ditto"])


class _Notes(list[str]):
    """pandas copies `attrs` deeply in every operation, which is slow unless they are shared."""

    def __deepcopy__(self, memo: object) -> Self:
        return self


def read_table(
    source: FileSource,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> pd.DataFrame:
    """Read a table from a text file, a workbook, or a file of SPSS, Stata or SAS.

    Titles, empty rows, footnotes and rows that are plainly summaries are skipped. Any other row
    that looks out of place stays, with a note. Each option is detected by default; give it to
    settle what the file leaves open.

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
    parsed = parse_table(source, sheet, decimal, delimiter, encoding, header)
    problems = [column.problem for column in parsed.columns.values()]
    if all(problems):
        raise next(filter(None, problems))
    table = pd.DataFrame({name: column.shown for name, column in parsed.columns.items()})
    table.attrs["notes"] = _Notes(dict.fromkeys(parsed.notes))
    if kept := [
        quote(row.label) for row in parsed.suspects.values() if row.label not in parsed.summaries
    ]:
        table.attrs["notes"].append(
            f"These rows were kept, but may be no subjects: {', '.join(kept)}."
        )
    return table


def parse_table(
    source: FileSource | pd.DataFrame,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    verdicts: Verdicts = Verdicts(),
) -> ParsedTable:
    """Do the work of `read_table`, with what the user has said of words and rows."""
    missing = verdicts.missing
    numbers.check_decimal(decimal)
    if header is not None and not isinstance(header, bool):
        raise InputError(
            f"header={header!r} is not allowed.", "Use True, False or None.", argument="header"
        )
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, decimal, verdicts)
    content = _load(source)
    notes: list[str] = []
    rows: Sequence[Row]
    sheets: list[str] = []
    if is_workbook(content):
        (rows, sheets), delimiter = read_sheet(content, sheet, notes), None
    elif sheet not in (None, 0):
        raise InputError(
            f"sheet={sheet!r} was given, but this file has no sheets.",
            "Leave it out.",
            argument="sheet",
        )
    elif dataset := read_statistics_file(content, encoding):
        return _from_frame(dataset[0], decimal, verdicts, value_labels=dataset[1])
    else:
        rows, delimiter = split_text(decode(content, encoding, notes), delimiter, decimal, notes)
    levels, data = _find_data(rows, header, delimiter, notes)
    suspects = find_suspects(data)
    kept, summaries = _without_summaries(data, suspects, verdicts, notes)
    lines, rows = list(kept), list(kept.values())
    if turned := _samples_in_rows(levels, rows, header):
        notes.append("The values run along the rows, so each row was read as a column.")
        columns = _convert(turned, lambda i: f"Value {i + 1}", decimal, delimiter, missing, notes)
        return ParsedTable(columns, notes, data, suspects, summaries, sheets, from_rows=not levels)
    if not levels and header is None:
        notes.append("No row of column names was found, so the first row was read as data.")
    # A column that held only a title or the word "Total" is no part of the table.
    main = min(levels, key=lambda row: row.count(""), default=rows[0])
    cells = {i: c for i, c in enumerate(zip(*rows, strict=True)) if main[i] != "" or set(c) != {""}}
    names = structure.column_names([[row[i] for i in cells] for row in levels], len(cells))
    named: dict[str, Row] = dict(zip(names, cells.values(), strict=True))
    columns = _convert(named, lambda i: f"Row {lines[i]}", decimal, delimiter, missing, notes)
    return ParsedTable(columns, notes, data, suspects, summaries, sheets)


def _from_frame(
    frame: pd.DataFrame,
    decimal: str | None,
    verdicts: Verdicts,
    value_labels: Mapping[str, Mapping[float, str]] | None = None,
) -> ParsedTable:
    """Treat a DataFrame's entries like a workbook's cells, but keep its ordered categories.

    A statistics package's file comes with `value_labels`, and all its rows are subjects.
    """
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[n or "" for n in frame.index.names], allow_duplicates=True)
    if frame.empty:
        raise InputError("The table is empty.", "Choose one that holds the data.")
    check_extent(*frame.shape)
    names = structure.column_names([list(map(as_text, frame.columns))], frame.shape[1])
    entries = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    data: dict[int, Row] = {i: list(map(to_cell, row)) for i, row in enumerate(entries, 1)}
    notes: list[str] = []
    suspects = find_suspects(data) if value_labels is None else {}
    kept, summaries = _without_summaries(data, suspects, verdicts, notes)
    cells: dict[str, Row] = dict(zip(names, zip(*kept.values(), strict=True), strict=True))
    lines, missing = list(kept), verdicts.missing
    columns = _convert(cells, lambda i: f"Row {lines[i]}", decimal, None, missing, notes)
    for name, key, kind in zip(names, frame.columns, frame.dtypes, strict=True):
        if value_labels and key in value_labels and columns[name].is_numeric:
            columns[name] = labelled(columns[name], value_labels[key], missing)
        elif isinstance(kind, pd.CategoricalDtype) and kind.ordered:
            order = [as_text(to_cell(c)) for c in kind.categories if as_text(c) not in missing]
            labels = [text if text in order else None for text in map(as_text, cells[name])]
            if not (columns[name].is_numeric and kind.categories.is_monotonic_increasing):
                columns[name] = Column(name, pd.Series(pd.Categorical(labels, order, ordered=True)))
    return ParsedTable(columns, notes, data if value_labels is None else {}, suspects, summaries)


def _without_summaries(
    data: dict[int, Row], suspects: Mapping[int, Suspect], verdicts: Verdicts, notes: list[str]
) -> tuple[dict[int, Row], list[str]]:
    """Return the rows that stay, and the labels of those that are summaries, plainly or as told."""
    gone = verdicts.leaving(suspects)
    told = [label for label in verdicts.summaries if not numbers.is_number(label)]
    for line, row in data.items() if told else ():
        if named := [cell for cell in map(as_text, row[:LABEL_COLUMNS]) if cell in told]:
            gone[line] = named[0]
    if len(gone) == len(data):
        raise InputError("No row is left without the summaries.", "Name fewer of them.")
    labels = list(dict.fromkeys(gone.values()))
    if labels:
        notes.append(f"The summary rows ({', '.join(map(quote, labels))}) were skipped.")
    return {line: row for line, row in data.items() if line not in gone}, labels


def sheet_names(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets, or none for a text file."""
    content = _load(content)
    return list_sheets(content) if is_workbook(content) else []


def _load(source: FileSource) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                source = file.read(MAX_FILE_BYTES + 1)
        elif hasattr(source, "read"):
            source = source.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file {quote(str(source))} cannot be read: "
            f"{getattr(error, 'strerror', None) or error}.",
            "Check its path.",
        ) from error
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(
            "source must be a path, bytes or a file opened in binary mode, "
            f"not {type(source).__name__}."
        )
    check_size(len(source))
    return bytes(source)


def _find_data(
    raw: Sequence[Row], header: bool | None, delimiter: str | None, notes: list[str]
) -> tuple[list[Row], dict[int, Row]]:
    """Return the rows of headings, and the rows of data by their number in the file."""
    top = next((index for index, row in enumerate(raw) if structure.filled(row)), None)
    if top is None:
        raise InputError("The file or sheet is empty.", "Choose one that holds the data.")
    raw = raw[top:]
    numbered = [row[0] for row in raw[1:3] if len(row) == 2] == ["1", "2"]
    if numbered and delimiter in (" ", "\t") and len(raw[0]) == 1 and numbers.is_word(raw[0][0]):
        raw = [["", *raw[0]], *raw[1:]]  # R writes no heading above its row names
    used = sorted({i for row in raw for i, cell in enumerate(row) if cell != ""})
    rows: list[Row] = [[row[i] if i < len(row) else "" for i in used] for row in raw]

    headings, start = structure.find_header(rows, header)
    end = start + structure.find_end(rows[start:], notes)
    kept = [index for index in range(start, end) if rows[index].count("") < len(used)]
    if not kept:
        raise InputError(
            "The table has headings but no data.",
            Phrase(
                "If its first row is data, give header=False.",
                "choose “None” if its first row is data.",
                "header",
            ),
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
                "because of a comma within a number or a text.",
                "Put that cell in quotation marks, or add the missing heading.",
            )

    if len(used) == 1:  # here an empty row is an empty cell
        kept = list(range(kept[0], end))
    elif empty := end - kept[0] - len(kept):
        notes.append(f"Skipped {_rows(empty)} without any entry between the data.")
    return [rows[index] for index in headings], {top + index + 1: rows[index] for index in kept}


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


def _samples_in_rows(
    headings: Sequence[Row], data: Sequence[Row], header: bool | None
) -> dict[str, Row] | None:
    """Return the rows as columns, if there are few and each is a name and many values."""
    if len(data) > 10 or any(sum(map(numbers.is_number, row)) <= max(2, len(data)) for row in data):
        return None
    skip = 1 if all(numbers.is_heading(row[0]) for row in data) else 0
    names = structure.column_names([[row[0] if skip else "" for row in data]], len(data))
    samples = {name: row[skip:] for name, row in zip(names, data, strict=True)}
    if not headings:
        return samples if header is None and (skip or len(data) == 1) else None
    # Each group's name may head several columns, one for each subject.
    groups = _filled_on(headings[0][skip:], {""})
    sizes = Counter(groups)
    if len(sizes) > 1 and min(sizes.values()) > 2 and "" not in sizes and len(headings) == 1:
        return {"Group": groups} | samples
    return None


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"


def _has_row_names(data: Sequence[Row], named: int, delimiter: str) -> bool:
    """Tell whether R's write.table left the first column without a heading."""
    if any(len(row) != named + 1 for row in data):
        return False
    first = [as_text(row[0]) for row in data]
    if delimiter == "," and all(as_text(row[-1]).isdigit() for row in data):
        return False  # these may be the halves of numbers with a decimal comma
    return len(set(first)) == len(first) and all(
        name.isdigit() or numbers.is_word(name) for name in first
    )


def _convert(
    columns: dict[str, Row],
    locate: Callable[[int], str],
    decimal: str | None,
    delimiter: str | None,
    missing: Collection[str],
    notes: list[str],
) -> dict[str, Column]:
    """Turn each column's cells into numbers, or else into text."""
    words = {word for word in missing if not numbers.is_number(word)}
    columns = {
        name: _resolved(cells, {*missing} if any(map(numbers.is_duration, cells[:20])) else words)
        for name, cells in columns.items()
    }
    distinct = {name: list(dict.fromkeys(cells)) for name, cells in columns.items()}
    shown = {name: numbers.shown_decimal(cells) for name, cells in distinct.items()}
    marks = {
        mark
        for name, mark in shown.items()
        if mark and not any(map(numbers.is_word, distinct[name][:100]))
    }
    converted = {}
    for name, cells in columns.items():
        entries, written, problem = None, None, None
        if _holds_numbers(distinct[name]) and not _duration_problem(distinct[name], name):

            def place(index: int, name: str = name) -> str:
                return f"{locate(index)}, column {quote(name)}"

            mark = decimal or shown[name]
            mark = mark or _borrow_decimal(distinct[name], marks, delimiter, notes)
            try:
                values = numbers.to_numbers(cells, place, mark, distrust_point=delimiter == ";")
                entries = pd.Series(values)
            except InputError as error:
                problem = error
        if entries is None:
            labels = {cell: _label(cell) for cell in distinct[name]}
            entries = pd.Series([labels[cell] for cell in cells])
            if (seconds := numbers.to_seconds(cells)) is not None:
                entries, written = pd.Series(seconds), entries.mask(np.isnan(seconds))
            elif problem := problem or _duration_problem(distinct[name], name):
                kept = f"Column {quote(name)} was kept as text."
                notes.append(Phrase(f"{kept} {problem}", f"{kept} {plain(problem.problem)}"))
        percent = any(map(numbers.is_percent, distinct[name]))
        padding = next((i for i, cell in enumerate(reversed(cells)) if cell != ""), len(cells))
        converted[name] = Column(name, entries, problem, percent, padding, written)
    return converted


def _filled_on(cells: Row, marks: Collection[str]) -> Row:
    """Replace each of these marks by the cell before it."""
    filled = list(cells[:1])
    for cell in cells[1:]:
        filled.append(filled[-1] if cell in marks else cell)
    return filled


def _resolved(cells: Row, missing: set[str]) -> Row:
    """Replace ditto marks by the cell above them, and the words in `missing` by "NA"."""
    if not _DITTO_MARKS.isdisjoint(cells):
        cells = _filled_on(cells, _DITTO_MARKS)
    return ["NA" if as_text(cell) in missing else cell for cell in cells] if missing else cells


def _holds_numbers(cells: Row) -> bool:
    return all(map(numbers.is_missing, cells)) or any(
        numbers.is_number(cell) or _IN_PLACE_OF_NUMBER.fullmatch(str(cell)) for cell in cells
    )


def _duration_problem(cells: Row, name: str) -> InputError | None:
    """Say why a column could not be read, if it holds mostly durations."""
    if not any(map(numbers.is_duration, cells[:100])):
        return None
    filled = [cell for cell in cells if not numbers.is_missing(cell)]
    others = [cell for cell in filled if not numbers.is_duration(cell)]
    if 2 * len(others) > len(filled):
        return None
    if others:
        remedy = "Replace it by one, or by NA if the value is missing."
        return InputError(
            f"Column {quote(name)}: {quote(others[0])} is not a duration.",
            Phrase(remedy, "list it, or else replace it by one.", "missing"),
        )
    problem = f"Column {quote(name)} has durations with and without hours."
    return InputError(problem, "Write all as 1:05:12.")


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
    return " ".join(as_text(cell).split())
