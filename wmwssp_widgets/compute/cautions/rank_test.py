"""Cautions about the test: its true size, the exact test that software runs, and unequal spread."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import optimize

from wmwssp_widgets.compute.cautions.claim import Claim
from wmwssp_widgets.compute.cautions.quick_look import (
    NOTABLE_GAP,
    in_words,
    quick_look,
    subjects_factor,
)
from wmwssp_widgets.compute.common.checks import Floats
from wmwssp_widgets.compute.common.display import percent, sizes_text
from wmwssp_widgets.compute.common.group_sizes import Allocation, Sizes
from wmwssp_widgets.compute.common.messages import Caution, Phrase
from wmwssp_widgets.compute.common.progress import silently
from wmwssp_widgets.compute.method.variances import Pool, moments_of
from wmwssp_widgets.compute.outcomes.discrete import with_odds
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.rank_tests import Permutation, RejectionRule
from wmwssp_widgets.compute.trials.search import search

NOTABLE_SIZE = 1.2  # times α
SMALL_GROUP = 20  # beyond it, the exact test differs only if many values tie
EXACT_UP_TO = 100, 1000  # the smaller group up to which Prism runs it; the larger that we look at


def trial_cautions(claim: Claim) -> Iterator[Caution]:
    """What can go wrong when the trial's data meet the test."""
    yield from _too_small_to_reject(claim) or _weaker_if_exact(claim)
    yield from _true_size(claim)
    yield from _unequal_spread(claim)


def _too_small_to_reject(claim: Claim) -> list[Caution]:
    (n1, n2), test = claim.sizes, claim.assumed.test
    if min(n1, n2) > SMALL_GROUP or test.p0 != 0.5:
        return []
    doubled = test.alternative == "two-sided" and (n1 == n2 or test.doubles_tail)
    smallest = (2 if doubled else 1) / math.comb(n1 + n2, n1)
    if smallest <= test.alpha + 1e-12:
        return []
    problem = (
        f"With {n1} and {n2} subjects no permutation test can reach α = {test.alpha:g}: its "
        f"smallest p-value is {smallest:.3g}. Most software runs that exact test on such groups."
    )
    remedy = Phrase(
        "Use larger groups: plan with smallest_design(test='permutation').",
        "say which software will be used, to get larger groups.",
        "software",
    )
    return [Caution("cannot_reject", problem, remedy, math.inf)]


def _exact_rule(claim: Claim) -> RejectionRule | None:
    """The exact test, where software may run it in place of the asymptotic one."""
    assumed, scale, (few, many) = claim.assumed, claim.assumed.scale, sorted(claim.sizes)
    if assumed.test.name != "asymptotic" or few > EXACT_UP_TO[0] or many > EXACT_UP_TO[1]:
        return None
    commonest = np.maximum(scale.mass1, scale.mass2)[scale.tied].max(initial=0)
    if few > SMALL_GROUP and commonest < 0.25:
        return None
    if abs(assumed.moments.excess) <= assumed.moments.resolution:
        return None
    return RejectionRule(*claim.sizes, Permutation(assumed.test.alpha, assumed.test.alternative))


def exact_test_needs_more(claim: Claim) -> bool:
    """Whether the exact test lacks the power that a formula promised."""
    promised = claim.promise.power if claim.promise else claim.assumed.power
    rule = _exact_rule(claim)
    exact = None if rule is None else quick_look(claim.assumed.scale, rule, promised)
    return exact is not None and exact.power < promised


def _weaker_if_exact(claim: Claim) -> list[Caution]:
    """A caution if the plan is for the asymptotic test, and the exact one is weaker."""
    assumed, promise, rule = claim.assumed, claim.promise, _exact_rule(claim)
    if rule is None:
        return []
    usual = quick_look(assumed.scale, RejectionRule(*claim.sizes, assumed.test), known=claim.real)
    if usual is None:
        return []
    claimed = min(usual.power, promise.power) if promise else usual.power
    exact = quick_look(assumed.scale, rule, claimed - NOTABLE_GAP)
    if exact is None or exact.power > claimed - NOTABLE_GAP:
        return []
    if claim.found_for and exact.power >= assumed.power:
        return []  # it is weaker, but strong enough
    problem = (
        "For groups of this size, some software runs an exact test. With "
        f"{sizes_text(*claim.sizes)}, its power is {in_words(exact)}, where the asymptotic test "
        f"has {in_words(usual)}."
    )
    in_code = "If yours does, plan with smallest_design(test='permutation')"
    if claim.found_for and claim.assurance is None and exact.method == "exact":  # which is quick
        in_code += f", which gives {sizes_text(*_sizes_if_exact(claim, claim.found_for))}"
    remedy = Phrase(f"{in_code}.", "say which software will be used.", "software")
    harm = subjects_factor(assumed.u_alpha, claimed, exact.power)
    return [Caution("exact_test", problem, remedy, harm)]


