"""What a table means: a first guess at its layout, for the user to confirm."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.groups import (
    UNNAMED_GROUP,
    Layout,
    check_kind,
    count_columns,
    group_choices,
    is_identifier,
    is_numeric,
    is_shares,
    weight_column,
)
from wmwssp_widgets.reading.limits import MAX_CATEGORIES
from wmwssp_widgets.reading.numbers import is_number

# Above these, a column is taken for groups or categories only if its name says so.
_USUAL_GROUPS = 6
_USUAL_CATEGORIES = 12


def guess_layout(table: pd.DataFrame, kind: str | None = None) -> Layout:
    """Return the likeliest layout, overall or of one kind.

    A table that does not fit the kind still gets a layout; `extract_groups` says what is wrong.
    """
    if table.empty:
        raise InputError("The table is empty. Choose one that holds the data.")
    names = [n for n in table.columns if table[n].notna().any() and not is_identifier(table, n)]
    names = names or list(table.columns)
    kind = _guess_kind(table, names) if kind is None else kind
    check_kind(kind)
    if kind == "columns":
        return Layout(kind, *_pick_two(_outcome_columns(table, names)))
    if kind == "counts_down":
        key = _label_column(table, names) or table.columns[0]
        columns = count_columns(table, key) or [key]
        whole = [name for name in columns if not vocabulary.PERCENT.search(name)]
        return Layout(kind, *_pick_two(whole or columns), key_column=key)
    if kind == "counts_across":
        label = _label_column(table, names) or (names[0] if len(table) > 1 else None)
        return Layout(kind, *_pick_two(_groups(table, label)), key_column=label)
    key = _group_column(table, names) or min(names, key=lambda name: table[name].nunique())
    others = [name for name in names if name != key] or names
    tallied = [name for name in others if weight_column(table, [key, name])]
    outcomes = tallied or _outcome_columns(table, others)
    value = next((name for name in others if vocabulary.OUTCOME.search(name)), outcomes[0])
    return Layout(kind, *_pick_two(_groups(table, key)), value_column=value, key_column=key)


def _guess_kind(table: pd.DataFrame, names: list[str]) -> str:
    key = _label_column(table, names)
    if len(table) == 1 and len(count_columns(table, key)) > 1:
        return "counts_across"
    if key is not None and (kind := _frequency_kind(table, key)):
        return kind
    return "long" if len(names) > 1 and _group_column(table, names) else "columns"


def _holds_numbers(table: pd.DataFrame, name: str) -> bool:
    """Tell whether a column is meant to be numeric, though some of its entries may not be."""
    if name not in table.attrs.get("problems", {}):
        return is_numeric(table[name])
    sample = table[name].dropna().head(200)
    return 2 * sum(bool(re.match(r"[-+<>≤≥=. ]*\d|=", text)) for text in sample) >= len(sample)


def _label_column(table: pd.DataFrame, names: list[str]) -> str | None:
    """Return the column that gives each row of a frequency table its own name."""
    if len(table) > MAX_CATEGORIES:
        return None
    unique = [name for name in names if table[name].dropna().is_unique]
    for name in sorted(unique, key=lambda name: _holds_numbers(table, name)):
        if vocabulary.BACKGROUND.search(name) and name != names[0]:
            continue
        if not _holds_numbers(table, name):
            return name
        column = table[name].dropna()
        if len(table) == 1:
            continue
        if not is_numeric(column):  # "0", "1", "2", "3+"
            ordered = [float(text) for text in column if text.isdecimal()]
            if name == names[0] and ordered[:1] in ([0], [1]) and (np.diff(ordered) == 1).all():
                return name
            continue
        steps = np.diff(column.to_numpy())
        counted = any(vocabulary.COUNT.fullmatch(other) for other in names if other != name)
        coded_groups = vocabulary.GROUPING.fullmatch(name) and len(table) < len(names) - 1
        named = vocabulary.OUTCOME.search(name) or coded_groups
        scale = len(column) > 2 and (steps == 1).all() and column.iloc[0] in (0, 1)
        monotone = (steps > 0).all() or (steps < 0).all()
        if name == names[0] and (counted or (monotone and named)):
            return name
        if name == names[0] and scale and not _names_groups([name]) and len(name) > 1:
            return name
    return None


def _frequency_kind(table: pd.DataFrame, key: str) -> str | None:
    """Return which way round a frequency table is, or None if the table is not one."""
    columns = count_columns(table, key)
    if not columns:
        return None
    numeric = [name for name in columns if is_numeric(table[name])]
    counts = table[numeric].to_numpy(dtype=float)
    if numeric and numeric == columns and len(table) > 1:
        down, across = all(map(is_shares, counts.T)), all(map(is_shares, counts))
        if down != across:
            return "counts_down" if down else "counts_across"
    else:
        down = False
    labels = [str(label) for label in table[key].dropna()]
    whole = [name for name in numeric if not vocabulary.PERCENT.search(name)]
    marked = any(name in table.attrs.get("percent", ()) for name in columns)
    fractional = (table[whole].fillna(0) % 1).any(axis=None) and not (down or marked)
    if len(columns) > 1 and (vocabulary.GROUPING.fullmatch(key) or _names_groups(labels)):
        return "counts_across"
    if fractional or (counts < 0).any():
        return "counts_across" if len(columns) > 2 * len(table) else None
    if vocabulary.OUTCOME.search(key) or any(map(vocabulary.COUNT.fullmatch, columns)):
        return "counts_down"
    if len(table) > _USUAL_CATEGORIES or all(re.fullmatch(r"\D{1,3}0\d+", x) for x in labels):
        return None  # the labels are those of subjects
    if any(map(vocabulary.LEVEL.fullmatch, labels)) or _names_groups(columns):
        return "counts_down"
    if len(columns) > len(table) or any(map(vocabulary.LEVEL.fullmatch, columns)):
        return "counts_across"
    return "counts_down"


def _names_groups(names: Sequence[str]) -> bool:
    return any(map(vocabulary.REFERENCE.search, names)) or all(
        map(vocabulary.GROUPING.search, names)
    )


def _group_column(table: pd.DataFrame, names: list[str]) -> str | None:
    """Return the column that says which group each row is in."""
    scores = {}
    sides = [n for n in names if vocabulary.REFERENCE.search(n) or vocabulary.TREATMENT.search(n)]
    for name in names:
        column = table[name].dropna()
        levels = column.unique()
        if len(levels) == len(column) or len(levels) > MAX_CATEGORIES:
            continue
        few = 2 <= len(levels) <= _USUAL_GROUPS
        if any(_same_outcome(table, name, other) for other in _near(names, name)):
            continue
        if _holds_numbers(table, name):
            named = vocabulary.GROUPING.fullmatch(name) or (
                vocabulary.GROUPING.search(name)
                and sum(bool(vocabulary.GROUPING.search(other)) for other in names) == 1
            )
            coded = set(levels) in ({0, 1}, {1, 2}) and len(column) == len(table) > 5
            if few and named and not (name in sides and _has_reference_column(sides)):
                scores[name] = 2
            elif coded and not sides and not vocabulary.BACKGROUND.search(name):
                scores[name] = 0
        elif any(map(vocabulary.REFERENCE.search, map(str, levels))) and few:
            scores[name] = 4
        elif vocabulary.GROUPING.search(name):
            scores[name] = 3
        elif few and not _has_reference_column(sides) and not vocabulary.OUTCOME.search(name):
            scores[name] = -1 if vocabulary.BACKGROUND.search(name) else 1
    return max(scores, key=lambda name: (scores[name], -table[name].nunique()), default=None)


def _has_reference_column(sides: list[str]) -> bool:
    return len(sides) > 1 and any(
        vocabulary.REFERENCE.search(name) and "baseline" not in name.lower() for name in sides
    )


def _near(names: list[str], name: str) -> list[str]:
    index = names.index(name)
    return names[max(0, index - 1) : index] + names[index + 1 : index + 2]


def _same_outcome(table: pd.DataFrame, name: str, other: str) -> bool:
    """Tell whether two columns of text share categories, as those of two groups would."""
    if is_numeric(table[name]) or is_numeric(table[other]):
        return False
    return bool(table[name].head(200).dropna().isin(table[other].head(200)).any())


def _outcome_columns(table: pd.DataFrame, names: list[str]) -> list[str]:
    """Return the columns that may hold outcomes: numbers if there are any, else text."""
    names = [name for name in names if not vocabulary.BACKGROUND.fullmatch(name)] or names
    numeric = [name for name in names if _holds_numbers(table, name)]
    paired = [n for n in names if any(_same_outcome(table, n, m) for m in _near(names, n))]
    repeating = [name for name in names if not table[name].dropna().is_unique]
    return numeric or paired or repeating or names


def _groups(table: pd.DataFrame, key: str | None) -> list[str]:
    if key is None:
        return [UNNAMED_GROUP]
    # More groups than any study has are for `group_choices` to refuse, not for a guess.
    first = table[table[key].isin(table[key].dropna().unique()[:MAX_CATEGORIES])]
    names = [n for n in group_choices(first, "long", key) if not vocabulary.TOTAL.fullmatch(n)]
    if is_numeric(table[key]) and all(map(is_number, names)):
        names.sort(key=float)
    # Beside real groups, a name that occurs once is likely to be mistyped.
    once = set(table[key].drop_duplicates(keep=False))
    return sorted(names, key=lambda name: name in once) or [UNNAMED_GROUP]


def _pick_two(names: list[str]) -> tuple[str, str | None]:
    """Return the reference and the treatment: by their names if they tell, else by order."""
    reference = next(filter(vocabulary.REFERENCE.search, names), None)
    if reference is None:
        reference = next((n for n in names if not vocabulary.TREATMENT.fullmatch(n)), names[0])
    others = [name for name in names if name != reference]
    return reference, next(filter(vocabulary.TREATMENT.search, others), next(iter(others), None))
