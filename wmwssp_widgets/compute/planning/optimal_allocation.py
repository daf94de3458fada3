"""How to split the subjects between the groups."""

import math
from dataclasses import dataclass, replace

from wmwssp_widgets.compute.cautions.claim import Claim, Promise
from wmwssp_widgets.compute.cautions.gathering import cautions
from wmwssp_widgets.compute.cautions.quick_look import (
    NOTABLE_GAP,
    in_words,
    quick_look,
    subjects_factor,
)
from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Notes, Result, Rows, lazy_notes
from wmwssp_widgets.compute.common.group_sizes import Allocation, Sizes
from wmwssp_widgets.compute.common.messages import Caution
from wmwssp_widgets.compute.method.best_share import best_share, interval, least_cost
from wmwssp_widgets.compute.method.formula import Formula, Happ
from wmwssp_widgets.compute.method.variances import (
    Pool,
    kappa_text,
)
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.planning.sample_size import planned
from wmwssp_widgets.compute.trials.assumptions import Assumptions
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule, rank_test


@dataclass(frozen=True, repr=False)
class OptimalAllocation(Result):
    """What `optimal_allocation` returns.

    Attributes:
        t0: The reference group's share that needs the smallest total.
        lower, upper: The paper's interval for t0. Both are None under `pool="allocation"`,
            because the interval is a theorem about a fixed σ.
        kappa: σ2/σ1, as in `VarianceComponents`.
        unrounded_total, balanced_total: N(t0) and N(½), before rounding.
        notes: The cautions of the plan at t0.
    """

    t0: float
    lower: float | None
    upper: float | None
    kappa: float
    unrounded_total: float
    balanced_total: float
    notes: Notes = lazy_notes()

    def summary(self) -> tuple[str, Rows]:
        bounds = "none for this pool"
        if self.lower is not None:
            bounds = f"{self.lower:.4f} to {self.upper:.4f}"
        return f"Optimal share of the reference group: t0 = {self.t0:.4f}", [
            ("interval", bounds),
            ("κ = σ2/σ1", kappa_text(self.kappa)),
            ("N(t0)", f"{self.unrounded_total:.2f}"),
            ("N(½)", f"{self.balanced_total:.2f}"),
        ]


@dataclass(frozen=True, repr=False)
class Split(Result):
    """What `maximize_power` returns.

    Attributes:
        allocation: The reference group's best share, before rounding.
        n1, n2: The best whole numbers, which add up to the total.
        power: The formula's power for `n1` and `n2`.
        notes: Cautions, such as that another split has more real power.
    """

    allocation: float
    n1: int
    n2: int
    power: float
    notes: Notes = lazy_notes()

    def summary(self) -> tuple[str, Rows]:
        return f"Best split: {self.n1:,} reference and {self.n2:,} treatment", [
            ("allocation t", f"{self.allocation:.4f}"),
            ("power by the formula", f"{self.power:.4f}"),
        ]


def optimal_allocation(
    reference: Outcome,
    treatment: Outcome,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    alternative: str = "two-sided",
    pool: str = "equal",
) -> OptimalAllocation:
    """The reference group's share t0 that minimizes N, and the paper's interval for it.

    The options are those of `sample_size`; the power must be at least ½.

    >>> study = wmw.example("albumin")
    >>> round(wmw.optimal_allocation(study.reference, study.treatment, power=0.9).t0, 2)
    0.52
    """
    test = rank_test("asymptotic", alpha, alternative)
    assumed = Assumptions.of(reference, treatment, test, power, pool)
    return optimum(assumed.formula(Happ)).noted(lambda: planned(assumed, Happ, None).notes)


def optimum(formula: Formula) -> OptimalAllocation:
    """`optimal_allocation`, for arguments that are already checked."""
    t0 = best_share(formula)
    lower = upper = None
    if isinstance(formula, Happ) and formula.pool.name != "allocation":
        lower, upper = interval(formula)
    totals = formula.total(t0), formula.total(0.5)
    return OptimalAllocation(t0, lower, upper, formula.moments.kappa, *totals)


def maximize_power(
    reference: Outcome,
    treatment: Outcome,
    total: int,
    *,
    alpha: float = 0.05,
    alternative: str = "two-sided",
    pool: str = "equal",
) -> Split:
    """The split of a fixed total that has the most power, by the paper's formula.

    >>> study = wmw.example("albumin")
    >>> split = wmw.maximize_power(study.reference, study.treatment, 1751)
    >>> split.n1, split.n2
    (909, 842)
    """
    test = rank_test("asymptotic", alpha, alternative)
    assumed = Assumptions.of(reference, treatment, test, pool=pool)
    t, sizes = best_split(assumed, checks.whole("total", total, least=2))
    split = Split(t, *sizes, assumed.formula_power(*sizes))

    def notes() -> Notes:
        promise = Promise(Allocation(split.n1 / total), total, split.power)
        return cautions(Claim(assumed, sizes, promise, remarks=better_splits(assumed, sizes)))

    return split.noted(notes)


def best_split(assumed: Assumptions, total: int) -> tuple[float, Sizes]:
    """The share and the whole numbers that have the most power by the test's formula."""
    m, p0 = assumed.usual_formula().moments, assumed.test.p0

    def shortfall(t: float) -> float:
        """Minus uβ, which still tells splits apart when the power rounds to 1."""
        null_sd = assumed.null_sd(t)
        missing = assumed.u_alpha * null_sd - abs(m.p - p0) * math.sqrt(total * t * (1 - t))
        return missing / m.spread(t) if m.spread(t) > 0 else missing

    t = least_cost(shortfall, 1 / total) if total > 2 else 0.5
    around = {min(max(n, 1), total - 1) for n in (math.floor(t * total), math.ceil(t * total))}
    n1 = min(sorted(around), key=lambda n: shortfall(n / total))
    return t, (n1, total - n1)


def better_splits(assumed: Assumptions, sizes: Sizes) -> tuple[Caution, ...]:
    """A caution if equal groups, or the best split as the test pools, have more real power."""
    total = sum(sizes)
    rivals = {
        Allocation(0.5).split(total),
        best_split(replace(assumed, pool=Pool("allocation")), total)[1],
    }
    own = quick_look(assumed.scale, RejectionRule(*sizes, assumed.test))
    if own is None:
        return ()
    enough = own.power + NOTABLE_GAP
    looks = (
        quick_look(assumed.scale, RejectionRule(*rival, assumed.test), enough)
        for rival in sorted(rivals - {sizes})
    )
    better = [look for look in looks if look and look.power >= enough]
    if not better:
        return ()
    listed = " and ".join(f"{x.n1:,}/{x.n2:,} has {in_words(x)}" for x in better)
    problem = (
        f"This split is best by the formula only. Its real power is {in_words(own)}, "
        f"while {listed}."
    )
    harm = subjects_factor(assumed.u_alpha, max(look.power for look in better), own.power)
    return (Caution("better_split", problem, "Choose by the real power.", harm),)
