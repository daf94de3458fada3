"""What the explorers share."""

from typing import Any

import ipywidgets as w

from wmwssp_widgets.widgets import page
from wmwssp_widgets.widgets.panel import LivePanel


class Explorer(LivePanel):
    """Controls above a sentence and a picture."""

    def __init__(self, *controls: w.Widget) -> None:
        super().__init__()
        self.children = page.row(*controls), self._text, self._picture, self._notes
        self._watch(*controls)
        self._changed()

    @property
    def value(self) -> Any:
        """The result on show, for later cells; None while a message is shown instead."""
        return self._finished().value
