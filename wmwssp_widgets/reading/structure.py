"""Where in a sheet the table is: titles, headings, data, and the rows below them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.numbers import (
    Cell,
    Row,
    as_text,
    is_duration,
    is_heading,
    is_missing,
    is_number,
    is_printed_table,
    is_word,
    quote,
    to_number,
)

_SAMPLE_ROWS = 200
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-:]+|%|units?|°[CF]|mmHg|years?|months?|weeks?|days?|points?|min|h"
    r"|[kdcmµμunp]?(g|l|L|m|s|mol|U|IU)(/\w+)*"
)
_KINDS_OF_ANSWER = ("Response", "Open-Ended Response")
_FOOTNOTE = re.compile(r"(#|\*+|†) ?[^\W\d]+ |(source|notes?|quelle|anmerkung)\w*:", re.IGNORECASE)


def filled(row: Row) -> list[Cell]:
    """Return the cells of a row that are not empty."""
    return [cell for cell in row if cell != ""]


def find_header(rows: Sequence[Row], header: bool | None) -> tuple[list[int], int]:
    """Return the indices of the heading rows, and that of the first row below them.

    The rows are equally long, and the first is not empty.
    """
    rows = rows[:_SAMPLE_ROWS]
    lower = [row for row in rows if filled(row)]
    lower = lower[len(lower) // 2 :]
    numeric = [
        index
        for index, column in enumerate(zip(*lower, strict=True))
        if sum(map(_is_value, column))
        >= max(1, sum(is_word(c) and not _is_value(c) for c in column))
    ]
    start = _skip_preamble(rows, numeric)
    if header is False:
        return [], start
    for index in range(start + 1, min(start + 5, len(rows))):
        if any(str(cell).startswith('{"ImportId"') for cell in rows[index]):
            return [start], index + 1  # Qualtrics: names, questions, and their codes
    if any(cell in _KINDS_OF_ANSWER for row in rows[start + 1 : start + 2] for cell in row):
        named_twice = all(cell == "" or is_heading(cell) for cell in rows[start + 1])
        if named_twice and rows[start + 1][0] == "":
            return [start], start + 2  # SurveyMonkey: questions, and the kinds of their answers
    if not numeric:
        repeats = all(column[0] in column[1:] for column in zip(*rows[start:], strict=True))
        return ([], start) if repeats and not header else ([start], start + 1)

    first = next((i for i in range(start, len(rows)) if _has_number(rows[i], numeric)), start)
    above = [i for i in range(start, first) if filled(rows[i])]
    names = [i for i in above if _names_columns(rows[i], numeric)]
    if not names:
        top = above[0] if above else first
        is_header = header or _names_categories(rows[top:], numeric)
        return ([top], top + 1) if is_header else ([], start)
    # Of several rows of text, the fullest names the columns. Those above it name groups of
    # columns, and the next may give units or a second level of names.
    main = max(names, key=lambda i: (len(filled(rows[i])), filled(rows[i])[-1] == rows[i][-1]))
    chosen = [main - 1, main] if main - 1 in above else [main]
    if main + 1 in above and _continues_header(rows[main + 1], numeric):
        chosen.append(main + 1)
    return chosen, chosen[-1] + 1


def column_names(headings: Sequence[Row], width: int) -> list[str]:
    """Return a distinct name for each column, from up to three rows of headings."""
    levels = [[" ".join(as_text(cell).split()) for cell in row] for row in headings]
    if len(levels) > 1 and all(_UNIT.fullmatch(name) for name in levels[-1] if name):
        levels.pop()
    names = levels.pop() if levels else [""] * width
    if levels:
        names = [name or upper for name, upper in zip(names, levels[-1], strict=True)]
        if len(set(filled(names))) < len(filled(names)):
            group = ""  # a merged cell names every column up to the next one
            for index, upper in enumerate(levels[-1]):
                group = upper or group
                if group != names[index]:
                    names[index] = f"{group} {names[index]}".strip()
    distinct: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        name = name or f"Column {number}"
        while name in distinct:
            name = f"{name} ({number})"
        distinct[name] = None
    return list(distinct)


def find_end(rows: Sequence[Row], notes: list[str]) -> int:
    """Return how many rows come before the footnotes."""
    kept = [index for index, row in enumerate(rows) if row.count("") < len(row)]
    while len(kept) > 1 and _is_footnote(rows[kept[-1]], apart=kept[-1] - kept[-2] > 1):
        notes.append(f"The note {quote(filled(rows[kept.pop()])[0])} below the data was skipped.")
    return kept[-1] + 1 if kept else 0


def _skip_preamble(rows: Sequence[Row], numeric: list[int]) -> int:
    """Return the index of the first row after titles, comments and details of an export."""
    start = 0
    for index, (row, following) in enumerate(pairwise(rows)):
        cells = filled(row)
        if not cells or _is_title(row, following):
            closes_details = not cells and _names_columns(following, numeric)
            if start == index or (closes_details and _are_details(rows[start:index])):
                start = index + 1
        elif len(cells) > 2 or not is_word(cells[0]):
            break
    return start


def _is_title(row: Row, following: Row) -> bool:
    first, *others = filled(row)
    if not isinstance(first, str) or not is_word(first):
        return False
    if first.startswith("# ") and not others:
        return True
    if len(row) == 1:
        return False
    if first.endswith(":") and len(others) == 1 and len(row) > 2:
        return True
    # A lone word in a later column may head the values beside R's row names.
    heads_values = row[0] == "" and not all(map(is_word, filled(following)))
    return not others and not heads_values and (is_heading(first) or len(first.split()) > 2)


def _are_details(rows: Sequence[Row]) -> bool:
    """Tell whether rows are pairs like "Exported, 2024-05-01", rather than another table."""
    return sum(any(map(is_number, row)) for row in rows) <= max(1, len(rows) // 2)


def _has_number(row: Row, numeric: list[int]) -> bool:
    return any(_is_value(row[index]) for index in numeric)


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or is_duration(cell)


def _names_columns(row: Row, numeric: list[int]) -> bool:
    if numeric == [0] and row[0] == "":  # R's row names beside columns of text
        return any(map(is_heading, row))
    words = [row[index] for index in numeric if is_word(row[index])]
    return not _has_number(row, numeric) and (len(words) > 1 or any(map(is_heading, words)))


def _continues_header(row: Row, numeric: list[int]) -> bool:
    cells = filled(row)
    if all(_UNIT.fullmatch(as_text(cell)) for cell in cells):
        return len(cells) > 1 or len(row) == 1 or row[0] == "" or len(numeric) > 1
    telling = len(numeric) > 1 or str(row[numeric[0]]).endswith("?")
    telling = telling or any(vocabulary.GROUPING.fullmatch(str(cell)) for cell in cells[:1])
    return telling and all(is_heading(row[index]) for index in numeric)


def _names_categories(rows: Sequence[Row], numeric: list[int]) -> bool:
    """Tell whether a first row with numbers is a heading, as in "group, 0, 1, 2, 3+"."""
    top, *body = (row for row in rows if filled(row))
    if not body:
        return False
    scores = [to_number(top[index], ".") for index in numeric if not is_word(top[index])]
    corner = as_text(top[0])
    if None in scores or scores != sorted(set(scores), key=lambda score: score or 0):
        return False
    hints = (vocabulary.GROUPING, vocabulary.OUTCOME, vocabulary.IDENTIFIER)
    if any(words.fullmatch(corner) for words in hints):
        return all(row[0] != corner for row in body)
    if not corner and all(is_word(row[0]) for row in body):
        return True
    if len(body) == 1 and is_printed_table(top, body[0]):
        return True
    counts_up = any(scores == list(range(low, low + len(scores))) for low in (0, 1))
    wide = len(scores) > 2 and len(body) < len(numeric)
    return counts_up and wide and not vocabulary.REFERENCE.search(corner)


def _is_footnote(row: Row, *, apart: bool) -> bool:
    first, *others = filled(row)
    if others or not isinstance(first, str) or is_missing(first):
        return False
    return bool(_FOOTNOTE.match(first)) or (apart and len(row) > 1 and len(first.split()) > 2)
