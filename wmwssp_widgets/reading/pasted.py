"""Pasted text as a table: a list of values is one column, and a block is read like a file."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.columns import Column, ParsedTable, Verdicts
from wmwssp_widgets.reading.numbers import is_duration, is_number
from wmwssp_widgets.reading.table import parse_table
from wmwssp_widgets.reading.values import SeveralColumns, parse_with_heading


def parse_list(text: str, decimal: str | None) -> ParsedTable:
    """Return one list of values as a table of one column."""
    values, heading = parse_with_heading(text, decimal=decimal)
    name = heading or "Values"
    notes = [f"“{heading}” was taken as a heading."] if heading else []
    return ParsedTable({name: Column(name, pd.Series(values), percent="%" in text)}, notes)


def parse_pasted(
    text: str, decimal: str | None, header: bool | None = None, verdicts: Verdicts = Verdicts()
) -> ParsedTable:
    """Return the table in a text."""
    lines = [line for line in text.splitlines() if line.strip()]
    listed = text
    for word in (word for word in verdicts.missing if not is_number(word)):
        listed = re.sub(rf"(?<![^\s,;]){re.escape(word)}(?![^\s,;])", "NA", listed)
    if len(lines) > 1 and all(re.fullmatch(r"[^\W\d][^:,\t]*: .+", line) for line in lines):
        lists = (parse_list(line, decimal) for line in listed.splitlines() if line.strip())
        named = {name: c.entries for table in lists for name, c in table.columns.items()}
        if len(named) == len(lines):  # such as "placebo: 3, 5, 4" above "drug: 2, 1"
            return replace(parse_table(pd.DataFrame(named)), lines={}, suspects={})
    words = re.split(r"[\s;]+|,(?=\s|\d+:)", lines[0].strip()) if len(lines) == 1 else []
    if sum(map(is_duration, words)) > 1:  # a row of durations is read as a column of them
        text = "\n".join(filter(None, words))
        return parse_table(text.encode(), None, decimal, "\t", "utf-8", header, verdicts)
    try:
        as_list = parse_list(listed, decimal)
    except InputError as error:
        cells = [re.split(r"\t|;|,(?!\d+$)| +", line.strip()) for line in lines[:200]]
        is_block = len(lines) > 1 and all(len(row) > 1 for row in cells[-2:])
        only_words = len(lines) > 1 and not any(is_number(row[0]) for row in cells)
        if not isinstance(error, SeveralColumns) and not is_block and not only_words:
            raise
        return parse_table(text.encode(), None, decimal, None, "utf-8", header, verdicts)
    # Lines of equally many numbers are a table, or else one list that wraps.
    widths = {len(line.split()) for line in lines[1 if as_list.notes else 0 :]}
    is_grid = len(widths) == 1 and 1 < min(widths) < len(as_list)
    is_headed = len(lines) > 1 and len(lines[-2].split()) == len(lines[-1].split()) == len(as_list)
    if (is_grid or is_headed) and not re.search(r"[\[(]|, ", text):
        with suppress(InputError):
            table = parse_table(text.encode(), None, decimal, None, "utf-8", header, verdicts)
            return replace(table, as_list=as_list) if len(table.columns) > 1 else as_list
    return as_list
