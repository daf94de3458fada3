"""The pattern in what a table calls its rows, and the labels that break it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from wmwssp_widgets.reading.numbers import Cell, Row, as_text, is_duration, is_heading, is_word
from wmwssp_widgets.reading.vocabulary import AMBIGUOUS, statistic_named

LABEL_COLUMNS, MOST_ODD = 3, 60


def odd_labels(rows: Sequence[Row]) -> dict[int, str]:
    """Return the labels that break the pattern of one of the first columns, by their rows."""
    odd: dict[int, str] = {}
    for j, column in enumerate(zip(*(row[:LABEL_COLUMNS] for row in rows), strict=True)):
        for found in (
            _statistics_among_names(column, first=j == 0),
            _words_among_ids(column, j == 0),
        ):
            if len(found) <= min(MOST_ODD, len(rows) - 2):
                odd |= {i: as_text(column[i]) for i in found if not odd.get(i)}
    return odd


def is_stranger(rows: Sequence[Row], i: int) -> bool:
    """Tell whether a row has no id or score that goes on from above, and no other row's word."""
    first, above = as_text(rows[i][0]), as_text(rows[i - 1][0])
    if first.isdecimal() and above.isdecimal() and int(first) == int(above) + 1:
        return False
    words = {as_text(c) for c in rows[i] if is_word(c) and not is_duration(c)}
    others = (row for k, row in enumerate(rows) if k != i)
    return not re.search(r"\d", "".join(words)) and all(map(words.isdisjoint, others))


def _statistics_among_names(column: Row, first: bool) -> list[int]:
    """Return the rows that are called "Mean" or the like, but not those of a subject called Max."""
    times = Counter(column)
    names: dict[Cell, str] = {
        cell: statistic_named(cell, whole=not first) for cell in times if isinstance(cell, str)
    }
    groups = sum(n > 1 for cell, n in times.items() if not names.get(cell) and cell != "")
    # A label comes once for each group at most: more often, it names a group or an outcome.
    is_named = [bool(names.get(cell)) and times[cell] <= max(1, groups) for cell in column]
    found = []
    for named, indices in groupby(range(len(column)), is_named.__getitem__):
        run = list(indices)
        # Among names that all differ, "average" between "poor" and "good" is one of them.
        if named and (groups or run[0] == 0 or run[-1] == len(column) - 1):
            together = len({column[i] for i in run if names[str(column[i])] != "total"}) > 1
            found += [i for i in run if together or not _may_be_a_name(str(column[i]), times)]
    return found if first or not groups or len(found) > 1 else []


def _may_be_a_name(label: str, labels: Iterable[Cell]) -> bool:
    """Tell whether a statistic's label could be a name. "Q1" can be one only beside "Q2"."""
    if re.fullmatch(r"[PpQq]\d+", label):
        return sum(bool(re.fullmatch(rf"{label[0]}\d+", str(other))) for other in labels) > 1
    return bool(AMBIGUOUS.fullmatch(label))


def _words_among_ids(column: Row, first: bool) -> list[int]:
    """Return the rows with a word, or at the end with nothing, where the others have an id."""
    distinct: set[Cell] = set(column)
    words = {cell for cell in distinct if not re.search(r"\d", str(cell)) and is_heading(cell)}
    ids = [as_text(cell) for cell in column if cell != "" and cell not in words]
    found = [i for i, cell in enumerate(column) if cell in words]
    if not ids:  # the first column may be empty but for the labels below the data
        return found if first and found and found[0] == len(column) - len(found) else []
    if first and len(ids) > 4 and column[-1] == "" and any(column[-5:]):
        found += range(max(i for i, c in enumerate(column) if c != "") + 1, len(column))
    if not found or sum(not statistic_named(str(word)) for word in words) >= len(ids):
        return []
    if all(map(str.isdecimal, ids)):
        in_sequence = len(ids) > 1 and np.mean(np.diff(np.array(ids, dtype=float)) == 1) > 0.7
        return found if in_sequence else []
    shapes = {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", name)) for name in ids}
    alike = len(set(ids)) == len(ids) > 2 and len(shapes) == 1 and is_heading(ids[0])
    # Of random codes, some have no digit by chance.
    are_codes = len({len(str(column[i])) for i in found} | set(map(len, ids))) == 1
    return found if alike and not (are_codes and "".join(map(str, words)).isascii()) else []
