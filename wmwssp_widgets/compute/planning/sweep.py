"""Grids of designs, as one tidy table."""

import itertools
from concurrent.futures import Executor, Future
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.method.variances import POOLS, variance_components
from wmwssp_widgets.compute.outcomes.distribution import (
    Distribution,
    Outcome,
    as_distribution,
    as_pair,
)
from wmwssp_widgets.compute.outcomes.effects import effect_named
from wmwssp_widgets.compute.planning.best_allocation import maximize_power
from wmwssp_widgets.compute.planning.comparison import power_columns, tidy
from wmwssp_widgets.compute.planning.power import POWER_METHODS
from wmwssp_widgets.compute.planning.power import power as power_of
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.trials.rank_tests import TESTS

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("effect_size", "alpha", "power", "allocation", "relative_effect", "formula_power")


def sweep(
    reference: Outcome,
    treatment: Outcome = None,
    *,
    effect: str = "shift",
    effect_size: ArrayLike | None = None,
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
    n_sim: int = 10_000,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: Progress = True,
) -> "pd.DataFrame":
    """A row for every combination of `effect_size`, `alpha`, `power` or `total`, and `allocation`.

    Each of those is one value or a list. Give either a `treatment`, or an `effect` and its sizes.
    With `power` (0.8 by default), each row is planned by `sample_size`. With `total` instead,
    each row splits that total. Either way the row has the design's real power.

    The columns are `effect_size`, `alpha`, `power`, `allocation`, `relative_effect`,
    `formula_power`, `n1`, `n2`, `total`, `real_power`, `standard_error`, `power_method` and
    `note`. A row without an answer, such as a plan for no effect, says why in its note.

    Args:
        effect, rounding, steps: As in `detectable_effect`.
        power_method: The `method` of `power`. The other options are as there and in `sample_size`.
        executor: Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`.
            A seed gives the same table with any executor or none.

    >>> rats = wmw.example("nasal_mucosa").reference
    >>> wmw.sweep(rats, effect="move", effect_size=0.25, allocation=[0.5, "optimal"]).n1.tolist()
    [85, 83]
    """
    if (treatment is None) == (effect_size is None):
        raise InputError("Give either treatment, or effect and effect_size.")
    if total is not None and power is not None:
        raise InputError("Give either power, to find the sizes, or total, to find the power.")
    checks.choice("method", method, FORMULAS)
    checks.choice("pool", pool, POOLS)
    checks.choice("power_method", power_method, POWER_METHODS)
    checks.choice("test", test, TESTS)
    reference = as_distribution("reference", reference)
    if treatment is None:
        kind = partial(effect_named, effect, rounding=rounding, steps=steps)
        treatments = [(x, reference.under(kind(x))) for x in _axis("effect_size", effect_size)]
    else:
        treatments = [(None, as_pair(reference, treatment)[1])]
    alphas = [checks.level(x, alternative) for x in _axis("alpha", alpha)]
    if total is None:
        powers = _axis("power", 0.8 if power is None else power)
        goals = [{"power": checks.share("power", x)} for x in powers]
    else:
        goals = [{"total": checks.whole("total", x, least=2)} for x in _axis("total", total)]
    shares = [checks.allocation(x) for x in _axis("allocation", allocation)]

    grid = list(itertools.product(treatments, alphas, goals, shares))
    seeds = checks.generator(rng).integers(2**63, size=len(grid)).tolist()
    run = {"method": power_method, "test": test, "n_sim": checks.whole("n_sim", n_sim)}
    run["workers"] = None if executor is None else 1
    jobs = [
        partial(
            _row,
            (reference, treated),
            {"effect_size": size, "alpha": level, "allocation": t, **goal},
            {"alpha": level, "alternative": alternative, "pool": pool},
            method,
            run | {"rng": seed},
        )
        for ((size, treated), level, goal, t), seed in zip(grid, seeds, strict=True)
    ]
    rows: list[dict[str, Any]] = []
    futures: list[Future[dict[str, Any]]] = []
    with reporter(progress, "rows") as report:
        try:
            futures.extend(executor.submit(job) for job in jobs if executor)
            for i, job in enumerate(jobs):
                rows.append(futures[i].result() if executor else job())
                report(len(rows), len(jobs))
        finally:
            for future in futures[len(rows) :]:
                future.cancel()
    table = tidy(rows, dict.fromkeys(COLUMNS, "Float64"))
    if effect_size is None:
        del table["effect_size"]
    if total is not None:
        del table["power"]
    return table


def _axis(name: str, values: Any) -> list[Any]:
    axis: list[Any] = np.ravel(np.asarray(values, dtype=object)).tolist()
    if not axis:
        raise checks.refuse(name, values, "give at least one value.")
    return axis


def _row(
    pair: tuple[Distribution, Distribution],
    inputs: dict[str, Any],
    level: dict[str, Any],
    method: str,
    run: dict[str, Any],
) -> dict[str, Any]:
    row = inputs | {"relative_effect": variance_components(*pair).relative_effect, "note": ""}
    t = inputs["allocation"]
    try:
        if "power" in inputs:
            plan = sample_size(
                *pair, power=inputs["power"], allocation=t or "optimal", method=method, **level
            )
            sizes = plan.n1, plan.n2
            row |= {"allocation": plan.allocation, "note": " ".join(plan.notes)}
        elif t is None:
            split = maximize_power(*pair, inputs["total"], **level)
            sizes, row["allocation"] = (split.n1, split.n2), split.allocation
        else:
            n1 = min(max(round(t * inputs["total"]), 1), inputs["total"] - 1)
            sizes = n1, inputs["total"] - n1
        row |= {"n1": sizes[0], "n2": sizes[1], "total": sum(sizes)}
        row["formula_power"] = power_of(*pair, *sizes, method="formula", **level).power
        run = run | level | {"progress": False}
        row |= power_columns(power_of(pair[0], pair[1], sizes[0], sizes[1], **run))
    except InputError as error:
        row["note"] = str(error)
    return row
