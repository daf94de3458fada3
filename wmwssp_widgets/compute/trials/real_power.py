"""The power of given group sizes: exact, simulated or by the formula."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.display import Result, Rows
from wmwssp_widgets.compute.common.progress import Progress, Report, reporter
from wmwssp_widgets.compute.method.formula import formula_power
from wmwssp_widgets.compute.method.variances import moments_of, pool_weight
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_pair, can_tie
from wmwssp_widgets.compute.outcomes.joint_scale import Cells, cells_of
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import TESTS, Decision
from wmwssp_widgets.compute.trials.samplers import best_sampler
from wmwssp_widgets.compute.trials.simulation import simulate

POWER_METHODS = ("auto", "exact", "simulation", "formula")
QUICK_PAIRS = 2_000_000  # some hundredths of a second
MOST_PAIRS = 400_000_000  # some seconds


@dataclass(frozen=True, repr=False, kw_only=True)
class Power(Result):
    """What `power` returns.

    Attributes:
        power: The chance of a significant result.
        method: "exact", "simulation" or "formula".
        standard_error: The Monte Carlo error; 0 unless simulated.
        interval: Simulated, the 95 % Wilson interval. Exact, bounds that allow for the outcomes
            left out as negligible. By the formula, the power twice: its error is not known.
        critical_value: The test rejects if its statistic is at least this far from 0.
        statistics: Each simulated trial's standardized U, positive where the treatment's
            values were higher; None unless simulated.
        n1, n2, alpha, alternative, test, n_sim: The inputs; `n_sim` is 0 unless simulated.
    """

    power: float
    method: str
    standard_error: float = 0.0
    interval: tuple[float, float]
    n1: int
    n2: int
    alpha: float
    alternative: str
    test: str
    critical_value: float
    n_sim: int = 0
    statistics: NDArray[np.float32] | None = field(default=None, compare=False)

    def _brief(self) -> str:
        if self.method != "simulation":
            return f"{self.power:.4f} ({self.method})"
        return f"{self.power:.4f} ± {self.standard_error:.4f} ({self.n_sim:,} simulated trials)"

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("sizes", f"{self.n1:,} reference, {self.n2:,} treatment"),
            ("test", f"{self.test}, {self.alternative}, α = {self.alpha:g}"),
        ]
        if self.method == "simulation":
            rows += [("95 % interval", "{:.4f} to {:.4f}".format(*self.interval))]
        return f"Power: {self._brief()}", rows


def power(
    reference: Outcome,
    treatment: Outcome,
    n1: int,
    n2: int,
    *,
    alpha: float = 0.05,
    alternative: str = "two-sided",
    method: str = "auto",
    test: str = "asymptotic",
    pool: str = "equal",
    n_sim: int = 10_000,
    rng: Seed = None,
    workers: int | None = None,
    progress: Progress = True,
) -> Power:
    """The chance of a significant result with `n1` reference and `n2` treatment subjects.

    With the same distribution in both groups, this is the test's true size.

    Args:
        alpha, alternative: As in `sample_size`.
        method: "exact" (few categories; error below 1e-6), "simulation", "formula" (the
            paper's approximation), or "auto": exact where that is quick, else simulation.
        test: "asymptotic" (midranks and a tie-corrected variance, as in the paper),
            "continuity" (the same with a continuity correction), or "permutation" (the exact
            test, for continuous distributions).
        pool: For `method="formula"`, as in `sample_size`.
        n_sim: The number of simulated trials.
        rng: A seed or a NumPy Generator. A seed gives the same result for any `workers`.
        workers: The number of threads; by default up to four.
        progress: True shows a bar after two seconds. A function is called with (done, total).

    >>> study = wmw.example("nasal_mucosa")
    >>> round(wmw.power(study.reference, study.treatment, 85, 85).power, 4)
    0.8047
    """
    alpha, pair = checks.level(alpha, alternative), as_pair(reference, treatment)
    checks.choice("method", method, POWER_METHODS)
    weight, cells = pool_weight(pool, *pair), cells_of(*pair)
    n1, n2 = checks.whole("n1", n1), checks.whole("n2", n2)
    n_sim = checks.whole("n_sim", n_sim, most=10**9)
    workers = None if workers is None else checks.whole("workers", workers, most=256)
    if method != "formula":
        decision = Decision(n1, n2, alpha, alternative, check_test(test, *pair))
        with reporter(progress, "trials") as report:
            return real_power(
                cells, decision, method, n_sim, checks.generator(rng), report, workers
            )
    if test != "asymptotic":
        raise checks.refuse("test", test, "the formula is for 'asymptotic'. Use method='auto'.")
    value = formula_power(moments_of(cells), n1, n2, alpha, alternative, weight)
    result = _power_of(Decision(n1, n2, alpha, alternative, test))
    return result(power=value, method="formula", interval=(value, value))


def check_test(test: str, reference: Distribution, treatment: Distribution) -> str:
    if checks.choice("test", test, TESTS) == "permutation" and can_tie(reference, treatment):
        raise checks.refuse(
            "test",
            test,
            "it is for tie-free data, and draws from a sample or from counts can tie. Use "
            "'asymptotic' or 'continuity', or continuous distributions.",
        )
    return test


def real_power(
    cells: Cells,
    decision: Decision,
    method: str,
    n_sim: int,
    rng: np.random.Generator,
    report: Report,
    workers: int | None = None,
) -> Power:
    """`power`, for arguments that are already checked."""
    if method != "simulation":
        outcomes = Enumeration.of(cells, decision, QUICK_PAIRS if method == "auto" else MOST_PAIRS)
        if outcomes:
            return exact_power(outcomes, report)
    if method == "exact":
        cause = "too many possible outcomes" if cells.tied.all() else "a continuous outcome"
        raise checks.refuse("method", method, f"this study has {cause}. Use method='simulation'.")
    sampler = best_sampler(cells, decision.n1, decision.n2)
    rejections, statistics = simulate(sampler, decision, n_sim, rng, workers, report)
    return simulated_power(decision, rejections, statistics)


def simulated_power(decision: Decision, rejections: int, statistics: NDArray[np.float32]) -> Power:
    n_sim = len(statistics)
    value = rejections / n_sim
    return _power_of(decision)(
        power=value,
        method="simulation",
        standard_error=math.sqrt(value * (1 - value) / n_sim),
        interval=wilson(value, n_sim),
        n_sim=n_sim,
        statistics=statistics,
    )


def exact_power(outcomes: Enumeration, report: Report) -> Power:
    found, dropped = outcomes.power(report)
    return _power_of(outcomes.decision)(
        power=min(found / (1 - dropped), 1.0),
        method="exact",
        interval=(max(found - 1e-9, 0.0), min(found + dropped + 1e-9, 1.0)),
    )


def _power_of(decision: Decision) -> partial[Power]:
    return partial(
        Power,
        n1=decision.n1,
        n2=decision.n2,
        alpha=decision.alpha,
        alternative=decision.alternative,
        test=decision.test,
        critical_value=decision.critical,
    )


def wilson(share: float, runs: int) -> tuple[float, float]:
    """The 95 % Wilson interval, which keeps a width when all trials or none are significant."""
    k = float(special.ndtri(0.975)) ** 2 / runs
    centre, reach = share + k / 2, math.sqrt(k * share * (1 - share) + k * k / 4)
    low, high = (centre - reach) / (1 + k), (centre + reach) / (1 + k)
    return min(max(low, 0.0), share), max(min(high, 1.0), share)
