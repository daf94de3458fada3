"""A table's columns, and the part that each could play."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
import pandas as pd

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.numbers import Row, as_text, quote
from wmwssp_widgets.reading.summaries import Suspect

FEW = 12  # groups or categories, as many as studies usually have at most


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers, text or ordered categories under one name."""

    name: str
    entries: pd.Series
    problem: InputError | None = None  # why a column with numbers in it was kept as text
    percent: bool = False
    padding: int = 0  # empty cells at the end, where other columns go on
    written: pd.Series | None = None  # the text of durations, whose entries are seconds
    codes: Mapping[str, float] = field(default_factory=dict)  # of each value label

    @property
    def shown(self) -> pd.Series:
        """The entries as the file shows them."""
        return self.entries if self.written is None else self.written

    @property
    def is_numeric(self) -> bool:
        return self.entries.dtype.kind == "f"

    @property
    def is_unnamed(self) -> bool:
        return bool(re.fullmatch(r"Column \d+", self.name))

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether it is meant to be numeric, though some of its entries may not be."""
        if not self.problem:
            return self.is_numeric
        return bool(self.entries.dropna().head(200).str.match(r"[-+<>≤≥=. ]*\d|=").mean() >= 0.5)

    @property
    def holds_dates(self) -> bool:
        first = self.entries.dropna().head(5)
        return any(re.match(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b", str(entry)) for entry in first)

    @cached_property
    def labels(self) -> pd.Series:
        """The entries as text. "placebo." is "Placebo", but the genotype "Aa" is not "AA"."""
        usual: dict[str, str] = {}
        spelling = {}
        for entry in self.shown.value_counts(sort=False).sort_values(key=np.negative).index:
            text = as_text(entry)
            key = normalize("NFKC", text).casefold().rstrip(".") if len(text) > 2 else text
            spelling[entry] = text if self.codes else usual.setdefault(key, text)
        return self.shown.astype(object).map(spelling)

    @cached_property
    def groups(self) -> pd.Series:
        """Each row's group. A name that stands only in a first row, as if merged, holds below."""
        names = self.labels
        merged = pd.notna(names.iloc[0]) and names.isna().mean() >= 0.5
        return names.ffill() if merged and not names.eq(names.shift()).any() else names

    @cached_property
    def levels(self) -> list[str]:
        """The different entries: in their own order if they have one, else in the file's."""
        ordered = self.is_numeric or self.entries.dtype == "category"
        rows = self.entries.sort_values().index if ordered else self.entries.index
        return list(self.labels[rows].dropna().unique())

    @cached_property
    def could_group(self) -> bool:
        """Whether its entries repeat as the names or codes of groups do."""
        if not self.holds_numbers:
            return 2 <= len(self.levels) <= 0.75 * self.groups.count()
        return 2 <= self.entries.nunique() <= FEW and 2 * len(self.levels) <= self.groups.count()

    def outcomes(self) -> pd.Series:
        """Return numbers or text, but never a mix of the two."""
        if self.problem:
            raise self.problem.with_traceback(None)
        return self.entries

    def numbers(self) -> Floats:
        """Return the entries, which have to be numbers."""
        if self.outcomes().dtype.kind != "f":
            raise InputError(f"Column {quote(self.name)} holds text.", "Choose one with numbers.")
        return self.entries.to_numpy()


class Verdicts(NamedTuple):
    """What the user has said of words and rows, which must be known before cells are converted."""

    missing: tuple[str, ...] = ()  # entries that stand for no value
    summaries: tuple[str, ...] = ()  # the labels of rows that are no subjects
    keep: tuple[str, ...] = ()  # entries and labels that are real

    def leaving(self, suspects: Mapping[int, Suspect]) -> dict[int, str]:
        """The labels of the suspects that are left out. Those of one label share their fate."""
        doubted = {row.label for row in suspects.values() if not row.plain}
        gone = {row.label for row in suspects.values()} - doubted - set(self.keep)
        return {
            i: row.label for i, row in suspects.items() if row.label in {*gone, *self.summaries}
        }


@dataclass(frozen=True, eq=False)
class ParsedTable:
    """A file's or a pasted text's columns, before anything is known of what they mean."""

    columns: dict[str, Column]
    notes: list[str] = field(default_factory=list)  # what was assumed or skipped
    lines: Mapping[int, Row] = field(default_factory=dict)  # all rows, by their number in the file
    suspects: Mapping[int, Suspect] = field(default_factory=dict)  # those that are out of place
    summaries: Sequence[str] = ()  # the labels of the rows and columns that were left out
    sheets: Sequence[str] = ()  # that could hold the data, if the user has not named one
    from_rows: bool = False  # each column was a row, with no headings above it
    as_list: "ParsedTable | None" = None  # pasted lines may also be one list that wraps

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).entries)

    @cached_property
    def informative(self) -> list[Column]:
        """The columns that are not empty, and do more than name or number the subjects."""
        filled = [column for column in self.columns.values() if column.entries.count()]
        return [c for c in filled if not self._identifies(c)] or filled or [*self.columns.values()]

    def _identifies(self, column: Column) -> bool:
        entries = column.entries.dropna()
        named = vocabulary.IDENTIFIER.fullmatch(column.name)
        if named and column.name.lower().endswith(("id", ": 0")):
            return True
        if not column.is_numeric:
            has_unit = re.fullmatch(r"[\d.,]+ ?[^\d]+", str(entries.iloc[0]))
            many_names = len(entries) > FEW and not column.holds_numbers and not has_unit
            return entries.is_unique and bool(named or many_names)
        if (
            column.written is not None
            or (entries % 1).any()
            or vocabulary.OUTCOME.search(column.name)
        ):
            return False
        # R and pandas give their row numbers no heading.
        first, *others = self.columns.values()
        unnamed = column is first and first.is_unnamed and others and not others[0].is_unnamed
        if unnamed or (named and (column is first or len(entries) > FEW)):
            return entries.is_monotonic_increasing or (entries.is_unique and len(entries) > FEW)
        if any(map(vocabulary.COUNT.fullmatch, self.columns)):
            return False  # 0, 1, 2, ... beside "Freq" are scores
        return len(entries) > FEW and not 1 < entries.min() < 100 and set(np.diff(entries)) == {1}


def suspect_codes(values: Floats) -> list[float]:
    """Return the values like 999 or -99 that lie far from all others."""
    distinct = np.unique(values[~np.isnan(values)])
    usual = [-1, 9, 77, 88, 97, 98, 99.9, 99.99, 777, 888, 997, 998, 999.9, 999.99, 8888, 9998]
    usual += [10**digits - 1 for digits in range(2, 10)]
    is_code = np.isin(distinct, usual) | np.isin(distinct, -np.abs(usual))
    if (~is_code).sum() < 2:
        return []
    low, high = map(float, distinct[~is_code][[0, -1]])
    far = max(high - low, 3)
    codes = distinct[is_code].tolist()
    return [code for code in codes if max(low - code, code - high) >= far or code < 0 <= low]
