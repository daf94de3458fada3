"""The paragraph for the protocol, with a button that copies it."""

from collections.abc import Sequence
from html import escape

import ipywidgets as w

from wmwssp_widgets.widgets.base import page


class ProtocolBox(w.HTML):
    """The button works in the browser alone, since only a click there may reach the clipboard."""

    def __init__(self) -> None:
        super().__init__(layout={"flex": "0 0 auto"})
        self.add_class("wmw-protocol")

    def show(self, paragraph: str, complete: bool, missing: Sequence[str] = ()) -> None:
        """Show a paragraph, which can be copied once it is `complete`; `missing` names controls."""
        hint = ""
        if not paragraph:
            hint = "The paragraph appears with the answer."
        elif missing:
            hint = f"To complete it, fill in {', '.join(f'“{label}”' for label in missing)}."
        self.value = (
            '<h3 class="wmw-heading">For the protocol</h3>'
            '<button class="wmw-copy" onclick="wmwssp.copy(this)" aria-label="Copy the protocol"'
            f"{'' if complete else ' disabled'}>Copy</button>{page.paragraph(hint, 'quiet')}"
            f'<div class="wmw-paragraph">{escape(paragraph)}</div>'
        )
