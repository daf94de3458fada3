"""Drawing many trials at once, by whichever way is fastest for the data.

A sampler serves a list of designs, each at least as large in both groups as the one before.
Its trials grow: a design keeps the subjects of the one before, and adds new ones. So all
designs share their random numbers, and a curve of power is smooth.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.group_sizes import Sizes
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.batches import Batch, CountArray, Counted, Flags, Keyed, Words
from wmwssp_widgets.compute.trials.multinomial import breadth, cumulative_counts

Draw: TypeAlias = Callable[[Generator, int], Iterator[Batch]]  # so many trials, for each design
CountDraw: TypeAlias = Callable[[Generator, int], CountArray]

FEW_NEWCOMERS = 16  # up to so many new subjects, comparing each is quicker than sorting again


@dataclass(frozen=True)
class Sampler:
    """A way to draw trials. Making one is quick: its tables wait for `prepare`."""

    prepare: Callable[[], Draw]
    block: int  # so many trials at a time stay in the cache
    cost: float  # nanoseconds a trial, roughly


def sampler_for(scale: JointScale, designs: Sequence[Sizes]) -> Sampler:
    """The choice rests on the data alone, so a seed gives the same trials on any machine."""
    if not scale.tied.any():
        return by_placements(scale, designs)
    shared_stretch = ~scale.tied & (scale.mass1 > 0) & (scale.mass2 > 0)
    if len(scale.tied) <= 10_000 and not shared_stretch.any():
        counting = by_counts(scale, designs)
        if counting.cost < 14 * sum(map(sum, designs)):
            return counting
    return by_cells(scale, designs)


def newcomers(designs: Sequence[Sizes]) -> list[Sizes]:
    """How many subjects each design adds to each group."""
    return [(n1 - m1, n2 - m2) for (m1, m2), (n1, n2) in pairwise([(0, 0), *designs])]


def _words(rng: Generator, rows: int, columns: int) -> Words:
    """Uniform 32-bit numbers, two from each step of the generator."""
    size = rows * columns
    return (
        rng.bit_generator.random_raw((size + 1) // 2).view(np.uint32)[:size].reshape(rows, columns)
    )


def _cuts(mass: Floats) -> Words:
    """A word falls into cell k if exactly k cuts are at or below it."""
    return np.minimum(np.rint(np.cumsum(mass[:-1]) * 2.0**32), 2**32 - 1).astype(np.uint32)


def _finder(mass: Floats, bits: int) -> Callable[[Words], Words]:
    """Looks up a word's cell by its leading bits, and searches only where they straddle a cut."""
    cuts, straddles = _cuts(mass), 2**32 - 1
    leading = (cuts >> (32 - bits)).astype(np.intp)
    edges = np.concatenate([[0], leading, [2**bits]])
    table = np.arange(len(mass), dtype=np.uint32).repeat(edges[1:] - edges[:-1])
    table[leading] = straddles

    def find(words: Words) -> Words:
        found = table.take(words >> (32 - bits))
        unsure = np.flatnonzero(found == straddles)
        found.ravel()[unsure] = np.searchsorted(cuts, words.ravel()[unsure], side="right")
        return found

    return find


# Few values: count the subjects at each.


def _cheapest(n: int, mass: Floats) -> tuple[float, Callable[[int, Floats], CountDraw]]:
    """The cost and the way of drawing a group's counts; the costs are measured ones."""
    cuts = int(np.count_nonzero(mass)) - 1
    ways = [(n * (0.6 + 0.2 * cuts), _by_comparing), (50.0 * cuts, by_binomials)]
    if n > 0 and cuts <= 6 and (log_outcomes := breadth(n, mass)) < 9:
        ways += [(25 + math.exp(log_outcomes) / 50, _by_listing)]
    return min(ways, key=lambda way: way[0])


