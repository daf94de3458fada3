"""Turning the lists, arrays and Series that users pass into checked arrays."""

from collections.abc import Iterator
from decimal import Decimal
from numbers import Real

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats, refuse
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.ties import widen


def as_floats(name: str, data: object) -> Floats:
    """One row of numbers, with NaN for the missing ones."""
    if isinstance(data, str):
        raise refuse(name, data, "give numbers; wmw.parse_values reads them from text.")
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        array = np.asarray(list(data) if isinstance(data, Iterator) else data)
    except ValueError:
        raise refuse(name, data, "give one flat list of numbers.") from None
    if array.ndim == 0 or sum(extent != 1 for extent in array.shape) > 1:
        raise refuse(name, data, "give one flat list or one column of numbers.")
    if array.dtype.kind not in "biuf":
        items = np.asarray(data, dtype=object) if array.dtype.kind in "US" else array
        array = np.array([_as_float(name, i, item) for i, item in enumerate(items.ravel())])
    array = array.ravel()
    if array.size == 0:
        raise InputError(f"{name} is empty: give at least one number.")
    if array.dtype.kind in "iu" and max(int(array.max()), -int(array.min())) > 2**53:
        raise InputError(f"{name} holds integers beyond 2**53: subtract a constant from them.")
    if np.isinf(array).any():
        raise InputError(
            f"{name} has an infinite value at position {np.isinf(array).argmax()}: only the "
            "order matters, so replace it by a number beyond all the others."
        )
    if array.dtype.kind == "f" and array.itemsize < 8:
        return widen(array)
    return array.astype(float)


def _as_float(name: str, position: int, item: object) -> float:
    """One item of a mixed list; NaN for None and for pandas' NA."""
    if isinstance(item, Real | Decimal | np.bool_):
        return float(item)
    if item is None or type(item).__name__ == "NAType":
        return np.nan
    raise InputError(
        f"{name} has {str(item)[:40]!r} at position {position}, which is not a number. For text "
        "categories, use Distribution.from_counts with labels, or an ordered Categorical."
    )


def complete(name: str, array: Floats, remedy: str = "fill in or remove them") -> Floats:
    """The array itself, if no value is missing."""
    missing = np.isnan(array)
    if missing.any():
        raise InputError(
            f"{name} has {missing.sum()} missing (NaN), the first at position "
            f"{missing.argmax()}: {remedy}."
        )
    return array
