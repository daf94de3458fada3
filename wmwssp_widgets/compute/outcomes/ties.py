"""Deciding which floating-point numbers are the same value.

A rank test sees only order and ties, so a rounding error that breaks a tie changes the sample
size: 0.2 + 0.1 must tie with 0.3, while 1e-20 and 2e-20, or 1e12 and 1e12 + 1, must not.
"""

import math

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats


def snap(x: Floats) -> Floats:
    """Restore the decimals that arithmetic has blurred, such as 100.1 - 100.

    A sum is exact to about its last non-zero bit, which after cancellation lies far above the
    last bit of the format. A number that close to a seven-digit decimal, or to a whole number,
    is taken to be it.
    """
    size = np.abs(x)
    mantissa, exponent = np.frexp(size)
    bits = (mantissa * 2.0**53).astype(np.int64)
    last_bit = np.ldexp((bits & -bits).astype(float), exponent - 53)

    digits = 6 - np.floor(np.log10(np.clip(size, 1e-15, 1e6))).astype(int)
    ten = (10.0 ** np.arange(24))[digits]
    decimal = np.rint(np.clip(x, -1e15, 1e15) * ten) / ten
    blur = np.minimum(np.minimum(last_bit, 1) * 4, np.clip(1e-9, 5e-16 * size, 2e-11 * size))
    restored = np.where((np.abs(decimal - x) <= blur) & (size < 1e12), decimal, x)

    # What should have cancelled to zero is tiny, has few bits, and lies far below all the rest.
    dust = (size < 1e-12) & (size / 16 <= last_bit)
    if dust.any() and not dust.all() and 1e-20 < size[dust].max() / size[~dust].min() < 1e-6:
        restored[dust] = 0.0
    return restored


def snapped(x: float) -> float:
    """`snap` for one number, which may be infinite."""
    if math.isinf(x) or x == round(x):
        return float(x)
    return float(snap(np.array([x], dtype=float))[0])


def widen(x: NDArray[np.floating]) -> Floats:
    """Single-precision numbers as doubles, so that their 0.1 ties with everyone else's."""
    wide = x.astype(float)
    distinct, where = np.unique(wide, return_inverse=True)
    digits = np.finfo(x.dtype).precision
    ten = 10.0 ** (digits - 1 - np.floor(np.log10(np.where(distinct != 0, np.abs(distinct), 1))))
    decimal = (np.rint(distinct * ten) / ten)[where]
    close = np.abs(decimal - wide) <= np.abs(np.spacing(x))
    return np.where(close & (wide != np.rint(wide)), decimal, wide)


def tie_groups(x: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """The distinct values of `x` in order, and the place of each element among them."""
    order = np.argsort(x, kind="stable")
    ordered = x[order]
    with np.errstate(over="ignore"):
        gaps, size, span = np.diff(ordered), np.abs(ordered[1:]), ordered[-1] - ordered[0]
    blur = np.clip(1e-9 * span, 5e-16 * size, 2e-14 * size)
    integer = ordered == np.rint(ordered)
    new = (gaps > blur) | ((gaps > 0) & integer[1:] & integer[:-1])
    new = np.concatenate([[True], new])
    place = np.empty(len(x), dtype=np.intp)
    place[order] = np.cumsum(new) - 1
    return ordered[new], place
