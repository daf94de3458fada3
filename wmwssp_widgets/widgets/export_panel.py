"""Step 5 of the planner: the report, the code and the saved study."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.study import saving
from wmwssp_widgets.study.code import python_code
from wmwssp_widgets.study.entries import Source
from wmwssp_widgets.study.question import Answer, Question
from wmwssp_widgets.study.report import html_report
from wmwssp_widgets.study.sentences import protocol
from wmwssp_widgets.study.study import Study
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.answer_panel import SLOW_VIEWS, VIEWS, view_of
from wmwssp_widgets.widgets.panel import LivePanel, Scene, explain
from wmwssp_widgets.widgets.picture import paint, png
from wmwssp_widgets.widgets.uploader import Uploader


@dataclass(frozen=True)
class Documents:
    """A planner's state at one moment, and what can be written from it."""

    study: Study
    question: Question | str  # or why there is none
    answers: Callable[[Question, Report], Iterator[Answer]]
    sources: dict[str, Source]
    outcome: str
    progress: Report = lambda done, total: None

    @property
    def _asked(self) -> Question:
        if isinstance(self.question, str):
            raise InputError(f"There is no answer to report. {self.question}")
        return self.question

    @cached_property
    def _answer(self) -> Answer:
        return list(self.answers(self._asked, self.progress))[-1]

    @cached_property
    def paragraph(self) -> str:
        answer, design = self._answer, self.study.design
        return protocol(
            answer, design, self.outcome, self.sources["reference"], self.sources.get("treatment")
        )

    @cached_property
    def code(self) -> str:
        return python_code(self._asked, self.sources["reference"], self.sources.get("treatment"))

    @cached_property
    def report(self) -> str:
        answer, pictures = self._answer, {}
        for view, name in VIEWS.items():
            if view not in SLOW_VIEWS or view == self.study.view:
                with suppress(InputError):  # a view that does not apply to this study
                    plot, _ = view_of(view, self._asked, answer, self.outcome, self.progress)
                    pictures[name] = png(paint([plot]))
        return html_report(self.study, answer, self.sources, self.paragraph, self.code, pictures)


class ExportPanel(LivePanel):
    """Links are made on request and removed by any change, so that none is ever out of date."""

    def __init__(
        self, snapshot: Callable[[], Documents], open_study: Callable[[bytes], None]
    ) -> None:
        super().__init__("auto")
        self._snapshot, self._open_study = snapshot, open_study
        self.names = {"title": controls.text("Study title"), "outcome": controls.text("Outcome")}
        prepare = controls.button("Prepare the downloads", self._prepare, button_style="primary")
        self.children = (
            page.row(*self.names.values()),
            page.row(prepare, Uploader("Open a saved study", ".json", self._open)),
            self._text,
        )
        self._watch(*self.names.values())

    def withdraw(self) -> None:
        """Remove the links."""
        self._stop(Scene(busy=False))

    _refresh = withdraw

    def _prepare(self) -> None:
        self._start(self._scenes)

    def _open(self, name: str, content: bytes) -> None:
        try:
            self._open_study(content)
            self._stop(Scene(details=(f"Opened {name}.",), busy=False))
        except Exception as error:
            self._stop(Scene(error=f"{name} was not opened. {explain(error)}", busy=False))

    def _scenes(self, report: Report) -> Iterator[Scene]:
        made = replace(self._snapshot(), progress=report)
        study = made.study
        scene = Scene("")
        # The study can be saved even while it has no answer, and the reverse.
        try:
            link = page.download(
                "Study (JSON)", "study.json", "application/json", saving.dumps(study)
            )
            private = ("The study file holds all of the uploaded file.",) * bool(
                study.data.upload.name
            )
            scene = Scene(link, notes=private)
        except InputError as error:
            scene = replace(scene, notes=(str(error),))
        yield scene
        try:
            links = page.download("Report (HTML)", "report.html", "text/html", made.report)
        except InputError as error:
            yield replace(scene, error=str(error))
            return
        links += page.download("Code (Python)", "plan.py", "text/x-python", made.code)
        code = made.code if len(made.code) < 20_000 else ""
        text = page.paragraph(made.paragraph) + page.paragraph(code, "code")
        yield replace(scene, value=links + scene.value + text)

    def _show(self, scene: Scene) -> None:
        """A scene's value is HTML that is already escaped."""
        lines = ["Preparing…"] * scene.busy + list(scene.details)
        parts = [
            page.paragraph(scene.error, "error"),
            *map(page.paragraph, lines),
            scene.value or "",
        ]
        self._text.value = "".join(
            parts + [page.paragraph(note, "warning") for note in scene.notes]
        )
