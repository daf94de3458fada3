"""From a table whose layout is settled to each group's distribution, and a sentence on it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.display import counted
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.candidates import body_columns
from wmwssp_widgets.reading.columns import Column, suspect_codes
from wmwssp_widgets.reading.limits import check_categories
from wmwssp_widgets.reading.numbers import (
    as_text,
    could_count,
    is_number,
    is_shares,
    quote,
    to_numbers,
)
from wmwssp_widgets.reading.questions import Choices, Interview, Unanswered, row_names
from wmwssp_widgets.reading.value_labels import codes_apart


@dataclass(frozen=True)
class _Group:
    """Outcomes, each with its count if there are counts. A missing outcome is NaN."""

    name: str
    outcomes: pd.Series
    counts: Floats | None = None
    percent: bool = False


def extract(interview: Interview) -> dict[str, Distribution]:
    """Return the one or two groups by name. An open question raises `Unanswered`."""
    interview.settle()
    names = [name for name in (interview.choices.reference, interview.choices.treatment) if name]
    _query_labelled_codes(interview, names)
    groups = [_without_missing(_group(interview, name), interview) for name in names]
    numeric = {group.outcomes.dtype.kind == "f" for group in groups}
    if len(numeric) > 1 and groups[0].counts is None:
        raise InputError(
            f"Of {quote(names[0])} and {quote(names[1])}, one holds numbers and the other text.",
            "Choose two columns with the same outcome, or another layout.",
        )
    if groups[0].counts is not None:
        interview.options["percentages"] = []
        marked = any(group.percent for group in groups)
        # Totals of 100 leave it open: they are taken as subjects, and the plan has a caution.
        in_doubt = not marked and all(
            group.counts is not None and group.counts.sum() == 100 for group in groups
        )
        if interview.choices.percentages is None and not in_doubt:
            interview.record(percentages=marked)
    order: Sequence[str] = ()
    if numeric == {True} and not interview.choices.order:
        codes = map(as_text, suspect_codes(np.concatenate([group.outcomes for group in groups])))
        doubtful = [code for code in codes if code not in interview.choices.keep]
        if doubtful and not _unit(interview, names):
            about = f"Far from the other values: {' and '.join(doubtful)}. "
            raise Unanswered("missing", doubtful, about=about)
    else:
        groups = [replace(g, outcomes=g.outcomes.map(as_text, na_action="ignore")) for g in groups]
        order = _order(groups, interview)
    percentages = interview.choices.percentages
    return {group.name: _distribution(group, order, percentages) for group in groups}


def _outcome_columns(interview: Interview, names: Sequence[str]) -> list[Column]:
    """Return the columns that hold the subjects' outcomes, if the layout has such."""
    choices = interview.choices
    keys = {"long": [str(choices.outcome)], "columns": names}.get(str(choices.layout), [])
    return [interview.table.columns[key] for key in keys]


def _unit(interview: Interview, names: Sequence[str]) -> str:
    """Say how durations became numbers, by an example; "" for any other outcome."""
    for column in _outcome_columns(interview, names):
        if column.written is not None and not interview.choices.order:
            i = int(column.entries.argmax())
            return f" ({column.written[i]} is read as {as_text(float(column.entries[i]))})"
    return ""


def _query_labelled_codes(interview: Interview, names: Sequence[str]) -> None:
    """Ask about the codes like "Don't know" that some subject has."""
    answered = {*interview.choices.missing, *interview.choices.keep}
    doubtful = {
        as_text(code): text
        for column in _outcome_columns(interview, names)
        for text, code in codes_apart(column).items()
        if not answered & {text, as_text(code)} and column.entries.isin([text, code]).any()
    }
    if doubtful:
        listed = " and ".join(f"{code} “{text}”" for code, text in doubtful.items())
        raise Unanswered("missing", list(doubtful), about=f"Apart from the scale: {listed}. ")


def _outcomes(column: Column, choices: Choices) -> pd.Series:
    """Return a column's outcomes. A labelled scale loses the categories that are no answers."""
    if column.written is not None and choices.order:
        return column.written
    if column.entries.dtype != "category" or not column.codes:
        return column.outcomes()
    seen, apart = set(column.entries.dropna()), codes_apart(column)
    gone = [
        text
        for text, code in column.codes.items()
        if {text, as_text(code)} & {*choices.missing} or (text in apart and text not in seen)
    ]
    return column.entries.cat.remove_categories(gone)


