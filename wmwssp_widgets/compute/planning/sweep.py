"""Grids of designs, as one tidy table."""

import itertools
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wmwssp_widgets.compute.cautions.claim import Claim
from wmwssp_widgets.compute.cautions.gathering import cautions
from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.group_sizes import Allocation, allocation_named
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.common.progress import Progress, reporter, silently
from wmwssp_widgets.compute.method.formula import Formula
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.effects import effect_named
from wmwssp_widgets.compute.planning.optimal_allocation import best_split, better_splits
from wmwssp_widgets.compute.planning.power import POWER_METHODS, by_formula, claim_of
from wmwssp_widgets.compute.planning.sample_size import planned
from wmwssp_widgets.compute.trials.assumptions import Assumptions
from wmwssp_widgets.compute.trials.rank_tests import TESTS, RejectionRule, rank_test
from wmwssp_widgets.compute.trials.real_power import real_power
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.compute.trials.tables import Row, data_frame, power_columns

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("effect_size", "alpha", "power", "allocation", "relative_effect", "formula_power")


def sweep(
    reference: Outcome,
    treatment: Outcome = None,
    *,
    effect: str = "shift",
    effect_size: ArrayLike | None = None,
    relative_effect: ArrayLike | None = None,
    rounding: str | None = None,
    steps: int = 1,
    total: ArrayLike | None = None,
    allocation: ArrayLike = 0.5,
    alpha: ArrayLike = 0.05,
    power: ArrayLike | None = None,
    alternative: str = "two-sided",
    method: str = "happ",
    pool: str = "equal",
    power_method: str = "auto",
    test: str = "asymptotic",
    p0: float = 0.5,
    assurance: float | None = None,
    n_sim: int = 10_000,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: Progress = True,
) -> "pd.DataFrame":
    """A row for every combination of `effect_size`, `alpha`, `power` or `total`, and `allocation`.

    Each of those is one value or a list. Give either a `treatment`, or an `effect` with its sizes
    or with the values of p (`relative_effect`) that it is to have. With `power` (0.8 by default),
    each row is planned by `sample_size`. With `total` instead, each row splits that total. Either
    way the row has the design's real power.

    The columns are `effect_size`, `alpha`, `power`, `allocation`, `relative_effect`,
    `formula_power`, `n1`, `n2`, `total`, `real_power`, `standard_error`, `power_method` and
    `note`. A row without an answer, such as a plan for no effect, says why in its note; the
    others' notes are their cautions.

    Args:
        effect, rounding, steps: As in `detectable_effect`.
        power_method: The `method` of `power`. The other options are as there and in `sample_size`.
        executor: Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`.
            A seed gives the same table with any executor or none.

    >>> rats = wmw.example("nasal_mucosa").reference
    >>> wmw.sweep(rats, effect="move", effect_size=0.25, allocation=[0.5, "optimal"]).n1.tolist()
    [85, 83]
    """
    if sum(x is not None for x in (treatment, effect_size, relative_effect)) != 1:
        raise InputError("Give either treatment, or effect with effect_size or relative_effect.")
    if total is not None and (power is not None or assurance is not None):
        raise InputError(
            "Give either power and assurance, to find the sizes, or total, to find the power."
        )
    if executor is not None and not hasattr(executor, "submit"):
        raise checks.refuse("executor", executor, "give one such as ProcessPoolExecutor(2).")
    kind = FORMULAS[checks.choice("method", method, FORMULAS)]
    if test == "asymptotic":
        test = kind.test
    elif method == "happ" or p0 != 0.5:
        kind = TESTS[checks.choice("test", test, TESTS)].formula
    checks.choice("power_method", power_method, POWER_METHODS)
    n_sim = checks.whole("n_sim", n_sim, most=10**9)

    reference = as_distribution("reference", reference)
    treatments: list[tuple[float | None, Outcome]] = [(None, treatment)]
    if treatment is None:
        sizes = (
            _axis("effect_size", effect_size)
            if relative_effect is None
            else [
                reference.with_relative_effect(p, effect=effect, rounding=rounding, steps=steps)
                .effects[-1]
                .size
                for p in _axis("relative_effect", relative_effect)
            ]
        )
        effects = (effect_named(effect, size, rounding=rounding, steps=steps) for size in sizes)
        treatments = [(each.size, reference.under(each)) for each in effects]
    tests = [rank_test(test, level, alternative, p0) for level in _axis("alpha", alpha)]
    powers = [checks.share("power", x) for x in _axis("power", 0.8 if power is None else power)]
    totals = (
        [None]
        if total is None
        else [checks.whole("total", x, least=2) for x in _axis("total", total)]
    )
    allocations = [allocation_named(x) for x in _axis("allocation", allocation)]

    # The designs are found here. Only their real power, which takes the time, goes to the workers.
    rows: list[Row] = []
    claims: dict[int, Claim] = {}
    for size, treated in treatments:
        groups = Assumptions.of(reference, treated, tests[0], pool=pool)
        for chosen, target, subjects, given in itertools.product(
            tests, powers, totals, allocations
        ):
            row: Row = {"effect_size": size, "alpha": chosen.alpha, "power": target}
            row |= {
                "allocation": given.share if given else None,
                "relative_effect": groups.moments.p,
            }
            try:
                assumed = replace(groups, test=chosen, power=checks.target(target, chosen.alpha))
                row["allocation"], claim = _design(assumed, kind, given, subjects, assurance)
                row |= {"n1": claim.sizes[0], "n2": claim.sizes[1], "total": sum(claim.sizes)}
                row["formula_power"] = assumed.formula_power(*claim.sizes)
                claims[len(rows)] = claim
            except InputError as error:
                row["note"] = str(error)
            rows.append(row)

    seeds = checks.generator(rng).integers(2**63, size=len(rows)).tolist()
    jobs = {
        i: _job(claim, power_method, n_sim, seeds[i], executor is None)
        for i, claim in claims.items()
    }
    futures: dict[int, Future[Power]] = {}
    with reporter(progress, "rows") as report:
        try:
            if executor and power_method != "formula":
                futures.update((i, executor.submit(job)) for i, job in jobs.items())
            for i, claim in claims.items():
                try:
                    if power_method == "formula":
                        found = by_formula(
                            claim.assumed, RejectionRule(*claim.sizes, claim.assumed.test)
                        )
                        claim = claim if claim.promise else claim_of(found, claim.assumed)
                    else:
                        found = futures.pop(i).result() if executor else jobs[i]()
                        claim = replace(claim, real=found)
                    rows[i] |= power_columns(found) | {"note": " ".join(cautions(claim))}
                except InputError as error:
                    rows[i]["note"] = str(error)
                report(i + 1, len(rows))
        finally:
            for future in futures.values():
                future.cancel()
    table = data_frame(rows, dict.fromkeys(COLUMNS, "Float64"))
    if treatment is not None:
        del table["effect_size"]
    if total is not None:
        del table["power"]
    return table


