"""Drawing many trials at once, by whichever way is fastest for the data.

A sampler returns two numbers for each trial: the lead U - n1·n2/2, and the sum of the cubed
sizes of its groups of ties. Its `block` of trials is sized to stay in the cache.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.multinomial import breadth, count_vectors

Words: TypeAlias = NDArray[np.uint32]
Trials: TypeAlias = tuple[Floats, Floats | float]
Counts: TypeAlias = NDArray[np.unsignedinteger]
CountDraw: TypeAlias = Callable[[Generator, int], Counts]

MAX_SUBJECTS = 2_000_000  # where subjects are drawn one by one


@dataclass(frozen=True)
class Sampler:
    """A way to draw trials, how many to draw at a time, and what that costs."""

    draw: Callable[[Generator, int], Trials]
    block: int
    cost: float  # nanoseconds a trial, roughly


def best_sampler(scale: JointScale, n1: int, n2: int) -> Sampler:
    """The choice rests on the data alone, so a seed gives the same trials on any machine."""
    if not scale.tied.any():
        return by_placements(scale, n1, n2)
    counting = _cheapest(n1, scale.mass1)[0] + _cheapest(n2, scale.mass2)[0] + 3 * len(scale.tied)
    few = counting < 14 * (n1 + n2) and len(scale.tied) <= 10_000
    return (by_counts if few else by_sorting)(scale, n1, n2)


def _words(rng: Generator, rows: int, columns: int) -> Words:
    """Uniform 32-bit numbers, two from each step of the generator."""
    size = rows * columns
    return rng.bit_generator.random_raw((size + 1) // 2).view(np.uint32)[:size].reshape(rows, -1)


def _cuts(mass: Floats) -> Words:
    """A word falls into cell k if exactly k cuts are at or below it."""
    return np.minimum(np.rint(np.cumsum(mass[:-1]) * 2.0**32), 2**32 - 1).astype(np.uint32)


def _finder(mass: Floats, bits: int) -> Callable[[Words], Words]:
    """Looks up a word's cell by its leading bits, and searches only where they straddle a cut."""
    cuts, straddles = _cuts(mass), 2**32 - 1
    leading = (cuts >> (32 - bits)).astype(np.intp)
    widths = np.diff(np.concatenate([[0], leading, [2**bits]]))
    table = np.repeat(np.arange(len(mass), dtype=np.uint32), widths)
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
    ways = [(n * (0.6 + 0.2 * cuts), _by_comparing), (50.0 * cuts, _by_binomials)]
    if cuts <= 6 and (log_outcomes := breadth(n, mass)) < 9:
        ways += [(25 + math.exp(log_outcomes) / 50, _by_listing)]
    return min(ways, key=lambda way: way[0])


