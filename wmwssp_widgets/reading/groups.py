"""From a file or a DataFrame to the two groups, for those who write code."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.reading.extraction import extract
from wmwssp_widgets.reading.numbers import as_text
from wmwssp_widgets.reading.questions import Choices, Interview
from wmwssp_widgets.reading.table import FileSource, parse_table

Name = str | float


def read_groups(
    source: FileSource | pd.DataFrame,
    *,
    outcome: Name | None = None,
    group: Name | None = None,
    count: Name | None = None,
    reference: Name | None = None,
    treatment: Name | None = None,
    order: Iterable[Name] | None = None,
    missing: Iterable[Name] | Name = (),
    keep: Iterable[Name] | Name = (),
    summaries: Iterable[str] | str = (),
    layout: str | None = None,
    percentages: bool | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> tuple[Distribution, Distribution | None]:
    """Read the reference group and, if the table has one, the treatment group.

    Start with `source` alone. If the table has several reasonable readings, the `InputError`
    lists them, with the argument that settles it. For a column or group, "" means none.

    Args:
        source: A file, its bytes or a DataFrame. The last five options are `read_table`'s.
        outcome, group, count: The columns of the outcome, the groups, and the subjects per row.
        reference, treatment: The groups' names, or their columns if each has its own.
        order: The text categories, lowest first.
        missing, keep: Entries such as 999 that stand for a missing value, or that are real.
        summaries: The labels of rows or columns that are no subjects. `keep` names those that are.
        layout: "columns", "long", "counts_down", "counts_across" or "rows".
        percentages: Whether the counts are percentages rather than subjects.

    >>> pilot = b"arm,age,pain\\nplacebo,61,7\\nplacebo,48,5\\ndrug,55,4\\ndrug,70,99\\n"
    >>> reference, treatment = wmw.read_groups(pilot, missing=[99])
    >>> reference.sample_size, treatment.sample_size, treatment.missing
    (2, 1, 1)
    """
    names = (
        None if n is None else as_text(n) for n in (group, outcome, count, reference, treatment)
    )
    choices = Choices(layout, *names)  # type: ignore[arg-type]
    choices = replace(
        choices,
        percentages=percentages,
        missing=_texts(missing),
        keep=_texts(keep),
        order=None if order is None else _texts(order),
        summaries=_texts(summaries),
    )
    if both := set(choices.summaries) & set(choices.keep):
        raise InputError(f"{min(both)!r} is in both summaries and keep.", "Name it in one of them.")
    table = parse_table(source, sheet, decimal, delimiter, encoding, header, choices.verdicts)
    if unknown := set(choices.summaries) - {*table.summaries, *table.columns}:
        raise InputError(
            f"summaries names {min(unknown)!r}, which labels no row or column.",
            "Check its spelling.",
        )
    groups = list(extract(Interview(table, choices)).values())
    return groups[0], groups[1] if len(groups) > 1 else None


def _texts(entries: Iterable[Name] | Name) -> tuple[str, ...]:
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        entries = [entries]
    return tuple(map(as_text, entries))