def _sizes_if_exact(claim: Claim, allocation: Allocation) -> Sizes:
    assumed, rng = claim.assumed, np.random.default_rng(0)
    test = Permutation(assumed.test.alpha, assumed.test.alternative)
    guess = float(sum(claim.sizes)), allocation.share
    found, _ = search(assumed.scale, test, assumed.power, allocation.sizes, guess, rng, silently)
    return found.n1, found.n2


def _true_size(claim: Claim) -> Iterator[Caution]:
    """A caution if, with no effect, the test rejects a fifth more often than α."""
    assumed, (n1, n2), test = claim.assumed, claim.sizes, claim.assumed.test
    if test.is_exact:
        return
    scale, t = assumed.scale, n1 / (n1 + n2)
    pooled = t * scale.mass1 + (1 - t) * scale.mass2
    commonest = pooled[scale.tied].max(initial=0)
    lightly_tied = commonest < 0.2 and min(n1, n2) >= 10 and not assumed.test.tests_p
    if lightly_tied or (min(n1, n2) * (1 - commonest) >= 100 and test.p0 == 0.5):
        return  # the approximation holds
    null = _with_relative_effect(replace(scale, mass1=pooled, mass2=pooled), test.p0)
    size = null and quick_look(null, RejectionRule(n1, n2, test), NOTABLE_SIZE * test.alpha)
    if not size or size.power <= max(
        NOTABLE_SIZE * test.alpha, test.alpha + 3 * size.standard_error
    ):
        return
    shown = f"about {size.power:.2g}" if size.standard_error else f"{size.power:.3g}"
    null_holds = "with no difference" if test.p0 == 0.5 else "at the margin"
    problem = (
        f"The test's true size is {shown}, not α = {test.alpha:g}: {null_holds}, "
        f"{n1:,} and {n2:,} subjects give too many significant results, which flatters the power."
    )
    remedy = (
        "Use larger groups."
        if assumed.test.tests_p
        else Phrase(
            "Use test='permutation', or larger groups.",
            "choose an exact one; or use larger groups.",
            "test",
        )
    )
    yield Caution("true_size", problem, remedy, math.sqrt(size.power / test.alpha))


def _unequal_spread(claim: Claim) -> Iterator[Caution]:
    """A caution if the CDFs cross, and their spreads alone would move the test's size."""
    assumed, test = claim.assumed, claim.assumed.test
    gaps = np.cumsum(assumed.scale.mass1 - assumed.scale.mass2)
    if assumed.test.tests_p or min(gaps.max(), -gaps.min()) < 0.01:
        return
    level = _with_relative_effect(assumed.scale, 0.5)
    if level is None:
        return
    levelled = replace(assumed, moments=moments_of(level), pool=Pool("allocation"))
    size = levelled.formula_power(*claim.sizes)
    if test.alpha / 2 < size < NOTABLE_SIZE * test.alpha:
        return
    problem = (
        "The groups differ in spread. If neither tended to higher values, the "
        f"Wilcoxon-Mann-Whitney test would still be significant in about {100 * size:.2g} % of "
        f"trials, not {percent(test.alpha)}."
    )
    remedy = Phrase(
        "The Brunner-Munzel test allows for that: use smallest_design(test='brunner-munzel').",
        "choose Brunner-Munzel, which allows for that.",
        "test",
    )
    yield Caution("spread", problem, remedy, math.sqrt(max(size / test.alpha, NOTABLE_SIZE)))


def _with_relative_effect(scale: JointScale, p: float) -> JointScale | None:
    """The treatment's odds changed until the relative effect is p; None if no odds give that."""
    cdf1, cdf2 = np.cumsum(scale.mass1) - scale.mass1 / 2, np.cumsum(scale.mass2)

    def masses(log_odds: float) -> Floats:
        cdf = np.maximum.accumulate(with_odds(cdf2 / cdf2[-1], math.exp(log_odds)))
        return np.diff(cdf, prepend=0)

    def excess(log_odds: float) -> float:
        return float(masses(log_odds) @ cdf1) - p

    if abs(excess(0)) < 1e-9:
        return scale
    if excess(-20) * excess(20) > 0:
        return None
    return replace(scale, mass2=masses(optimize.brentq(excess, -20, 20)))
