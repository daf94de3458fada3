"""Sample sizes from a formula."""

from collections.abc import Iterable

from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.method.allocation import best_share
from wmwssp_widgets.compute.method.formula import critical_value, group_sizes
from wmwssp_widgets.compute.method.other_authors import FORMULAS, NO_TIES, one_variance_size
from wmwssp_widgets.compute.method.variances import moments_of, require_effect
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning import cautions
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.plan import Plan


def sample_size(
    reference: Outcome,
    treatment: Outcome,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    allocation: float | str = 0.5,
    alternative: str = "two-sided",
    method: str = "happ",
    pool: str = "equal",
    dropout: float = 0.0,
) -> Plan:
    """The group sizes that the Wilcoxon-Mann-Whitney test needs, by formula.

    Args:
        reference, treatment: Distributions, raw samples or SciPy distributions.
        alpha: The level of the test; a two-sided test puts half of it in each tail.
        power: The chance of a significant result that is wanted.
        allocation: The reference group's share of all subjects, or "optimal".
        alternative: "two-sided", or what the treatment does: "increase" or "decrease".
        method: "happ" (Happ, Bathke and Brunner, 2019), "noether", "zhao", its alias "lachin",
            "wang", "tang", "obrien-castelloe" or "whitehead".
        pool: How "happ" mixes the groups for the null variance: "equal" as in the paper,
            "allocation" as the test does, or "lengths" by the samples' sizes, as R does.
        dropout: The share of enrolled subjects expected to give no outcome.

    >>> pilot = wmw.example("seizures").reference
    >>> plan = wmw.sample_size(pilot, pilot.scale(0.5, rounding="floor"))
    >>> plan.n1, plan.n2
    (24, 24)
    """
    given = checks.allocation(allocation)
    assumed = Assumptions.of(reference, treatment, alpha, power, alternative, pool)
    if checks.choice("method", method, FORMULAS) != "happ" and pool != "equal":
        raise checks.refuse("pool", pool, f"method '{method}' has its own; leave pool out.")
    formula = assumed.formula(FORMULAS[method])
    t = best_share(formula) if given is None else given
    total = formula.total(t)
    sizes = group_sizes(total, t)
    remarks = [*cautions.formula_notes(assumed, formula, t, total)]
    if given is None:
        remarks += cautions.rounding_notes(formula, sizes)
    return plan_of(assumed, method, sizes, total, t, checks.dropout(dropout), remarks)


def plan_of(
    assumed: Assumptions,
    method: str,
    sizes: tuple[int, int],
    total: float,
    t: float,
    dropout: float,
    remarks: Iterable[str],
) -> Plan:
    """The plan that rests on the assumptions, with a method's own remarks among the usual notes."""
    return Plan(
        n1=sizes[0],
        n2=sizes[1],
        unrounded_total=total,
        allocation=t,
        relative_effect=assumed.moments.p,
        notes=(
            *cautions.size_notes(*sizes, assumed.alpha, assumed.alternative),
            *remarks,
            *cautions.data_notes(assumed.reference, assumed.treatment),
        ),
        reference=assumed.reference,
        treatment=assumed.treatment,
        alpha=assumed.alpha,
        power=assumed.power,
        alternative=assumed.alternative,
        method=method,
        pool=assumed.pool.name,
        dropout=dropout,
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
    alpha = checks.level(alpha, alternative)
    u_beta = float(special.ndtri(checks.target(power, alpha)))
    require_effect(checks.share("p", p), alternative)
    given, variance = checks.allocation(allocation), NO_TIES
    t = 0.5 if given is None else given
    remarks = ["Noether's formula assumes no ties. If the data have many, its N is far too large."]
    if reference is not None:
        reference = as_distribution("reference", reference)
        variance = moments_of(joint_scale(reference, reference)).null_variance(1)
        if variance < 1e-15:
            raise checks.refuse(
                "reference", reference.quantile(0.5), "all its values tie. Use sample_size."
            )
        remarks = list(cautions.pilot_notes(reference))
    total = one_variance_size(p, variance, t, critical_value(alpha, alternative), u_beta)
    n1, n2 = group_sizes(total, t)
    return Plan(
        n1=n1,
        n2=n2,
        unrounded_total=total,
        allocation=t,
        relative_effect=float(p),
        notes=(*cautions.size_notes(n1, n2, alpha, alternative), *remarks),
        reference=reference,
        treatment=None,
        alpha=alpha,
        power=power,
        alternative=alternative,
        method="noether",
        pool="equal",
        dropout=checks.dropout(dropout),
    )
