"""The answer to a question, in the steps in which it becomes known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wmwssp_widgets.compute.cautions.pilot import USUAL_ASSURANCE
from wmwssp_widgets.compute.common.messages import Caution, InputError
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.effects import Effect
from wmwssp_widgets.compute.planning.detectable_effect import detectable_effect
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.study.answer.question import Question


@dataclass(frozen=True)
class Answer:
    """A plan, and what the user should know beside it.

    Attributes:
        question: As it was answered, with the test that the software runs.
        effect: The effect that was stated or found; None if both groups were given.
        cautions: None until they have been looked for.
        enough: The design that a search found, if the formula's seemed to fall short.
        other: From a pilot, the design with assurance if the plan has none, and the reverse.
        pending: Whether the real power is still to come.
        complete: Whether nothing is still to come.
    """

    question: Question
    plan: Plan
    effect: Effect | None
    cautions: tuple[Caution, ...] | None = None
    enough: Plan | None = None
    other: Plan | None = None
    pending: bool = False
    complete: bool = False

    @property
    def real(self) -> Power | None:
        """The plan's real power. A search that ended at the same sizes has found it best."""
        if self.enough and (self.enough.n1, self.enough.n2) == (self.plan.n1, self.plan.n2):
            return self.enough.achieved
        return self.plan.achieved

    @property
    def falls_short(self) -> bool:
        """Whether a size was asked for, and its real power came out below the target."""
        if self.question.design.solve != "size" or self.real is None:
            return False
        return self.real.power < self.plan.power

    @property
    def clearly_short(self) -> bool:
        """Whether the design falls short by more than the error of a simulation."""
        return bool(self.falls_short and self.real and self.real.interval[1] < self.plan.power)


def answers(question: Question, report: Report) -> Iterator[Answer]:
    """The sizes, then their real power, then the cautions, then the designs to offer beside it."""
    question = question.consistent()
    design, arms = question.design, question.arms
    if design.solve == "effect":
        answer = _detectable(question.for_sizes(design.n1, design.n2), report)
    elif design.solve == "size" and design.verified:
        answer = _searched(question, report)
    else:
        plan = question.by_formula() if design.solve == "size" else question.given(arms.treatment)
        answer = Answer(question.for_sizes(plan.n1, plan.n2), plan, arms.effect)
        yield replace(answer, pending=True)
        answer = _with_real_power(answer, report)
    yield answer

    answer = replace(answer, cautions=answer.plan.notes)
    if answer.falls_short and not design.verified:
        yield answer
        answer = replace(answer, enough=_design_for(question.but(verified=True), report))
    if design.solve == "size" and question.pilots:
        assurance = None if design.assurance else USUAL_ASSURANCE
        verified = design.verified or (answer.clearly_short and answer.enough is not None)
        other = question.but(assurance=assurance, verified=verified)
        answer = replace(answer, other=_design_for(other, report))
    yield replace(answer, complete=True)


def _with_real_power(answer: Answer, report: Report) -> Answer:
    plan = answer.plan
    try:
        real = answer.question.real_power(plan.n1, plan.n2, report)
    except InputError as error:
        unknown = Caution("no_real_power", "The real power is not known.", error.remedy, 1.01)
        return replace(answer, plan=plan.noted(lambda: (unknown, *plan.notes)))
    return replace(answer, plan=plan.judged_by(real))


def _detectable(question: Question, report: Report) -> Answer:
    design, arms = question.design, question.arms
    options = question.options("detectable_effect")
    found = detectable_effect(arms.reference, design.n1, design.n2, progress=report, **options)
    plan = replace(question.given(found.treatment), achieved=found.achieved, notes=found.notes)
    return Answer(question, plan, arms.model(found.size, **arms.effect_options))


def _searched(question: Question, report: Report) -> Answer:
    """The smallest design. Software picks its test by the sizes, so this may take two rounds."""
    asked = question
    if question.design.software:
        guess = question.but(method="happ").by_formula()
        asked = question.for_sizes(guess.n1, guess.n2)
    for _ in range(2):
        plan = smallest_design(*asked.pair, progress=report, **asked.options("smallest_design"))
        searched, asked = asked, question.for_sizes(plan.n1, plan.n2)
        if asked.design.test == searched.design.test:
            return Answer(asked, plan, question.arms.effect)
    return _with_real_power(Answer(asked, plan, question.arms.effect), report)


def _design_for(question: Question, report: Report) -> Plan | None:
    """A design to offer; None if there is none."""
    try:
        plan = question.by_formula()
        if not question.design.verified:
            return plan
        return _searched(question, report).plan
    except InputError:  # the plan's cautions say why
        return None
