"""Ordered categories, and the numbered answers with labels that SPSS and Stata keep."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from wmwssp_widgets.reading import vocabulary
from wmwssp_widgets.reading.columns import Column, suspect_codes
from wmwssp_widgets.reading.numbers import as_text


def labelled(column: Column, labels: Mapping[float, str], missing: Collection[str]) -> Column:
    """Give a column of codes its labels. `missing` may name codes or labels.

    It becomes ordered categories if every value has a label. Codes that share one stay apart.
    """
    times = Counter(labels.values())
    codes = {
        text if times[text] == 1 and text else f"{text} ({as_text(code)})".strip(): code
        for code, text in sorted(labels.items())
    }
    gone = [c for text, c in codes.items() if {text, labels[c], as_text(c)} & set(missing)]
    values = column.entries.mask(
        column.entries.isin([c for c in gone if as_text(c) not in missing])
    )
    seen = column.entries.dropna()
    if not seen.isin(labels).all() or suspect_codes(seen.to_numpy()):
        return replace(column, entries=values, codes=codes)
    names = {code: text for text, code in codes.items()}
    entries = pd.Series(pd.Categorical(values.map(names), list(codes), ordered=True))
    return replace(column, entries=entries, codes=codes)


def codes_apart(column: Column) -> dict[str, float]:
    """Return the labelled codes that are off the scale, like 8 "Don't know" beside 1 to 5."""
    apart = {text for text in column.codes if vocabulary.NO_ANSWER.search(text)}
    if column.entries.dtype == "category" and column.codes:
        codes = np.array(list(column.codes.values()))
        scale = max(np.split(codes, np.flatnonzero(np.diff(codes) != 1) + 1), key=len)
        if len(scale) > 1 and 2 * len(scale) >= len(codes):
            apart |= {text for text, code in column.codes.items() if code not in scale}
    found = {text: code for text, code in column.codes.items() if text in apart}
    if column.is_numeric and len(known := list(column.codes.values())) > 2:
        strays = set(column.entries.dropna()) - set(known)
        if len(strays) == 1 and not min(known) < (stray := float(strays.pop())) < max(known):
            found["(no label)"] = stray
    return found
