"""The planner: the inputs beside the answer and its documents."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Self

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.common.progress import Report, silently
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.examples import example as example_named
from wmwssp_widgets.study.answer.answer import Answer
from wmwssp_widgets.study.answer.pictures import CAPTIONS, Views
from wmwssp_widgets.study.answer.question import Question
from wmwssp_widgets.study.documents.code import python_code
from wmwssp_widgets.study.documents.protocol import outcome_name, protocol, still_to_state
from wmwssp_widgets.study.documents.report import html_report
from wmwssp_widgets.study.documents.scenarios import scenario_of
from wmwssp_widgets.study.inputs.arms import Arms, ZerosOrDeaths
from wmwssp_widgets.study.inputs.control_names import explain
from wmwssp_widgets.study.inputs.effect_notation import Better
from wmwssp_widgets.study.inputs.study import SetAside, Study
from wmwssp_widgets.study.saving import study_file
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.panel import Panel, read, write
from wmwssp_widgets.widgets.base.picture import DRAWING, Picture, paint, png
from wmwssp_widgets.widgets.data.data_panel import DataPanel
from wmwssp_widgets.widgets.planner.answer_panel import AnswerView
from wmwssp_widgets.widgets.planner.design_panel import DesignPanel, checked_trait
from wmwssp_widgets.widgets.planner.effect_panel import EffectPanel, Setting
from wmwssp_widgets.widgets.planner.export_panel import ExportPanel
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

    def __init__(
        self, reference: Outcome = None, treatment: Outcome = None, example: str | None = None
    ) -> None:
        super().__init__()
        self._study: Study = Study()
        self._data_name: str | None = None  # the key of the data on show in `Study.set_aside`
        self._arms: Arms | None = None
        self._data = DataPanel(reference, treatment, example)
        self._data.hide_picture()
        self._outcome, self._design = OutcomePanel(), DesignPanel()
        self._effect = EffectPanel(example_named("seizures").reference)  # until the first refresh
        self._names = {"title": controls.text("Study title"), "source": controls.text("Source")}
        self._answer, self._protocol = AnswerView(self._design.adjust), ProtocolBox()
        self._scenarios, self._notices = ScenarioPanel(), w.HTML()
        self._export = ExportPanel(self._file, self._open, self._scenarios.pin)
        self._lay_out()
        self._answer.on_show = self._show_documents
        self._watch(self._data, self._outcome, self._effect, self._design, self._scenarios)
        self._watch(*self._names.values(), self._answer.view)
        self._changed()

    def _lay_out(self) -> None:
        inputs = page.column(
            page.heading("Data"),
            self._data,
            self._outcome,
            page.heading("The effect that matters"),
            self._effect,
            page.heading("Design"),
            self._design,
            page.heading("For the documents"),
            controls.helped(self._outcome.name, "Its name, for pictures and protocol.", 10),
            controls.helped(self._names["source"], "Where the data and the effect come from.", 10),
            controls.helped(self._names["title"], "The heading of the report.", 10),
        )
        answer = page.column(self._notices, self._answer, self._export, self._scenarios)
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
        """Write the study as JSON: all that was entered, including an uploaded file."""
        study_file.write_whole(path, study_file.dumps(self._study))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """A planner with everything in place as it was saved."""
        return cls._of(*study_file.loads(study_file.read_bytes(path)))

    def protocol(self) -> str:
        """The paragraph for a study protocol."""
        return protocol(self._study, self._data.groups, self._answer.answer())

    def code(self) -> str:
        """A short Python program that reproduces the answer."""
        return python_code(self._data.groups, self._answer.answer())

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write the self-contained HTML report."""
        study_file.write_whole(path, self._report(silently))

    def _report(self, progress: Report) -> str:
        study, groups, answer = self._study, self._data.groups, self._answer.answer()
        pictures, outcome = {}, outcome_name(study, groups)
        for name, caption in CAPTIONS.items():
            if name in (*ALWAYS_REPORTED, study.view):
                with suppress(InputError):  # a view that does not apply to this study
                    view = Views().complete(name, answer, outcome, progress)
                    pictures[" ".join([caption, *view.words])] = png(paint(view.plots))
        return html_report(study, groups, answer, pictures)

    def _file(self, label: str, progress: Report) -> tuple[str, str]:
        """The text of the file that a button saves, and a remark on it."""
        if label == "Report":
            return self._report(progress), ""
        if label == "Code":
            return self.code(), ""
        private = (
            "The study holds all of the uploaded file." if self._study.data.upload.name else ""
        )
        return study_file.dumps(self._study), private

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
        with self._batch():
            self._data.data = study.data
            self._study, self._data_name = study, study.data.chosen_example or ""
            write(self._names, study)
            self._outcome.restore(study)
            self._design.state = study.design
            self._effect.restore(self._setting(), study.effect)
            self._scenarios.restore(study.scenarios)
            self._answer.offer_views(has_pilot=True)
            self._answer.view.value = study.view
        self._notices.value = "".join(page.paragraph(notice, "warning") for notice in notices)

    @traitlets.validate("alpha", "power", "allocation")
    def _checked(self, proposal: traitlets.Bunch) -> object:
        return checked_trait(proposal.trait.name, proposal.value)

    @traitlets.observe("alpha", "power", "allocation")
    def _assigned(self, change: traitlets.Bunch) -> None:
        setattr(self._design, change.name, change.new)

    def _refresh(self) -> None:
        self._export.withdraw()
        self._notices.value = ""
        question: Question | str
        try:
            self._follow_data()
            self._gather()
            question = self._question()
        except Exception as error:  # the old answer must not stay
            question = explain(error)
        design = self._design
        self.alpha, self.power, self.allocation = design.alpha, design.power, design.allocation
        name = outcome_name(self._study, self._data.groups)
        if not self._answer.ask(question, name):
            with DRAWING:  # the answer stands, but its documents have other words
                self._show_documents(self._answer.shown)

    def _setting(self) -> Setting:
        reference, treatment = self._data.value or (None, None)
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
            self._change_data(name)
        setting = self._setting()
        self._effect.follow(setting)
        groups = setting.reference, setting.treatment
        self._design.follow(setting.better, any(g and g.sample_size for g in groups))
        known = outcome_name(Study(data=self._data.data), self._data.groups)
        self._outcome.follow(known, setting.sought)

    def _change_data(self, name: str) -> None:
        """Set aside what belongs to the data that leave, and bring what belongs to the new ones."""
        study, left, self._data_name = self._study, self._data_name, name
        set_aside = dict(study.set_aside)
        if left is not None:
            kept = study.outcome, study.better, study.mass, study.effect, study.design.power
            set_aside[left] = SetAside(*kept)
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
            view=self._answer.view.value,
            scenarios=self._scenarios.scenarios,
        )

    def _question(self) -> Question:
        """What the study asks. InputError says what is in the way."""
        study = self._study
        if self._data.value is None:
            raise InputError("Complete the entries under “Data”.")
        reference, treatment = self._data.value
        panels = (
            [self._outcome, self._design]
            if treatment
            else [self._outcome, self._effect, self._design]
        )
        for panel in panels:
            if panel.refused_field:
                raise InputError(f"Correct the field “{panel.refused_field}”.")
        if study.design.p0 != 0.5 and not study.better:
            raise InputError("A margin has a direction, so say what is better under “Better is”.")
        change = treatment or study.effect
        arms = Arms(reference, change, study.better, study.mass, study.data.has_no_data)
        if self._arms is None or arms != self._arms:
            self._arms = arms  # an equal one is kept, since it holds the groups that it has made
        return Question(self._arms, study.design)

    def _show_documents(self, answer: Answer | None) -> None:
        study, groups = self._study, self._data.groups
        if answer is None:
            self._protocol.show("", complete=False)
            self._scenarios.offer(None)
        else:
            paragraph = protocol(study, groups, answer)
            self._protocol.show(paragraph, answer.complete, still_to_state(study, groups))
            self._scenarios.offer(None if answer.pending else partial(scenario_of, groups, answer))

    def _still(self) -> tuple[str, Picture | None]:
        return self._answer.still()
