"""Every formula's answer beside its real power."""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, can_tie
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.power import power as power_of
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.trials.rank_tests import rank_test
from wmwssp_widgets.compute.trials.real_power import Power

if TYPE_CHECKING:
    import pandas as pd

# Each row's name, with its formula and its pool. Lachin's formula would only repeat Zhao's.
CANDIDATES = {"happ": ("happ", "equal"), "happ (pool='allocation')": ("happ", "allocation")} | {
    name: (name, "equal") for name in FORMULAS if name != "lachin"
}
COLUMN_TYPES = {
    "n1": "Int64",
    "n2": "Int64",
    "total": "Int64",
    "real_power": "Float64",
    "standard_error": "Float64",
    "power_method": "string",
}


def power_columns(found: Power) -> dict[str, Any]:
    sizes = found.n1, found.n2, found.n1 + found.n2
    cells = (*sizes, found.power, found.standard_error, found.method)
    return dict(zip(COLUMN_TYPES, cells, strict=True))


def tidy(rows: list[dict[str, Any]], types: dict[str, str]) -> "pd.DataFrame":
    """A table in which a row without an answer has <NA>, and its `note` says why."""
    import pandas as pd  # slow to import, and needed for tables only

    columns: dict[str, Any] = types | COLUMN_TYPES | {"note": "string"}
    cells = {name: [row.get(name) for row in rows] for name in columns}
    return pd.DataFrame({name: pd.array(cells[name], dtype=kind) for name, kind in columns.items()})


def compare_methods(
    reference: Outcome,
    treatment: Outcome,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    allocation: float | str = 0.5,
    alternative: str = "two-sided",
    test: str = "asymptotic",
    n_sim: int = 10_000,
    rng: Seed = None,
    progress: Progress = True,
) -> "pd.DataFrame":
    """A row for each formula, with its sizes and their real power.

    The columns are `method`, `n1`, `n2`, `total`, `real_power`, `standard_error`,
    `power_method` and `note`. A formula that does not apply has no sizes, and its note says
    why. The options are those of `sample_size` and `power`.

    >>> study = wmw.example("nasal_mucosa")
    >>> table = wmw.compare_methods(study.reference, study.treatment).set_index("method")
    >>> table.n1[["happ", "noether", "tang"]].tolist()
    [85, 134, 86]
    """
    assumed = Assumptions.of(reference, treatment, alpha, power, alternative)
    checks.allocation(allocation)
    rank_test(test, alpha, alternative).check(assumed.scale)
    level: dict[str, Any] = {"alpha": alpha, "alternative": alternative}
    run: dict[str, Any] = {"test": test, "rng": checks.seed(rng)}
    run["n_sim"] = checks.whole("n_sim", n_sim)
    goal = {"power": power, "allocation": allocation}
    with reporter(progress, "steps") as report:
        judge = partial(
            power_of, assumed.reference, assumed.treatment, progress=report, **level, **run
        )
        return comparison(assumed.reference, assumed.treatment, level | goal, cache(judge))


def comparison(
    reference: Distribution,
    treatment: Distribution,
    options: dict[str, Any],
    real_power: Callable[[int, int], Power],
) -> "pd.DataFrame":
    """The table, with the designs judged by `real_power`, which may remember earlier ones."""
    rows = []
    for name, (method, pool) in CANDIDATES.items():
        row: dict[str, Any] = {"method": name, "note": ""}
        if FORMULAS[method].assumes_no_ties and can_tie(reference, treatment):
            row["note"] = "Assumes no ties."
        try:
            plan = sample_size(reference, treatment, method=method, pool=pool, **options)
            row |= {"n1": plan.n1, "n2": plan.n2, "total": plan.total}
            row |= power_columns(real_power(plan.n1, plan.n2))
        except InputError as error:
            row["note"] = f"Does not apply. {error}"
        rows.append(row)
    return tidy(rows, {"method": "string"})
