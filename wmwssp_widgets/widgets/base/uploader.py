"""An upload button that survives a lost upload."""

from collections.abc import Callable

import ipywidgets as w
from traitlets import Bunch

from wmwssp_widgets.widgets.base import controls, page


class Uploader(w.HBox):
    """Chooses a file, and passes its name and content to `receive`.

    A file over the server's websocket limit vanishes without a word and leaves its
    FileUpload dead, so a button swaps in a new one. So does every upload that arrives, which
    lets the same file be chosen again.
    """

    def __init__(self, label: str, accept: str, receive: Callable[[str, bytes], None]) -> None:
        super().__init__(layout={"flex": "0 0 auto", "flex_flow": "row wrap"})
        self.add_class("wmw-uploader")
        self._label, self._accept, self._receive = label, accept, receive
        hint = "A file that is too large for the server is lost. Press this, and try a smaller one."
        self._again = controls.button("Nothing arrived? Reset", self._renew, tooltip=hint)
        self._chooser, self._holder = w.FileUpload(), page.row()
        self.children = self._holder, self._again
        self._renew()

    def _renew(self) -> None:
        chooser = w.FileUpload(
            description=self._label, accept=self._accept, layout={"width": "auto"}
        )
        chooser.observe(self._arrived, "value")
        self._holder.children = [chooser]
        page.release(self._chooser)
        self._chooser = chooser

    def _arrived(self, change: Bunch) -> None:
        if change.new:
            self._renew()
            self._receive(change.new[0]["name"], bytes(change.new[0]["content"]))
