"""Cautions about data that may have been misread, or that say less than a plan needs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from wmwssp_widgets.compute.cautions.size_ratios import MATTERS, Need, times
from wmwssp_widgets.compute.common.messages import Caution, InputError, Phrase
from wmwssp_widgets.compute.outcomes.counts import Counts
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.laws import Law, is_whole
from wmwssp_widgets.compute.outcomes.summaries import MeanSd, Quartiles

Given = TypeVar("Given")

STANDARD_NORMAL = MeanSd(0, 1)
IMPOSSIBLE = 0.05  # the share of a fitted law beyond the scale that is worth a caution
HARMLESS = 0.75, 1.15  # other shapes may need this many times the subjects, without a caution
MISREAD = 2.0  # the harm of a misreading whose size is not known


def data_cautions(reference: Distribution, treatment: Distribution) -> Iterator[Caution]:
    """The cautions about what the two groups were made from."""
    groups = GivenGroups(reference, treatment)
    for check in (
        _list_of_shares,
        _categories,
        _totals,
        _hundred,
        _order,
        _shape,
        _impossible,
        _hidden_zeros,
    ):
        with suppress(InputError):  # the effects cannot act on another reading of the data
            yield from check(groups)


class GivenGroups:
    """The two groups, and the one or two sources that they were made from."""

    def __init__(self, reference: Distribution, treatment: Distribution) -> None:
        self.reference, self.treatment = reference, treatment
        self.sources = {"reference": reference.source}
        if treatment.source != reference.source:
            self.sources["treatment"] = treatment.source

    @cached_property
    def need(self) -> Need:
        """What the groups need as they are."""
        return Need.of(self.reference, self.treatment)

    def need_with(self, laws: Mapping[str, Law]) -> Need:
        """What they would need if the named sources had these laws, under the same effects."""
        sources = [replace(d, law=laws.get(name, d.law)) for name, d in self.sources.items()]
        return Need.of(
            self.reference.remade_from(sources[0]), self.treatment.remade_from(sources[-1])
        )

    def given_as(self, kind: type[Given]) -> dict[str, Given]:
        """What the user gave, for each source that was given in this way."""
        return {name: d.given for name, d in self.sources.items() if isinstance(d.given, kind)}

    @property
    def summaries(self) -> dict[str, Quartiles | MeanSd]:
        """The sources from an article. Beside the standard normal, a mean and SD state a law."""
        means = self.given_as(MeanSd)
        if STANDARD_NORMAL in means.values():
            return {}
        return {**self.given_as(Quartiles), **means}


def _adds_up(total: float, whole: float, count: int) -> bool:
    """Whether `count` shares, each rounded to a whole percent, can have this total."""
    return abs(total / whole - 1) <= min(0.005 * count, 0.03) + 1e-9


def _by_position(weights: Sequence[float], length: int) -> Discrete:
    """The weights as categories 0, 1, 2, ..., filled up with empty ones."""
    filled = np.pad(np.array(weights, dtype=float), (0, length - len(weights)))
    return Discrete(np.arange(length, dtype=float), filled / filled.sum())


def _list_of_shares(groups: GivenGroups) -> Iterator[Caution]:
    """A plain list is a sample, also if it was meant as a table."""
    lists = groups.given_as(tuple)
    if len(lists) < len(groups.sources) or any(min(x) < 0 or len(x) < 2 for x in lists.values()):
        return
    totals, lengths = [sum(x) for x in lists.values()], [len(x) for x in lists.values()]
    longest, two_alike = max(lengths), len(lists) == 2 and lengths[0] == lengths[1]
    if all(_adds_up(total, 1, 2) for total in totals) and not is_whole(groups.reference.source.law):
        look = "shares, since they add up to 1"
    elif all(total == 100 for total in totals) or (
        two_alike and all(_adds_up(total, 100, 2) for total in totals)
    ):
        look = "percentages, since they add up to 100"
    elif (
        two_alike
        and totals[0] == totals[1] > 0
        and all(is_whole(d.law) for d in groups.sources.values())
    ):
        look = f"counts, since both groups add up to {totals[0]:g}"
    else:
        return
    meant = groups.need_with({name: _by_position(x, longest) for name, x in lists.items()})
    yield Caution(
        "list-of-shares",
        f"The numbers were read as the outcomes of {longest} subjects, but they look like {look}. "
        f"Read as categories, {meant.against(groups.need)}.",
        Phrase(
            "If they are, pass them to Distribution.from_counts.",
            "say so if they are.",
            "percentages",
        ),
        math.inf,  # if so, all else that is said of these data is beside the point
    )


def _categories(groups: GivenGroups) -> Iterator[Caution]:
    """Counts by position must have the same categories as the other group."""
    tables = groups.given_as(Counts)
    by_position = [name for name, table in tables.items() if table.values_from == "position"]
    if len(groups.sources) < 2 or not by_position:
        return
    first, second = groups.sources.values()
    if len(by_position) == 2:
        sizes = len(first.values), len(second.values)
        if sizes[0] == sizes[1] or (first.labels and second.labels):
            return
        name = "reference" if sizes[0] < sizes[1] else "treatment"
        short, lacking = groups.sources[name], abs(sizes[0] - sizes[1])
        other = groups.need_with({name: short.law.shift(lacking)})
        yield Caution(
            "missing-category",
            f"A category is missing: the reference has {sizes[0]} and the treatment {sizes[1]}. "
            f"The {name} group was taken to have nobody at the top of the scale. If it has nobody "
            f"at the bottom instead, {other.against(groups.need)}.",
            "List the same categories for both groups, with 0 for an empty one.",
            max(other.harm_to(groups.need), MISREAD),
        )
        return
    name = by_position[0]
    table, other_group = (first, second) if name == "reference" else (second, first)
    values, top = other_group.values, len(table.values) - 1
    if is_whole(other_group.law) and values[0] > 0 and values[-1] > top:
        other = groups.need_with({name: table.law.shift(values[-1] - top)})
        yield Caution(
            "missing-category",
            f"The {name} group's categories were given the values 0 to {top}, while the other "
            f"group runs from {values[0]:g} to {values[-1]:g}. If both end at {values[-1]:g}, "
            f"{other.against(groups.need)}.",
            Phrase(
                "Give the categories their numbers with from_counts(..., values=).",
                "Give the categories their numbers as names.",
            ),
            max(other.harm_to(groups.need), MISREAD),
        )


def _totals(groups: GivenGroups) -> Iterator[Caution]:
    """Shares that do not add up have a slip in them, or lack a category."""
    for name, table in groups.given_as(Counts).items():
        source = groups.sources[name]
        k, total = len(source.values), table.total
        if _adds_up(total, 1, k) or _adds_up(total, 100, k):
            continue
        are_shares = not table.whole and source.probabilities.max() * total <= 1
        are_subjects = table.whole or abs(total - round(total)) < 1e-6  # perhaps expected ones
        totals = [other.total for other in groups.given_as(Counts).values()]
        alone = sum(math.isclose(other, total) for other in totals) == 1
        near_hundred = 85 <= total <= 150 or any(_adds_up(other, 100, k) for other in totals)
        typed = source.probabilities * total
        rising = k > 2 and (np.diff(typed) > -1e-9).all() and table.percentages is not False
        if rising and math.isclose(typed[-1], 1 if are_shares else 100):
            single = ", ".join(f"{x:.6g}" for x in np.diff(typed, prepend=0))
            yield Caution(
                "total",
                f"The {name} group's shares rise to {typed[-1]:g} and add up to {total:.6g}, so "
                "they look cumulative. They were read as the shares of single categories.",
                f"If they are cumulative, give their differences: {single}.",
                math.inf,
            )
            continue
        mistyped = not table.whole and alone and near_hundred
        if are_subjects and not (are_shares or table.percentages or mistyped):
            continue
        whole = 1 if are_shares else 100
        yield Caution(
            "total",
            f"The {name} group's shares add up to {total:.6g}, not to {whole}. They were scaled "
            f"to fit, which changes each by {100 * abs(whole / total - 1):.0f} % of itself.",
            "Look for a typing error or a missing category.",
            MISREAD,
        )


def _hundred(groups: GivenGroups) -> Iterator[Caution]:
    """Percentages in whole numbers cannot be told from 100 subjects."""
    tables = groups.given_as(Counts).items()
    if any(t.percentages is None and groups.sources[name].sample_size == 100 for name, t in tables):
        yield Caution(
            "hundred",
            "Whole numbers that add up to 100 were read as a pilot of 100 subjects. If they are "
            "percentages, the formula's N stands, but what is said about the pilot does not.",
            Phrase(
                "Say which: from_counts(..., percentages=True) or percentages=False.",
                "say which they are.",
                "percentages",
            ),
        )


def _order(groups: GivenGroups) -> Iterator[Caution]:
    """A tally of words comes in the order of their frequency or the alphabet."""
    for name, table in groups.given_as(Counts).items():
        if table.order_is_doubtful:
            labels = groups.sources[name].labels
            order = " < ".join(labels) if labels else "that of the rows, whatever their index"
            yield Caution(
                "order",
                f"The order of the categories was taken to be {order}. In a tally that may be "
                "mere chance, and another order can give any other N.",
                Phrase(
                    "State the scale, lowest first, with from_counts(..., labels=) or values=.",
                    "Enter them as a table of categories, lowest first.",
                ),
                MISREAD,
            )
            return


def _shape(groups: GivenGroups) -> Iterator[Caution]:
    """Other laws have the same quartiles, or the same mean and SD."""
    summaries = groups.summaries
    if not summaries or math.isinf(groups.need.total):
        return
    others = {name: summary.other_laws() for name, summary in summaries.items()}
    ratios = [1.0]
    for shape in {shape for laws in others.values() for shape in laws}:
        with suppress(InputError):
            changed = {name: laws[shape] for name, laws in others.items() if shape in laws}
            ratios.append(groups.need_with(changed).ratio_to(groups.need))
    low, high = min(ratios), max(ratios)
    if len(ratios) > 1 and HARMLESS[0] < low and high < HARMLESS[1]:
        return
    first = next(iter(summaries.values()))
    numbers = "Quartiles" if isinstance(first, Quartiles) else "A mean and an SD"
    problem = f"{numbers} do not fix a distribution, so its shape was assumed."
    if math.isinf(high):
        problem += " With other shapes that fit the same numbers, the effect vanishes or reverses."
    elif len(ratios) > 1:
        problem += (
            f" Other shapes that fit the same numbers need {times(low)} to {times(high)} times as "
            "many subjects, and ties can change that further."
        )
    remedy = "Plan from raw data or counts if you can get them."
    if first.bounds is None:
        remedy = Phrase(
            f"If the scale has ends, give them as bounds=. {remedy}",
            f"If the scale has ends, enter them. {remedy}",
        )
    yield Caution("summary", problem, remedy, high)


def _impossible(groups: GivenGroups) -> Iterator[Caution]:
    """A law that was fitted without bounds can run below zero, or beyond the other's scale."""
    unbounded = {name: s for name, s in groups.summaries.items() if s.bounds is None}
    stated = [source.bounds for source in groups.sources.values() if source.bounds]
    low, high = stated[0] if stated else (0, math.inf)
    beyond = {
        name: groups.sources[name].cdf(low) + 1 - groups.sources[name].cdf(high)
        for name in unbounded
    }
    if not beyond or max(beyond.values()) < IMPOSSIBLE:
        return
    name = max(beyond, key=beyond.__getitem__)
    start = f"{100 * beyond[name]:.0f} % of the law fitted to the {unbounded[name]} lies"
    if stated:
        repaired = {name: replace(unbounded[name], bounds=stated[0]).law()}
        problem = f"{start} beyond the other group's scale. Within the same bounds"
        remedy = Phrase(
            "Give both groups the same bounds=.", "Give both groups the same ends of the scale."
        )
    else:
        positive = {name: summary.never_negative() for name, summary in unbounded.items()}
        repaired = {name: summary.law() for name, summary in positive.items() if summary}
        if len(repaired) < len(positive) or beyond[name] > 0.4:
            return  # the numbers themselves show an outcome with both signs
        problem = f"{start} below zero. If the outcome cannot be negative and is skewed instead"
        remedy = Phrase(
            "Give the ends of the scale, such as bounds=(0, 28) or (0, None).",
            "Enter the ends of the scale.",
        )
        if isinstance(unbounded[name], MeanSd):
            remedy = Phrase(
                "Give the scale's ends as bounds=; if it has no upper one, use family='gamma' or "
                "'lognormal'.",
                "Enter the ends of the scale, or state a gamma or log-normal distribution.",
            )
    possible = groups.need_with(repaired)
    harm = possible.harm_to(groups.need)
    if harm >= 1.01 and math.isfinite(groups.need.total):
        yield Caution("impossible", f"{problem}, {possible.against(groups.need)}.", remedy, harm)


def _hidden_zeros(groups: GivenGroups) -> Iterator[Caution]:
    """An SD above the mean of a positive outcome often comes from many zeros, which tie."""
    with_zeros = {}
    for name, summary in groups.summaries.items():
        if not isinstance(summary, MeanSd) or not (law := summary.with_zeros()):
            return
        with_zeros[name] = law
    if not with_zeros or groups.reference.masses or math.isinf(groups.need.total):
        return
    other = groups.need_with(with_zeros)
    if other.ratio_to(groups.need) >= MATTERS:
        zeros = next(iter(with_zeros.values())).shares[0]
        yield Caution(
            "hidden_zeros",
            "The SD is above the mean. If the outcome cannot be negative, many subjects may have "
            f"a zero: these numbers also fit {100 * zeros:.0f} % zeros, and then "
            f"{other.against(groups.need)}.",
            Phrase(
                "If there are zeros, describe the other subjects, and add the share with "
                "with_mass.",
                "state the share of zeros, if there are any, and enter the others as the data.",
                "mass",
            ),
            other.ratio_to(groups.need),
        )
