"""The reasonable answers to each question about a table, the likeliest first.

A single answer is taken without asking, so a function here returns one only on good evidence.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from wmwssp_widgets.reading import vocabulary as words
from wmwssp_widgets.reading.columns import FEW, Column, ParsedTable
from wmwssp_widgets.reading.limits import MAX_CATEGORIES
from wmwssp_widgets.reading.numbers import could_count, is_evidently_shares, is_shares

NONE = ""  # the answer that there is no such column or group


def layouts(table: ParsedTable) -> list[str]:
    """Return the ways in which the table may hold the groups."""
    possible, evident = _frequency_layouts(table)
    if evident:
        return evident
    columns, key = table.informative, label_column(table)
    if len(columns) == 1:
        return ["long"] if _holds_groups(columns[0], table) else ["columns", *possible]
    parallel = parallel_columns(table)
    if key and not key.holds_numbers and len(parallel) > max(2, len(table)):
        numbered = all(
            re.fullmatch(r"\D+\d+", c.name) and not words.CATEGORY.match(c.name)
            for c in parallel[:3]
        )
        possible.insert(0 if numbered else len(possible), "rows")
    grouping = [column for column in columns if column.could_group]
    alike = len(parallel) > 1 and all(_alike(a, b) for a, b in pairwise(parallel))
    names = [column.name for column in parallel]
    both_named = len(names) > 1 and _any_reference(names) and any(map(_is_treatment, names))
    uneven = len(columns) == len(parallel) == 2 and any(c.padding > 1 for c in parallel)
    if both_named or uneven or (alike and _are_groups(parallel)):
        if any(column not in parallel for column in grouping):
            return ["columns", "long"] if _are_groups(parallel) else ["long", "columns"]
        return ["columns", *possible]
    if len(parallel) < 2 or any(map(_names_groups, grouping)) or (grouping and not alike):
        return [*possible, "long"]
    divided = any(column not in parallel for column in grouping)
    divided = divided and not any(map(words.UNTREATED.fullmatch, names))
    columns_first = alike and not divided and (len(parallel) == 2 or not grouping)
    return [*possible, "columns", "long"] if columns_first else [*possible, "long", "columns"]


def label_column(table: ParsedTable) -> Column | None:
    """Return the column that could name each row of a frequency table."""
    # In a short table, what look like row numbers may be scores.
    first = next(iter(table.columns.values())) if len(table) <= FEW else table.informative[0]
    texts = [
        c for c in table.informative if not c.is_numeric and not c.problem and not _is_aside(c)
    ]
    for column in (*texts[:1], table.informative[0], first):
        entries, others = column.entries.dropna(), body_columns(table, column.name)
        names_each_row = entries.is_unique and len(entries) >= len(table) - 1
        is_other = words.IDENTIFIER.fullmatch(column.name) or words.LEVEL.fullmatch(column.name)
        if not others or not names_each_row or is_other or (column.percent and column.is_numeric):
            continue
        if not column.is_numeric:
            return column
        steps = set(np.diff(entries))
        counted = all(words.COUNT.fullmatch(other.name) for other in others)
        if counted or steps in ({1}, {-1}) or (steps and words.CATEGORY.search(column.name)):
            return column
    return None


def body_columns(table: ParsedTable, key: str) -> list[Column]:
    """Return the columns of numbers beside `key`, without a column of their totals."""
    body = [c for c in table.informative if c.name != key and (c.is_numeric or c.problem)]
    for total in body[:1] + body[-1:]:
        parts = [c.entries for c in body if c is not total and c.is_numeric]
        named = words.TOTAL.match(total.name) or total.name.lower() == "n"
        if parts and total.is_numeric and named:
            sums = np.nansum(parts, axis=0)
            if np.allclose(sums, total.entries, rtol=0.02) or np.allclose(sums, 100, rtol=0.02):
                return [column for column in body if column is not total]
    return body


def parallel_columns(table: ParsedTable) -> list[Column]:
    """Return the columns that could each hold one group's outcomes."""
    columns = table.informative
    aside = [c for c in columns if words.BACKGROUND.fullmatch(c.name) or _holds_groups(c, table)]
    aside += [c for c in columns if words.statistic_named(c.name, True) and c.entries.count() < 3]
    columns = [column for column in columns if column not in aside] or columns
    numeric = [column for column in columns if column.holds_numbers]
    sharing = [c for pair in pairwise(columns) if not numeric and _alike(*pair) for c in pair]
    return numeric or list(dict.fromkeys(sharing)) or columns[:1]


