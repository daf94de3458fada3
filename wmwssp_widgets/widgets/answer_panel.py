"""Step 4 of the planner: the answer, and its pictures."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import ipywidgets as w

from wmwssp_widgets.compute.common.display import sizes_text
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.distribution import Outcome, as_pair
from wmwssp_widgets.compute.planning.comparison import compare_methods
from wmwssp_widgets.compute.planning.plan import Plan, level_text
from wmwssp_widgets.plots.distributions import plot_distributions
from wmwssp_widgets.plots.plans import (
    plot_allocation,
    plot_comparison,
    plot_pilot_uncertainty,
    plot_power_curve,
)
from wmwssp_widgets.study import sentences
from wmwssp_widgets.study.question import Answer, Design, Question
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.design_panel import DesignPanel, ratio
from wmwssp_widgets.widgets.panel import LivePanel, Scene
from wmwssp_widgets.widgets.picture import Picture, Plot

VIEWS = {
    "power": "Power against N",
    "distributions": "Distributions",
    "allocation": "N against allocation",
    "methods": "Methods compared",
    "pilot": "Pilot's uncertainty",
}
SLOW_VIEWS = ("methods", "pilot")


def view_of(
    view: str, question: Question, answer: Answer, outcome: str, report: Report
) -> tuple[Plot, tuple[str, ...]]:
    """A view's plot, and what it has to say in words."""
    plan = answer.plan
    pair = plan.reference, plan.treatment
    if view == "distributions":
        return lambda ax: plot_distributions(*pair, ax=ax, outcome=outcome or "Outcome"), ()
    if view == "methods":
        options = question.options("compare_methods")
        table = compare_methods(pair[0], pair[1], progress=report, **options)
        unfit = table.note[table.real_power.isna()]
        words = tuple(note.removeprefix("Does not apply. ") for note in unfit)
        return lambda ax: plot_comparison(table, power=plan.power, ax=ax), words
    if view == "pilot":
        spread = question.uncertainty(answer, report)
        return lambda ax: plot_pilot_uncertainty(spread, ax=ax), (f"{spread.summary()[0]}.",)
    plot = plot_power_curve if view == "power" else plot_allocation
    return lambda ax: plot(plan, ax=ax), ()


class AnswerView(LivePanel):
    """Shows the answer to what it is asked. Its button for the verified design calls `verify`."""

    def __init__(self, verify: Callable[[], None]) -> None:
        super().__init__("5.4em")
        self._question: Question | str = ""  # or why there is none
        self._known: tuple[Question, Answer] | None = None
        self._outcome = ""
        self.view = w.ToggleButtons(
            options=[(words, view) for view, words in VIEWS.items()], style={"button_width": "auto"}
        )
        self._verify = controls.button("Find the verified design", verify, button_style="warning")
        self.children = self._text, page.row(self.view), self._picture, self._verify, self._notes
        self._watch(self.view)

    @property
    def value(self) -> Plan | None:
        """The plan with its real power, once computed; None while there is no answer."""
        answer = self._finished().value
        return answer.plan if answer else None

    def ask(self, question: Question | str, outcome: str = "") -> None:
        """Show the answer to a question, or the reason why there is no question."""
        with self._batch():
            self._question, self._outcome = question, outcome

    def answers(self, question: Question, report: Report) -> Iterator[Answer]:
        """A change of view does not compute the answer again."""
        known = self._known
        if known and known[0] == question:
            yield known[1]
            return
        for answer in question.answers(report):
            yield answer
        self._known = question, answer

    def _scenes(self, report: Report) -> Iterator[Scene]:
        question, view = self._question, self.view.value
        if isinstance(question, str):
            raise InputError(question)
        for answer in self.answers(question, report):
            scene = _in_words(answer, question.design)
            if view not in SLOW_VIEWS:
                plot, _ = view_of(view, question, answer, self._outcome, report)
                scene = replace(scene, plots=(plot,))
            yield scene
        if view in SLOW_VIEWS:
            try:
                plot, words = view_of(view, question, answer, self._outcome, report)
                yield replace(scene, plots=(plot,), notes=(*words, *scene.notes))
            except InputError as error:
                yield replace(scene, notes=(f"There is no picture. {error}", *scene.notes))

    def still(self) -> tuple[str, Picture | None]:
        """The answer's text and picture, for a widget that holds this one."""
        return self._still()

    def _show(self, scene: Scene) -> None:
        super()._show(scene)
        answer = scene.value
        page.show(
            self._verify,
            answer and answer.falls_short and answer.plan.method not in ("given", "search"),
        )


class AnswerPanel(AnswerView):
    """Show the answer for two distributions, with its real power and a choice of pictures.

    `design` is a `Design`, or a `DesignPanel`, which the answer then follows.

    >>> study = wmw.example("kidney")
    >>> wmw.AnswerPanel(study.reference, study.treatment).value.total
    60
    """

    def __init__(
        self, reference: Outcome, treatment: Outcome, *, design: Design | DesignPanel | None = None
    ) -> None:
        super().__init__(design.verify if isinstance(design, DesignPanel) else self._verify_alone)
        self._pair = as_pair(reference, treatment)
        if isinstance(design, DesignPanel):
            design.observe(lambda change: self._follow(change.new), "value")
        self._follow(getattr(design, "value", design or Design()))

    def _follow(self, design: object) -> None:
        if not isinstance(design, Design | None):
            raise InputError(f"design={design!r}: give a wmw.Design or a wmw.DesignPanel.")
        self.ask(Question(*self._pair, design) if design else "Correct the design first.")

    def _verify_alone(self) -> None:
        if isinstance(asked := self._question, Question):
            self.ask(replace(asked, design=replace(asked.design, verified=True)))


def _in_words(answer: Answer, design: Design) -> Scene:
    plan = answer.plan
    if plan.achieved:
        real = f"Real power: {sentences.power_in_words(plan.achieved, plan.power)}."
    else:
        real = "Real power: computing…" if answer.pending else "Real power: not known; see below."
    level = f"{level_text(plan.alpha, plan.alternative)}."
    if answer.detectable:
        level = f"With {sizes_text(plan.n1, plan.n2)}; p = {plan.relative_effect:.3f}. {level}"
    elif plan.method == "search":
        real += " This design is verified."
    elif answer.falls_short and design.solve == "size":
        real += " The formula falls short."
    details = real, f"{level} {sentences.enrolment(plan)}".strip()
    notes = ("Step 2 sets only the effect's kind and direction here.",) * bool(answer.detectable)
    if design.solve == "size" and design.allocation == "optimal":
        notes += (
            f"The optimal reference share is {plan.allocation:.3f}, or {ratio(plan.allocation)}.",
        )
    return Scene(answer, sentences.headline(answer, design), details, notes=notes + plan.notes)
