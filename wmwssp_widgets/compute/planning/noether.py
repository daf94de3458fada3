"""Sample sizes from the relative effect p alone."""

import math
from dataclasses import replace

from scipy import special

from wmwssp_widgets.compute.cautions.claim import Claim, Promise
from wmwssp_widgets.compute.cautions.gathering import cautions
from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Notes
from wmwssp_widgets.compute.common.group_sizes import Allocation, allocation_named
from wmwssp_widgets.compute.common.messages import Caution, InputError
from wmwssp_widgets.compute.method.formula import critical_value
from wmwssp_widgets.compute.method.other_authors import NO_TIES, Zhao, one_variance_size
from wmwssp_widgets.compute.method.variances import moments_of, require_effect
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.assumptions import Assumptions
from wmwssp_widgets.compute.trials.rank_tests import RankTest, rank_test

WITHOUT_DATA = Caution(
    "no_ties",
    "Noether's formula assumes no ties. If the data have many, its N is far too large.",
    "Then give the reference group's distribution.",
)


def noether_sample_size(
    p: float,
    reference: Outcome = None,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    allocation: float | str = 0.5,
    alternative: str = "two-sided",
    dropout: float = 0.0,
) -> Plan:
    """The group sizes by Noether's formula, when only the relative effect p is known.

    The formula assumes that there are no ties. Given a `reference` distribution, its null
    variance replaces 1/12. The options are those of `sample_size`.

    >>> wmw.noether_sample_size(0.474375, power=0.9).total
    5334
    """
    test = rank_test("asymptotic", alpha, alternative)
    u_beta = float(special.ndtri(checks.target(power, alpha)))
    if checks.number("p", p) > 1:
        remedy = "p is a probability. For win odds, write p=wmw.relative_effect(win_odds=...)."
        raise checks.refuse("p", p, remedy)
    require_effect(checks.share("p", p), alternative)
    chosen, variance = allocation_named(allocation) or Allocation(0.5), NO_TIES
    if reference is not None:
        reference = as_distribution("reference", reference)
        variance = moments_of(joint_scale(reference, reference)).null_variance(1)
        if variance < 1e-15:
            raise checks.refuse(
                "reference", reference.quantile(0.5), "all its values tie.", "Use sample_size."
            )
    total = one_variance_size(p, variance, chosen.share, critical_value(alpha, alternative), u_beta)
    n1, n2 = chosen.sizes(total)
    return Plan(
        n1=n1,
        n2=n2,
        unrounded_total=total,
        allocation=chosen.share,
        relative_effect=float(p),
        reference=reference,
        treatment=None,
        alpha=alpha,
        power=power,
        alternative=alternative,
        method="noether",
        pool="equal",
        dropout=checks.dropout(dropout),
        ratio=chosen.ratio,
    ).noted(lambda: _cautions(p, reference, test, Promise(chosen, total, power), dropout))


def _cautions(
    p: float, reference: Distribution | None, test: RankTest, promise: Promise, dropout: float
) -> Notes:
    """The usual ones, if this p comes from a normal shift, or an odds ratio on the reference."""
    remarks = (WITHOUT_DATA,) if reference is None else ()
    try:
        if reference is None:
            reference = Distribution.from_mean_sd(0, 1)
            treatment = reference.with_relative_effect(p, effect="shift")
        else:
            treatment = reference.with_relative_effect(p, effect="odds_ratio")
        assumed = Assumptions.of(reference, treatment, test, promise.power)
        promise = replace(promise, formula=assumed.formula(Zhao))  # Noether's, allowing for ties
    except InputError:
        problem = f"No treatment of the usual kinds gives this reference group p = {p:g}."
        return (Caution("unreachable", problem, "Check p, or state both groups.", math.inf),)
    claim = Claim(
        assumed,
        promise.sizes,
        promise,
        remarks=remarks,
        found_for=promise.allocation,
        dropout=dropout,
    )
    return tuple(note for note in cautions(claim) if note.kind != "t_test")  # p alone has no mean
