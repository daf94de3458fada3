"""The smallest effect that given group sizes can detect."""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context

import numpy as np

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Seed
from wmwssp_widgets.compute.common.display import Result, Rows
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Progress, reporter
from wmwssp_widgets.compute.method.variances import moments_of
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.effects import EFFECTS, Effect, effect_named
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning.cautions import size_notes
from wmwssp_widgets.compute.planning.power import power as power_of
from wmwssp_widgets.compute.trials.real_power import Power


@dataclass(frozen=True, repr=False)
class DetectableEffect(Result):
    """What `detectable_effect` returns.

    Attributes:
        effect: The kind of effect.
        size: The shift, the factor, the share that moves (negative for down) or the odds ratio.
        description: The effect in words.
        treatment: The synthetic treatment group under that effect.
        relative_effect: Its p.
        achieved: Its power, by the method that was asked for.
        notes: Sentences on where the answer should not be trusted.
    """

    effect: str
    size: float
    description: str
    treatment: Distribution
    relative_effect: float
    achieved: Power
    notes: tuple[str, ...]

    def summary(self) -> tuple[str, Rows]:
        return f"Smallest detectable effect: the treatment {self.description}", [
            ("relative effect p", f"{self.relative_effect:.4f}"),
            ("power", self.achieved.brief()),
            *(("note", note) for note in self.notes),
        ]


def detectable_effect(
    reference: Outcome,
    n1: int,
    n2: int,
    *,
    effect: str = "shift",
    direction: str | None = None,
    rounding: str | None = None,
    steps: int = 1,
    alpha: float = 0.05,
    power: float = 0.8,
    alternative: str = "two-sided",
    method: str = "formula",
    test: str = "asymptotic",
    pool: str = "equal",
    n_sim: int = 10_000,
    rng: Seed = None,
    progress: Progress = True,
) -> DetectableEffect:
    """The smallest effect of one kind at which `n1` and `n2` subjects reach the power.

    Args:
        effect: "shift", "scale", "move" or "odds_ratio", as the methods of `Distribution`.
        direction: "increase" or "decrease": whether the size lies above or below no effect.
            By default it follows a one-sided alternative or negative steps, and else increases.
        rounding, steps: As in `Distribution.scale` and `Distribution.move`.
        method: How the power is found, as in `power`. "formula" inverts `sample_size`; "auto"
            uses the real power. The remaining options are those of `power` too.

    The size is rounded away from no effect, to four digits.

    >>> rats = wmw.example("nasal_mucosa").reference
    >>> round(wmw.detectable_effect(rats, 85, 85, effect="move").size, 2)
    0.25
    """
    reference = as_distribution("reference", reference)
    power = checks.target(power, checks.level(alpha, alternative))
    kind = EFFECTS[checks.choice("effect", effect, EFFECTS)]
    checks.choice("direction", direction, (None, "increase", "decrease"))
    steps = checks.whole("steps", steps, least=-(10**9))
    down = direction == "decrease" if direction else alternative == "decrease" or steps < 0
    sign, seed = -1 if down else 1, checks.seed(rng)

    def effect_at(strength: float) -> Effect:
        size = kind.size_at(strength, sign)
        return effect_named(effect, size, rounding=rounding, steps=abs(steps))

    with reporter(progress, "effects") as report:

        def power_at(candidate: Effect) -> Power:
            return power_of(
                *(reference, reference.under(candidate), n1, n2),
                alpha=alpha,
                alternative=alternative,
                method=method,
                test=test,
                pool=pool,
                n_sim=n_sim,
                rng=seed,
                progress=lambda *_: report(0, 0),
            )

        def reaches(strength: float) -> bool:
            return power_at(effect_at(strength)).power >= power

        # Walk up from a negligible effect, because power need not keep rising.
        doublings = 2.0 ** np.arange(-6, math.log2(kind.strongest) + 1)
        grid = kind.search_unit(reference.law) * np.concatenate([[1e-9], doublings])
        first = next((i for i, strength in enumerate(grid) if reaches(strength)), None)
        if first is None:
            raise InputError(
                f"With n1={n1} and n2={n2}, no {'decreasing' if down else 'increasing'} "
                f"effect='{effect}' reaches power {power:g}: use more subjects, the other "
                "direction or another kind of effect."
            )
        if first == 0:
            raise checks.refuse(
                "effect",
                effect,
                "however small it is, it breaks so many ties that it is detected. For tied "
                "data, use 'move' or 'odds_ratio'.",
            )
        low, high = float(grid[first - 1]), float(grid[first])
        while high > low * (1 + 2e-5):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if reaches(middle) else (middle, high)
        # Power may jump at a round size itself, so try that before the one beyond it.
        candidates = [*(_tidy(effect_at(strength)) for strength in (low, high)), effect_at(high)]
        tried = ((candidate, power_at(candidate)) for candidate in candidates)
        found, achieved = next(pair for pair in tried if pair[1].power >= power)

    treatment, remarks = reference.under(found), list(size_notes(n1, n2, alpha, alternative))
    if kind.changes_values and not treatment.is_continuous:
        remarks += [
            "The data are discrete, so power rises in jumps as values pass each other. This "
            "effect lies at such a jump, and a slightly smaller one can have far less power."
        ]
    p = moments_of(joint_scale(reference, treatment)).p
    return DetectableEffect(effect, found.size, str(found), treatment, p, achieved, tuple(remarks))


def _tidy(effect: Effect) -> Effect:
    """The effect with its distance from no effect rounded up to four digits."""
    none = effect.neutral
    distance = Context(4, ROUND_CEILING).create_decimal(f"{abs(effect.size - none):.12g}")
    size = float(none + distance if effect.size > none else none - distance)
    return effect if size == 0 else replace(effect, size=size)