def group_columns(columns: Sequence[Column], outcome_is_known: bool) -> list[str]:
    """Return the columns that may say which group a row is in."""
    grouping = [column for column in columns if column.could_group]
    if not outcome_is_known and len(columns) == 1:
        return [columns[0].name if grouping and words.GROUPING.fullmatch(columns[0].name) else NONE]
    grouping.sort(key=lambda c: (not _names_groups(c), _is_aside(c), c.is_numeric, len(c.levels)))
    evident = [column for column in grouping if _names_groups(column)]
    rivals = [column for column in grouping if not column.is_numeric or len(column.levels) < 4]
    if len(evident) == 1:
        return [evident[0].name]
    if len(rivals) == 1 and not rivals[0].is_numeric and not _is_aside(rivals[0]):
        return [rivals[0].name]
    return [*(column.name for column in grouping), NONE]


def outcome_columns(columns: Sequence[Column]) -> list[str]:
    """Return the columns that may hold the outcome. It tends to come last."""
    likely = [
        column
        for column in reversed(columns)
        if not words.BACKGROUND.fullmatch(column.name)
        and not column.holds_dates
        and not (column.could_group and words.GROUPING.fullmatch(column.name))
        and (column.holds_numbers or len(column.levels) <= 2 * FEW or column.levels[0][0].isdigit())
        and (column.entries.nunique() > 1 or len(columns) == 1)
    ]
    likely.sort(
        key=lambda c: (not words.OUTCOME.search(c.name), not c.holds_numbers, c.could_group)
    )
    likely.sort(key=lambda column: bool(words.COUNT.fullmatch(column.name)))
    return [column.name for column in likely]


def count_columns(table: ParsedTable, group: str, outcome: str) -> list[str]:
    """Return the columns that may say how many subjects a row stands for."""
    columns = table.informative
    free = [c for c in columns if c.is_numeric and c.name not in (group, outcome)]
    counts = [c for c in free if could_count(c.numbers()) or words.PERCENT.search(c.name)]
    named = [column.name for column in counts if words.COUNT.fullmatch(column.name)]
    # A tally has one row for each combination of the other columns' entries.
    for column in counts[::-1][:FEW]:
        keys = {other.name: other.entries for other in columns if other is not column}
        repeating = all(c.entries.nunique() < len(table) for c in columns if c is not column)
        if repeating and outcome in keys and not pd.DataFrame(keys).duplicated().any():
            if column.name in named and table.columns[outcome].entries.nunique() <= FEW:
                return [column.name]
            if all(other.could_group for other in columns if other is not column):
                return [column.name, NONE]
    return [*named, NONE]


def references(names: Sequence[str]) -> list[str]:
    """Return the groups that may be the reference. Of just two, one is taken."""
    # "No treatment" is a reference, and "non-standard" is none.
    untreated = [name for name in names if words.UNTREATED.search(name)]
    named = [name for name in names if words.REFERENCE.search(name)]
    named = [name for name in named if name not in untreated] or named
    ranked = sorted(names, key=lambda n: (n not in named, n not in untreated, _is_treatment(n)))
    return ranked[:1] if len(names) == 2 or len(named) == 1 else ranked


