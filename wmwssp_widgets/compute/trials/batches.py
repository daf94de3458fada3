"""Many trials of one design, and what a rank test can ask about them.

Trials are held either as counts per cell, or as a key for each subject. Each answer is worked
out only when a test asks for it.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats

Words: TypeAlias = NDArray[np.uint32]
CountArray: TypeAlias = NDArray[np.unsignedinteger]
Integers: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


class Batch(ABC):
    """Trials with `n1` reference and `n2` treated subjects each.

    Attributes:
        lead: Each trial's U - n1·n2/2, which is positive if the treatment's values are higher.
        can_tie: False if the outcome is continuous throughout.
    """

    n1: int
    n2: int
    lead: Floats
    can_tie: bool = True

    @abstractmethod
    def cubes(self) -> Floats | float:
        """The sum of the cubed sizes of the groups of equal values."""

    @abstractmethod
    def squares(self) -> tuple[Floats, Floats]:
        """For each group, the sum of (placement - ½)² over its subjects."""

    @abstractmethod
    def patterns(self) -> Integers:
        """The sizes of the groups of equal values, lowest first: a row a trial; 0 is a gap."""


class Counted(Batch):
    """Trials as how many subjects lie below each cell, and all last: a column a trial.

    A cell that is not `tied` must hold subjects of one group only.
    """

    def __init__(self, below1: CountArray, below2: CountArray, tied: Flags) -> None:
        self.n1, self.n2, self.tied = int(below1[-1, 0]), int(below2[-1, 0]), tied
        dtype = np.min_scalar_type(2 * max(self.n1, self.n2))
        self.below1, self.below2 = below1.astype(dtype), below2.astype(dtype)
        self.counts1 = self.below1[1:] - self.below1[:-1]
        self.counts2 = self.below2[1:] - self.below2[:-1]
        pairs = self.n1 * self.n2
        twice_u = _weighted_sum(self.counts2, self.below1[1:] + self.below1[:-1], most=2 * pairs)
        self.lead = (twice_u - float(pairs)) / 2

    def cubes(self) -> Floats:
        total, counts = self.n1 + self.n2, self.counts1 + self.counts2
        squares = np.square(counts.astype(_holding(total**2)))
        squares[~self.tied] = 1  # subjects in a stretch do not tie
        return _weighted_sum(counts, squares, most=total**3)

    def squares(self) -> tuple[Floats, Floats]:
        def of(counts: CountArray, below: CountArray, members: int, others: int) -> Floats:
            balance = (below[1:] + below[:-1]).astype(_holding(others**2))
            balance -= others  # the others below a cell, less those above it
            total = _weighted_sum(counts, np.square(balance), most=members * others**2)
            return total / (2.0 * others) ** 2

        n1, n2 = self.n1, self.n2
        return of(self.counts1, self.below2, n1, n2), of(self.counts2, self.below1, n2, n1)

    def patterns(self) -> Integers:
        counts: Integers = (self.counts1 + self.counts2).T.astype(np.intp)
        if self.tied.all():
            return counts
        every_cell = np.tile(np.arange(len(self.tied)), len(counts))
        cells = np.repeat(every_cell, counts.ravel()).reshape(len(counts), -1)
        return _run_lengths((cells[:, 1:] != cells[:, :-1]) | ~self.tied[cells[:, 1:]])


class Keyed(Batch):
    """Trials as keys that are in the order of the subjects' values: a row a trial.

    The reference's keys are even and the treatment's odd; keys that differ in no other bit tie.
    Sorting so puts the treated last among equals. Midranks are the average of that order and of
    the one with the treated first.
    """

    def __init__(
        self, keys1: Words, keys2: Words, can_tie: bool, lead: Floats | None = None
    ) -> None:
        self.keys1, self.keys2, self.can_tie = keys1, keys2, can_tie
        self.n1, self.n2 = keys1.shape[1], keys2.shape[1]
        if lead is None:
            lead = _lead_of_odd(self.treated_last, self.n2)
            if can_tie:
                lead = (lead - _lead_of_odd(self.treated_first, self.n1)) / 2
        self.lead = lead

    @cached_property
    def treated_last(self) -> Words:
        """The sorted keys."""
        keys = np.hstack([self.keys1, self.keys2])
        keys.sort(axis=1)
        return keys

    @cached_property
    def treated_first(self) -> Words:
        """The sorted keys, after making the reference's odd and the treatment's even."""
        keys = self.treated_last ^ np.uint32(1)
        if self.can_tie:
            keys.sort(axis=1)
        return keys

    def _rises(self) -> Flags:
        """Whether each subject but the first is higher than the one before."""
        values = self.treated_last >> 1
        return np.asarray(values[:, 1:] != values[:, :-1])

    def cubes(self) -> Floats | float:
        total = self.n1 + self.n2
        if not self.can_tie:
            return total
        places = np.arange(1, total, dtype=np.int32)
        # A subject with r others before it in its tie adds (r + 1)³ - r³.
        before = (places - np.maximum.accumulate(self._rises() * places, axis=1)).astype(float)
        return np.asarray(total + 3 * np.einsum("ij,ij->i", before, before + 1))

    def squares(self) -> tuple[Floats, Floats]:
        def of(late: Flags, early: Flags, others: int) -> Floats:
            below = _others_before(late)
            below += _others_before(early) if self.can_tie else below
            balance = (below - others).astype(float)
            return np.asarray(np.einsum("ij,ij->i", balance, balance) / (2.0 * others) ** 2)

        treated, controls = (self.treated_last & 1) == 1, (self.treated_first & 1) == 1
        return of(controls, ~treated, self.n2), of(treated, ~controls, self.n1)

    def patterns(self) -> Integers:
        return _run_lengths(self._rises())


def _holding(most: int) -> type[np.number]:
    """The narrowest type, and so the quickest, for whole numbers up to this size."""
    if most < 2**15:
        return np.int16
    return np.int32 if most < 2**31 else np.float64


def _weighted_sum(counts: CountArray, values: NDArray[np.number], most: int) -> Floats:
    """Σ count · value down each column, for sums of at most `most`."""
    dtype = _holding(most)
    sums = np.einsum("ij,ij->j", counts.astype(dtype), values.astype(dtype, copy=False))
    return np.asarray(sums, np.float64)


def _lead_of_odd(keys: Words, odd: int) -> Floats:
    """The lead of each sorted row's `odd` odd keys over its even ones, from their rank sum."""
    total = keys.shape[1]
    places: CountArray = np.arange(total, dtype=np.min_scalar_type(max(total**2 // 2, 2**16)))
    return np.asarray(np.einsum("ij,j->i", np.bitwise_and(keys, 1), places) - odd * (total - 1) / 2)


def _others_before(members: Flags) -> Integers:
    """For each member of a group, how many who are not members stand before it in its row."""
    runs, total = members.shape
    places = np.flatnonzero(members).reshape(runs, -1)
    places -= np.arange(places.shape[1])
    places -= total * np.arange(runs)[:, None]
    return places


def _run_lengths(rises: Flags) -> Integers:
    """The sizes of the groups of equal values, from where each sorted row rises."""
    group = np.zeros((len(rises), rises.shape[1] + 1), np.intp)
    np.cumsum(rises, axis=1, out=group[:, 1:])
    width = int(group[:, -1].max()) + 1
    group += width * np.arange(len(group))[:, None]
    return np.bincount(group.ravel(), minlength=width * len(group)).reshape(-1, width)
