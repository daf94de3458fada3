"""How much the answer depends on the pilot sample that happened to be drawn."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats, Seed
from wmwssp_widgets.compute.common.display import Result, Rows, percent
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.formula import formula_power
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.method.variances import moments_of
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.plan import sizes_text
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.trials.multinomial import count_vectors

CAVEAT = "A resample repeats subjects and so varies less than new ones would: this is optimistic."


@dataclass(frozen=True, repr=False, kw_only=True)
class PilotUncertainty(Result):
    """What `pilot_uncertainty` returns.

    Attributes:
        unrounded_total: N from the pilot as it is.
        lower, median, upper: The 5th, 50th and 95th percentile of N over the resamples. None
            means no N is large enough, because so many resamples lose the effect.
        no_effect: The share of resamples whose effect vanishes or reverses.
        totals, weights: N for each of the other resamples, and that resample's probability.
        n1, n2, power: The design that is judged, and its target.
        assurance: The share of resamples under which that design reaches its target.
        mean_power: The design's power, averaged over the resamples.
    """

    unrounded_total: float
    lower: float | None
    median: float | None
    upper: float | None
    no_effect: float
    totals: Floats = field(compare=False)
    weights: Floats = field(compare=False)
    n1: int
    n2: int
    power: float
    assurance: float
    mean_power: float

    def summary(self) -> tuple[str, Rows]:
        lower, median, upper = (
            "no bound" if total is None else f"{total:,.0f}"
            for total in (self.lower, self.median, self.upper)
        )
        rows = [
            ("N from the pilot", f"{self.unrounded_total:,.2f}"),
            ("median N", median),
            ("design", sizes_text(self.n1, self.n2)),
            (f"chance of {percent(self.power)} power", f"{100 * self.assurance:.0f} %"),
            ("mean power", f"{self.mean_power:.2f}"),
        ]
        if self.no_effect:
            rows += [("effect lost", f"in {100 * self.no_effect:.1f} % of the resamples")]
        rows += [("note", CAVEAT)]
        return f"Resampled pilots give N from {lower} to {upper} (5th to 95th percentile)", rows


def pilot_uncertainty(
    pilot: Outcome,
    effect: Callable[[Distribution], Distribution] | Outcome,
    *,
    n1: int | None = None,
    n2: int | None = None,
    alpha: float = 0.05,
    power: float = 0.8,
    allocation: float | str = 0.5,
    alternative: str = "two-sided",
    method: str = "happ",
    pool: str = "equal",
    n_resamples: int = 2000,
    rng: Seed = None,
    progress: Progress = True,
) -> PilotUncertainty:
    """Resample the pilot, apply the effect, and plan again, many times.

    Each resample stands for a truth that could have given the pilot; powers are by the paper's
    formula. Resamples of a small pilot tend to give too small an N, so this is optimistic.

    Args:
        pilot: A sample, or a distribution from a sample or from whole counts.
        effect: A function such as `lambda d: d.shift(0.3)`; or the treatment group's own pilot
            sample, which is then resampled too.
        n1, n2: The design to judge; by default the one planned from the pilot.
        n_resamples: How many pilots to draw. If no more than four times as many are likely,
            each is taken once with its probability, and the result is free of chance.
            The other options are those of `sample_size`.

    >>> rats = wmw.example("kidney").reference
    >>> spread = wmw.pilot_uncertainty(rats, lambda d: d.shift(0.3))
    >>> round(spread.lower), round(spread.upper)
    (23, 84)
    """
    pilot = _resamplable("pilot", pilot)
    second = None if callable(effect) else _resamplable("effect", effect)
    generator = checks.generator(rng)
    n_resamples = checks.whole("n_resamples", n_resamples, least=20, most=10**7)
    plan = sample_size(
        pilot,
        second or effect(pilot),
        alpha=alpha,
        power=power,
        allocation=allocation,
        alternative=alternative,
        method=method,
        pool=pool,
    )
    if (n1 is None) != (n2 is None):
        raise InputError(f"n1={n1} and n2={n2}: give both, or neither.")
    n1, n2 = (plan.n1, plan.n2) if n1 is None else (checks.whole("n1", n1), checks.whole("n2", n2))
    assumed = Assumptions.of(pilot, plan.treatment, alpha, power, alternative, pool)
    formula = assumed.formula(FORMULAS[method])

    listed = None if second else count_vectors(_size(pilot), pilot.probabilities, 4 * n_resamples)
    weights = listed[1] if listed else np.ones(n_resamples)
    totals, powers = np.full(len(weights), math.inf), np.zeros(len(weights))
    with reporter(progress, "resamples") as report:
        for i in range(len(weights)):
            reference = _with_counts(pilot, listed[0][i]) if listed else _resample(pilot, generator)
            treatment = _resample(second, generator) if second else effect(reference)
            m = moments_of(joint_scale(reference, as_distribution("effect", treatment)))
            # A significant result in the wrong direction is no success.
            if m.excess * math.copysign(1, assumed.moments.excess) > m.resolution:
                totals[i] = replace(formula, moments=m).total(plan.allocation)
                powers[i] = formula_power(m, n1, n2, alpha, alternative, assumed.pool)
            report(i + 1, len(weights))
    weights, found = weights / weights.sum(), np.isfinite(totals)
    percentiles = np.quantile(totals, [0.05, 0.5, 0.95], method="inverted_cdf", weights=weights)
    lower, median, upper = (float(n) if math.isfinite(n) else None for n in percentiles)
    return PilotUncertainty(
        unrounded_total=plan.unrounded_total,
        lower=lower,
        median=median,
        upper=upper,
        no_effect=float(weights[~found].sum()),
        totals=totals[found],
        weights=weights[found],
        n1=n1,
        n2=n2,
        power=power,
        assurance=float(weights[powers >= power].sum()),
        mean_power=float(weights @ powers),
    )


def _resamplable(name: str, outcome: Outcome) -> Distribution:
    if isinstance(outcome, str | float | int):
        raise checks.refuse(name, outcome, "give a sample; an effect is like lambda d: d.shift(1).")
    distribution = as_distribution(name, outcome)
    if not distribution.sample_size:
        raise InputError(
            f"{name} has no sample size, so it cannot be resampled: give the values or whole "
            "counts of a pilot, not shares or a named distribution."
        )
    return distribution


def _size(pilot: Distribution) -> int:
    return pilot.sample_size or 0


def _resample(pilot: Distribution, rng: np.random.Generator) -> Distribution:
    return _with_counts(pilot, rng.multinomial(_size(pilot), pilot.probabilities).astype(float))


def _with_counts(pilot: Distribution, counts: Floats) -> Distribution:
    return replace(pilot, law=Discrete(pilot.values, counts / counts.sum()))
