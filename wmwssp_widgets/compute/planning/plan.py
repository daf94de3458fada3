"""Sample sizes from a formula."""

from collections.abc import Iterable
from dataclasses import dataclass

from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Result, Rows, percent
from wmwssp_widgets.compute.method.allocation import best_share
from wmwssp_widgets.compute.method.formula import METHODS, Formulas, critical_value, group_sizes
from wmwssp_widgets.compute.method.variances import Moments, moments_of
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.joint_scale import cells_of
from wmwssp_widgets.compute.outcomes.ties import round_up
from wmwssp_widgets.compute.planning import cautions as notes
from wmwssp_widgets.compute.planning.assumptions import Problem
from wmwssp_widgets.compute.trials.real_power import Power


def sizes_text(n1: int, n2: int) -> str:
    groups = f"{n1:,} per group" if n1 == n2 else f"{n1:,} reference and {n2:,} treatment"
    return f"{groups}, {n1 + n2:,} in total"


def level_text(alpha: float, alternative: str) -> str:
    sides = alternative if alternative == "two-sided" else f"one-sided ({alternative})"
    return f"α = {alpha:g}, {sides}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan(Result):
    """A design, with the inputs that led to it.

    Attributes:
        n1, n2: The subjects to analyse in the reference and the treatment group.
        unrounded_total: The formula's N; the total itself if no formula was solved for it.
        allocation: The reference group's share t, before rounding.
        relative_effect: p.
        notes: Sentences on where the answer should not be trusted.
        achieved: The real power, where it has been computed, as by `smallest_design`.
        reference, treatment, alpha, power, alternative, method, pool, dropout: The inputs.
    """

    n1: int
    n2: int
    unrounded_total: float
    allocation: float
    relative_effect: float
    notes: tuple[str, ...]
    reference: Distribution | None
    treatment: Distribution | None
    alpha: float
    power: float
    alternative: str
    method: str
    pool: str
    dropout: float
    achieved: Power | None = None

    @property
    def total(self) -> int:
        """n1 + n2."""
        return self.n1 + self.n2

    @property
    def enrol1(self) -> int:
        """The subjects to enrol in the reference group, so that n1 remain after drop-out."""
        return round_up(self.n1 / (1 - self.dropout))

    @property
    def enrol2(self) -> int:
        """The subjects to enrol in the treatment group, so that n2 remain after drop-out."""
        return round_up(self.n2 / (1 - self.dropout))

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            (
                "target",
                f"power {percent(self.power)} at {level_text(self.alpha, self.alternative)}",
            ),
            ("relative effect p", f"{self.relative_effect:.4f}"),
            ("allocation t", f"{self.allocation:.4g}"),
        ]
        if self.method in METHODS:
            pool = f", pool='{self.pool}'" * (self.pool != "equal")
            rows += [("formula", f"N = {self.unrounded_total:.2f} ({METHODS[self.method]}{pool})")]
        if self.achieved:
            rows += [("real power", self.achieved._brief())]
        if self.dropout:
            enrol = sizes_text(self.enrol1, self.enrol2)
            rows += [("to enrol", f"{enrol}, for {percent(self.dropout)} drop-out")]
        return f"Plan: {sizes_text(self.n1, self.n2)}", rows + [("note", n) for n in self.notes]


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
    problem = Problem.of(reference, treatment, alpha, power, alternative, pool, method)
    f = problem.formulas
    t = given or best_share(f, method)
    total = f.total(method, t)
    sizes = group_sizes(total, t)
    remarks = [*notes.formula_notes(problem, method, t, total)]
    if not given:
        remarks += notes.rounding_notes(f, method, sizes)
    return plan_of(problem, method, sizes, total, t, checks.dropout(dropout), remarks)


def plan_of(
    problem: Problem,
    method: str,
    sizes: tuple[int, int],
    total: float,
    t: float,
    dropout: float,
    remarks: Iterable[str],
) -> Plan:
    """The plan that answers a problem, with a method's own remarks among the usual notes."""
    return Plan(
        n1=sizes[0],
        n2=sizes[1],
        unrounded_total=total,
        allocation=t,
        relative_effect=problem.formulas.m.p,
        notes=(
            *notes.size_notes(*sizes, problem.alpha, problem.alternative),
            *remarks,
            *notes.data_notes(problem.reference, problem.treatment),
        ),
        reference=problem.reference,
        treatment=problem.treatment,
        alpha=problem.alpha,
        power=problem.power,
        alternative=problem.alternative,
        method=method,
        pool=problem.pool,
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
    m = Moments(checks.share("p", p) - 0.5, 0, 0)
    m.require_effect(alternative)
    variance, t = 1 / 12, checks.allocation(allocation) or 0.5
    remarks = ["Noether's formula assumes no ties. If the data have many, its N is far too large."]
    if reference is not None:
        reference = as_distribution("reference", reference)
        variance = moments_of(cells_of(reference, reference)).null_variance(1)
        if variance < 1e-15:
            raise checks.refuse(
                "reference", reference.quantile(0.5), "all its values tie. Use sample_size."
            )
        remarks = list(notes.pilot_notes(reference))
    total = Formulas(m, critical_value(alpha, alternative), u_beta).noether(t, variance)
    n1, n2 = group_sizes(total, t)
    return Plan(
        n1=n1,
        n2=n2,
        unrounded_total=total,
        allocation=t,
        relative_effect=float(p),
        notes=(*notes.size_notes(n1, n2, alpha, alternative), *remarks),
        reference=reference,
        treatment=None,
        alpha=alpha,
        power=power,
        alternative=alternative,
        method="noether",
        pool="equal",
        dropout=checks.dropout(dropout),
    )
