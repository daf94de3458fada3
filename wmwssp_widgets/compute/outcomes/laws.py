"""The kinds of law behind a distribution, and what can be asked of any of them."""

from typing import TypeAlias

import numpy as np

from wmwssp_widgets.compute.outcomes.continuous import Continuous
from wmwssp_widgets.compute.outcomes.discrete import Discrete

Law: TypeAlias = Discrete | Continuous


def is_whole(law: Law) -> bool:
    """Whether all values are whole numbers."""
    return isinstance(law, Discrete) and bool((law.values == np.rint(law.values)).all())


def spread(law: Law) -> float:
    """A robust counterpart of the standard deviation; 1 for a constant."""
    lower, upper = map(float, law.quantile([0.25, 0.75]))
    if lower < upper:
        return (upper - lower) / 1.35
    if isinstance(law, Discrete) and len(law.values) > 1:
        return float(np.ptp(law.values)) / 2
    return 1.0
