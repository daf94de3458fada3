"""The buttons that copy the protocol, save the report, the code and the study, and open one."""

from collections.abc import Callable, Iterator
from functools import partial

import ipywidgets as w

from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.study.inputs.control_names import explain
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.panel import LivePanel, Scene
from wmwssp_widgets.widgets.base.uploader import Uploader

# For each button: the file's name and its media type.
FILES = {
    "Report": ("report.html", "text/html"),
    "Code": ("plan.py", "text/x-python"),
    "Study": ("study.json", "application/json"),
}


class ExportPanel(LivePanel):
    """A button waits for the answer and then writes its text, so that none is ever out of date.

    Args:
        write: Gives the text of the file for a button's label, and a remark on it.
        open_study: Takes the content of a saved study.
        first: A button to put before the others.
    """

    def __init__(
        self,
        write: Callable[[str, Report], tuple[str, str]],
        open_study: Callable[[bytes], None],
        first: w.Button,
    ) -> None:
        super().__init__("auto")
        self._write, self._open_study = write, open_study
        buttons = [
            controls.button(
                label, partial(self._save, label), icon="download", tooltip=f"Save {filename}"
            )
            for label, (filename, _) in FILES.items()
        ]
        self.copy = controls.button("Copy", partial(self._save, "Copy")).add_class("wmw-copy")
        for button in first, self.copy, *buttons:
            button.add_class("wmw-hands-over")  # the script sends what is being typed first
        opener = Uploader("Open a saved study", ".json", self._open)
        self.children = page.row(first, *buttons, opener, margin="6px 0 0"), self._text

    def withdraw(self) -> None:
        """Remove the link to a file that the study has outgrown."""
        self._stop(Scene(busy=False))

    def _save(self, label: str) -> None:
        def scenes(report: Report) -> Iterator[Scene]:
            content, remark = self._write(label, report)
            if label == "Copy":
                yield Scene(page.clipboard(content))
            else:
                link = page.download(*FILES[label], content)
                yield Scene(f"Your browser is saving {link}.", notes=(remark,))

        self._start(scenes)

    def _open(self, name: str, content: bytes) -> None:
        try:
            self._open_study(content)
            self._stop(Scene(headline=f"Opened {name}.", busy=False))
        except Exception as error:
            self._stop(Scene(error=f"{name} was not opened. {explain(error)}", busy=False))

    def _show(self, scene: Scene) -> None:
        """A scene's value is what is handed over, as HTML that is already escaped."""
        parts = [page.paragraph(scene.error, "error"), page.paragraph(scene.headline)]
        if scene.busy:
            parts += [page.paragraph("Waiting for the answer…", "quiet")]
        elif scene.value:
            parts += [scene.value]
            parts += [page.paragraph(note, "warning") for note in scene.notes]
        self._text.value = "".join(parts)
