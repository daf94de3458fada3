"""Reading SciPy's distribution objects, old style and new."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from wmwssp_widgets.compute.common.checks import Floats, refuse
from wmwssp_widgets.compute.common.messages import InputError, Phrase
from wmwssp_widgets.compute.outcomes.continuous import MAX_TAIL, MAX_VALUES, Continuous
from wmwssp_widgets.compute.outcomes.discrete import Discrete


def is_scipy(thing: object) -> bool:
    """Whether it has a CDF and a quantile function under SciPy's names."""
    return hasattr(thing, "cdf") and (hasattr(thing, "ppf") or hasattr(thing, "icdf"))


def read(distribution: object) -> Discrete | Continuous:
    """The law of a SciPy distribution; a discrete one is tabulated."""
    if not is_scipy(distribution) or isinstance(distribution, type):
        raise refuse("distribution", distribution, "give one such as scipy.stats.beta(5, 5).")
    family, shapes, loc, scale = _take_apart(distribution)
    with np.errstate(all="ignore"):
        low, high = family.support(*shapes)
    if any(np.ndim(x) for x in (low, loc, scale, *shapes)):
        raise InputError("distribution has arrays as parameters:", "give one number for each.")
    if np.isnan(low) or not (np.isfinite([loc, scale]).all() and scale > 0):
        raise InputError(
            Phrase(
                f"distribution has parameters that it does not allow (shapes {shapes}, loc={loc}, "
                f"scale={scale}):",
                "This distribution cannot have these numbers.",
            ),
            Phrase(
                "see its page in the SciPy manual.",
                "A spread or a shape must be above 0, a range must rise, and a "
                "probability lies between 0 and 1.",
            ),
        )
    if hasattr(family, "xk"):
        return Discrete.collect(family.xk + float(loc), np.asarray(family.pk, dtype=float))
    if isinstance(family, stats.rv_discrete) or _has_jumps(family):
        table = _tabulate(lambda k: family.pmf(k, *shapes), family.median(*shapes), low, high)
        return table.shift(float(loc))
    name = getattr(family, "name", None)
    builtin = getattr(stats, str(name), None)
    if type(builtin) is type(family) and (builtin.a, builtin.b) == (family.a, family.b):  # type: ignore[union-attr]
        family = name
    return Continuous(family, tuple(map(float, shapes)), float(loc), float(scale))


def _take_apart(distribution: Any) -> tuple[Any, tuple[Any, ...], Any, Any]:
    """The standard law, its shapes, the location and the scale."""
    if isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        if distribution.shapes:
            raise InputError(
                f"distribution scipy.stats.{distribution.name} needs its parameters:",
                f"write {distribution.name}({distribution.shapes}) with numbers.",
            )
        return distribution, (), 0, 1
    if hasattr(distribution, "dist"):
        names = (distribution.dist.shapes or "").replace(",", " ").split()
        given = dict(zip([*names, "loc", "scale"], distribution.args, strict=False))
        given |= distribution.kwds
        shapes = tuple(given[name] for name in names)
        return distribution.dist, shapes, given.get("loc", 0), given.get("scale", 1)
    if isinstance(distribution, stats.Normal):
        return stats.norm, (), distribution.mu, distribution.sigma
    if type(distribution).__name__ == "ShiftedScaledDistribution":
        loc, scale = distribution.loc, abs(distribution.scale)
        return (distribution - loc) / scale, (), loc, scale
    return distribution, (), 0, 1


def _has_jumps(distribution: object) -> bool:
    """Whether a new-style distribution is discrete. SciPy does not export their base class."""
    return any(cls.__name__ == "DiscreteDistribution" for cls in type(distribution).__mro__)


def _tabulate(pmf: Callable[[Floats], Floats], median: float, low: float, high: float) -> Discrete:
    """The values around the median that hold all but a negligible share of the probability."""
    reach, before = 64, 0.0
    while np.isfinite(median):
        values = np.arange(max(low, median - reach), min(high, median + reach) + 1, dtype=float)
        mass = pmf(values)
        total = float(mass.sum())
        # A wide law's pmf has rounding errors, so its sum may settle just beside 1.
        settled = total > 1 - 1e-13 or (total > 0.999 and total - before < 1e-13)
        if settled or (2 * len(values) > MAX_VALUES and total > 1 - MAX_TAIL):
            # Keep the whole of a short scale, such as a binomial's, and trim endless tails.
            keep = (mass > 1e-20) | (high - low < 64)
            return Discrete(values[keep], mass[keep] / mass[keep].sum())
        if 2 * len(values) > MAX_VALUES:
            break
        reach, before = 2 * reach, total
    raise InputError(
        f"distribution spreads over more than {MAX_VALUES // 2:,} values:",
        "use a continuous one, or give counts with the far tail as one category.",
    )
