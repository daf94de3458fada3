"""Turning the lists, arrays and Series that users pass into checked arrays."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats, refuse
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.ties import widen

Duration = timedelta | np.timedelta64


def as_floats(name: str, data: object) -> Floats:
    """One row of numbers, with NaN for the missing ones. Durations become days."""
    if isinstance(data, str):
        raise refuse(name, data, "give numbers; wmw.parse_values reads them from text.")
    if isinstance(data, Mapping):
        raise refuse(name, data, "give a list of numbers; Distribution.from_counts reads a dict.")
    try:
        array = np.asarray(list(data) if isinstance(data, Iterator) else data)
    except ValueError:
        raise refuse(name, data, "give one flat list of numbers.") from None
    if array.ndim == 0 or sum(extent != 1 for extent in array.shape) > 1:
        raise refuse(name, data, "give one flat list or one column of numbers.")
    if array.size == 0:
        raise InputError(f"{name} is empty:", "give at least one number.", argument=name)
    if isinstance(data, np.ma.MaskedArray):
        seen = ~np.ma.getmaskarray(data).ravel()
        numbers = np.full(array.size, np.nan)
        if seen.any():
            numbers[seen] = _numbers(name, array.ravel()[seen])
    elif array.dtype.kind in "US":  # NumPy has turned the numbers of a mixed list into text
        numbers = _numbers(name, np.asarray(data, dtype=object).ravel())
    else:
        numbers = _numbers(name, array.ravel())
    if np.isinf(numbers).any():
        raise InputError(
            f"{name} has an infinite value at position {np.isinf(numbers).argmax()}: only the "
            "order matters, so replace it by a number beyond all the others."
        )
    return numbers


def _numbers(name: str, array: NDArray[np.generic]) -> Floats:
    """A flat array of any type as doubles."""
    kind = array.dtype.kind
    if kind == "m":
        return np.asarray(array.astype("timedelta64[us]") / np.timedelta64(1, "D"))
    if kind not in "biuf":
        return np.array([_as_float(name, i, item) for i, item in enumerate(array)])
    if kind in "iu" and max(int(array.max()), -int(array.min())) > 2**53:
        raise InputError(f"{name} holds integers beyond 2**53: subtract a constant from them.")
    if kind == "f" and array.itemsize < 8 and not np.isinf(array).any():
        return widen(np.asarray(array))
    return array.astype(float)


def _as_float(name: str, position: int, item: object) -> float:
    """One item of a mixed list; NaN for None and for pandas' NA and NaT."""
    if item is None or type(item).__name__ in ("NAType", "NaTType"):
        return np.nan
    if isinstance(item, Duration):
        return in_days(item)
    if isinstance(item, np.float32 | np.float16):
        return float(_numbers(name, np.array([item]))[0])
    if isinstance(item, Real | Decimal | np.bool_):
        return float(item)
    raise InputError(
        f"{name} has {str(item)[:40]!r} at position {position}, which is not a number.",
        "For text categories, use Distribution.from_counts with labels, or an ordered Categorical.",
    )


def in_days(duration: Duration) -> float:
    """A duration as a number of days."""
    return float(np.timedelta64(duration, "us") / np.timedelta64(1, "D"))


def complete(name: str, array: Floats, remedy: str = "fill in or remove them") -> Floats:
    """The array itself, if no value is missing."""
    missing = np.isnan(array)
    if missing.any():
        raise InputError(
            f"{name} has {missing.sum()} missing (NaN), the first at position "
            f"{missing.argmax()}: {remedy}."
        )
    return array
