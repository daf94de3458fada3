"""Sample sizes from real power."""

import math
from dataclasses import replace
from functools import partial

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.allocation import best_share
from wmwssp_widgets.compute.method.formula import group_sizes
from wmwssp_widgets.compute.method.other_authors import Tang
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.planning.sample_size import plan_of
from wmwssp_widgets.compute.planning.search import search
from wmwssp_widgets.compute.trials.rank_tests import rank_test


def smallest_design(
    reference: Outcome,
    treatment: Outcome,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    allocation: float | str = 0.5,
    alternative: str = "two-sided",
    test: str = "asymptotic",
    dropout: float = 0.0,
    rng: Seed = None,
    progress: Progress = True,
) -> Plan:
    """The smallest design whose real power reaches the target; `.achieved` is that power.

    The power is exact where that is quick. Otherwise it is simulated so precisely that the
    true power is at most 0.005 short. Power is saw-toothed, so the search also looks at up to
    60 smaller designs, and a note names larger ones that dip below the target.

    At a given `allocation` t the designs are ⌈tN⌉ and ⌈(1 - t)N⌉. With "optimal", splits from
    1:3 to 3:1 are tried. The other options are those of `sample_size` and `power`.

    >>> before, after = map(wmw.Distribution.from_counts, ([0.7, 0.3], [0.4, 0.6]))
    >>> plan = wmw.smallest_design(before, after)
    >>> plan.n1, round(plan.achieved.power, 4)
    (41, 0.8125)
    """
    given = checks.allocation(allocation)
    dropout = checks.dropout(dropout)
    assumed = Assumptions.of(reference, treatment, alpha, power, alternative, "allocation")
    chosen, formula = rank_test(test, alpha, alternative), assumed.formula(Tang)
    chosen.check(assumed.scale)
    if given is None:
        t = min(max(best_share(replace(formula, u_beta=max(formula.u_beta, 0))), 0.25), 0.75)
        ladder = None
    else:
        t, ladder = given, partial(group_sizes, t=given)
    guess, generator = (formula.total(t), t), checks.generator(rng)
    checks.whole("the formula's N", math.ceil(guess[0]), most=10**12)
    with reporter(progress, "designs") as report:
        found, dips = search(assumed.scale, chosen, power, ladder, guess, generator, report)

    remarks, total = [], found.n1 + found.n2
    if dips:
        listed = "; ".join(f"{dip.n1:,}/{dip.n2:,} has {dip.power:.4f}" for dip in dips)
        remarks = [f"Power is saw-toothed, and larger designs dip below the target: {listed}."]
    t = found.n1 / total if given is None else given
    plan = plan_of(assumed, "search", (found.n1, found.n2), float(total), t, dropout, remarks)
    return replace(plan, achieved=found)
