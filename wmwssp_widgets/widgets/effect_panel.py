"""Step 2 of the planner: the effect that matters."""

from functools import partial
from typing import Any, TypeAlias

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.effects import EFFECTS, Effect
from wmwssp_widgets.compute.planning.components import variance_components
from wmwssp_widgets.study.sentences import effect_in_words
from wmwssp_widgets.study.study import EffectChoice
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.controls import Slider, dropdown
from wmwssp_widgets.widgets.panel import Panel, explain, read, write

Groups: TypeAlias = tuple[Distribution, Distribution | None]

KINDS = {kind: effect.title for kind, effect in EFFECTS.items()}
ROUNDINGS = {None: "None", "floor": "Down", "round": "To the nearest", "ceil": "Up"}


class EffectPanel(Panel):
    """Make a synthetic treatment group from `reference`, with controls scaled to it.

    Attributes:
        value: The treatment distribution, or None while a field is wrong.

    >>> wmw.EffectPanel(wmw.example("nasal_mucosa").reference).value.probabilities * 80
    array([48., 25.,  6.,  1.])
    """

    value = traitlets.Any(None, allow_none=True, read_only=True)

    def __init__(self, reference: Outcome) -> None:
        super().__init__()
        self.groups: Groups | None = None
        self._fitted: Distribution | None = None  # the reference that the controls are scaled to
        self._touched: set[str] = set()
        self._kind = dropdown("Effect", KINDS)
        self._sizes = {
            kind: Slider(
                e.size_name,
                [e.neutral],
                e.neutral,
                partial(e.check_size, e.size_name),
                shares=e.neutral == 1 or not e.changes_values,
            )
            for kind, e in EFFECTS.items()
        }
        self._options = {
            "rounding": dropdown("Rounding", ROUNDINGS),
            "steps": Slider("Categories", range(1, 6), 1, partial(checks.whole, "Categories")),
        }
        self._controls = {"kind": self._kind, **self._sizes, **self._options}
        self._words = w.HTML()
        self._inputs = page.row(*self._controls.values())
        self.children = self._inputs, self._words
        for name, control in self._controls.items():
            control.observe(partial(self._touch, name), "value")
        self._watch(*self._controls.values())
        self.fit((as_distribution("reference", reference), None))

    @property
    def choice(self) -> EffectChoice:
        """What the controls hold."""
        return EffectChoice(self._kind.value, read(self._sizes), **read(self._options))

    def restore(self, groups: Groups | None, choice: EffectChoice) -> None:
        """Show a saved choice. All of it counts as set by the user."""
        with self._batch():
            controls.offer(self._kind, KINDS, None)
            self._kind.value = choice.kind
            write(self._options, choice)
            for kind, slider in self._sizes.items():
                slider.take(choice.sizes.get(kind, slider.value))
            self._touched, self._fitted = set(self._controls), None
            self.fit(groups)

    def start_afresh(self, reference: Distribution, effect: Effect | None) -> None:
        """Fit the controls to new data, and forget what the user has set."""
        self._touched.clear()
        self.fit((reference, None), effect)

    def _touch(self, name: str, change: Any) -> None:
        if not self._batches:
            self._touched |= {name, "kind"}

    def fit(self, groups: Groups | None, effect: Effect | None = None) -> None:
        """Fit the controls to new data. What the user has set stays, unless `effect` is given."""
        with self._batch():
            self.groups = groups
            if groups is None or (groups[0] == self._fitted and effect is None):
                return
            reference = self._fitted = groups[0]
            for kind, slider in self._sizes.items():
                slider.restock(EFFECTS[kind].stops(reference.law))
                if kind not in self._touched:
                    slider.take(EFFECTS[kind].starting_size(reference.law))
            usual = "move" if reference.is_categorical else "shift"
            kind = self._kind.value if "kind" in self._touched else usual
            suitable = sorted(
                (k for k in EFFECTS if reference.allows(EFFECTS[k])),
                key=lambda k: EFFECTS[k].needs_categories and not reference.only_ordered,
            )
            controls.offer(self._kind, {k: KINDS[k] for k in suitable}, kind)
            if "rounding" not in self._touched:
                self._controls["rounding"].value = None
            if effect:
                self._touched -= {"kind", effect.kind, "rounding"}
                self._kind.value = effect.kind
                self._controls["rounding"].value = effect.options.get("rounding")
                self._sizes[effect.kind].take(effect.size)
                self._controls["steps"].take(int(effect.options.get("steps", 1)))

    def _refresh(self) -> None:
        kind = self._kind.value
        for name, slider in self._sizes.items():
            page.show(slider, name == kind)
        for name, control in self._options.items():
            page.show(control, name in self.choice.options)
        self._words.layout.min_height = "4.5em" if EFFECTS[kind].needs_categories else "3.2em"
        page.show(self._inputs, self.groups and self.groups[1] is None)
        treatment, words = None, page.paragraph("Complete the data first.", "quiet")
        try:
            if self.groups:
                reference, treatment = self.groups
                lead = "Both groups are given, so no effect is applied."
                if treatment is None:
                    self._require_valid_sliders()
                    treatment = reference.under(self.choice.effect)
                    lead = f"The treatment {self.choice.effect}."
                    if EFFECTS[kind].needs_categories and not reference.labels:
                        low, high = reference.values[[0, -1]]
                        lead += f" The scale is taken to end at {low:g} and {high:g}."
                p = variance_components(reference, treatment).relative_effect
                words = page.paragraph(f"{lead} Relative effect {effect_in_words(p)}.")
        except Exception as error:
            treatment, words = None, page.paragraph(explain(error), "error")
        self._words.value = words
        self.set_trait("value", treatment)
