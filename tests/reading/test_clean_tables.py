"""A clean table loses no subject and raises no question about summaries, whatever it looks like.

The number of tables of each layout can be raised: WMWSSP_TABLES=5000.
"""

import csv
import io
import os
import re
import string

import numpy as np
import pytest

import wmwssp_widgets as wmw
from wmwssp_widgets.reading.questions import Unanswered

TABLES = int(os.environ.get("WMWSSP_TABLES", "60"))
NAMES = re.findall(
    r"\w+", "Ada Ben Cleo Dan Eve Finn Gus Hana Ivo Jo Kai Lea Max Mo Nia Otto Pia Ray Sam Tess"
)
GROUPS = [
    ("control", "drug"),
    ("A", "B"),
    (1, 2),
    (0, 1),
    ("Partial", "Total"),
    ("placebo", "10 mg"),
]


def code(rng, size):
    return "".join(rng.choice(list(string.ascii_letters + string.digits), size))


IDS = [
    lambda i, rng: i + 1,
    lambda i, rng: 1180000 + 37 * i,
    lambda i, rng: f"S{i + 1:02}{rng.choice(['m', 'f'])}",
    lambda i, rng: f"C{i // 2 + 1}{'LR'[i % 2]}",
    lambda i, rng: f"{i + 1}{rng.choice(['', '', 'a'])}",
    lambda i, rng: f"Q{i + 1}",
    lambda i, rng: f"P{i + 20}",
    lambda i, rng: f"N{i + 1}",
    lambda i, rng: f"Rat {i + 1}",
    lambda i, rng: f"SD-{i + 1:03}",
    lambda i, rng: f"R_{code(rng, 8)}",
    lambda i, rng: f"x{code(rng, 4)}",
    lambda i, rng: string.ascii_uppercase[i % 26] * (1 + i // 26),
    lambda i, rng: (
        NAMES[i] if i < len(NAMES) else f"{NAMES[i % 20]} {string.ascii_uppercase[i // 20]}"
    ),
]
OUTCOMES = [
    lambda n, rng: rng.normal(40, 5, n).round(rng.integers(3)),
    lambda n, rng: rng.normal(37, 0.3, n).round(1),
    lambda n, rng: rng.integers(1, 6, n),
    lambda n, rng: rng.integers(2, 9, n) / 2,
    lambda n, rng: rng.poisson(1, n),
    lambda n, rng: rng.lognormal(2, 1, n).round(1),
    lambda n, rng: np.sort(rng.integers(10, 14, n)),  # runs of equal rows
]


def pick(options, rng):
    return options[rng.integers(len(options))]


def long_table(first, second, rng):
    names, n = pick(GROUPS, rng), len(first) + len(second)
    columns = {"arm": [names[0]] * len(first) + [names[1]] * len(second), "y": [*first, *second]}
    for k in range(pick([0, 0, 1, 8], rng)):
        columns[f"x{k}"] = pick(OUTCOMES, rng)(n, rng)
    rows = list(zip(*columns.values(), strict=True))
    if rng.random() < 0.3:
        rows = [rows[i] for i in rng.permutation(n)]
    answers = {"group": "arm", "outcome": "y", "count": "", "reference": names[0]}
    return with_ids([list(columns), *rows], rng), answers


def wide_table(first, second, rng):
    rows = [
        [*x[i : i + 1], ""][0] for i in range(max(len(first), len(second))) for x in (first, second)
    ]
    rows = [["control", "drug"], *zip(rows[::2], rows[1::2], strict=True)]
    return with_ids(rows, rng), {"layout": "columns", "reference": "control", "treatment": "drug"}


def rows_table(first, second, rng):
    style = pick([IDS[2], IDS[3], *IDS[5:]], rng)
    heads = [style(i, rng) for i in range(max(len(first), len(second)))]
    rows = [["group", *heads], ["control", *first], ["drug", *second]]
    return rows, {"layout": "rows", "group": "group"}


def counts_down(first, second, rng):
    values = np.unique([*first, *second])
    rows = [[v, (first == v).sum(), (second == v).sum()] for v in values]
    return [["score", "control", "drug"], *rows], {"layout": "counts_down", "outcome": "score"}


def counts_across(first, second, rng):
    rows = list(zip(*counts_down(first, second, rng)[0], strict=True))
    return rows, {"layout": "counts_across", "group": "score", "header": True}


def with_ids(rows, rng):
    if rng.random() < 0.2:
        return rows
    style = pick(IDS, rng)
    return [["id", *rows[0]], *([style(i, rng), *row] for i, row in enumerate(rows[1:]))]


def tables(layout):
    for seed in range(TABLES):
        rng = np.random.default_rng(seed)
        outcome = pick(OUTCOMES, rng)
        first, second = (outcome(pick([3, 4, 5, 6, 8, 12, 25], rng), rng) for _ in range(2))
        rows, answers = layout(first, second, rng)
        cells = ([f"{c:g}" if isinstance(c, float) else c for c in row] for row in rows)
        csv.writer(text := io.StringIO()).writerows(cells)
        yield text.getvalue(), [sorted(first), sorted(second)], answers


def samples(text, **answers):
    groups = wmw.read_groups(text.encode(), keep=[9, 77, 88, 97, 98, 99, 99.9], **answers)
    return [g.values.repeat(g.counts.astype(int)).tolist() for g in groups if g]


@pytest.mark.parametrize("layout", [long_table, wide_table, rows_table, counts_down, counts_across])
def test_every_subject_arrives(layout):
    for text, expected, answers in tables(layout):
        assert samples(text, **answers) == expected, text


@pytest.mark.parametrize("layout", [long_table, wide_table])
def test_without_answers_the_reading_is_right_or_a_question(layout):
    for text, expected, _ in tables(layout):
        try:
            found = samples(text)
        except Unanswered as question:
            found = question
        if isinstance(found, Unanswered):
            assert found.topic != "summaries", text
            assert found.topic != "outcome" or "arm" not in found.options, text
        else:
            assert sorted(found) == sorted(expected), text
