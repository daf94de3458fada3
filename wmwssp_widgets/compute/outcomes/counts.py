"""Reading a table of counts: a list, a dict, or a pandas Series such as `value_counts()`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats, refuse
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.arrays import as_floats, complete
from wmwssp_widgets.compute.outcomes.discrete import Discrete

# Where the categories' values come from. An "index" may merely number the rows of a table.
ValuesFrom: TypeAlias = Literal["position", "keys", "index", "user"]


@dataclass(frozen=True)
class Counts:
    """How a table of counts was given, which the cautions and the other group need to know."""

    total: float
    whole: bool
    percentages: bool | None  # None if the user did not say
    values_from: ValuesFrom
    order_is_doubtful: bool = False

    @property
    def subjects(self) -> int | None:
        """The number of subjects, if that is what was counted."""
        if self.whole and self.total > 1 and not self.percentages:
            return int(self.total)
        return None


class Keys(NamedTuple):
    """What a dict's keys or a Series' index say about the counts."""

    numbers: Floats | None = None  # the value of each count
    words: list[str] | None = None  # or its category
    order: list[str] | None = None  # all categories, lowest first
    order_is_doubtful: bool = False
    may_be_rows: bool = False


def read(
    counts: object, values: object, labels: Iterable[str] | None, percentages: bool | None
) -> tuple[Discrete, tuple[str, ...] | None, Counts]:
    """The law and the labels that the arguments of `Distribution.from_counts` describe."""
    weights, names, keys = _weights(counts), _names(labels), _keys(counts)
    whole = bool((weights == np.rint(weights)).all())
    if percentages not in (None, True, False):
        raise refuse("percentages", percentages, "give True or False.")
    if percentages is False and not whole:
        raise refuse("counts", counts, "numbers of subjects are whole:", "leave percentages out.")
    scale = None if values is None else complete("values", as_floats("values", values))
    values_from: ValuesFrom = "position" if scale is None else "user"
    doubtful = keys.order_is_doubtful and scale is None

    if keys.words is not None:
        if names is not None and set(keys.words) <= set(names):
            weights, doubtful = _looked_up(names, keys.words, weights), False
        elif keys.order is not None and scale is None:
            weights = _looked_up(keys.order, keys.words, weights)
            names = names or tuple(keys.order)
    elif keys.numbers is not None:
        if scale is not None:
            if np.isin(keys.numbers, scale).all():
                weights = _looked_up(scale, keys.numbers, weights)
        elif names is not None:
            weights = weights[np.argsort(keys.numbers)]
        else:
            scale, values_from = keys.numbers, "index" if keys.may_be_rows else "keys"

    k = len(weights)
    if scale is None:
        scale = np.arange(k, dtype=float)
    if len(scale) != k:
        raise refuse("values", values, f"give {k} values, one for each count.")
    law = Discrete.collect(scale, weights)
    if names is not None:
        if len(names) != k or len(set(names)) != k:
            raise refuse("labels", labels, f"give {k} different labels, one for each count.")
        if len(law.values) != k:
            raise refuse("values", values, "give each label a value of its own.")
        names = tuple(names[i] for i in np.argsort(scale))
    return law, names, Counts(float(weights.sum()), whole, percentages, values_from, doubtful)


def numbers_in(labels: Iterable[object]) -> Floats | None:
    """The labels as numbers, if each of them is one, such as 2 or "2"."""
    try:
        numbers = np.array([float(label) for label in labels])  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None
    return numbers if np.isfinite(numbers).all() else None


def _weights(counts: object) -> Floats:
    """The counts themselves, checked."""
    listed = list(counts.values()) if isinstance(counts, Mapping) else counts
    weights = complete("counts", as_floats("counts", listed))
    if weights.min() < 0:
        raise refuse("counts", counts, f"{weights.min():g} is negative;", "give 0 or more.")
    if not 0 < weights.sum() < np.inf:
        raise refuse("counts", counts, "they must add up to a finite number above 0.")
    return weights


def _names(labels: Iterable[str] | None) -> tuple[str, ...] | None:
    """The labels as text."""
    if labels is None:
        return None
    if isinstance(labels, str | set | frozenset) or not isinstance(labels, Iterable):
        raise refuse("labels", labels, "give a list of different labels, lowest first.")
    return tuple(str(label) for label in labels)


def _looked_up(wanted: Iterable[object], keys: Iterable[object], weights: Floats) -> Floats:
    """The count of each wanted key, or 0."""
    found = dict.fromkeys(wanted, 0.0)
    for key, weight in zip(keys, weights, strict=True):
        found[key] += weight
    return np.array(list(found.values()))


def _keys(counts: Any) -> Keys:
    """The keys, unless they merely number the rows of the table that a column was cut from."""
    if isinstance(counts, Mapping):
        return _read_keys(list(counts), order_is_doubtful=isinstance(counts, Counter))
    index = getattr(counts, "index", None)
    if getattr(index, "nlevels", 0) != 1 or np.ndim(counts) != 1:
        return Keys()
    index = counts.index
    if getattr(index, "ordered", False) and index.categories.dtype.kind not in "iuf":
        return Keys(words=[str(x) for x in index], order=[str(x) for x in index.categories])
    tallied = counts.name in ("count", "proportion")  # as value_counts names its result
    if index.dtype.kind in "iu" and index.name is None:
        if not tallied or type(index).__name__ == "RangeIndex":
            return Keys()
        if not (index.is_monotonic_increasing or counts.is_monotonic_decreasing):
            return Keys(order_is_doubtful=True)  # value_counts(sort=False), or a sorted table
    sorted_by_pandas = counts.is_monotonic_decreasing or index.is_monotonic_increasing
    keys = _read_keys(list(index), order_is_doubtful=tallied and sorted_by_pandas)
    if keys.words is not None and not tallied:
        return Keys(words=keys.words)  # a table's rows are in their order already
    surely_values = tallied and index.name is not None
    may_be_rows = index.dtype.kind in "iu" and index.is_monotonic_increasing and not surely_values
    return keys._replace(may_be_rows=may_be_rows)


def _read_keys(keys: list[object], order_is_doubtful: bool) -> Keys:
    """Keys as values if all are numbers or durations, and else as categories."""
    try:
        numbers: Floats | None = as_floats("counts", keys)
    except InputError:
        numbers = numbers_in(keys)
    if numbers is not None:
        return Keys(complete("The index of counts", numbers, "leave that count out"))
    words = [str(key) for key in keys]
    return Keys(None, words, words, order_is_doubtful)