def by_counts(scale: JointScale, designs: Sequence[Sizes]) -> Sampler:
    """Draw the counts of each design's new subjects, and add them to those so far."""
    masses, steps = (scale.mass1, scale.mass2), newcomers(designs)
    needed = {(group, n) for step in steps for group, n in enumerate(step)}
    ways = {(group, n): _cheapest(n, masses[group]) for group, n in needed}
    cost = sum(ways[0, n1][0] + ways[1, n2][0] + 3 * len(scale.tied) for n1, n2 in steps)
    compared = [n for (_, n), (_, way) in ways.items() if way is _by_comparing]
    cells_at_once = 50_000 if len(designs) == 1 else 200_000
    block = min(10_000, cells_at_once // len(scale.tied), 150_000 // max([1, *compared]))

    def prepare() -> Draw:
        held = [mass[mass > 0] for mass in masses]
        rows1, rows2 = (np.concatenate([[0], np.cumsum(mass > 0)]) for mass in masses)
        draws = {(group, n): way(n, held[group]) for (group, n), (_, way) in ways.items()}

        def draw(rng: Generator, runs: int) -> Iterator[Batch]:
            below1, below2 = (
                np.zeros((len(mass) + 1, runs), np.min_scalar_type(n))
                for mass, n in zip(held, designs[-1], strict=True)
            )
            for new1, new2 in steps:
                below1 += draws[0, new1](rng, runs)
                below2 += draws[1, new2](rng, runs)
                yield Counted(below1.take(rows1, axis=0), below2.take(rows2, axis=0), scale.tied)

        return draw

    return Sampler(prepare, max(block, 100), cost)


def _frame(n: int, mass: Floats, runs: int) -> CountArray:
    """For how many subjects lie below each cell, and n last: a row a cell, a column a trial."""
    below = np.zeros((len(mass) + 1, runs), np.min_scalar_type(n))
    below[-1] = n
    return below


def _by_comparing(n: int, mass: Floats) -> CountDraw:
    """For small groups: compare every subject with every cut."""
    cuts = _cuts(mass)

    def draw(rng: Generator, runs: int) -> CountArray:
        below, words = _frame(n, mass, runs), _words(rng, n, runs)
        if n <= 2:  # as a curve's trials grow
            for subject in words:
                below[1:-1] += (subject < cuts[:, None]).view(np.uint8)
        else:
            for k, cut in enumerate(cuts, start=1):
                np.add.reduce((words < cut).view(np.uint8), dtype=below.dtype, out=below[k])
        return below

    return draw


def by_binomials(n: int, mass: Floats) -> CountDraw:
    """For large groups: a binomial for each cell, at a cost that does not depend on n."""
    shares = mass / np.maximum(np.cumsum(mass[::-1])[::-1], 1e-300)

    def draw(rng: Generator, runs: int) -> CountArray:
        below = _frame(n, mass, runs)
        for k, share in enumerate(shares[:-1]):
            below[k + 1] = below[k] + rng.binomial(n - below[k].astype(np.int64), share)
        return below

    return draw


def _by_listing(n: int, mass: Floats) -> CountDraw:
    """For very few cells: list the group's outcomes, and draw one with a single word."""
    listed = cumulative_counts(n, mass, 200_000)
    if listed is None:
        return by_binomials(n, mass)
    below, chances = listed
    find = _finder(chances / chances.sum(), 15)
    return lambda rng, runs: below.take(find(_words(rng, 1, runs))[0], axis=1)


# Many values: give each subject a key that ends in its group's bit, and sort.


def _block(designs: Sequence[Sizes]) -> int:
    """How many trials to draw at a time; more for a curve, whose many steps are short."""
    n1, n2 = designs[-1]
    subjects_at_once = 131_072 if len(designs) == 1 else 400_000
    return max(1, subjects_at_once // (n1 + n2))


def by_cells(scale: JointScale, designs: Sequence[Sizes]) -> Sampler:
    """A key is the subject's cell, followed in a stretch by random bits for its place there."""
    most1, most2 = designs[-1]
    cell_bits = len(scale.tied).bit_length()

    def prepare() -> Draw:
        find1, find2 = (_finder(m, min(cell_bits + 5, 22)) for m in (scale.mass1, scale.mass2))
        place_bits = np.where(scale.tied, 0, 2 ** (32 - cell_bits) - 2).astype(np.uint32)

        def keys(find: Callable[[Words], Words], rng: Generator, runs: int, n: int) -> Words:
            cells = find(_words(rng, runs, n))
            found = cells << np.uint32(32 - cell_bits)
            if not scale.tied.all():
                found |= _words(rng, runs, n) & place_bits.take(cells)
            return found

        def draw(rng: Generator, runs: int) -> Iterator[Batch]:
            keys1 = keys(find1, rng, runs, most1)
            keys2 = keys(find2, rng, runs, most2) | np.uint32(1)
            for n1, n2 in designs:
                yield Keyed(keys1[:, :n1], keys2[:, :n2], can_tie=True)

        return draw

    return Sampler(prepare, _block(designs), 14 * sum(map(sum, designs)))


def by_placements(scale: JointScale, designs: Sequence[Sizes]) -> Sampler:
    """For two continuous laws: ranks do not change if every value x is replaced by F1(x).

    That makes the reference uniform, and the treatment's keys are drawn from a table.
    """
    most1, most2 = designs[-1]
    arrivals = [sum(step) for step in newcomers(designs)]

    def prepare() -> Draw:
        table = _placement_table(scale)

        def draw(rng: Generator, runs: int) -> Iterator[Batch]:
            keys1 = _words(rng, runs, most1)
            keys1 &= np.uint32(0xFFFFFFFE)
            keys2 = table.take(_words(rng, runs, (most2 + 1) // 2).view(np.uint16)[:, :most2])
            batch = None
            for (n1, n2), new in zip(designs, arrivals, strict=True):
                lead = None
                if batch and new <= FEW_NEWCOMERS:
                    lead = _grown_lead(batch, keys1[:, :n1], keys2[:, :n2])
                batch = Keyed(keys1[:, :n1], keys2[:, :n2], can_tie=False, lead=lead)
                yield batch

        return draw

    shares = [1.0] + [min(new / FEW_NEWCOMERS, 1) / 2 for new in arrivals[1:]]
    cost = sum(4 * sum(sizes) * share for sizes, share in zip(designs, shares, strict=True))
    return Sampler(prepare, _block(designs), cost)


def _grown_lead(before: Batch, keys1: Words, keys2: Words) -> Floats:
    """The lead of trials without ties, from their lead before the last subjects came."""
    u = before.lead + before.n1 * before.n2 / 2
    with np.errstate():  # which also restores the size of NumPy's buffer
        np.setbufsize(1024)  # longer rows are then compared in place, at twice the speed
        for key in keys1.T[before.n1 :]:
            u += _count(keys2[:, : before.n2] > key[:, None])
        for key in keys2.T[before.n2 :]:
            u += _count(keys1 < key[:, None])
    return np.asarray(u - keys1.shape[1] * keys2.shape[1] / 2)


def _count(flags: Flags) -> CountArray:
    """How many are true in each row."""
    return np.asarray(flags.view(np.uint8).sum(axis=1, dtype=np.min_scalar_type(flags.shape[1])))


def _placement_table(scale: JointScale) -> Words:
    """Odd keys for F1(X2), from 2**16 equally likely slices.

    Each slice stands at its mean, which keeps p and moves the variances by less than 4e-6.
    """
    slices = 2**16
    held = scale.mass2 > 0
    a, b = scale.mass1[held], scale.mass2[held]
    start1, start2 = np.cumsum(scale.mass1)[held] - a, np.cumsum(b) - b
    areas = b * (start1 + a / 2)
    edges = np.arange(slices + 1) / slices
    firsts = np.ceil(start2 * slices).astype(np.intp)
    k = np.cumsum(np.bincount(firsts, minlength=slices + 1)[: slices + 1]) - 1
    into = np.clip(edges - start2[k], 0, b[k])
    integral = (np.cumsum(areas) - areas)[k] + into * (start1[k] + into / b[k] * a[k] / 2)
    keys = np.clip(np.diff(integral) * (slices * 2.0**32), 0, 2**32 - 1).astype(np.uint32)
    return np.asarray(keys | 1, np.uint32)
