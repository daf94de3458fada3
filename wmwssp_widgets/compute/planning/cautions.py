"""Plain-language warnings where a formula's answer should not be trusted."""

import math
from collections.abc import Iterator
from dataclasses import replace

from wmwssp_widgets.compute.common.display import counted
from wmwssp_widgets.compute.method.formula import Formula, group_sizes
from wmwssp_widgets.compute.method.variances import Pool
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.laws import is_whole
from wmwssp_widgets.compute.planning.assumptions import Assumptions

TINY_GROUP = 10
SMALL_PILOT = 30


def size_notes(n1: int, n2: int, alpha: float, alternative: str) -> Iterator[str]:
    if min(n1, n2) >= TINY_GROUP:
        return
    yield (
        f"A group of {min(n1, n2)} is tiny: the normal approximation behind the formula and the "
        "asymptotic test is rough there. Check the real power, and the test's true size."
    )
    smallest = (2 if alternative == "two-sided" else 1) / math.comb(n1 + n2, n1)
    if smallest > alpha:
        yield (
            f"With {n1} and {n2} subjects no permutation test can reach α = {alpha:g}: its "
            f"smallest p-value is {smallest:.3g}. Use larger groups."
        )


def pilot_notes(*groups: Distribution) -> Iterator[str]:
    smallest = min(group.sample_size or SMALL_PILOT for group in groups)
    if smallest < SMALL_PILOT:
        yield (
            f"The plan takes a small pilot ({counted(smallest, 'subject')}) as the "
            "truth. Another pilot could give quite another N: look at the pilot's uncertainty."
        )


def data_notes(reference: Distribution, treatment: Distribution) -> Iterator[str]:
    if is_whole(reference.law) and not (is_whole(treatment.law) or treatment.is_continuous):
        yield (
            "The reference has whole numbers and the treatment does not, which breaks ties "
            "between the groups and can inflate the effect. If the outcome is a count or a score, "
            "use an effect that gives whole numbers."
        )
    yield from pilot_notes(reference, treatment)


def formula_notes(assumed: Assumptions, formula: Formula, t: float, total: float) -> Iterator[str]:
    scale = assumed.scale
    n1, n2 = sizes = group_sizes(total, t)

    def pooled(pool: Pool) -> tuple[float, tuple[int, int]]:
        other = replace(formula, pool=pool).total(t)
        return other, group_sizes(other, t)

    if formula.assumes_no_ties and formula.moments.null_variance(t) < 0.95 / 12:
        yield "This formula assumes no ties, and these data have many: its N can be far off."
    commonest = (n1 * scale.mass1 + n2 * scale.mass2)[scale.tied].max(initial=0)
    if n1 + n2 - commonest < TINY_GROUP <= min(sizes):
        yield (
            f"Nearly all subjects will tie; only about {n1 + n2 - commonest:.0f} will have another "
            "value. The formula is rough there: check the real power."
        )
    if formula.name != "happ" or formula.u_beta < 0:
        return
    real, real_sizes = pooled(Pool("allocation"))
    if real_sizes != sizes and abs(real / total - 1) > 0.01:
        yield (
            "With this many ties, the formula misjudges this allocation and gives "
            f"{'too few' if real > total else 'too many'} subjects. Pooling the groups in the "
            f"shares that the test will see (pool='allocation') gives {real_sizes[0]:,} and "
            f"{real_sizes[1]:,}. Check the real power."
        )
    m1, m2 = assumed.reference.sample_size, assumed.treatment.sample_size
    if not (m1 and m2 and formula.pool.name == "equal"):
        return
    _, by_length = pooled(Pool("lengths", m1 / (m1 + m2)))
    if by_length != sizes:
        yield (
            f"The samples differ in length ({m1:,} and {m2:,}), which does not matter here. R's "
            f"WMWssp and rankFD pool by length (pool='lengths') and give {by_length[0]:,} and "
            f"{by_length[1]:,}."
        )


def rounding_notes(formula: Formula, sizes: tuple[int, int]) -> Iterator[str]:
    """For the sizes at an optimal allocation."""
    balanced = group_sizes(formula.total(0.5), 0.5)
    if sum(balanced) < sum(sizes):
        yield f"After rounding up, equal groups need fewer subjects: {balanced[0]:,} each."
