"""From text to rows of cells: which character separates them, and where."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice, pairwise

from wmwssp_widgets.compute.common.messages import InputError, Phrase
from wmwssp_widgets.reading.limits import check_extent
from wmwssp_widgets.reading.numbers import is_duration, is_number, is_word, quote, to_number

_SAMPLE_LINES = 200
_MAX_TITLE_LINES = 10
_DECLARATION = re.compile(r'"?sep=(.)"?[;,\t]*\n')
_QUOTED = re.compile(r'"[^"]*"')
_DITTO = re.compile(r'(?<![^\n\t,;|])"(?![^\n\t,;|])')
_ONE_COLUMN = "\x1f"


def split_text(
    text: str, delimiter: str | None, decimal: str | None, notes: list[str]
) -> tuple[list[list[str]], str]:
    """Return the rows of a text table and its delimiter, which is " " for aligned columns."""
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n'
    ):
        raise InputError(
            f"delimiter={delimiter!r} cannot separate columns.",
            "Use one character, such as ',', ';', '\\t' or ' '.",
            argument="delimiter",
        )
    check_extent(text.count("\n"), 1)
    if text.count('"') == len(_DITTO.findall(text)):  # these quote nothing
        text = text.replace('"', "〃")
    if declared := _DECLARATION.match(text):
        delimiter, text = delimiter or declared[1].strip('"'), text[declared.end() - 1 :]
    delimiter = delimiter or _detect(text, decimal, notes)
    rows = _split_aligned(text.split("\n")) if delimiter == " " else _split(text, delimiter)
    return rows, delimiter


def _split(text: str, delimiter: str) -> list[list[str]]:
    # The sentinel ends up inside a cell if a quotation mark is never closed.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    width = 0
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            if len(row) > width or len(rows) % 1000 == 0:
                width = max(width, len(row))
                check_extent(len(rows) - 2, width)
        check_extent(len(rows) - 2, width)
        if rows.pop() == ["\0"]:
            return rows
    except csv.Error:
        pass
    raise InputError(
        f"Row {len(rows) + 1} has a quotation mark that is never closed, or a cell too long for "
        "a table.",
        "Correct that row.",
    )


def _detect(text: str, decimal: str | None, notes: list[str]) -> str:
    sample = _QUOTED.sub('""', text[:200_000]).split("\n")
    lines = [line[:2000] for line in islice(filter(str.strip, sample), _SAMPLE_LINES)]
    # Lines with a comma that cannot be part of a number.
    listed = [
        line
        for line in lines
        if any(
            "," in word and (word.endswith(",") or not (is_number(word) or is_duration(word)))
            for word in re.split(r"[\s;|]", line)
        )
    ]
    best = max("\t;|", key=lambda mark: _score(lines, mark))
    repeated = sum(best in line for line in lines) >= min(2, len(lines))
    if repeated and _score(lines, best) >= _score(listed, ","):
        return best
    bare = any(re.search(r",(?! )", line) for line in listed)
    if (bare and sum("," in line for line in lines) > 1) or 2 * len(listed) > len(lines):
        return ","
    if _is_aligned(lines):
        return " "
    return _comma_or_one_column([line.strip() for line in lines], decimal, notes)


def _score(lines: Iterable[str], delimiter: str) -> int:
    """Count the lines that a delimiter splits and the numbers that it sets free."""
    return sum(
        1 + sum(is_number(cell.strip()) for cell in line.split(delimiter))
        for line in lines
        if delimiter in line
    )


def _is_aligned(lines: list[str]) -> bool:
    """Tell whether spaces separate columns, and not the words or thousands of one column."""
    stripped = [line.strip() for line in lines]
    spaced = [
        line
        for line in stripped
        if " " in line.removesuffix(" %")
        and ("  " in line or '"" ' in line or any(map(is_number, line.split())))
    ]
    if not spaced:
        return False
    numeric = [line for line in spaced if not any(map(is_word, line.split()))]
    if numeric and all(map(is_number, numeric)):
        return _parts_columns(stripped, numeric[0])
    if len(numeric) > 1 or any("  " in line for line in numeric):
        return True
    # "Grade 1" under a heading of one word is a label.
    labels = " " not in stripped[0] and not any("  " in line or '"' in line for line in spaced)
    return 2 * len(spaced) >= len(lines) and not labels


def _parts_columns(lines: list[str], example: str) -> bool:
    """Settle whether lines like "1 234" are one column or two."""
    values = [line for line in lines if is_number(line)]
    headings = lines[: lines.index(values[0])]
    if " " not in values[0] or any(" " not in a and " " in b for a, b in pairwise(values)):
        return False
    if not headings:
        raise InputError(
            f"{quote(example)} could be one number or two columns.",
            Phrase(
                "Give delimiter=' ' for two columns, or remove the spaces within numbers.",
                "Put a heading above each column, or remove the spaces within numbers.",
            ),
        )
    return len(headings[-1].split()) > 1 and all(" " in line for line in values)


def _comma_or_one_column(lines: list[str], decimal: str | None, notes: list[str]) -> str:
    """Settle whether lines like "6,62" are one column or two."""
    joined = [line for line in lines if "," in line and is_number(line)]
    if not joined or decimal == ",":
        return _ONE_COLUMN
    if decimal == ".":
        return "," if any(to_number(line, ".") is None for line in joined) else _ONE_COLUMN
    headings = list(filter(is_word, lines[: lines.index(joined[0])]))
    if headings and "," not in headings[-1]:
        notes.append("There is one heading, so commas were read as part of the numbers.")
        return _ONE_COLUMN
    raise InputError(
        f"{quote(joined[0])} could be one number or two columns.",
        Phrase(
            "Choose the decimal mark: decimal=',' for one column, decimal='.' for two.",
            "choose a comma for one column, or a point for two.",
            "decimal",
        ),
    )


def _split_aligned(lines: list[str]) -> list[list[str]]:
    """Split columns that spaces separate, below any lines of title."""
    check_extent(1, max(len(line.split(maxsplit=10**4)) for line in lines))
    for start in range(min(_MAX_TITLE_LINES, len(lines))):
        table = lines[start:]
        for pattern in (r'"[^"]*"|\S+(?: \S+)*', r'"[^"]*"|\S+', None):
            rows = _split_evenly(table, pattern) if pattern else _split_at_gutters(table)
            if rows:
                return [[line.strip()] for line in lines[:start]] + rows
        words = lines[start].split()
        if words and not any(map(is_word, words[1:] or words)):
            break
    raise InputError(
        "The rows have different numbers of cells, and the spaces between them do not show "
        "which column each is in.",
        "Write NA in the empty cells, or save the table as CSV.",
    )


def _split_evenly(lines: list[str], pattern: str) -> list[list[str]] | None:
    """Return the rows if all are equally long; the first may lack a name for R's row names."""
    cells = re.compile(pattern).findall
    rows = [[cell.strip('"') for cell in cells(line)] for line in lines]
    widths = [len(row) for row in rows if row]
    if not widths or widths[-1] < 2 or len(set(widths[1:])) > 1:
        return None
    first = next(row for row in rows if row)
    if any(map(_holds_several, first)) or any(map(_holds_several, rows[len(rows) // 2])):
        return None
    unnamed = len(first) == widths[-1] - 1 and all(map(is_word, first))
    fused = unnamed and " " in "".join(first) and '"' not in "".join(lines[:_MAX_TITLE_LINES])
    return rows if len(first) == widths[-1] or (unnamed and not fused) else None


def _split_at_gutters(lines: list[str]) -> list[list[str]] | None:
    """Return the rows if blank strips run down the whole table and part all its numbers."""
    inked = {index for line in set(lines) for index, char in enumerate(line) if char != " "}
    starts = sorted(index for index in inked if index - 1 not in inked)
    # A strip of one space with no heading above the next word lies within a label.
    top = next(filter(str.strip, lines), "")
    ends = [*starts[1:], None]
    starts = [
        start
        for start, end in zip(starts, ends, strict=False)
        if start - 2 not in inked or top[start:end].strip()
    ]
    if len(starts) < 2:
        return None
    check_extent(len(lines), len(starts))
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    rows = [[line[start:end].strip() for start, end in spans] for line in lines]
    return None if any(_holds_several(cell) for row in rows for cell in row) else rows


def _holds_several(cell: str) -> bool:
    return " " in cell and ("  " in cell or sum(map(is_number, cell.split())) > 1)
