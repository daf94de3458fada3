"""Which rows are out of place among the subjects, like "Mean" below the rats 1 to 8.

Such a row is plainly a summary if its label breaks the pattern of the others and its numbers are
a statistic of the rest. Of any other, the user is asked. Columns are judged as rows, heading first.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.reading.labels import is_stranger, odd_labels
from wmwssp_widgets.reading.numbers import (
    Row,
    decimals,
    is_evidently_shares,
    is_heading,
    numbers_among,
)
from wmwssp_widgets.reading.vocabulary import AMBIGUOUS, statistic_named


class Suspect(NamedTuple):
    """A row that is out of place. One that is `vague` has only an unknown word against it."""

    label: str
    cells: Row
    plain: bool = False
    vague: bool = False


def find_suspects(lines: Mapping[int, Row]) -> dict[int, Suspect]:
    """Return the rows that are out of place. Both mappings go by the rows' numbers in the file."""
    place, rows = list(lines), list(lines.values())
    labels, found, has_usual = odd_labels(rows), {}, False
    if not labels and len(rows) > 10_000:
        return {}
    values = np.array([numbers_among(column) for column in zip(*rows, strict=True)]).T
    subjects = [i for i in range(len(rows)) if i not in labels]
    for i, label in labels.items():
        # It may be of all subjects, of those just above it, or of a group that it names.
        start = max((k for k in labels if k < i and k + 1 not in labels), default=-1)
        words = {*label.split(), *filter(is_heading, rows[i])}
        above = [k for k in subjects if start < k < i]
        blocks = subjects, above, [k for k in subjects if not words.isdisjoint(rows[k])]
        stated = set().union(*(_statistics(rows[i], values[i], values[k]) for k in blocks))
        named = statistic_named(label)
        if named:
            plain, extreme = named in stated, named == "quantile"
        else:  # a whole number or a share may well be a subject's, or a category's
            fraction = np.nansum(values[i] % 1) and not is_evidently_shares(values[:, -1])
            plain = bool(fraction and stated - {"median"})
            extreme = "quantile" in stated
        vague = not (named or plain or "total" in stated)
        found[place[i]] = Suspect(label or f"Row {place[i]}", rows[i], plain, vague)
        has_usual |= plain and not extreme and not AMBIGUOUS.fullmatch(label)
    # A minimum is some subject's value too, and "SD" may be initials: they need a mean beside them.
    if not has_usual:
        found = {line: row._replace(plain=False) for line, row in found.items()}
    # Numbers alone remove no row, but last rows that stand apart raise the question.
    gaps = [i for i in range(1, len(rows)) if place[i] - place[i - 1] > 1]
    for n in range(max(3, len(subjects) - 4), len(subjects)):
        i, rest = subjects[n], values[subjects[:n]]
        below_a_gap = gaps == [i] or (i - 1 in labels and np.isnan(values[i - 1]).all())
        if is_stranger(rows, i) and (below_a_gap or _adds_up(rows[i:], values[i:], rest)):
            for k in subjects[n:]:
                label = str(rows[k][0]) if is_heading(rows[k][0]) else f"Row {place[k]}"
                found[place[k]] = Suspect(label, rows[k])
    return dict(sorted(found.items()))


def _statistics(row: Row, stated: Floats, rest: Floats) -> set[str]:
    """Return the statistics of the `rest` that all of a row's numbers are, as far as rounded."""
    agreeing = []
    for j in np.flatnonzero(~np.isnan(stated)).tolist():
        x = rest[~np.isnan(rest[:, j]), j].clip(-1e100, 1e100)
        if len(x) < 2:
            return set()
        statistics = {
            "total": [x.sum(), 100 if abs(x.sum() - 100) < 2 else np.inf],  # rounded percentages
            "mean": [x.mean()],
            "median": [np.median(x)],
            "spread": [x.std(), sd := x.std(ddof=1), sd / np.sqrt(len(x)), sd**2],
            "n": [len(x)],
            "quantile": list(np.percentile(x, [0, 25, 75, 100])),
        }
        step = max(0.51 * 10.0 ** -decimals(row[j]), 1e-9 * abs(stated[j]))
        agreeing.append({k for k, s in statistics.items() if min(abs(s - stated[j])) <= step})
    return set.intersection(*agreeing) if agreeing else set()


def _adds_up(rows: list[Row], values: Floats, rest: Floats) -> bool:
    """Tell whether the first of the last rows is a mean or a total, and unlike any subject."""
    row, stated = rows[0], values[0]
    if not _statistics(row, stated, rest) & {"mean", "total"}:
        return False
    columns = np.flatnonzero(~np.isnan(stated)).tolist()
    finer = any(decimals(row[j]) > max(map(decimals, rest[:, j].tolist())) for j in columns)
    larger = stated[columns] > np.nanmax(rest[:, columns], axis=0) * (1 if columns[1:] else 3)
    is_new = sum(decimals(row[j]) for j in columns) > 1 and not np.isin(stated, rest).any()
    above_an_sd = is_new and rows[1:] and "spread" in _statistics(rows[1], values[1], rest)
    return bool((finer and len(rest) > 4) or larger.all() or above_an_sd)
