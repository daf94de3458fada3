"""What the explorers share: their layout, and the cautions of the result on show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as w

from wmwssp_widgets.compute.common.display import Result
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.widgets.base import page
from wmwssp_widgets.widgets.base.panel import LivePanel, Scene
from wmwssp_widgets.widgets.base.picture import WIDE, Size


@dataclass(frozen=True)
class SceneAbout(Scene):
    """A scene whose text is about a `result` other than its value, and has that one's cautions."""

    result: Result | None = None


def cautions_of(scene: Scene) -> tuple[str, ...]:
    """The notes of the result, or the table of results, that a scene shows."""
    shown = scene.result if isinstance(scene, SceneAbout) else scene.value
    if isinstance(shown, Result):
        return shown.notes
    return tuple(getattr(shown, "attrs", {}).get("notes", ()))


class Explorer(LivePanel):
    """Controls above a sentence, a picture and the cautions. A subclass writes `_scenes`."""

    def __init__(self, *controls: w.Widget, picture_size: Size = WIDE) -> None:
        super().__init__(picture_size=picture_size)
        self.children = page.row(*controls), self._text, self._picture, self._notes
        self._watch(*controls)
        self._changed()

    @property
    def value(self) -> Any:
        """The result on show, for later cells; None while a message is shown instead."""
        return self.finished().value

    def _refresh(self) -> None:
        self._start(self._scenes_and_cautions)

    def _scenes_and_cautions(self, report: Report) -> Iterator[Scene]:
        """Each scene at once, and with its cautions when the controls have come to rest."""
        for scene in self._scenes(report):
            yield replace(scene, draft=True)
            if cautions := cautions_of(scene):
                yield replace(scene, notes=cautions)