def by_counts(scale: JointScale, n1: int, n2: int) -> Sampler:
    cost, draws, rows = 3.0 * len(scale.tied), [], []
    block = min(10_000, 50_000 // len(scale.tied))
    for n, mass in ((n1, scale.mass1), (n2, scale.mass2)):
        part, way = _cheapest(n, mass)
        cost += part
        block = min(block, 150_000 // n) if way is _by_comparing else block
        draws.append(way(n, mass[mass > 0]))
        rows.append(np.concatenate([[0], np.cumsum(mass > 0)]))

    def draw(rng: Generator, runs: int) -> Trials:
        return from_cumulative(
            draws[0](rng, runs)[rows[0]], draws[1](rng, runs)[rows[1]], scale.tied
        )

    return Sampler(draw, max(block, 100), cost)


def _frame(n: int, mass: Floats, runs: int) -> Counts:
    """For how many subjects lie below each cell, and n last: a row a cell, a column a trial."""
    below = np.zeros((len(mass) + 1, runs), np.min_scalar_type(n))
    below[-1] = n
    return below


def _by_comparing(n: int, mass: Floats) -> CountDraw:
    """For small groups: compare every subject with every cut."""
    cuts = _cuts(mass)

    def draw(rng: Generator, runs: int) -> Counts:
        below, words = _frame(n, mass, runs), _words(rng, n, runs)
        for k, cut in enumerate(cuts, start=1):
            np.add.reduce((words < cut).view(np.uint8), dtype=below.dtype, out=below[k])
        return below

    return draw


def _by_binomials(n: int, mass: Floats) -> CountDraw:
    """For large groups: a binomial for each cell, at a cost that does not depend on n."""
    shares = mass / np.cumsum(mass[::-1])[::-1]

    def draw(rng: Generator, runs: int) -> Counts:
        below = _frame(n, mass, runs)
        for k, share in enumerate(shares[:-1]):
            below[k + 1] = below[k] + rng.binomial(n - below[k].astype(np.int64), share)
        return below

    return draw


def _by_listing(n: int, mass: Floats) -> CountDraw:
    """For very few cells: list the group's outcomes, and draw one with a single word."""
    listed = count_vectors(n, mass, 200_000)
    if listed is None:
        return _by_binomials(n, mass)
    counts, chances = listed
    below = _frame(n, mass, len(chances))
    for k in range(len(mass) - 1):
        below[k + 1] = below[k] + counts[:, k]
    find = _finder(chances / chances.sum(), 15)
    return lambda rng, runs: below.take(find(_words(rng, 1, runs))[0], axis=1)


def from_cumulative(below1: Counts, below2: Counts, tied: NDArray[np.bool_]) -> Trials:
    n1, n2 = int(below1[-1, 0]), int(below2[-1, 0])
    dtype = np.float32 if (n1 + n2) ** 3 <= 2**24 else np.float64  # holds every sum exactly
    below1, below2 = below1.astype(dtype), below2.astype(dtype)
    counts2 = below2[1:] - below2[:-1]
    twice_u = np.einsum("ij,ij->j", counts2, below1[1:] + below1[:-1])
    counts = counts2 + below1[1:]
    counts -= below1[:-1]
    squares = counts * counts
    squares[~tied] = 1  # subjects in a stretch do not tie
    cubes = np.einsum("ij,ij->j", squares, counts)
    return (twice_u.astype(float) - float(n1 * n2)) / 2, cubes.astype(float)


# Many values: give each subject a key that ends in its group's bit, and sort.


def _block(n1: int, n2: int) -> int:
    if n1 + n2 > MAX_SUBJECTS:
        raise InputError(
            f"n1={n1:,} and n2={n2:,}: over {MAX_SUBJECTS:,} subjects with this many values are "
            "too many to simulate. Use method='formula'."
        )
    return max(1, 131_072 // (n1 + n2))


def sorted_lead(keys: Words, odd: int) -> Floats:
    """Sort each row, and return the lead of its `odd` odd keys over the even ones."""
    keys.sort(axis=1)
    total = keys.shape[1]
    places: Counts = np.arange(total, dtype=np.min_scalar_type(max(total**2 // 2, 2**16)))
    return np.asarray(np.einsum("ij,j->i", np.bitwise_and(keys, 1), places) - odd * (total - 1) / 2)


def by_sorting(scale: JointScale, n1: int, n2: int) -> Sampler:
    block, bits = _block(n1, n2), min(len(scale.tied).bit_length() + 5, 22)
    find1, find2 = _finder(scale.mass1, bits), _finder(scale.mass2, bits)

    def draw(rng: Generator, runs: int) -> Trials:
        return from_cells(find1(_words(rng, runs, n1)), find2(_words(rng, runs, n2)), scale.tied)

    return Sampler(draw, block, 14 * (n1 + n2))


def from_cells(cells1: Words, cells2: Words, tied: NDArray[np.bool_]) -> Trials:
    keys = np.hstack([cells1 << 1, cells2 << 1 | 1])
    # Midranks are the average of breaking all ties the one way and the other.
    lead = sorted_lead(keys, cells2.shape[1])
    keys ^= 1
    lead = (lead - sorted_lead(keys, cells1.shape[1])) / 2
    keys >>= 1
    new = keys[:, 1:] != keys[:, :-1]
    if not tied.all():
        new |= ~tied.take(keys[:, 1:])
    places = np.arange(1, keys.shape[1], dtype=np.int32)
    # A subject with r others before it in its tie adds (r + 1)³ - r³.
    before = (places - np.maximum.accumulate(new * places, axis=1)).astype(float)
    return lead, keys.shape[1] + 3 * np.einsum("ij,ij->i", before, before + 1)


def by_placements(scale: JointScale, n1: int, n2: int) -> Sampler:
    """For two continuous laws: ranks do not change if every value x is replaced by F1(x).

    That makes the reference uniform. The treatment's F1(X2) is drawn from 2**16 equally likely
    slices, each at its mean, which keeps p and moves the variances by less than 4e-6.
    """
    block, slices = _block(n1, n2), 2**16
    held = scale.mass2 > 0
    a, b = scale.mass1[held], scale.mass2[held]
    start1, start2 = np.cumsum(scale.mass1)[held] - a, np.cumsum(b) - b
    areas = b * (start1 + a / 2)
    edges = np.arange(slices + 1) / slices
    firsts = np.ceil(start2 * slices).astype(np.intp)
    k = np.cumsum(np.bincount(firsts, minlength=slices + 1)[: slices + 1]) - 1
    into = np.clip(edges - start2[k], 0, b[k])
    integral = (np.cumsum(areas) - areas)[k] + into * (start1[k] + into / b[k] * a[k] / 2)
    table = np.clip(np.diff(integral) * (slices * 2.0**32), 0, 2**32 - 1).astype(np.uint32) | 1

    def draw(rng: Generator, runs: int) -> Trials:
        keys = np.empty((runs, n1 + n2), np.uint32)
        np.bitwise_and(_words(rng, runs, n1), 0xFFFFFFFE, out=keys[:, :n1])
        keys[:, n1:] = table.take(_words(rng, runs, (n2 + 1) // 2).view(np.uint16)[:, :n2])
        return sorted_lead(keys, n2), n1 + n2

    return Sampler(draw, block, 4 * (n1 + n2))
