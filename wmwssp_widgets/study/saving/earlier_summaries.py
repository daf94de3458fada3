"""The rows that formats 1 and 2 left out as summaries, which their studies do not record.

This rule also took subjects. It serves only to open those studies as they were: never change it.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.numbers import (
    Row,
    as_text,
    could_count,
    is_heading,
    is_number,
    numbers_among,
)

# A row is a summary if a subject would agree with the rows above by less than this chance.
_CHANCE_IF_ODD, _CHANCE_OTHERWISE = 0.1, 0.001
_MAX_CANDIDATES, FEW = 60, 12
SUMMARY = re.compile(
    rf"(?:{vocabulary.TOTAL.pattern}|somme|suma|mean|average|avg|median|mittelwert|moyenne|media)[.:]?",
    re.IGNORECASE,
)


def find_summaries(rows: Sequence[Row]) -> list[int]:
    """Return the indices of the rows of totals, means and the like."""
    columns = list(zip(*rows, strict=True))
    odd, tail = _odd_rows(columns[:3]), range(max(2, len(rows) - FEW), len(rows))
    named = {i for i in (*odd, *tail) if SUMMARY.fullmatch(label(rows[i]))}
    candidates = odd | named | set(tail if len(rows) < 10_000 else ())
    if not candidates:
        return []
    values = np.array([numbers_among(column) for column in columns]).T
    is_plain = ~np.isin(np.arange(len(rows)), list(odd))
    # Means by group may stand below all groups.
    keys = next((c for c in columns[:3] if is_heading(c[0]) and c.count(c[0]) > 1), ())
    by_group = [np.array(keys) == key for key, n in Counter(keys).most_common(FEW) if n > 1]
    # Below numbered subjects, "Mean" is no subject even if its numbers are out of date.
    found = named & odd if is_number(rows[0][0]) else set()
    start, agreeing = 0, set()
    for i in sorted(candidates)[-_MAX_CANDIDATES:]:
        above = (np.arange(len(rows)) < i) & ~np.isin(np.arange(len(rows)), list(found))
        if i - 1 not in found:
            start = max((row for row in found if row < i), default=0)
        blocks = [above, above & is_plain, above & is_plain & (np.arange(len(rows)) >= start)]
        blocks += [above & group for group in by_group if i in odd]
        chance = min(_chance(rows[i], values[i], values[block], i in named) for block in blocks)
        limit = _CHANCE_IF_ODD if i in odd else _CHANCE_OTHERWISE
        if chance <= 1:
            agreeing.add(i)
        if chance < limit or (chance <= 1 and i - 1 in found and (i in odd or i in tail)):
            found.add(i)
    for i in sorted(candidates, reverse=True):
        followed = i + 1 < len(rows) and i + 1 not in found
        if i in odd and i in agreeing and i + 1 in found:
            found.add(i)  # such as "n" above the mean
        elif followed and i not in odd and (i not in named or could_count(values[i])):
            found.discard(i)  # a coincidence, as of the category "average"
    # What follows the last summary belongs to it, such as "95 % CI".
    last = max(found, default=len(rows))
    if last in tail and (last in named - odd or odd >= set(range(last + 1, len(rows)))):
        found |= set(range(last, len(rows)))
    return sorted(found)


def label(row: Row) -> str:
    """Return what a row is called: its first word, or else its first entry."""
    return as_text(next(filter(is_heading, row), next((cell for cell in row if cell != ""), "")))


def _odd_rows(columns: Sequence[Row]) -> set[int]:
    """Return the rows with a word where most have a number, a group's name, or nothing."""
    odd: set[int] = set()
    for column in columns:
        times, start = Counter(column), column[: max(2, min(len(column) // 2, 50))]
        numbered = all(re.search(r"\d", as_text(cell)) for cell in start[:3])
        repeating = column[0] != "" and times[column[0]] > 1 and is_heading(column[0])
        if numbered or set(start) == {""}:
            words = {c for c in times if not str(c)[-1:].isdigit() and is_heading(c)}
        else:
            words = {c for c, n in times.items() if repeating and n <= 2 and is_heading(c)}
            words -= set(start[:2])
            words = {c for c in words if times[c] == 1 or SUMMARY.fullmatch(str(c))}
        odd |= {i for i, cell in enumerate(column) if i > 1 and cell in words}
    # A label stands before the numbers; a word after them is a remark.
    return {i for i in odd if not is_number(next(c[i] for c in columns if c[i] != ""))}


def _chance(row: Row, stated: Floats, above: Floats, named: bool) -> float:
    """Return how easily a subject would agree as `row` does with one statistic; 2 if with none."""
    if named and any(as_text(cell).startswith("=") for cell in row):
        return 0  # a formula that was never calculated
    says_total = vocabulary.TOTAL.fullmatch(label(row))
    chances: dict[str, list[float]] = {}
    columns = np.flatnonzero(~np.isnan(stated) & ((~np.isnan(above)).sum(axis=0) > 1))[:FEW]
    for j in columns:
        x = above[~np.isnan(above[:, j]), j].clip(-1e100, 1e100)
        digits = re.search(r"[.,](\d+)", as_text(row[j]))
        step = max(10.0 ** -len(digits[1] if digits else ""), 1e-9 * abs(stated[j]))
        sd, total = x.std(ddof=1), x.sum()
        inside = min(1, step / sd) if len(set(x)) > 3 else 1
        if len(x) > 3 and stated[j] % 1 and not (x % 1).any():
            inside = min(inside, 0.01)  # a fraction below whole numbers
        # In percentages like 20, 30, 50, the last is no total.
        is_total = (x != 0).sum() > 1 and round(total, 2) not in (0, 0.5, 50)
        is_total = is_total and (len(x) > 2 or is_heading(row[0]))
        statistics = {
            "sum": (total, min(1, step / abs(20 * total)) if is_total else 1),
            "mean": (x.mean(), inside),
            "median": (np.median(x), min(1, 10 * inside)),
            "sd": (sd, inside),
            "sd of n": (x.std(), inside),
            "sem": (sd / math.sqrt(len(x)), inside),
            "variance": (sd**2, inside),
            "n": (len(x), 1),
            "min": (x.min(), 1),
            "max": (x.max(), 1),
        }
        for name, (value, chance) in statistics.items():
            if math.isclose(value, stated[j], rel_tol=0.01 if named else 0, abs_tol=0.51 * step):
                expected = named and name in (("sum",) if says_total else ("mean", "median"))
                chances.setdefault(name, []).append(0 if expected else chance)
        if not (chances or named):
            break
    needed = len(columns) / 2 if named else len(columns)
    return min((math.prod(c) for c in chances.values() if len(c) >= needed), default=2)
