"""From what the user entered for a group to its distribution, with where that came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.examples import example
from wmwssp_widgets.reading.groups import Group, is_shares
from wmwssp_widgets.reading.numbers import is_number
from wmwssp_widgets.reading.values import parse_number, parse_with_heading
from wmwssp_widgets.study.data import Table
from wmwssp_widgets.study.forms import FORMS


@dataclass(frozen=True)
class Source:
    """A group's distribution, with the words and the code that say where it came from."""

    distribution: Distribution
    origin: str  # to follow "is assumed to follow"
    code: str | None = None  # if there is clearer code than a list of values
    remark: str = ""

    def understood(self) -> str:
        """What was read, so that a misreading shows."""
        d, parts = self.distribution, []
        seen = d.values[d.probabilities > 0]
        if d.sample_size:
            counts = d.counts
            parts += [f"n = {d.sample_size:,}", f"{d.missing:,} left out as missing"]
            parts += [f"{len(seen):,} different values", f"{counts[counts > 1].sum():,.0f} tied"]
        elif d.is_continuous:
            parts += [self.origin, "no ties"]
        else:
            parts += [self.origin, f"two subjects tie with chance {(d.probabilities**2).sum():.2f}"]
        if d.labels:
            parts += [f"lowest to highest: {' < '.join(d.labels)}"]
        else:
            parts += [f"from {seen[0]:.6g} to {seen[-1]:.6g}"] if d.sample_size else []
            parts += [f"quartiles {d.quartiles_text}"]
        return f"{'; '.join(parts)}. {self.remark}".strip()


def from_python(d: Distribution) -> Source:
    return Source(d, f"the distribution {d.law}" if d.is_continuous else _observed(d))


def _observed(d: Distribution) -> str:
    seen = f"the distribution observed in {d.sample_size:,} subjects" if d.sample_size else ""
    if not d.is_categorical:
        return seen or f"a stated distribution on {len(d.values):,} values"
    names = d.labels or [f"{value:g}" for value in d.values]
    shares = (f"{name}: {100 * x:.4g} %" for name, x in zip(names, d.probabilities, strict=True))
    return f"{seen or 'a stated distribution'} ({', '.join(shares)})"


def from_example(name: str, group: str) -> Source:
    study = example(name)
    d = getattr(study, group)
    origin = f"{from_python(d).origin}, as given by {study.source}"
    return Source(d, origin, f"wmw.example({name!r}).{group}")


@lru_cache(maxsize=2)
def from_values(text: str, decimal: str | None) -> Source:
    values, heading = parse_with_heading(text, decimal=decimal)
    d = Distribution.from_sample(values, nan_policy="omit")
    return Source(d, _observed(d), remark=f"“{heading}” was taken as a heading." if heading else "")


def _number(place: str, text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def from_form(key: str, texts: Sequence[str]) -> Source:
    form = FORMS[key]
    numbers = [_number(name, text) for name, text in zip(form.fields, texts, strict=False)]
    d, code = form.build(*numbers)
    stated = ", ".join(f"{name} = {x:.10g}" for name, x in zip(form.fields, numbers, strict=True))
    family = "normal" if str(d.law).startswith("norm(") else "shifted log-normal"
    return Source(d, f"{form.shape.format(family)} ({stated})", code)


def from_table(table: Table, column: int) -> Source:
    """The group in column 1 or 2. Categories that are all increasing numbers are its values."""
    rows = [(i, row) for i, row in enumerate(table.rows, 1) if "".join(row).strip()]
    if not rows:
        raise InputError("Fill in the table: a row for each category, lowest first.")
    labels = [row[0].strip() for _, row in rows]
    for k, (i, _) in enumerate(rows):
        if not labels[k] or labels[k] in labels[:k]:
            raise InputError(f"Row {i}: give the category a name of its own.")
    counts = np.array([_number(f"Row {i}", row[column]) for i, row in rows])
    shares = table.percentages or any("%" in row[column] for _, row in rows)
    if shares and not is_shares(counts):
        raise InputError(f"The percentages add up to {counts.sum():g}. Make that 100.")
    if not shares and (counts != np.rint(counts)).any():
        raise InputError("Counts are whole numbers. If these are percentages, choose that.")
    group = Group("", labels=tuple(labels), counts=counts, percentages=shares)
    if all(is_number(label) and "%" not in label for label in labels):
        values = np.array([_number(f"Row {i}", row[0]) for i, row in rows])
        if (np.diff(values) > 0).all():
            group = replace(group, labels=None, values=values)
    return from_group(group, labels)


def from_group(group: Group, order: Sequence[str]) -> Source:
    """A group from a table, with its text categories in the given order."""
    if group.counts is None:
        d = Distribution.from_sample(group.values)
    elif group.labels:
        counts = dict(zip(group.labels, group.counts, strict=True))
        d = Distribution.from_counts([counts[label] for label in order], labels=order)
    else:
        d = Distribution.from_counts(group.counts, values=group.values)
    d = replace(d, missing=group.missing, sample_size=None if group.percentages else d.sample_size)
    return Source(d, _observed(d), remark=f"Read from “{group.name}”." if group.name else "")