def _group(interview: Interview, name: str) -> _Group:
    table, choices = interview.table, interview.choices
    if choices.layout in ("columns", "list"):
        column = table.columns[name]
        padding = column.padding if len(table.informative) > 1 else 0
        return _Group(name, _outcomes(column, choices)[: len(table) - padding])
    if choices.layout == "counts_down":
        positions = pd.Series(np.arange(len(table), dtype=float))
        labels = table.columns[choices.outcome].shown if choices.outcome else positions
        if not choices.outcome and is_shares(table.columns[name].numbers()):
            return _Group(name, labels, table.columns[name].numbers(), percent=True)
        return _tally(name, labels, table.columns[name].numbers(), table.columns[name])
    rows = np.ones(len(table), dtype=bool)
    if choices.group:
        rows = table.columns[choices.group].groups.isin([name]).to_numpy()
    if choices.layout == "long":
        outcome = table.columns[str(choices.outcome)]
        if choices.count:
            counts = table.columns[choices.count]
            labels = outcome.entries if outcome.problem else _outcomes(outcome, choices)
            return _tally(name, labels[rows], counts.numbers()[rows], counts, once=False)
        is_text = outcome.outcomes().dtype.kind != "f" and outcome.entries.dtype != "category"
        respelt = is_text and not set(outcome.entries.dropna()) <= set(choices.order or ())
        return _Group(name, (outcome.labels if respelt else _outcomes(outcome, choices))[rows])
    if not choices.group:
        rows = np.array(row_names(table)) == name
    if not (body := body_columns(table, choices.group or "")):
        raise InputError("The rows hold no numbers.", "Choose another layout.")
    cells = np.array([column.numbers()[rows] for column in body]).T.ravel()
    if choices.layout == "rows":
        return _Group(name, pd.Series(cells).dropna())
    if rows.sum() > 1:
        raise InputError(
            f"{quote(name)} has {rows.sum()} rows, but a frequency table has one for each group.",
            "Choose the column with the group names, or another layout.",
        )
    positional = body[-1].is_unnamed and not choices.order
    headings = [float(i) if positional else c.name for i, c in enumerate(body)]
    return _tally(name, pd.Series(headings), cells, body[0])


def _tally(
    name: str, labels: pd.Series, counts: Floats, source: Column, once: bool = True
) -> _Group:
    """Check the counts of categories, which a frequency table lists `once` each."""
    is_total = labels.astype(str).str.match(vocabulary.TOTAL).to_numpy()
    kept = ~(is_total & np.isclose(2 * counts, np.nansum(counts), rtol=0.01))
    labels, counts = labels[kept], counts[kept]
    check_categories(labels.nunique(), "categories")
    if labels.dtype != "category" and all(map(is_number, labels.dropna())):
        labels = pd.Series(to_numbers(list(labels.astype(object).fillna("")), str, None))
    if once and (repeated := list(labels[labels.duplicated()].dropna())):
        raise InputError(
            f"The category {quote(repeated[0])} occurs twice. A frequency table lists each once;",
            "for one value per subject, choose another layout.",
        )
    for label, count in zip(labels, counts, strict=True):
        if not count >= 0:
            raise InputError(
                f"The count of {quote(name)} in category {quote(label)} is "
                f"{'missing' if np.isnan(count) else as_text(count)}.",
                "Enter the number of subjects, or 0 if there are none.",
            )
    marked = source.percent or bool(vocabulary.PERCENT.search(source.name))
    return _Group(name, labels, counts, marked or not could_count(counts))


def _without_missing(group: _Group, interview: Interview) -> _Group:
    """Blank the numbers that were declared missing. Words were blanked as the file was read."""
    codes = [float(code) for code in interview.choices.missing if is_number(code)]
    declared = group.outcomes.isin([*codes, *interview.choices.missing])
    return replace(group, outcomes=group.outcomes.mask(declared))