def _axis(name: str, values: ArrayLike | None) -> list[Any]:
    """One value or several, as a list."""
    axis: list[Any] = np.ravel(np.asarray(values, dtype=object)).tolist()
    if not axis:
        raise checks.refuse(name, values, "give at least one value.")
    return axis


def _design(
    assumed: Assumptions,
    kind: type[Formula],
    given: Allocation | None,
    total: int | None,
    assurance: float | None,
) -> tuple[float, Claim]:
    """A row's share t and design: planned by the formula, or a split of the total."""
    if total is None:
        plan = planned(assumed, kind, given, assurance)
        assert plan.claim is not None
        return plan.allocation, plan.claim
    if given:
        return given.share, Claim(assumed, given.split(total))
    t, sizes = best_split(assumed, total)
    return t, Claim(assumed, sizes, remarks=better_splits(assumed, sizes))


def _job(claim: Claim, method: str, n_sim: int, seed: int, threads: bool) -> partial[Power]:
    """A design's power, as a call that holds plain arrays: SciPy's laws do not survive a pickle."""
    rule = RejectionRule(*claim.sizes, claim.assumed.test)
    return partial(
        real_power,
        claim.assumed.scale,
        rule,
        method,
        n_sim,
        checks.generator(seed),
        silently,
        None if threads else 1,
    )
