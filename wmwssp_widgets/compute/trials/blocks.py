"""Large trials, drawn at a cost that does not depend on their size.

Neighbouring cells of the scale are merged into a few blocks, and each group's subjects are only
counted in them. Pairs from different blocks then give their part of U exactly. Pairs within a block
give a part whose mean and variance are known, and which is drawn as a normal number. The blocks
are so fine that this part holds little of U's variance, and so its shape does not show.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.group_sizes import Sizes
from wmwssp_widgets.compute.method.variances import moments_of
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.batches import Batch, Integers
from wmwssp_widgets.compute.trials.samplers import Draw, Sampler, by_binomials, newcomers

WITHIN_BLOCKS = 0.02  # at most this share of U's variance, and less if few subjects decide
MOST_BLOCKS = 128
COST_PER_BLOCK = 150  # nanoseconds a trial, roughly


@dataclass(frozen=True)
class Blocks:
    """Each block's chances, and the moments of the two laws within it."""

    mass1: Floats
    mass2: Floats
    excess: Floats  # p - ½
    variance1: Floats
    variance2: Floats
    one_pair: Floats  # the variance of one pair's score: 0, ½ or 1
    ties: Floats  # rows for the chances that two subjects tie (11, 12, 22), and three (111 to 222)

    @classmethod
    def of(cls, scale: JointScale, n1: int, n2: int) -> "Blocks":
        """Blocks that are fine enough for these sizes."""
        scale, rows = _without_long_stretches(scale), []
        for start, end in pairwise(_edges(scale, n1, n2)):
            a, b, tied = scale.mass1[start:end], scale.mass2[start:end], scale.tied[start:end]
            masses = a.sum(), b.sum()
            a, b = a / (masses[0] or 1), b / (masses[1] or 1)
            m = moments_of(JointScale(a, b, tied))
            one_pair = max(m.p * (1 - m.p) - m.tie_chance / 4, 0)
            twos = a[tied] @ a[tied], m.tie_chance, b[tied] @ b[tied]
            rows.append([*masses, m.excess, m.variance1, m.variance2, one_pair, *twos, *m.cubes])
        table = np.array(rows).T
        return cls(table[0], table[1], table[2], table[3], table[4], table[5], table[6:])


def _without_long_stretches(scale: JointScale) -> JointScale:
    """Cut stretches into equal parts, so that a block can end within them."""
    parts = np.where(scale.tied, 1, np.ceil(MOST_BLOCKS * (scale.mass1 + scale.mass2))).astype(int)
    mass1, mass2 = ((x / np.maximum(parts, 1)).repeat(parts) for x in (scale.mass1, scale.mass2))
    return JointScale(mass1, mass2, scale.tied.repeat(parts))


def _edges(scale: JointScale, n1: int, n2: int) -> list[int]:
    """The cells at which blocks begin. The block that hides most variance is halved in turn."""
    below1, below2 = (np.concatenate([[0], np.cumsum(x)]) for x in (scale.mass1, scale.mass2))

    def hidden(start: Integers | int, end: Integers | int) -> Floats:
        """About the variance of U/√(n1·n2) that is due to the order within these blocks."""
        a, b = below1[end] - below1[start], below2[end] - below2[start]
        one_value = (np.subtract(end, start) == 1) & scale.tied[start]
        return np.asarray(~one_value * a * b * (n1 * a + n2 * b) / 12)

    m, edges = moments_of(scale), np.array([0, len(scale.tied)])
    # With few subjects in a group, or few who differ from the rest, U itself is far from normal.
    deciding = min(n1, n2) * min(1, 12 * max(m.variance1, m.variance2))
    allowed = min(WITHIN_BLOCKS, deciding / 5000) * (n2 * m.variance1 + n1 * m.variance2)
    while len(edges) <= MOST_BLOCKS:
        each = hidden(edges[:-1], edges[1:]) * (np.diff(edges) > 1)
        if each.sum() <= allowed:
            break
        k = int(each.argmax())
        cuts = np.arange(edges[k] + 1, edges[k + 1])
        best = cuts[(hidden(edges[k], cuts) + hidden(cuts, edges[k + 1])).argmin()]
        edges = np.insert(edges, k + 1, best)
    return [int(edge) for edge in edges]


class InBlocks(Batch):
    """Trials as each group's count in each block, m and n: a row a block, a column a trial."""

    def __init__(self, blocks: Blocks, below1: Floats, below2: Floats, normal: Floats) -> None:
        self.blocks, self.below1, self.below2 = blocks, below1, below2
        self.n1, self.n2 = int(below1[-1, 0]), int(below2[-1, 0])
        self.m, self.n = m, n = np.diff(below1, axis=0), np.diff(below2, axis=0)
        self.can_tie, pairs = bool(blocks.ties.any()), m * n
        between = np.einsum("ij,ij->j", n, below1[:-1] + (m - self.n1) / 2)
        variance = blocks.variance1 @ (pairs * (n - 1)) + blocks.variance2 @ (pairs * (m - 1))
        variance += blocks.one_pair @ pairs
        self.mean_lead = between + blocks.excess @ pairs
        self.lead = self.mean_lead + np.sqrt(variance) * normal

    def cubes(self) -> Floats | float:
        """Its mean, given the counts: t³ = t(t - 1)(t - 2) + 3t(t - 1) + t."""
        if not self.can_tie:
            return self.n1 + self.n2
        m, n = self.m, self.n
        mm, nn = m * (m - 1), n * (n - 1)
        twos, threes = (
            (3 * mm, 6 * m * n, 3 * nn),
            (mm * (m - 2), 3 * mm * n, 3 * m * nn, nn * (n - 2)),
        )
        ways = zip(self.blocks.ties, (*twos, *threes), strict=True)
        return self.n1 + self.n2 + sum(chance @ count for chance, count in ways)

    def squares(self) -> tuple[Floats, Floats]:
        """The placements spread as they do on average, given the counts, around the trial's p."""

        def of(own: Floats, other: Floats, below: Floats, excess: Floats, v: Floats) -> Floats:
            centre = below[:-1] + other * (0.5 + excess[:, None]) - below[-1] / 2
            spread = v @ (own * other * (other - 1)) + self.blocks.one_pair @ (own * other)
            return np.asarray((np.einsum("ij,ij->j", own, centre**2) + spread) / below[-1] ** 2)

        b, moved = self.blocks, (self.lead**2 - self.mean_lead**2) / float(self.n1 * self.n2) ** 2
        return (
            of(self.m, self.n, self.below2, -b.excess, b.variance1) + self.n1 * moved,
            of(self.n, self.m, self.below1, b.excess, b.variance2) + self.n2 * moved,
        )

    def patterns(self) -> Integers:
        raise TypeError("Blocks do not tell which subjects tie.")


def by_blocks(scale: JointScale, designs: Sequence[Sizes]) -> Sampler:
    """Count each design's new subjects in the blocks. A growing trial keeps its normal number."""
    blocks = Blocks.of(scale, *designs[0])
    masses, count = (blocks.mass1, blocks.mass2), len(blocks.mass1)

    def draw(rng: Generator, runs: int) -> Iterator[Batch]:
        below, normal = np.zeros((2, count + 1, runs)), rng.standard_normal(runs)
        for step in newcomers(designs):
            below = below + [
                by_binomials(n, x)(rng, runs) for n, x in zip(step, masses, strict=True)
            ]
            yield InBlocks(blocks, below[0], below[1], normal)

    def prepare() -> Draw:
        return draw

    return Sampler(prepare, max(20_000 // count, 500), COST_PER_BLOCK * count * len(designs))
