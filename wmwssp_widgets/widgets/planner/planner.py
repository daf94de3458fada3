"""The planner: the inputs beside the answer and its documents."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import ClassVar, Self

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common.display import sizes_text
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.common.progress import Report, silently
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.examples import example as example_named
from wmwssp_widgets.study.answer.answer import Answer
from wmwssp_widgets.study.answer.pictures import CAPTIONS, Views
from wmwssp_widgets.study.answer.question import Question
from wmwssp_widgets.study.documents.code import python_code
from wmwssp_widgets.study.documents.headline import SUGGESTED
from wmwssp_widgets.study.documents.protocol import outcome_name, protocol, still_to_state
from wmwssp_widgets.study.documents.report import html_report
from wmwssp_widgets.study.documents.scenarios import scenario_of
from wmwssp_widgets.study.inputs.arms import Arms, EffectChoice, ZerosOrDeaths
from wmwssp_widgets.study.inputs.control_names import explain
from wmwssp_widgets.study.inputs.effect_notation import Better
from wmwssp_widgets.study.inputs.groups import Groups
from wmwssp_widgets.study.inputs.margin import Margin
from wmwssp_widgets.study.inputs.study import Scenario, SetAside, Study
from wmwssp_widgets.study.saving import study_file
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.panel import Panel, read, write
from wmwssp_widgets.widgets.base.picture import DRAWING, Picture, paint, png
from wmwssp_widgets.widgets.data.data_panel import DataPanel
from wmwssp_widgets.widgets.planner.answer_panel import AnswerView
from wmwssp_widgets.widgets.planner.design_panel import DesignPanel, checked_trait
from wmwssp_widgets.widgets.planner.effect_panel import EffectPanel, Setting
from wmwssp_widgets.widgets.planner.export_panel import ExportPanel
from wmwssp_widgets.widgets.planner.margin_panel import MarginPanel
from wmwssp_widgets.widgets.planner.outcome_panel import OutcomePanel
from wmwssp_widgets.widgets.planner.protocol_panel import ProtocolBox
from wmwssp_widgets.widgets.planner.scenario_panel import ScenarioPanel

BETTER_IN_EXAMPLES: dict[str, Better] = dict.fromkeys(
    ("seizures", "nasal_mucosa", "albumin"), "lower"
)
ALWAYS_REPORTED = ("power", "effect", "distributions", "pilot")


class Planner(Panel):
    """Plan a study on one screen: data, effect and design beside the answer and its protocol.

    It opens on `reference` and, if given, `treatment`: distributions, raw samples or SciPy
    distributions. Without them it opens on an `example`, by default "seizures".

    Attributes:
        alpha, power, allocation: Traits that are bound to the controls.

    >>> planner = wmw.Planner(example="kidney")
    >>> planner.allocation = "optimal"
    >>> planner.plan.n1, planner.plan.n2
    (31, 30)
    """

    alpha, power, allocation = traitlets.Any(0.05), traitlets.Any(0.8), traitlets.Any(0.5)
    _left_off: ClassVar[Study | None] = None  # the study that was last changed in this kernel

    def __init__(
        self, reference: Outcome = None, treatment: Outcome = None, example: str | None = None
    ) -> None:
        super().__init__()
        self._study: Study = Study()
        self._data_name: str | None = None  # the key of the data on show in `Study.set_aside`
        self._arms: Arms | None = None
        self._groups = Groups()  # those of the data, less any zeros that are ranked apart
        self._opened: Study | None = None  # as it was before the user changed anything
        self._saved_sizes: tuple[int, int] | None = None
        self._before_margin: EffectChoice | None = None
        self._had_margin = False
        self._data = DataPanel(reference, treatment, example)
        self._data.hide_picture()
        self._outcome, self._design = OutcomePanel(), DesignPanel()
        self._effect = EffectPanel(example_named("seizures").reference)  # until the first refresh
        self._names = {"title": controls.text("Study title"), "source": controls.text("Source")}
        self._answer = AnswerView(self._design.adjust)
        self._scenarios, self._notices = ScenarioPanel(self._scenario), w.HTML()
        self._export = ExportPanel(self._file, self._open, self._scenarios.pin)
        self._protocol = ProtocolBox(self._export.copy)
        self._confirm = controls.button("Confirm", self._confirm_suggestions)
        self._resume = controls.button(
            "Restore my last entries", partial(self._take_up, self._left_off)
        )
        self._lay_out()
        self._answer.on_show = self._show_documents
        self._watch(self._data, self._outcome, self._effect, self._design, self._scenarios)
        self._watch(*self._names.values(), self._answer.view)
        self._changed()
        self._opened = self._study
        page.show(self._resume, self._left_off not in (None, self._study))

    def _lay_out(self) -> None:
        second_group = self._data.give_up_treatment()
        self._more_data = page.folded("Second group, zeros or deaths", second_group, self._outcome)
        documents = page.folded(
            "For the documents",
            controls.helped(self._outcome.name, "Its name, for pictures and protocol.", 10),
            controls.helped(self._names["source"], "Where the data and the effect come from.", 10),
            controls.helped(self._names["title"], "The heading of the report.", 10),
        )
        explained = controls.checkbox("Explain each control")
        inputs = page.column(
            page.row(self._resume),
            page.heading("Data"),
            self._data,
            self._more_data,
            page.heading("The effect that matters"),
            controls.helped(self._outcome.better, "Effects are then stated as better or worse.", 1),
            self._effect,
            page.heading("Design"),
            self._design,
            documents,
            explained,
        )
        explained.observe(lambda change: page.mark(inputs, "wmw-explained", change.new), "value")
        self._answer.actions.children += (self._confirm,)
        answer = page.column(
            self._notices, self._answer.add_class("wmw-open"), self._export, self._scenarios
        )
        answer.add_class("wmw-open")
        results = page.column(answer, self._protocol).add_class("wmw-results")
        columns = page.column(inputs.add_class("wmw-inputs"), results)
        self.children = (columns.add_class("wmw-columns"),)
        self.add_class("wmw-planner")

    @property
    def plan(self) -> Plan | None:
        """The plan on show, with its real power in `achieved`; None while there is no answer.

        If the answer is still being computed, this waits for it.
        """
        return self._answer.value

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the study as JSON: all that was entered, an uploaded file too, and the sizes."""
        study_file.write_whole(path, self._saved())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """A planner with everything in place as it was saved."""
        return cls._of(*study_file.loads(study_file.read_bytes(path)))

    def protocol(self) -> str:
        """The paragraph for a study protocol."""
        return protocol(self._study, self._groups, self._answer.answer())

    def code(self) -> str:
        """A short Python program that reproduces the answer."""
        return python_code(self._groups, self._answer.answer())

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write the self-contained HTML report."""
        study_file.write_whole(path, self._report(silently))

    def _report(self, progress: Report) -> str:
        study, groups, answer = self._study, self._groups, self._answer.answer()
        pictures, outcome = {}, outcome_name(study, groups)
        for name, caption in CAPTIONS.items():
            if name in (*ALWAYS_REPORTED, study.view):
                with suppress(InputError):  # a view that does not apply to this study
                    view = Views().complete(name, answer, outcome, progress)
                    pictures[" ".join([caption, *view.words])] = png(paint(view.plots))
        return html_report(study, groups, answer, pictures)

    def _saved(self) -> str:
        plan = self.plan
        return study_file.dumps(replace(self._study, sizes=(plan.n1, plan.n2) if plan else None))

    def _file(self, label: str, progress: Report) -> tuple[str, str]:
        """The text that a button hands over, and a remark on it."""
        if label == "Report":
            return self._report(progress), ""
        if label == "Copy":
            return self.protocol(), ""
        if label == "Code":
            return self.code(), ""
        private = (
            "The study holds all of the uploaded file." if self._study.data.upload.name else ""
        )
        return self._saved(), private

    @classmethod
    def _of(cls, study: Study, notices: Sequence[str] = ()) -> Self:
        planner = cls()
        try:
            planner._restore(study, notices)
        except (InputError, traitlets.TraitError) as error:
            planner.close()
            raise InputError(f"This study is damaged: study.data is not valid. {error}") from None
        return planner

    def _open(self, content: bytes) -> None:
        study, notices = study_file.loads(content)
        self._of(study).close()  # if a spare planner refuses it, this one is left alone
        self._restore(study, notices)

    def _restore(self, study: Study, notices: Sequence[str]) -> None:
        """Hand each panel its part of a study, and show the `notices` until something changes."""
        self._opened, self._had_margin, self._before_margin = None, study.design.p0 != 0.5, None
        with self._batch():
            self._data.data = study.data
            self._study, self._data_name = (
                replace(study, sizes=None),
                study.data.chosen_example or "",
            )
            write(self._names, study)
            self._outcome.restore(study)
            self._design.state = study.design
            if study.margin:
                self._design.margin.state = study.margin
            self._read_groups()
            self._effect.restore(self._setting(), study.effect)
            self._scenarios.restore(study.scenarios)
            self._answer.offer_views(has_pilot=True)
            self._answer.view.value = study.view
        self._notices.value = "".join(page.paragraph(notice, "warning") for notice in notices)
        if study.mass.kind or study.data.treatment.kind not in ("effect", "example"):
            self._more_data.selected_index = 0
        with DRAWING:
            self._opened, self._saved_sizes = self._study, study.sizes
            self._show_documents(self._answer.shown)

    @classmethod
    def _remember(cls, study: Study) -> None:
        cls._left_off = study

    def _take_up(self, study: Study | None) -> None:
        if study:
            self._restore(study, ())
        page.show(self._resume, False)

    def _confirm_suggestions(self) -> None:
        with self._batch():
            for panel in self._suggested().values():
                panel.confirm()

    @traitlets.validate("alpha", "power", "allocation")
    def _checked(self, proposal: traitlets.Bunch) -> object:
        return checked_trait(proposal.trait.name, proposal.value)

    @traitlets.observe("alpha", "power", "allocation")
    def _assigned(self, change: traitlets.Bunch) -> None:
        setattr(self._design, change.name, change.new)

    def _refresh(self) -> None:
        with DRAWING:  # or an answer that arrives meanwhile would meet another study's inputs
            self._ask()

    def _ask(self) -> None:
        self._export.withdraw()
        self._notices.value, self._saved_sizes = "", None
        question: Question | str
        try:
            self._follow_data()
            self._gather()
            question = self._question()
        except Exception as error:  # the old answer must not stay
            question = explain(error)
        design = self._design
        self.alpha, self.power, self.allocation = design.alpha, design.power, design.allocation
        if self._opened and self._study != self._opened:
            self._remember(self._study)
        parts = question.suggested if isinstance(question, Question) else ()
        self._confirm.description = f"Confirm {' and '.join(SUGGESTED[part] for part in parts)}"
        page.show(self._confirm, parts)
        name = outcome_name(self._study, self._data.groups)
        if not self._answer.ask(question, name):  # the answer stands, but its words may change
            self._show_documents(self._answer.shown)

    def _read_groups(self) -> dict[str, float]:
        """Take the groups from the data. Returns the shares of zeros that go to the tied mass."""
        self._groups, mass = self._data.groups, self._outcome.mass
        if mass.kind != "zeros" or not mass.takes_zeros:
            return {}
        self._groups, zeros = self._groups.without_zeros()
        return zeros

    def _setting(self) -> Setting:
        sources = (
            (None, None)
            if self._groups.problem
            else (self._groups.reference, self._groups.treatment)
        )
        reference, treatment = (source.distribution if source else None for source in sources)
        return Setting(
            reference,
            treatment,
            self._outcome.better.value,
            no_data=self._data.data.has_no_data,
            sought=self._design.state.solve == "effect",
            beside_mass=bool(self._outcome.mass.kind),
        )

    def _follow_data(self) -> None:
        """Fit the other panels to the data."""
        name = self._data.data.chosen_example or ""
        if name != self._data_name:
            self._read_groups()
            self._change_data(name)
        zeros, setting = self._read_groups(), self._setting()
        self._effect.follow(setting)
        self._follow_hypothesis(setting)
        groups = setting.reference, setting.treatment
        self._design.follow(setting.better, any(g and g.sample_size for g in groups))
        known = outcome_name(Study(data=self._data.data), self._data.groups)
        self._outcome.follow(known, setting.sought, zeros)
        reference = setting.reference
        if reference and (mass := self._outcome.mass).kind and setting.better:
            reference = reference.with_mass(mass.reference, **mass.options(setting.better))
        self._design.margin.follow(reference, setting.better, setting.no_data)

    def _follow_hypothesis(self, setting: Setting) -> None:
        """Non-inferiority starts from no effect. Leaving it brings back the effect from before."""
        if self._design.has_margin and not self._had_margin:
            self._before_margin = self._effect.choice
            self._effect.do_nothing()
        elif self._before_margin and not self._design.has_margin:
            self._effect.restore(setting, self._before_margin)
            self._before_margin = None
        self._had_margin = self._design.has_margin

    def _suggested(self) -> dict[str, EffectPanel | OutcomePanel | MarginPanel]:
        """The parts whose value the user has not entered, with their panels."""
        study, setting, margin = self._study, self._setting(), self._design.margin
        chosen = study.data.chosen_example
        papers = example_named(chosen).effect if chosen else None
        is_given = (
            setting.treatment or setting.sought or (papers and papers.kind == study.effect.kind)
        )
        found: dict[str, EffectPanel | OutcomePanel | MarginPanel] = {}
        if study.effect.kind in study.effect.untouched and not is_given:
            found["effect"] = self._effect
        if self._outcome.is_suggested:
            found["mass"] = self._outcome
        if self._design.has_margin and margin.state.kind not in margin.state.sizes:
            found["margin"] = margin
        return found

    def _change_data(self, name: str) -> None:
        """Set aside what belongs to the data that leave, and bring what belongs to the new ones."""
        study, left, self._data_name = self._study, self._data_name, name
        set_aside = dict(study.set_aside)
        if left is not None:
            kept = study.outcome, study.better, study.mass, self._before_margin or study.effect
            set_aside[left] = SetAside(*kept, study.design.power, study.margin)
        self._had_margin, self._before_margin = False, None  # a margin starts anew on other data
        self._design.margin.state = (name in set_aside and set_aside[name].margin) or Margin()
        if earlier := set_aside.pop(name, None):
            self._outcome.restore(earlier)
            self._effect.restore(self._setting(), earlier.effect)
            self._design.power = earlier.power
        elif name:
            self._outcome.restore(
                Study(better=BETTER_IN_EXAMPLES.get(name, ""), mass=ZerosOrDeaths())
            )
            self._effect.suggest(self._setting(), example_named(name).effect)
            self._design.power = example_named(name).power
        elif left and study.better == BETTER_IN_EXAMPLES.get(left):
            self._outcome.better.value = ""  # the example's direction says nothing of other data
        self._study = replace(study, set_aside=set_aside)

    def _gather(self) -> None:
        """Take each panel's value into the study."""
        self._study = replace(
            self._study,
            **read(self._names),
            data=self._data.data,
            outcome=self._outcome.name.value,
            better=self._outcome.better.value,
            mass=self._outcome.mass,
            effect=self._effect.choice,
            design=self._design.state,
            margin=self._design.margin.state if self._design.has_margin else None,
            view=self._answer.view.value,
            scenarios=self._scenarios.scenarios,
        )

    def _question(self) -> Question:
        """What the study asks. InputError says what is in the way."""
        study = self._study
        reference, treatment = (setting := self._setting()).reference, setting.treatment
        if reference is None:
            raise InputError("Complete the entries under “Data”.")
        if study.design.p0 != 0.5 and not study.better:
            raise InputError("A margin has a direction, so say what is better under “Better is”.")
        panels = (
            [self._outcome, self._design]
            if treatment
            else [self._outcome, self._effect, self._design]
        )
        for panel in panels:
            if panel.refused_field:
                raise InputError(f"Correct the field “{panel.refused_field}”.")
        change, as_given = (
            treatment or study.effect,
            (reference.given, treatment and treatment.given),
        )
        arms = Arms(reference, change, study.better, study.mass, study.data.has_no_data, as_given)
        if self._arms is None or arms != self._arms:
            self._arms = arms  # an equal one is kept, since it holds the groups that it has made
        stated = study.margin and study.margin.kind != "probability"
        margin = self._design.margin.words if stated else ""
        return Question(self._arms, study.design, margin, tuple(self._suggested()))

    def _show_documents(self, answer: Answer | None) -> None:
        study, groups = self._study, self._groups
        self._protocol.outdate(answer is not None and not answer.complete)
        if answer is None:
            self._protocol.show("")
        elif answer.complete:
            self._protocol.show(protocol(study, groups, answer), still_to_state(study, groups))
        then = self._saved_sizes
        if then and answer and answer.decided and then != (answer.plan.n1, answer.plan.n2):
            words = (
                f"This study was saved with {sizes_text(*then)}. This version finds other sizes."
            )
            self._notices.value += page.paragraph(words, "warning")
            self._saved_sizes = None

    def _scenario(self) -> Scenario | None:
        return scenario_of(self._groups, self._answer.answer()) if self.plan else None

    def _still(self) -> tuple[str, Picture | None]:
        return self._answer.still()
