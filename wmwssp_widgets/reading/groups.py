"""From a table and its layout to the data of each group."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.limits import MAX_CATEGORIES
from wmwssp_widgets.reading.numbers import as_text, is_number, quote, shown_decimal, to_number

KINDS = ("columns", "long", "counts_down", "counts_across")
# The name of the one group in a table that has no column of group names.
UNNAMED_GROUP = "All"
_UNNAMED = re.compile(r"Column \d+")


@dataclass(frozen=True)
class Layout:
    """Where a table holds the groups.

    ===============  ====================  ==================  ================
    kind             reference, treatment  key_column          value_column
    ===============  ====================  ==================  ================
    "columns"        column names
    "long"           group names           the group names     the outcome
    "counts_down"    column names          the categories
    "counts_across"  group names           the group names
    ===============  ====================  ==================  ================

    Without a `key_column`, "counts_across" is a single row of counts.
    """

    kind: str
    reference: str
    treatment: str | None = None
    value_column: str | None = None
    key_column: str | None = None


@dataclass(frozen=True)
class Group:
    """One group's data: a numeric sample, or `counts` of numeric `values` or of text `labels`.

    Numeric categories increase. Labels keep the order of the file, and both groups share them.
    `percentages` says that the counts are shares or percentages, not subjects, and `missing`
    how many values were left out.
    """

    name: str
    values: Floats | None = None
    labels: tuple[str, ...] | None = None
    counts: Floats | None = None
    percentages: bool = False
    missing: int = 0


def extract_groups(table: pd.DataFrame, layout: Layout) -> tuple[Group, Group | None]:
    """Return the reference group and, if the layout names one, the treatment group."""
    check_kind(layout.kind)
    if layout.reference == layout.treatment:
        raise InputError(f"Both groups are {quote(layout.reference)}. Choose two different ones.")
    names = [name for name in (layout.reference, layout.treatment) if name is not None]
    extract = {
        "columns": _from_columns,
        "long": _from_long,
        "counts_down": _from_counts_down,
        "counts_across": _from_counts_across,
    }[layout.kind]
    groups = extract(table, layout, names)
    return groups[0], groups[1] if len(groups) > 1 else None


def group_choices(table: pd.DataFrame, kind: str, key_column: str | None) -> list[str]:
    """Return the names that a layout of this kind can have as reference or treatment."""
    check_kind(kind)
    if kind == "columns":
        return list(table.columns)
    if kind == "counts_down":
        return [name for name in table.columns if name != key_column]
    if key_column is None and kind == "counts_across":
        return [UNNAMED_GROUP]
    return _distinct(_group_names(table, key_column), f"Column {quote(str(key_column))}", "groups")


def check_kind(kind: str) -> None:
    """Refuse an unknown kind of layout."""
    if kind not in KINDS:
        raise InputError(f"kind={kind!r} is not a layout. Use one of {', '.join(KINDS)}.")


def is_numeric(column: pd.Series) -> bool:
    """Tell whether a column was read as numbers."""
    return column.dtype.kind in "fiu"


def is_identifier(table: pd.DataFrame, name: str) -> bool:
    """Tell whether a column only names or numbers the subjects."""
    column = table[name].dropna()
    if table.shape[1] == 1 or column.empty:
        return False
    if is_numeric(column) and (column % 1).any():
        return False
    ascending = not is_numeric(column) or column.is_monotonic_increasing
    if vocabulary.IDENTIFIER.fullmatch(name):
        # "Case" and "Seizure number" may as well head the values.
        certain = name.lower().endswith(("id", ": 0")) or (column.is_unique and len(column) > 20)
        return certain or (ascending and len(table) > 2 and 5 * column.nunique() >= len(column))
    unnamed = _UNNAMED.fullmatch(name)
    if unnamed and column.is_unique and not all(map(_UNNAMED.fullmatch, table.columns)):
        # R and pandas give their row names no heading.
        first = _texts(column.head(50))
        return 5 * sum(text.isdigit() for text in first) >= 4 * len(first)
    if not is_numeric(column) or len(column) < len(table) or not (np.diff(column) == 1).all():
        return False
    if unnamed and column.iloc[0] == 1:
        return len(column) > 2
    hints = (vocabulary.OUTCOME, vocabulary.GROUPING, vocabulary.REFERENCE, vocabulary.TREATMENT)
    longest_scale = 11 if column.iloc[0] == 0 else 7
    return len(column) > longest_scale and not any(words.search(name) for words in hints)


def is_shares(counts: Floats) -> bool:
    """Tell whether numbers add up to 1 or 100, as far as rounding them would allow."""
    total = float(np.nansum(counts))
    tolerance = min(0.05, 0.005 * len(counts) + 1e-9)
    return abs(total - 1) <= tolerance or abs(total / 100 - 1) <= tolerance


def count_columns(table: pd.DataFrame, key_column: str | None) -> list[str]:
    """Return the columns of counts in a frequency table, without ids, remarks and totals."""
    problems = table.attrs.get("problems", {})
    names = [
        name
        for name in table.columns
        if name != key_column
        and (is_numeric(table[name]) or name in problems)
        and not (name == table.columns[0] and is_identifier(table, name))
        and not (vocabulary.BACKGROUND.fullmatch(name) and not is_numeric(table[name]))
    ]
    return [name for name in names if not _is_total_column(table, name, names)]


def weight_column(table: pd.DataFrame, keys: Sequence[str]) -> str | None:
    """Return the column of counts in a table with one row for each combination of `keys`."""
    if table.shape[1] > len(keys) + 2:  # room for the counts and for row names
        return None
    others = [n for n in table.columns if n not in keys and not is_identifier(table, n)]
    if len(others) != 1 or not vocabulary.COUNT.fullmatch(others[0]):
        return None
    return None if table.duplicated(list(keys)).any() else str(others[0])


def _is_total_column(table: pd.DataFrame, name: str, names: list[str]) -> bool:
    if not (vocabulary.TOTAL.match(name) or name.lower() == "n") or not is_numeric(table[name]):
        return False
    parts = table[[other for other in names if other != name and is_numeric(table[other])]]
    sums = parts.sum(axis=1).to_numpy()
    return bool(np.allclose(sums, table[name], rtol=0.02) or np.allclose(sums, 100, rtol=0.02))


def _column(table: pd.DataFrame, name: str | None, role: str) -> pd.Series:
    if name is None or name not in table.columns:
        cause = "No column is chosen" if name is None else f"There is no column {quote(name)}"
        choices = ", ".join(quote(str(other)) for other in table.columns[:20])
        raise InputError(f"{cause} for the {role}. Choose among {choices}.")
    return table[name]


def _outcomes(table: pd.DataFrame, name: str | None) -> pd.Series:
    """Return a column of numbers or of text, but never one that mixes the two."""
    column = _column(table, name, "values")
    if problem := table.attrs.get("problems", {}).get(name):
        raise InputError(problem)
    return column


def _numbers(table: pd.DataFrame, name: str) -> Floats:
    column = _outcomes(table, name)
    if not is_numeric(column):
        raise InputError(f"Column {quote(name)} holds text. Choose a column of counts.")
    return column.to_numpy(dtype=float)


def _texts(column: pd.Series) -> pd.Series:
    write = as_text if is_numeric(column) else str
    return column.map({value: write(value) for value in column.dropna().unique()})


def _group_names(table: pd.DataFrame, key_column: str | None) -> pd.Series:
    """Return each row's group. "placebo." is "Placebo", but the genotype "Aa" is not "AA"."""
    texts = _texts(_column(table, key_column, "groups"))
    usual: dict[str, str] = {}
    spellings = texts.value_counts(sort=False).sort_values(ascending=False, kind="stable").index
    return texts.map(
        {
            name: usual.setdefault(name.casefold().rstrip(".") if len(name) > 2 else name, name)
            for name in spellings
        }
    )


