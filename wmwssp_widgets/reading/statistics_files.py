"""The data files of SPSS, Stata and SAS."""

import io
import re

import pandas as pd

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.limits import MAX_CELLS, check_extent, optional_reader

# pyreadstat's function for each format, and how such a file begins.
_FORMATS = {
    "read_sav": rb"\$FL[23]",
    "read_por": rb".{0,200}SPSS PORT FILE",
    "read_dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "read_sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "read_xport": rb"HEADER RECORD\*{7}LIB",
}


def read_statistics_file(
    content: bytes, encoding: str | None
) -> tuple[pd.DataFrame, dict[str, dict[float, str]]] | None:
    """Return the data, and the numeric columns' value labels by code; None for another format."""
    name = next((name for name, start in _FORMATS.items() if re.match(start, content, re.S)), None)
    if name is None:
        return None
    read = getattr(optional_reader("pyreadstat", "a file of SPSS, Stata or SAS"), name)
    options: dict[str, object] = {"encoding": encoding} if encoding else {}
    if name == "read_sav":
        options["user_missing"] = True  # or else the labels of missing values stay categories
    try:
        width = read(io.BytesIO(content), metadataonly=True, **options)[1].number_columns
        frame, about = read(io.BytesIO(content), row_limit=MAX_CELLS // width + 1, **options)
    except Exception as error:  # the reader raises errors of many kinds for a damaged file
        raise InputError(
            f"The file of SPSS, Stata or SAS cannot be read ({error}). Export the data as CSV."
        ) from error
    check_extent(*frame.shape)
    value_labels = {}
    for column in frame:
        labels = about.variable_value_labels.get(column, {})
        for span in about.missing_ranges.get(column, []):
            frame[column] = frame[column].mask(frame[column].between(span["lo"], span["hi"]))
            labels = {c: text for c, text in labels.items() if not span["lo"] <= c <= span["hi"]}
        if coded := {float(c): text for c, text in labels.items() if not isinstance(c, str)}:
            value_labels[column] = coded
        elif labels:
            frame[column] = frame[column].replace(labels)
    return pd.DataFrame(frame), value_labels
