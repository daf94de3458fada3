"""How release 1.0.0 read a file, so that the studies it saved keep their reading."""

import re

import pandas as pd

from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.columns import ParsedTable
from wmwssp_widgets.reading.questions import Choices
from wmwssp_widgets.study.data import Layout, Upload

_SUMMARY = re.compile(
    rf"{vocabulary.SUMMARY.pattern}|(n|count|sd|se|sem|std|stdev|st\.?\s?dev|min|max|iqr|variance)"
    r"[.:]?",
    re.IGNORECASE,
)


def kept_summaries(table: ParsedTable) -> bool:
    """Whether it took the table's summary rows for subjects: it knew them by their labels."""
    return not all(map(_SUMMARY.fullmatch, table.summaries))


def choices_of(upload: Upload, layout: Layout, table: ParsedTable) -> Choices:
    """The answers that a saved layout stands for."""
    group, outcome, count = None, None, None
    if layout.kind == "long":
        group, outcome = layout.key_column, layout.value_column
        count = _count_column(table, [str(group), str(outcome)])
    elif layout.kind == "counts_down":
        outcome = layout.key_column
    elif layout.kind == "counts_across":
        group = layout.key_column or ""
    order = upload.order if upload.confirmed else ()
    treatment = layout.treatment or ""
    return Choices(layout.kind, group, outcome, count, layout.reference, treatment, order=order)


def _count_column(table: ParsedTable, keys: list[str]) -> str:
    """It counted by a third column such as "n", if no group and outcome came twice."""
    others = [column.name for column in table.informative if column.name not in keys]
    if len(others) != 1 or len(table.columns) > 4 or not vocabulary.COUNT.fullmatch(others[0]):
        return ""
    rows = pd.DataFrame({name: c.entries for name, c in table.columns.items() if name in keys})
    return "" if rows.duplicated().any() else others[0]
