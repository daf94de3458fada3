"""The margin of non-inferiority, with the probability that follows from it."""

from functools import partial

import ipywidgets as w

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.study.inputs.control_names import advice
from wmwssp_widgets.study.inputs.effect_notation import Better
from wmwssp_widgets.study.inputs.margin import MARGINS, Margin, MarginNotation
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import Slider, dropdown, helped
from wmwssp_widgets.widgets.base.panel import Panel


class MarginPanel(Panel):
    """Takes and gives a `Margin`, as `state`. `p0` is the last valid relative effect."""

    def __init__(self) -> None:
        super().__init__()
        self.p0, self._problem = 0.4, ""
        self._reference: Distribution | None = None
        self._better: Better = ""
        self._no_data = False
        self._entered: set[str] = set()  # the kinds whose size is the user's, and "kind" itself
        self._kind = dropdown("Margin as", MARGINS, value="probability")
        self._sizes = {}
        for kind in MARGINS:
            way = MarginNotation(kind)
            self._sizes[kind] = Slider(
                "Margin", way.stops(None), way.stops(None)[3], way.check, notation=way
            )
        self._words = w.HTML()
        self.children = (
            helped(self._kind, "How much worse the treatment may be.", 12),
            *self._sizes.values(),
            self._words,
        )
        for name, control in {"kind": self._kind, **self._sizes}.items():
            control.observe(partial(self._enter, name), ["value", "error"])
        self._watch(self._kind, *self._sizes.values())
        self._changed()

    @property
    def state(self) -> Margin:
        sizes = {
            kind: slider.value for kind, slider in self._sizes.items() if kind in self._entered
        }
        return Margin(self._kind.value, sizes)

    @state.setter
    def state(self, margin: Margin) -> None:
        with self._batch():
            controls.offer(self._kind, MARGINS, margin.kind)
            self._entered = {*margin.sizes, *(["kind"] if margin.sizes else [])}
            for kind, size in margin.sizes.items():
                self._sizes[kind].take(size)

    @property
    def words(self) -> str:
        """The margin as it was stated."""
        kind = self._kind.value
        return MarginNotation(kind, self._better).words(self._sizes[kind].value)

    @property
    def refused_field(self) -> str:
        return "Margin" if self._problem else super().refused_field

    def confirm(self) -> None:
        """Take the suggested margin as the user's."""
        with self._batch():
            self._entered |= {"kind", self._kind.value}

    def follow(self, reference: Distribution | None, better: Better, no_data: bool) -> None:
        """Fit the ways and their sizes to the data."""
        if (reference, better, no_data) != (self._reference, self._better, self._no_data):
            with self._batch():
                self._reference, self._better, self._no_data = reference, better, no_data

    def _enter(self, name: str, change: object) -> None:
        if not self._batches:
            self._entered |= {name, "kind"}

    def _refresh(self) -> None:
        reference = self._reference
        ways = {kind: MarginNotation(kind, self._better) for kind in MARGINS}
        if self._no_data:  # the outcome then has no units
            del ways["shift"], ways["scale"]
        usual = "probability" if self._no_data or reference is None else "odds_ratio"
        chosen = self._kind.value if "kind" in self._entered else usual
        # While the data are incomplete, the user's choice waits for them.
        suited = [
            k for k, way in ways.items() if way.suits(reference) or (k == chosen and not reference)
        ]
        controls.offer(self._kind, {kind: MARGINS[kind][0] for kind in suited}, chosen)
        page.show(self._kind, len(suited) > 1)
        kind = self._kind.value
        for name, slider in self._sizes.items():
            page.show(slider, name == kind)
        slider, stops = self._sizes[kind], ways[kind].stops(reference)
        slider.reword(ways[kind])
        slider.restock(stops)
        if kind not in self._entered and not slider.error:
            slider.take(stops[min(3, len(stops) - 1)])
        self._problem, self._words.value = "", ""
        if not ways[kind].suits(reference):
            return
        try:
            self.p0 = ways[kind].p0(slider.value, reference)
        except InputError as error:
            self._problem = advice(error)
            self._words.value = page.paragraph(self._problem, "error")
        else:
            chance = 1 - self.p0 if self._better == "lower" else self.p0
            words = f"The trial must show a probability above {chance:.4f} of a better outcome."
            words += f" For a higher value, that is p0 = {self.p0:.6g}."
            self._words.value = page.paragraph(words, "quiet")
