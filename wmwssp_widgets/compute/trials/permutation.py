"""The null distribution of U when no values tie."""

import math
from functools import lru_cache

import numpy as np
from scipy import fft, special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.messages import Phrase


@lru_cache(maxsize=256)
def critical_lead(few: int, many: int, tail: float) -> float:
    """The least lead whose permutation p-value, without ties, is at most `tail`."""
    pairs = few * many
    if few * pairs <= 40_000_000 and pairs <= 2_000_000:
        cdf = np.cumsum(permutation_pmf(few, many))
        return pairs / 2 - (int(np.searchsorted(cdf, tail + 1e-13, side="right")) - 1)
    if few < 40:
        raise checks.refuse(
            "test",
            "permutation",
            f"{few} against {many:,} is too lopsided.",
            Phrase("Use 'continuity'.", "choose the one with continuity correction.", "test"),
        )
    return edgeworth_lead(few, many, tail)


def permutation_pmf(few: int, many: int) -> Floats:
    """P(U = 0), ..., P(U = few·many) under the null hypothesis, from U's generating function."""
    length = few * many + 1
    while any(length % i == 0 for i in range(2, few + 1)):  # so that no sine below is 0
        length += 1
    sines = np.sin(np.pi * np.arange(2 * length) / length)
    k = np.arange(1, length // 2 + 1)
    wave = np.ones(len(k))
    for i in range(1, few + 1):
        wave *= sines[(many + i) * k % len(sines)] / sines[i * k % len(sines)] * (i / (many + i))
    phase = np.exp(-1j * np.pi * (k * (few * many) % len(sines)) / length)
    pmf = fft.irfft(np.concatenate([[1], wave * phase]), length)
    return np.maximum(pmf[: few * many + 1], 0)


def edgeworth_lead(n1: int, n2: int, tail: float) -> float:
    """The critical lead for large groups, from U's variance and kurtosis (Cornish-Fisher)."""
    pairs, total, z = n1 * n2, n1 + n2, -float(special.ndtri(tail))
    kurtosis = -1.2 * (n1 * n1 + n2 * n2 + pairs + total) / (pairs * (total + 1))
    lead = (z + kurtosis * (z**3 - 3 * z) / 24) * math.sqrt(pairs * (total + 1) / 12)
    return math.ceil(pairs / 2 + lead + 0.5) - pairs / 2
