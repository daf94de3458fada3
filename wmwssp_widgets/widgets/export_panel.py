"""Step 5 of the planner: the report, the code and the saved study."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from ..compute.errors import InputError
from ..compute.progress import Report
from ..compute.question import Question
from ..files import saving
from ..files.code import python_code
from ..files.entries import Source
from ..files.report import html_report
from ..files.sentences import protocol
from ..files.study import Study
from . import controls, page
from .answer_panel import SLOW_VIEWS, VIEWS, view_of
from .panel import LivePanel, Scene, explain
from .picture import paint, png
from .uploader import Uploader

# The study, its question or why it has none, where its groups come from, and its outcome.
Snapshot: TypeAlias = tuple[Study, Question | str, dict[str, Source], str]


@dataclass(frozen=True)
class Documents:
    paragraph: str
    code: str
    report: str


def documents(snapshot: Snapshot, report: Report) -> Documents:
    study, question, sources, outcome = snapshot
    if isinstance(question, str):
        raise InputError(f"There is no answer to report. {question}")
    *_, answer = question.answers(report)
    pictures = {}
    for view, name in VIEWS.items():
        if view not in SLOW_VIEWS or view == study.view:
            try:
                pictures[name] = png(paint([view_of(view, question, answer, outcome, report)[0]]))
            except InputError:
                continue  # a view that does not apply to this study
    groups = sources["reference"], sources.get("treatment")
    paragraph = protocol(answer, study.design, outcome, *groups)
    code = python_code(question, *groups)
    return Documents(
        paragraph, code, html_report(study, answer, sources, paragraph, code, pictures)
    )


class ExportPanel(LivePanel):
    """Links are made on request and removed by any change, so that none is ever out of date."""

    def __init__(
        self,
        snapshot: Callable[[], Snapshot],
        open_study: Callable[[bytes], None],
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

    def _refresh(self) -> None:
        self._stop(Scene(busy=False))

    def _prepare(self) -> None:
        self._start(self._scenes)

    def _open(self, name: str, content: bytes) -> None:
        try:
            self._open_study(content)
            self._stop(Scene(details=(f"Opened {name}.",), busy=False))
        except Exception as error:
            self._stop(Scene(error=f"{name} was not opened. {explain(error)}", busy=False))

    def _scenes(self, report: Report) -> Iterator[Scene]:
        snapshot = self._snapshot()
        study = snapshot[0]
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
            made = documents(snapshot, report)
        except InputError as error:
            yield replace(scene, error=str(error))
            return
        links = page.download("Report (HTML)", "report.html", "text/html", made.report)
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
