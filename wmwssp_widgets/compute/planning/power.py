"""The power of given group sizes."""

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.formula import formula_power
from wmwssp_widgets.compute.method.variances import moments_of, pool_named
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_pair
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule, rank_test
from wmwssp_widgets.compute.trials.real_power import Power, power_of, real_power

POWER_METHODS = ("auto", "exact", "simulation", "formula")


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
    chosen, pair = rank_test(test, alpha, alternative), as_pair(reference, treatment)
    checks.choice("method", method, POWER_METHODS)
    pooled, scale = pool_named(pool, *pair), joint_scale(*pair)
    rule = RejectionRule(checks.whole("n1", n1), checks.whole("n2", n2), chosen)
    n_sim = checks.whole("n_sim", n_sim, most=10**9)
    workers = None if workers is None else checks.whole("workers", workers, most=256)
    if method != "formula":
        chosen.check(scale)
        with reporter(progress, "trials") as report:
            return real_power(scale, rule, method, n_sim, checks.generator(rng), report, workers)
    if test != "asymptotic":
        raise checks.refuse("test", test, "the formula is for 'asymptotic'. Use method='auto'.")
    value = formula_power(moments_of(scale), rule.n1, rule.n2, alpha, alternative, pooled)
    return power_of(rule)(power=value, method="formula", interval=(value, value))
