"""Two groups as the user gave them, brought to one scale and traced to their pilot."""

from dataclasses import replace

import numpy as np

from wmwssp_widgets.compute.common.checks import Floats, refuse
from wmwssp_widgets.compute.common.messages import InputError, Phrase
from wmwssp_widgets.compute.outcomes.counts import Counts, numbers_in
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.recognition import effect_between


def as_pair(reference: Outcome, treatment: Outcome) -> tuple[Distribution, Distribution]:
    """Both groups as distributions on one scale.

    A treatment that is the reference plus or times a constant is recorded as made from it.
    """
    first, second = as_distribution("reference", reference), as_distribution("treatment", treatment)
    if first.labels and second.labels:
        _require_same_labels(first, second)
        return first, second
    if first.source is second.source:
        return first, second
    first = _on_scale_of(second.source, first, "reference")
    second = _on_scale_of(first.source, second, "treatment")
    untouched = first.made_from is None and second.made_from is None and not first.only_ordered
    if isinstance(first.law, Discrete) and isinstance(second.law, Discrete) and untouched:
        effect = effect_between(first.law, second.law)
        if effect is not None and first.sample_size == second.sample_size:
            second = replace(second, made_from=(first, effect))
    return first, second


def _require_same_labels(first: Distribution, second: Distribution) -> None:
    """Refuse two groups in which a label has different places, or a place different labels."""
    named = {
        *zip(first.labels or (), first.values, strict=True),
        *zip(second.labels or (), second.values, strict=True),
    }
    if not len(named) == len(dict(named)) == len({value for _, value in named}):
        raise InputError(
            f"reference has the labels {first.labels} and treatment {second.labels}:",
            "list the same categories in the same order for both, with 0 for an empty one.",
        )


def _on_scale_of(other: Distribution, group: Distribution, name: str) -> Distribution:
    """The group, with values that suit the other group's if its own are mere positions."""
    source, values = group.source, other.values
    given, others = source.given, other.given
    if not isinstance(given, Counts) or given.values_from in ("keys", "user"):
        return group
    others_from = others.values_from if isinstance(others, Counts) else "user"
    as_many = len(source.values) == len(values)
    if given.values_from == "index":
        # Two columns that were cut from one table share none of their row numbers.
        if not (others_from == "index" and as_many and _are_rows(source.values, values)):
            return group
    elif others_from == "position":
        return group
    elif source.labels and (numbers := numbers_in(source.labels)) is not None:
        values = numbers
        if (np.diff(numbers) <= 0).any():
            raise refuse("labels", source.labels, "against numbers, list them in rising order.")
    elif not (others_from in ("keys", "index") and as_many):
        coded_alike = 0 in values and np.isin(values, source.values).all()
        if source.labels and not other.labels and not coded_alike:
            raise InputError(
                f"{name} has the categories {source.labels}, and the other group has numbers.",
                Phrase(
                    "Give both the same labels, or give the categories their numbers with values=.",
                    "Give both the same labels.",
                ),
            )
        return group
    law = Discrete(values, source.probabilities)
    return group.remade_from(replace(source, law=law, given=replace(given, values_from="user")))


def _are_rows(first: Floats, second: Floats) -> bool:
    """Whether two indexes look like the row numbers of two parts of one table."""
    rows = np.sort(np.concatenate([first, second]))
    return bool((np.diff(rows) > 0).all() and (rows == np.rint(rows)).all())
