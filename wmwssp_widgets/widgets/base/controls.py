"""Labelled controls of one width, and a slider that also takes a typed value."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.study.inputs.control_names import advice
from wmwssp_widgets.study.inputs.notation import Notation
from wmwssp_widgets.widgets.base import page

LABEL = {"description_width": "120px"}
WIDTH = "382px"


def dropdown(label: str, options: Mapping[Any, str] | Iterable[str], **more: Any) -> w.Dropdown:
    """`options` maps each value to its words. None is a value like any other."""
    more.setdefault("layout", {"width": WIDTH, "max_width": "calc(100% - 4px)"})
    made = w.Dropdown(description=label, options=_pairs(options), style=LABEL, **more)

    def select_none(change: traitlets.Bunch) -> None:
        # ipywidgets takes the value None to mean that nothing is chosen, and shows a blank.
        values = [value for _, value in made.options]
        if made.index is None and None in values:
            made.index = values.index(None)

    made.observe(select_none, "index")
    select_none(traitlets.Bunch())
    return made.add_class("wmw-control")


def offer(
    control: w.Dropdown | w.ToggleButtons, options: Mapping[Any, str] | Iterable[str], value: Any
) -> None:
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
    """A field whose value changes on Enter, or on leaving it."""
    layout = {"width": width, "max_width": "calc(100% - 4px)", "flex": "0 0 auto"}
    made = w.Text(description=label, continuous_update=False, style=LABEL, layout=layout, **more)
    return made.add_class("wmw-control")


def checkbox(label: str, width: str = "auto") -> w.Checkbox:
    return w.Checkbox(description=label, indent=False, layout={"width": width})


def button(label: str, action: Callable[[], object], width: str = "auto", **more: Any) -> w.Button:
    made = w.Button(description=label, layout={"width": width, "flex": "0 0 auto"}, **more)
    made.on_click(lambda _: action())
    return made


def helped(control: w.Widget, words: str, lesson: int) -> w.VBox:
    """The control above a line of help. Hiding the control hides both."""
    box = page.column(control, w.HTML(page.help_line(words, lesson)), width=WIDTH, max_width="100%")
    box.add_class("wmw-field")
    traitlets.dlink((control.layout, "display"), (box.layout, "display"))
    return box


def stops(low: float, high: float, step: float) -> list[float]:
    """Evenly spaced values for a slider, with both ends."""
    return [round(low + k * step, 10) for k in range(round((high - low) / step) + 1)]


class Slider(w.VBox):
    """A number that is dragged through `stops`, or typed to any value that `check` accepts.

    Text that is not accepted stays in the field, with the reason below it and in `error`.
    `notation` says how the value is typed and shown, and `remark` puts a few words beside it.
    `takes_over` is offered each typed text first, and says whether it has dealt with it.
    """

    value = traitlets.Any()
    error = traitlets.Unicode()

    def __init__(
        self,
        label: str,
        values: Sequence[float],
        value: float,
        check: Callable[[Any], object] | None = None,
        remark: Callable[[float], str] | None = None,
        notation: Notation | None = None,
    ) -> None:
        layout = {"width": WIDTH, "max_width": "100%", "margin": "0 4px 0 0", "flex": "0 0 auto"}
        super().__init__(layout=layout)
        self.stops, self._remark, self._syncing = values, remark, False
        self.check, self.notation = check or self._within_stops, notation or Notation()
        self.takes_over: Callable[[str], bool] = lambda typed: False
        self.field = text(label, "216px" if notation else "192px")
        self.track = w.IntSlider(readout=False, layout={"flex": "1", "width": "0"})
        self._aside, self._message = w.HTML(layout={"width": "54px"}), w.HTML()
        line = [self.field, self.track]
        if remark:
            line.append(self._aside)
        self.children = w.HBox(line).add_class("wmw-slider"), self._message
        self.add_class("wmw-field")
        self.value = value
        self.field.observe(self._typed, "value")
        self.track.observe(self._dragged, "value")

    def reword(self, notation: Notation) -> None:
        """Show the value in another notation. Text that was refused is read again."""
        if notation != self.notation:
            self.notation = notation
            if self.error:
                self._typed()
            else:
                self._shown()

    def restock(self, values: Sequence[float]) -> None:
        """Replace the stops, and keep the value."""
        self.stops = values
        self._place()

    def take(self, value: float | str) -> None:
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
    def _checked(self, proposal: traitlets.Bunch) -> object:
        return self.check(proposal.value)

    @traitlets.observe("value")
    def _shown(self, change: object = None) -> None:
        self._place()
        self._syncing = True
        self.field.value = self.notation.write(self.value)
        self._syncing = False
        self._aside.value = escape(self._remark(self.value)) if self._remark else ""
        self._complain("")

    def _place(self) -> None:
        self._syncing = True
        self.track.max = len(self.stops) - 1
        position = self.notation.position(self.value)
        distances = [abs(stop - position) for stop in self.stops]
        self.track.value = distances.index(min(distances))
        self._syncing = False

    def _complain(self, message: str) -> None:
        self._message.value = page.paragraph(message, "error")
        page.show(self._message, message)
        self.error = message

    def _dragged(self, change: traitlets.Bunch) -> None:
        if not self._syncing:
            self.take(self.stops[change.new])

    def _typed(self, change: object = None) -> None:
        if self._syncing:
            return
        try:
            if not self.takes_over(self.field.value):
                self.take(self.notation.read(self.field.value))
        except InputError as error:
            self._complain(advice(error))