def _distinct(texts: pd.Series, where: str, what: str = "categories") -> list[str]:
    distinct = texts.dropna().unique()
    if len(distinct) > MAX_CATEGORIES:
        raise InputError(
            f"{where} has {len(distinct):,} different entries, more than the limit of "
            f"{MAX_CATEGORIES} {what}. Choose another column or layout."
        )
    return [str(text) for text in distinct]


def _rows_of(keys: pd.Series, name: str) -> NDArray[np.bool_]:
    rows = keys.isin([name]).to_numpy()
    if not rows.any():
        choices = ", ".join(quote(key) for key in keys.dropna().unique()[:20])
        raise InputError(f"There is no group {quote(name)}. Choose among {choices}.")
    return rows


def _from_columns(table: pd.DataFrame, layout: Layout, names: list[str]) -> list[Group]:
    columns = [_outcomes(table, name) for name in names]
    alone = sum(not is_identifier(table, name) for name in table.columns) == 1
    missing = []
    for name, column in zip(names, columns, strict=True):
        absent = column.isna().to_numpy()
        trailing = int(np.argmin(absent[::-1])) if len(absent) else 0
        padding = 0 if alone else min(trailing, table.attrs.get("padding", {}).get(name, 0))
        missing.append(int(absent.sum()) - padding)
    in_file_order = pd.Series(table[[n for n in table.columns if n in names]].to_numpy().ravel())
    return _samples(names, columns, missing, in_file_order)