def _order(groups: Sequence[_Group], interview: Interview) -> Sequence[str]:
    """Return the text categories, lowest first: as given, as the file states them, or ask."""
    outcomes = pd.concat([group.outcomes for group in groups])
    labels = list(outcomes.sort_index(kind="stable").dropna().unique())
    # A table's author put its categories in order, unless a program sorted them by alphabet,
    # or by frequency as pandas does under the heading "count".
    stated = interview.choices.layout in ("counts_down", "counts_across")
    stated = stated and labels not in (sorted(labels), sorted(labels, key=str.lower))
    stated = stated and groups[0].name not in ("count", "proportion")
    numbers = [re.match(r"\d+(?![\d.,])", label) for label in labels]
    if isinstance(outcomes.dtype, pd.CategoricalDtype):
        labels, stated = list(outcomes.cat.categories), True
    elif len(ranks := {int(n[0]): n.string for n in numbers if n}) == len(labels):
        labels, stated = [ranks[number] for number in sorted(ranks)], True  # "0", "1", "2+"
    check_categories(len(labels), "categories")
    order = interview.choices.order
    if order is None and stated:
        order = tuple(labels)
    if not order or not set(outcomes.dropna()) <= set(order) or len(set(order)) < len(order):
        interview.options["order"] = labels
        raise Unanswered("order", labels, order or None)
    check_categories(len(order), "categories")
    interview.options["order"] = list(order)
    interview.record(order=order)
    return order


def _distribution(group: _Group, order: Sequence[str], percentages: bool | None) -> Distribution:
    counts = np.ones(len(group.outcomes)) if group.counts is None else group.counts
    present = group.outcomes.notna().to_numpy()
    if not counts[present].any():
        raise InputError(f"{quote(group.name)} has no values.", "Choose another column or group.")
    percentages = False if group.counts is None else percentages
    if not (is_shares(counts) if percentages else could_count(counts)):
        raise InputError(
            f"The entries of {quote(group.name)} add up to {counts.sum():g}. They must be whole "
            "numbers of subjects, or percentages that add up to 100 (or shares to 1).",
            "Correct them, or choose another layout.",
        )
    totals = pd.Series(counts).groupby(group.outcomes.to_numpy()).sum()
    if order:
        tally = [totals.get(name, 0) for name in order]
        found = Distribution.from_counts(tally, labels=order, percentages=percentages)
    elif group.counts is None:
        found = Distribution.from_sample(group.outcomes[present].to_numpy())
    else:
        scores = totals.index.to_numpy()
        found = Distribution.from_counts(list(totals), values=scores, percentages=percentages)
    if percentages:
        return found
    return replace(found, sample_size=int(totals.sum()), missing=int(counts[~present].sum()))


def describe(interview: Interview, groups: dict[str, Distribution], roles: dict[str, str]) -> str:
    """Say in one sentence what was read. `roles` gives the part of each group that is used."""
    table, choices = interview.table, interview.choices
    outcome = f"the outcome “{interview.outcome}”" if interview.outcome else "the outcome"
    parts = []
    groups = {name: groups[name] for name in roles}
    for name, group in groups.items():
        size = counted(group.sample_size, "subject") if group.sample_size else "as percentages"
        called = "" if name in ("All", "Values", interview.outcome) else f" “{name}”"
        parts.append(f"the {roles[name]} group{called} ({size})")
    outcome += _unit(interview, list(groups))
    if group.labels:
        outcome += f" ({' < '.join(group.labels)})"
    left_out = []
    if missing := sum(group.missing for group in groups.values()):
        left_out.append(counted(missing, "missing value"))
    if choices.missing:
        left_out.append(f"entries coded {', '.join(choices.missing)}")
    if choices.group and (ungrouped := table.columns[choices.group].groups.isna().sum()):
        left_out.append(f"{counted(ungrouped, 'row')} without a group")
    unused = [name for name in interview.groups if name not in groups]
    for noun, names in (("other group", unused), ("summary line", table.summaries)):
        if names:
            listed = ", ".join(f"“{name}”" for name in names[:6])
            left_out.append(f"{counted(len(names), noun)} ({listed}{', …' if names[6:] else ''})")
    counts = f", counted by “{choices.count}”" if choices.count else ""
    kept = f", with {', '.join(choices.keep)} taken as real" if choices.keep else ""
    if repeated := _repeated_subjects(interview):
        kept += f", counting each row as a subject although “{repeated}” repeats"
    rest = f"left out: {', '.join(left_out)}" if left_out else "nothing was left out"
    return f"The data give {outcome} for {' and '.join(parts)}{counts}{kept}; {rest}."


def _repeated_subjects(interview: Interview) -> str:
    """Return the name of a column of ids that repeat within a group, or ""."""
    columns, choices = interview.table.columns, interview.choices
    groups = columns[choices.group].groups if choices.group else ""
    for name, column in columns.items():
        if vocabulary.IDENTIFIER.fullmatch(name) and name not in (choices.group, choices.outcome):
            rows = pd.DataFrame({"id": column.entries, "group": groups}).dropna()
            if rows.duplicated().any() and choices.layout in ("long", "columns"):
                return name
    return ""
