"""The planner: the panels from data to protocol, joined."""

import os
from typing import Any, Self

import traitlets

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.examples import example as example_named
from wmwssp_widgets.study import saving
from wmwssp_widgets.study.question import Question
from wmwssp_widgets.study.study import Study
from wmwssp_widgets.widgets import page
from wmwssp_widgets.widgets.answer_panel import AnswerView
from wmwssp_widgets.widgets.data_panel import DataPanel
from wmwssp_widgets.widgets.design_panel import DesignPanel
from wmwssp_widgets.widgets.effect_panel import EffectPanel
from wmwssp_widgets.widgets.export_panel import Documents, ExportPanel
from wmwssp_widgets.widgets.panel import Panel, explain, read, write
from wmwssp_widgets.widgets.picture import Picture


class Planner(Panel):
    """Plan a study from top to bottom: data, effect, design, answer, report.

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
        self._data, self._design = DataPanel(reference, treatment, example), DesignPanel()
        self._effect = EffectPanel(example_named("seizures").reference)  # until the first refresh
        self._answer = AnswerView(self._design.verify)
        self._export = ExportPanel(self._documents, self._open)
        self._study = Study()
        self._example: str | None = None
        steps = {
            "1. Your data": self._data,
            "2. The effect that matters": self._effect,
            "3. The design": self._design,
            "4. The answer": self._answer,
            "5. Take it away": self._export,
        }
        self.children = [
            part for name, panel in steps.items() for part in (page.heading(name), panel)
        ]
        self._watch(self._data, self._effect, self._design, self._export, self._answer.view)
        self._changed()

    @property
    def plan(self) -> Plan | None:
        """The plan on show, with its real power in `achieved`; None while there is no answer.

        If the answer is still being computed, this waits for it.
        """
        return self._answer.value

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the study as JSON: all that was entered, including an uploaded file."""
        saving.write_whole(path, saving.dumps(self._study))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """A planner with everything in place as it was saved."""
        return cls._of(saving.loads(saving.read_bytes(path)))

    def protocol(self) -> str:
        """The paragraph for a study protocol."""
        return self._documents().paragraph

    def code(self) -> str:
        """A short Python program that reproduces the answer."""
        return self._documents().code

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write the self-contained HTML report."""
        saving.write_whole(path, self._documents().report)

    def _documents(self) -> Documents:
        asked = self._question(), self._answer.answers
        return Documents(self._study, *asked, self._data.sources, self._outcome)

    @property
    def _outcome(self) -> str:
        chosen = self._study.data.chosen_example
        if self._study.outcome or chosen in (None, "beta"):
            return self._study.outcome
        return example_named(str(chosen)).outcome

    def _restore(self, study: Study) -> None:
        """Hand each panel its part of a study."""
        with self._batch():
            write(self._export.names, study)
            self._data.data, self._design.state = study.data, study.design
            self._example = study.data.chosen_example
            self._effect.restore(self._data.value, study.effect)
            self._answer.view.value = study.view

    @classmethod
    def _of(cls, study: Study) -> Self:
        planner = cls()
        try:
            planner._restore(study)
        except (InputError, traitlets.TraitError) as error:
            raise InputError(f"This study is damaged: {error}") from None
        return planner

    def _open(self, content: bytes) -> None:
        study = saving.loads(content)
        self._of(study).close()  # if a spare planner refuses it, this one is left alone
        self._restore(study)

    @traitlets.validate("alpha", "power", "allocation")
    def _checked(self, proposal: Any) -> Any:
        return self._design.check(proposal.trait.name, proposal.value)

    @traitlets.observe("alpha", "power", "allocation")
    def _assigned(self, change: Any) -> None:
        setattr(self._design, change.name, change.new)

    def _question(self) -> Question | str:
        groups, treatment, design = self._data.value, self._effect.value, self._design.value
        if groups is None:
            return "Complete the data in step 1."
        if treatment is None:
            return "Correct the effect in step 2."
        if design is None:
            return "Correct the marked field in step 3."
        return Question(
            groups[0], treatment, design, None if groups[1] else self._study.effect.effect
        )

    def _refresh(self) -> None:
        self._export.withdraw()
        try:
            self._follow_data()
            self._study = Study(
                **read(self._export.names),
                data=self._data.data,
                effect=self._effect.choice,
                design=self._design.state,
                view=self._answer.view.value,
            )
            question = self._question()
        except Exception as error:  # the old answer must not stay
            question = explain(error)
        design = self._design
        self.alpha, self.power, self.allocation = design.alpha, design.power, design.allocation
        self._answer.ask(question, self._outcome)

    def _follow_data(self) -> None:
        """Fit the effect to new data; a newly picked example brings its effect and its power."""
        chosen, groups = self._data.data.chosen_example, self._data.value
        if chosen and chosen != self._example:
            self._effect.fit(groups, example_named(chosen).effect)
            self._design.power = example_named(chosen).power
        elif groups is not self._effect.groups:
            self._effect.fit(groups)
        self._example = chosen

    def _still(self) -> tuple[str, Picture | None]:
        return self._answer.still()