def _from_long(table: pd.DataFrame, layout: Layout, names: list[str]) -> list[Group]:
    keys = _group_names(table, layout.key_column)
    if layout.key_column == layout.value_column:
        raise InputError("The groups and the values are the same column. Choose two columns.")
    rows = [_rows_of(keys, name) for name in names]
    values = _column(table, layout.value_column, "values")
    if weights := weight_column(table, [str(layout.key_column), str(layout.value_column)]):
        categories = _texts(values)
        labels = _distinct(categories[np.any(rows, axis=0)], f"Column {quote(str(values.name))}")
        counts = pd.Series(_numbers(table, weights), index=categories)
        index = [*labels, np.nan]
        tallies = [np.array(counts[row].reindex(index, fill_value=0), float) for row in rows]
        return _frequencies(names, [*labels, None], tallies, [_in_percent(table, [weights])] * 2)

    values = _outcomes(table, layout.value_column)
    ungrouped = int((keys.isna() & values.notna()).sum())
    if ungrouped and keys.dropna().is_unique:
        raise InputError(
            f"Column {quote(str(layout.key_column))} names each group only once, as merged cells "
            "do. Write the group in every row."
        )
    columns = [values[row] for row in rows]
    missing = [int(column.isna().sum()) for column in columns]
    missing[0] += ungrouped
    return _samples(names, columns, missing, values[np.any(rows, axis=0)])


def _samples(
    names: list[str], columns: list[pd.Series], missing: list[int], in_file_order: pd.Series
) -> list[Group]:
    """Make groups from one value per subject."""
    present = [column.dropna() for column in columns]
    for name, column in zip(names, present, strict=True):
        if column.empty:
            raise InputError(f"{quote(name)} has no values. Choose another column or group.")
    parts = list(zip(names, present, missing, strict=True))
    if all(map(is_numeric, columns)):
        return [Group(name, c.to_numpy(dtype=float), missing=lost) for name, c, lost in parts]
    if any(map(is_numeric, columns)):
        raise InputError(
            f"Of {quote(names[0])} and {quote(names[1])}, one holds numbers and the other text. "
            "Choose two columns with the same outcome, or another layout."
        )
    labels = tuple(_distinct(_texts(in_file_order), f"Column {quote(str(columns[0].name))}"))
    return [
        Group(name, labels=labels, counts=_tally(_texts(column), labels), missing=lost)
        for name, column, lost in parts
    ]


def _tally(texts: pd.Series, labels: Iterable[str]) -> Floats:
    return np.array(texts.value_counts().reindex(list(labels), fill_value=0), dtype=float)