def _frequency_layouts(table: ParsedTable) -> tuple[list[str], list[str]]:
    """Return which ways round the table could be counts, and which ways it evidently is."""
    key = label_column(table)
    body = body_columns(table, key.name if key else NONE)
    others = [c for c in table.informative if c is not key and not (c.is_numeric or c.problem)]
    are_times = any(column.written is not None for column in body)
    if not body or are_times or len(table) > MAX_CATEGORIES or any(c.could_group for c in others):
        return [], []
    tallies = np.array([c.entries if c.is_numeric else np.zeros(len(table)) for c in body])
    headings, labels = [column.name for column in body], key.levels if key else []
    possible, evident = [], []
    has_ids = len(table.informative) < len(table.columns)
    if len(table) > 1 and all(could_count(tally) or is_shares(tally) for tally in tallies):
        shares = (
            all(map(is_evidently_shares, tallies)) and np.nanmax(tallies) != 1 and len(table) <= FEW
        )
        counted = all(words.COUNT.fullmatch(name) for name in headings)
        shares = shares or (body[0].percent and len(table) <= FEW and all(map(is_shares, tallies)))
        if key or shares or (table.from_rows and len(table) <= FEW):
            possible.append("counts_down")
        if key and not _any_reference(labels) and not words.GROUPING.fullmatch(key.name):
            scale = labels[:1] == ["0"] and not key.is_unnamed and _any_reference(headings)
            named = words.CATEGORY.search(key.name) and (not key.is_numeric or _are_steps(labels))
            if len(table) <= FEW and (shares or counted or scale or named or _any_level(labels)):
                evident.append("counts_down")
        elif shares and (body[0].percent or (_any_reference(headings) and not has_ids)):
            evident.append("counts_down")
    if len(body) > 1 and len(table) <= FEW and not _any_reference(headings):
        shares = all(map(is_shares, tallies.T)) and np.nanmax(tallies) != 1
        has_names = key and (not key.is_numeric or words.GROUPING.fullmatch(key.name))
        if (shares or could_count(tallies)) and (has_names or (not key and len(table) <= 2)):
            possible.append("counts_across")
            if headings[0] == "0" or _any_level(headings) or (shares and len(body) > 2):
                evident.append("counts_across")
    if _any_reference(labels) or len(body) > len(table):
        possible.reverse()
    return possible, evident


def _alike(first: Column, second: Column) -> bool:
    """Tell whether two columns could hold the same outcome."""
    if first.holds_numbers != second.holds_numbers:
        return False
    if not first.holds_numbers:
        return bool(set(first.levels) & set(second.levels))
    if first.problem or second.problem:
        return True
    a, b = first.entries, second.entries
    fewer, more = sorted([a.nunique(), b.nunique()])
    one_is_a_code = fewer == 2 and more > 3 and min(a.count(), b.count()) > 5
    return bool(a.min() <= b.max() and b.min() <= a.max()) and not one_is_a_code


def _are_groups(columns: Sequence[Column]) -> bool:
    """Tell whether columns are groups, rather than measurements of the same subjects."""
    names = [column.name for column in columns]
    lettered = all(re.fullmatch(r"[A-D]", name) or words.GROUPING.search(name) for name in names)
    unnamed = len(columns) == 2 and all(c.is_unnamed and not c.could_group for c in columns)
    return _any_reference(names) or lettered or unnamed


def _holds_groups(column: Column, table: ParsedTable) -> bool:
    """Tell whether a column is headed like "arm" or "treatment", with none like "control"."""
    headed = words.GROUPING.fullmatch(column.name) and column.could_group
    return bool(headed) and len(table.columns) > 1 and not _any_reference(list(table.columns))


def _names_groups(column: Column) -> bool:
    return bool(words.GROUPING.fullmatch(column.name)) or _any_reference(column.levels[:FEW])


def _is_aside(column: Column) -> bool:
    """Tell whether a column with few entries seems to be an outcome or a background fact."""
    named = words.BACKGROUND.search(column.name) or words.OUTCOME.search(column.name)
    return bool(named) or _any_level(column.levels) or len(column.levels) > FEW


def _are_steps(labels: Sequence[str]) -> bool:
    return len(set(np.diff(np.array(labels, dtype=float)))) == 1


def _is_treatment(name: str) -> bool:
    return bool(words.TREATMENT.search(name))


def _any_reference(names: Sequence[str]) -> bool:
    return any(map(words.REFERENCE.match, names))


def _any_level(names: Sequence[str]) -> bool:
    return any(map(words.LEVEL.fullmatch, names))
