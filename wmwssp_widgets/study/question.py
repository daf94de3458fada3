"""What the planner asks, and the steps to its answer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.allocations import Allocation
from wmwssp_widgets.compute.common.caution import Caution
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.effects import Effect
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.planning.assumptions import Assumptions
from wmwssp_widgets.compute.planning.claim import Claim
from wmwssp_widgets.compute.planning.detectable import DetectableEffect, detectable_effect
from wmwssp_widgets.compute.planning.pilot import PilotUncertainty, pilot_uncertainty
from wmwssp_widgets.compute.planning.plan import Plan, plan_of
from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.compute.trials.rank_tests import rank_test
from wmwssp_widgets.compute.trials.real_power import Power
from wmwssp_widgets.compute.trials.samplers import best_sampler

LONGEST_SIMULATION = 20e9  # nanoseconds on one core


@dataclass(frozen=True, kw_only=True)
class Design:
    """What a `DesignPanel` holds. Most fields are the options of `sample_size` and `power`.

    Attributes:
        solve: What to find: the "size", the "power" of `n1` and `n2`, or the smallest "effect"
            that they can detect.
        verified: For the size, take `smallest_design` instead of the formula.
        seed: The `rng` of every simulation.
    """

    solve: Literal["size", "power", "effect"] = "size"
    alpha: float = 0.05
    power: float = 0.8
    allocation: float | Literal["optimal"] = 0.5
    dropout: float = 0.0
    alternative: str = "two-sided"
    test: str = "asymptotic"
    n1: int = 30
    n2: int = 30
    verified: bool = False
    method: str = "happ"
    pool: str = "equal"
    n_sim: int = 10_000
    seed: int = 1


@dataclass(frozen=True)
class Answer:
    plan: Plan
    effect: Effect | None = None
    detectable: DetectableEffect | None = None
    pending: bool = False  # the real power is still to come

    @property
    def falls_short(self) -> bool:
        """Whether the real power is below the target by more than its own error."""
        return bool(self.plan.achieved and self.plan.achieved.interval[1] < self.plan.power)


@dataclass(frozen=True)
class Question:
    reference: Distribution
    treatment: Distribution
    design: Design
    effect: Effect | None = None  # what made the treatment, if it was not given

    def options(self, function: str) -> dict[str, Any]:
        """The keyword arguments for a public function, for our own calls and generated code."""
        d = self.design
        test = {"alpha": d.alpha, "alternative": d.alternative}
        goal = test | {"power": d.power, "allocation": d.allocation}
        pool = {"pool": d.pool} if d.method == "happ" and d.solve == "size" else {}
        formula = {"method": d.method} | pool if d.solve == "size" else {}
        real = {"test": d.test, "n_sim": d.n_sim, "rng": d.seed}
        if d.solve != "size":
            goal["allocation"] = d.n1 / (d.n1 + d.n2)
        if function == "detectable_effect":
            if self.effect is None:
                raise InputError(
                    "To find the detectable effect, make the treatment group from an effect."
                )
            down = self.effect.size < self.effect.neutral
            kind = {"effect": self.effect.kind, "direction": "decrease" if down else "increase"}
            return kind | self.effect.options | test | {"power": d.power, "method": "auto"} | real
        return {
            "sample_size": goal | formula | {"dropout": d.dropout},
            "smallest_design": goal | {"test": d.test, "dropout": d.dropout, "rng": d.seed},
            "power": test | real,
            "compare_methods": goal | real,
            "pilot_uncertainty": goal | formula | {"rng": d.seed},
        }[function]

    def answers(self, report: Report) -> Iterator[Answer]:
        """The sizes as soon as they are known, then with their real power."""
        d, pair = self.design, (self.reference, self.treatment)
        checks.choice("solve", d.solve, ("size", "power", "effect"))
        if d.solve == "effect":
            options = self.options("detectable_effect")
            found = detectable_effect(self.reference, d.n1, d.n2, progress=report, **options)
            plan = replace(self._given(found.treatment), achieved=found.achieved, notes=found.notes)
            yield Answer(plan, self.effect and replace(self.effect, size=found.size), found)
        elif d.solve == "size" and d.verified:
            options = self.options("smallest_design") | {"progress": report}
            yield Answer(smallest_design(pair[0], pair[1], **options), self.effect)
        else:
            if d.solve == "size":
                plan = sample_size(pair[0], pair[1], **self.options("sample_size"))
            else:
                plan = self._given(self.treatment)
            yield Answer(plan, self.effect, pending=True)
            try:
                plan = plan.judged_by(self._real_power(plan, report))
            except InputError as error:
                plan = replace(
                    plan,
                    notes=(
                        *plan.notes,
                        Caution("unknown", f"The real power is not known. {error}"),
                    ),
                )
            yield Answer(plan, self.effect)

    def uncertainty(self, answer: Answer, report: Report) -> PilotUncertainty:
        plan, options = answer.plan, self.options("pilot_uncertainty")
        effect = answer.effect
        change: Any = (lambda pilot: pilot.under(effect)) if effect else self.treatment
        if answer.effect is None and not self.treatment.sample_size:
            change = lambda _: self.treatment  # noqa: E731  (stated, so it is not resampled)
        return pilot_uncertainty(
            self.reference, change, n1=plan.n1, n2=plan.n2, progress=report, **options
        )

    def _real_power(self, plan: Plan, report: Report) -> Power:
        if plan.total > 2000:
            sampler = best_sampler(joint_scale(self.reference, self.treatment), plan.n1, plan.n2)
            if sampler.cost * self.design.n_sim > LONGEST_SIMULATION:
                raise InputError("Simulating so many subjects takes long: use wmw.power for it.")
        options = self.options("power")
        return power(self.reference, self.treatment, plan.n1, plan.n2, progress=report, **options)

    def _given(self, treatment: Distribution) -> Plan:
        """The plan that consists of the sizes that were asked about."""
        d = self.design
        test, total = rank_test(d.test, d.alpha, d.alternative), d.n1 + d.n2
        assumed = Assumptions.of(self.reference, treatment, test, d.power, "allocation")
        return plan_of(
            Claim(assumed, (d.n1, d.n2)), "given", Allocation(d.n1 / total), total, d.dropout
        )
