"""The data files of SPSS, Stata and SAS."""

import codecs
import io
import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.isolation import isolated
from wmwssp_widgets.reading.limits import MAX_CELLS, check_extent, optional_reader
from wmwssp_widgets.reading.workbook import to_cell

# pyreadstat's function for each format, and how such a file begins.
_FORMATS = {
    "read_sav": rb"\$FL[23]",
    "read_por": rb".{0,200}SPSS PORT FILE",
    "read_dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "read_sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "read_xport": rb"HEADER RECORD\*{7}LIB",
}
# The formats of times and dates: the seconds in their unit, and the day from which they count.
_Times = dict[str, tuple[float, datetime | None]]
_SPSS_TIMES: _Times = {
    r"[DM]?TIME": (1, None),
    r"[AEJS]?DATE|DATETIME|YMDHMS": (1, datetime(1582, 10, 14)),
}
_SAS_AND_STATA_TIMES: _Times = {
    r"TIME(AMPM)?|HHMM|MMSS|TOD|(E|B|IS)8601TM": (1, None),
    r"DATETIME|DTDATE|(DATE|MDY)AMPM|(E|B|IS)8601D[TN]": (1, datetime(1960, 1, 1)),
    r"DATE|WEEKDAT[EX]|(MMDDYY|DDMMYY|YYMMDD)\w?|(E|B|IS)8601DA": (86400, datetime(1960, 1, 1)),
    r"%-?t[cC][HhMmSsAaPp:._]+": (0.001, None),
    r"%-?t[cC].*": (0.001, datetime(1960, 1, 1)),
    r"%-?t?d.*": (86400, datetime(1960, 1, 1)),
}


def read_statistics_file(
    content: bytes, encoding: str | None
) -> tuple[pd.DataFrame, dict[str, dict[float, str]]] | None:
    """Return the data, and the numeric columns' value labels by code; None for another format."""
    name = next((name for name, start in _FORMATS.items() if re.match(start, content, re.S)), None)
    if name is None:
        return None
    optional_reader("pyreadstat", "a file of SPSS, Stata or SAS")
    try:
        data, all_labels, missing, formats = isolated(_read, name, content, encoding)
        frame = pd.DataFrame(data)
    except InputError:
        raise
    except Exception as error:  # the reader raises errors of many kinds for a damaged file
        raise InputError(
            f"The file of SPSS, Stata or SAS cannot be read ({error}).",
            "Choose another encoding, or export the data as CSV.",
        ) from error
    check_extent(*frame.shape)
    times = _SPSS_TIMES if name in ("read_sav", "read_por") else _SAS_AND_STATA_TIMES
    value_labels = {}
    for column in data:
        labels = all_labels.get(column, {})
        for span in missing.get(column, []):
            frame[column] = frame[column].mask(frame[column].between(span["lo"], span["hi"]))
            labels = {c: text for c, text in labels.items() if not span["lo"] <= c <= span["hi"]}
        shown = formats.get(column) or ""
        time = next((t for f, t in times.items() if re.fullmatch(rf"({f})[\d.]*", shown)), None)
        if time:
            frame[column] = [_time_text(value, *time) for value in frame[column]]
        elif coded := {float(c): text for c, text in labels.items() if not isinstance(c, str)}:
            value_labels[column] = coded
        elif labels:
            frame[column] = frame[column].replace(labels)
    return frame, value_labels


def _read(name: str, content: bytes, encoding: str | None) -> Any:
    """Return the values, value labels, missing ranges and formats, each by column."""
    read = getattr(optional_reader("pyreadstat", "a file of SPSS, Stata or SAS"), name)
    options: dict[str, object] = {"output_format": "dict", "disable_datetime_conversion": True}
    if name == "read_sav":
        options["user_missing"] = True  # or else the labels of missing values stay categories
    if name == "read_por":
        encoding = None  # such a file brings its own table of characters
    if encoding:
        options["encoding"] = "ISO-8859-1"  # keeps every byte for Python, which knows more codes
    about = read(io.BytesIO(content), metadataonly=True, **options)[1]
    check_extent(about.number_rows or 0, width := about.number_columns)
    data, about = read(io.BytesIO(content), row_limit=MAX_CELLS // width + 1, **options)
    found = [data, about.variable_value_labels, about.missing_ranges, about.original_variable_types]
    return _decoded(found, encoding) if encoding else found


def _decoded(item: object, encoding: str) -> object:
    if isinstance(item, str):  # a column's width may have cut its last character in two
        return codecs.getincrementaldecoder(encoding)().decode(item.encode("latin-1"))
    if isinstance(item, dict):
        return {_decoded(k, encoding): _decoded(v, encoding) for k, v in item.items()}
    return [_decoded(entry, encoding) for entry in item] if isinstance(item, list) else item


def _time_text(value: float, unit: float, origin: datetime | None) -> str | None:
    if pd.isna(value):
        return None
    with suppress(OverflowError, TypeError):  # any value can be formatted as a date
        span = timedelta(seconds=value * unit)
        return str(to_cell(origin + span if origin else span))
    return "out of range"
