"""Labelled controls of one width, and a slider that also takes a typed value."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.values import parse_number
from wmwssp_widgets.widgets import page

LABEL = {"description_width": "120px"}
WIDTH = "382px"


def dropdown(label: str, options: Mapping[Any, str] | Iterable[str], **more: Any) -> w.Dropdown:
    """`options` maps each value to its words."""
    more.setdefault("layout", {"width": WIDTH})
    return w.Dropdown(description=label, options=_pairs(options), style=LABEL, **more)


def offer(control: w.Dropdown, options: Mapping[Any, str] | Iterable[str], value: Any) -> None:
    """Replace a dropdown's options, and choose `value` if it is among them."""
    pairs = _pairs(options)
    if pairs != tuple(control.options):
        control.options = pairs
    values = [option for _, option in pairs]
    control.index = values.index(value) if value in values else 0 if values else None


def _pairs(options: Mapping[Any, str] | Iterable[str]) -> tuple[tuple[str, Any], ...]:
    if isinstance(options, Mapping):
        return tuple((words, value) for value, words in options.items())
    return tuple((name, name) for name in options)


def text(label: str, width: str = WIDTH, **more: Any) -> w.Text:
    layout = {"width": width, "flex": "0 0 auto"}
    return w.Text(description=label, continuous_update=False, style=LABEL, layout=layout, **more)


def checkbox(label: str, width: str = "auto") -> w.Checkbox:
    return w.Checkbox(description=label, indent=False, layout={"width": width})


def button(label: str, action: Callable[[], object], width: str = "auto", **more: Any) -> w.Button:
    made = w.Button(description=label, layout={"width": width, "flex": "0 0 auto"}, **more)
    made.on_click(lambda _: action())
    return made


def helped(control: w.Widget, words: str, lesson: int) -> w.VBox:
    """The control above a line of help. Hiding the control hides both."""
    box = page.column(control, w.HTML(page.paragraph(words, "quiet")))
    traitlets.dlink((control.layout, "display"), (box.layout, "display"))
    return box


def stops(low: float, high: float, step: float) -> list[float]:
    return [round(low + k * step, 10) for k in range(round((high - low) / step) + 1)]


class Slider(w.VBox):
    """A number that is dragged through `stops`, or typed to any value that `check` accepts.

    Text that is not accepted stays in the field, with the reason below it and in `error`.
    With `shares`, a typed "5 %" means 0.05.
    """

    value = traitlets.Any()
    error = traitlets.Unicode()

    def __init__(
        self,
        label: str,
        values: Sequence[float],
        value: float,
        check: Callable[[float], float] | None = None,
        remark: Callable[[float], str] | None = None,
        shares: bool = True,
    ) -> None:
        super().__init__(layout={"width": WIDTH, "margin": "0 4px 0 0", "flex": "0 0 auto"})
        self.stops, self._remark, self._syncing = values, remark, False
        self._shares = shares
        self.check = check or self._within_stops
        self.field = text(label, "192px")
        self.track = w.IntSlider(readout=False, tooltip=label, layout={"flex": "1", "width": "0"})
        self._aside, self._message = w.HTML(layout={"width": "54px"}), w.HTML()
        line = [self.field, self.track, *[self._aside] * (remark is not None)]
        self.children = w.HBox(line), self._message
        self.value = value
        self.field.observe(self._typed, "value")
        self.track.observe(self._dragged, "value")

    def restock(self, values: Sequence[float]) -> None:
        self.stops = values
        self._place()

    def enable(self, enabled: bool) -> None:
        self.field.disabled = self.track.disabled = not enabled

    def take(self, value: float) -> None:
        """Set the value, and drop text that was refused."""
        if value == self.value:
            self._shown()  # no change will come to do it
        self.value = value

    def _within_stops(self, value: float) -> float:
        low, high = self.stops[0], self.stops[-1]
        if not low <= value <= high:
            raise InputError(f"Type a number from {low:g} to {high:g}.")
        whole = all(isinstance(stop, int) for stop in self.stops)
        return checks.whole("value", value, least=int(low), most=int(high)) if whole else value

    @traitlets.validate("value")
    def _checked(self, proposal: Any) -> float:
        return self.check(proposal.value)

    @traitlets.observe("value")
    def _shown(self, change: Any = None) -> None:
        self._place()
        self._syncing = True
        self.field.value = f"{self.value:.12g}"
        self._syncing = False
        self._aside.value = escape(self._remark(self.value)) if self._remark else ""
        self._complain("")

    def _place(self) -> None:
        self._syncing = True
        self.track.max = len(self.stops) - 1
        self.track.value = min(
            range(len(self.stops)), key=lambda i: abs(self.stops[i] - self.value)
        )
        self._syncing = False

    def _complain(self, message: str) -> None:
        self._message.value = page.paragraph(message, "error")
        page.show(self._message, message)
        self.error = message

    def _dragged(self, change: Any) -> None:
        if not self._syncing:
            self.take(self.stops[change.new])

    def _typed(self, change: Any) -> None:
        if self._syncing:
            return
        try:
            # A typed "0,025" has a decimal comma; "10,000" is refused as ambiguous.
            number = parse_number(change.new)
            if "%" in change.new and not self._shares:
                raise InputError("Type it in the outcome's own units, without a percent sign.")
            self.take(float(f"{number / 100:.12g}") if "%" in change.new else number)
        except InputError as error:
            self._complain(str(error))