def _from_counts_down(table: pd.DataFrame, layout: Layout, names: list[str]) -> list[Group]:
    keys = _texts(_column(table, layout.key_column, "categories"))
    if layout.key_column in names:
        raise InputError("The categories and the counts are the same column. Choose two columns.")
    _distinct(keys, f"Column {quote(str(layout.key_column))}")
    counts = np.array([_numbers(table, name) for name in names])
    labels = [key if isinstance(key, str) else None for key in keys]
    kept = [
        index
        for index, label in enumerate(labels)
        if not (label and vocabulary.TOTAL.match(label))
        or not np.allclose(2 * counts[:, index], np.nansum(counts, axis=1), rtol=0.01)
    ]
    percent = [_in_percent(table, [name]) for name in names]
    return _frequencies(names, [labels[index] for index in kept], list(counts[:, kept]), percent)


def _from_counts_across(table: pd.DataFrame, layout: Layout, names: list[str]) -> list[Group]:
    if layout.key_column is None:
        keys = pd.Series([names[0]] * len(table))
    else:
        keys = _group_names(table, layout.key_column)
    rows = [_rows_of(keys, name) for name in names]
    for name, row in zip(names, rows, strict=True):
        if row.sum() > 1:
            raise InputError(
                f"{quote(name)} has {row.sum()} rows, but a frequency table has one for each "
                "group. Choose the column with the group names, or another layout."
            )
    labels = count_columns(table, layout.key_column)
    _distinct(pd.Series(labels), "The row of headings")
    counts = np.array([_numbers(table, label) for label in labels]).reshape(-1, len(table))
    tallies = [counts[:, row.argmax()] for row in rows]
    return _frequencies(names, labels, tallies, [_in_percent(table, labels)] * 2)


def _in_percent(table: pd.DataFrame, names: list[str]) -> bool:
    marked = any(name in table.attrs.get("percent", ()) for name in names)
    return marked or (len(names) == 1 and bool(vocabulary.PERCENT.search(names[0])))


def _frequencies(
    names: list[str], labels: Sequence[str | None], tallies: list[Floats], percent: list[bool]
) -> list[Group]:
    """Make groups from counts. Those without a label are counts of missing values."""
    named = np.array([label is not None for label in labels], dtype=bool)
    texts = tuple(label for label in labels if label is not None)
    values = None
    if all(map(is_number, texts)):
        decimal = shown_decimal(texts) or "."
        values = np.array([to_number(text, decimal) for text in texts], dtype=float)
        values = None if np.isnan(values).any() else values
    repeated = pd.Index(texts if values is None else values).duplicated()
    if repeated.any():
        raise InputError(
            f"The category {quote(texts[repeated.argmax()])} occurs twice. "
            "A frequency table lists each once; for one value per subject, choose another layout."
        )
    order = np.arange(len(texts)) if values is None else np.argsort(values)
    groups = []
    for name, tally, marked in zip(names, tallies, percent, strict=False):
        counts = tally[named]
        shares = marked or bool((np.nan_to_num(counts) % 1).any())
        _check_counts(name, texts, counts)
        if shares and not is_shares(tally):
            raise InputError(
                f"The entries of {quote(name)} add up to {counts.sum():g}. They must be whole "
                "numbers of subjects, or add up to 100% or 1. "
                "Correct them, or choose another layout."
            )
        groups.append(
            Group(
                name,
                values=None if values is None else values[order],
                labels=texts if values is None else None,
                counts=counts[order],
                percentages=shares,
                missing=0 if shares else int(np.nansum(tally[~named])),
            )
        )
    return groups


def _check_counts(name: str, labels: Sequence[str], counts: Floats) -> None:
    for label, count in zip(labels, counts, strict=True):
        if not count >= 0:
            raise InputError(
                f"The count of {quote(name)} in category {quote(label)} is "
                f"{'missing' if np.isnan(count) else as_text(count)}. "
                "Enter the number of subjects, or 0 if there are none."
            )
    if not counts.any():
        raise InputError(f"{quote(name)} has no counts above 0. Choose another group or layout.")
