"""The effect that matters."""

from dataclasses import dataclass
from functools import partial

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.outcomes.distribution import Distribution, Outcome, as_distribution
from wmwssp_widgets.compute.outcomes.effects import EFFECTS, Effect
from wmwssp_widgets.compute.outcomes.laws import is_whole
from wmwssp_widgets.study.documents import headline
from wmwssp_widgets.study.inputs.arms import Arms, EffectChoice
from wmwssp_widgets.study.inputs.control_names import explain
from wmwssp_widgets.study.inputs.effect_notation import (
    Better,
    Statement,
    names_percentage,
    statement,
    ways_to_state,
)
from wmwssp_widgets.study.saving.field_checks import STEPS
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import Slider, dropdown, helped
from wmwssp_widgets.widgets.base.panel import Panel, read, write

ROUNDINGS = {
    None: "None",
    "unbiased": "Unbiased: keeps the mean",
    "floor": "Down",
    "round": "To the nearest",
    "ceil": "Up",
}


@dataclass(frozen=True)
class Setting:
    """What an effect's controls depend on.

    Attributes:
        reference, treatment: The groups that were entered; None while they are not.
        no_data: Whether the reference only stands in for data.
        sought: Whether the effect's size is to be found, so that only its direction is asked.
        beside_mass: Whether the groups leave out zeros or deaths.
    """

    reference: Distribution | None
    treatment: Distribution | None = None
    better: Better = ""
    no_data: bool = False
    sought: bool = False
    beside_mass: bool = False


def _suggestion(way: Statement, reference: Distribution) -> float:
    """A moderate size toward better outcomes."""
    size = way.start(reference)
    return way.mirrored(size) if way.in_own_units and way.better == "lower" else size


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
        self._setting = Setting(None)
        self._fitted: Distribution | None = None  # the reference that the sliders are scaled to
        self._touched: set[str] = set()
        self._kind = dropdown("Effect", ways_to_state())
        self._sizes = {
            kind: Slider(way.label, [way.neutral], way.neutral, way.check, notation=way)
            for kind, way in self._ways.items()
        }
        self._options = {
            "rounding": dropdown("Rounding", ROUNDINGS),
            "steps": Slider("Categories", range(1, 6), 1, STEPS),
            "model": dropdown("Modelled as", EFFECTS, value=EffectChoice.model),
        }
        self._controls = {"kind": self._kind, **self._sizes, **self._options}
        self._direction = dropdown("Direction", {True: "Higher", False: "Lower"})
        self._help, self._words = w.HTML(), w.HTML()
        self._inputs = page.column(
            helped(self._kind, "How you think of what the treatment does.", 3),
            *self._sizes.values(),
            self._help,
            helped(self._direction, "The way in which to look for the effect.", 10),
            helped(self._options["rounding"], "Counts must stay whole numbers.", 3),
            helped(self._options["steps"], "How far each of those subjects moves.", 3),
            helped(self._options["model"], "The kind of change that gives this chance.", 13),
        )
        self.children = self._inputs, self._words
        for name, control in self._controls.items():
            control.observe(partial(self._touch, name), "value")
        for kind in ("shift", "scale"):
            self._sizes[kind].takes_over = self._take_percentage
        self._direction.observe(self._turn, "value")
        self._watch(*self._controls.values())
        self.follow(Setting(as_distribution("reference", reference)))

    @property
    def choice(self) -> EffectChoice:
        """What the controls hold."""
        untouched = tuple(name for name in self._controls if name not in self._touched)
        sizes, options = read(self._sizes), read(self._options)
        return EffectChoice(self._kind.value, sizes, **options, untouched=untouched)

    def follow(self, setting: Setting) -> None:
        """Fit the controls to the data. What the user has set stays."""
        if setting != self._setting:
            with self._batch():
                before, self._setting = self._setting.better, setting
                for kind in self._touched & self._sizes.keys():
                    slider = self._sizes[kind]
                    slider.value = self._ways[kind].carried_over(slider.value, before)
                if setting.better != before and (reference := self._fitted):
                    for kind in self._sizes.keys() - self._touched:
                        if self._sizes[kind].value == _suggestion(
                            statement(kind, before), reference
                        ):
                            self._sizes[kind].take(_suggestion(self._ways[kind], reference))
                self._fit()

    def restore(self, setting: Setting, choice: EffectChoice) -> None:
        """Show an earlier choice."""
        with self._batch():
            controls.offer(self._kind, ways_to_state(), choice.kind)
            controls.offer(self._options["model"], EFFECTS, choice.model)
            write(self._options, choice)
            for kind, size in choice.sizes.items():
                self._sizes[kind].take(size)
            self._setting, self._fitted = setting, None
            self._touched = {"kind", *self._options, *choice.sizes}
            self._fit()
            self._touched -= set(choice.untouched)

    def confirm(self) -> None:
        """Take the suggested effect as the user's."""
        with self._batch():
            self._touched |= {"kind", self._kind.value}

    def do_nothing(self) -> None:
        """State that the treatment has no effect, in whichever way it is put."""
        with self._batch():
            for kind, way in self._ways.items():
                self._sizes[kind].take(way.neutral)
            self._touched |= set(self._sizes)

    def start_afresh(self, reference: Distribution, effect: Effect | None) -> None:
        """Fit the controls to new data and their effect, and forget what the user has set."""
        self.suggest(Setting(reference), effect)

    def suggest(self, setting: Setting, effect: Effect | None) -> None:
        """`start_afresh`, in a planner."""
        with self._batch():
            self._setting, self._fitted, self._touched = setting, None, set()
            self._fit()
            if effect:
                self._kind.value = effect.kind
                self._sizes[effect.kind].take(self._ways[effect.kind].turned(effect.size))
                for name, value in effect.options.items():
                    self._options[name].value = value

    @property
    def _ways(self) -> dict[str, Statement]:
        return {kind: statement(kind, self._setting.better) for kind in ways_to_state()}

    def _touch(self, name: str, change: traitlets.Bunch) -> None:
        if not self._batches:
            self._touched |= {name, "kind"}

    def _fit(self) -> None:
        """Offer what suits the data, and start whatever the user has not set at a moderate size."""
        ways, reference = self._ways, self._setting.reference
        for kind, slider in self._sizes.items():
            slider.reword(ways[kind])
        if reference is None:
            return
        titles = {kind: way.title for kind, way in ways.items() if way.suits(reference)}
        models = {kind: title for kind, title in titles.items() if kind in EFFECTS}
        controls.offer(self._options["model"], models, self._options["model"].value)
        if self._setting.no_data:
            titles = {kind: title for kind, title in titles.items() if kind not in EFFECTS}
        chosen = self._kind.value
        if reference != self._fitted:
            self._fitted = reference
            self._restock(reference)
            if "kind" not in self._touched:
                chosen = "move" if reference.is_categorical else "shift"
        controls.offer(self._kind, titles, chosen)

    def _restock(self, reference: Distribution) -> None:
        for kind, way in self._ways.items():
            self._sizes[kind].restock(way.stops(reference))
            if kind not in self._touched:
                self._sizes[kind].take(_suggestion(way, reference))
        for name, control in self._options.items():
            if name not in self._touched:
                write({name: control}, EffectChoice())

    def _take_percentage(self, text: str) -> bool:
        """Take "20 % lower" as a factor, also in the field for a shift. Counts then stay counts."""
        reference = self._setting.reference
        if reference is None or not names_percentage(text, self._setting.better):
            return False
        factor = self._ways["scale"].read(text)
        with self._batch():
            self._kind.value = "scale"
            self._sizes["scale"].take(factor)
            self._sizes["shift"].take(self._sizes["shift"].value)
            rounding = self._options["rounding"]
            if "rounding" not in self._touched and not rounding.value and is_whole(reference.law):
                rounding.value = "unbiased"
            self._touched |= {"kind", "scale"}
        return True

    def _turn(self, change: traitlets.Bunch) -> None:
        """The direction of a sought effect is kept as that of the hidden size."""
        if not self._batches and self._setting.reference:
            way, slider = self._ways[self._kind.value], self._sizes[self._kind.value]
            if slider.value == way.neutral:
                slider.take(way.mirrored(way.start(self._setting.reference)))
            else:
                slider.take(way.mirrored(slider.value))

    def _refresh(self) -> None:
        setting, choice = self._setting, self.choice
        way = self._ways[choice.kind]
        for kind, slider in self._sizes.items():
            page.show(slider, kind == choice.kind and not setting.sought)
        for name, control in self._options.items():
            page.show(control, name in choice.options and not setting.no_data)
        self._help.value = "" if setting.sought else page.help_line(way.help, way.lesson)
        page.show(self._direction, setting.sought)
        words = (
            ("Better", "Worse") if setting.better and not way.in_own_units else ("Higher", "Lower")
        )
        controls.offer(
            self._direction, {True: words[0], False: words[1]}, choice.size >= way.neutral
        )
        page.show(self._inputs, setting.reference and not setting.treatment)
        try:
            treatment, text = self._in_words(choice)
            self._words.value = page.paragraph(text, "quiet")
        except Exception as error:
            treatment, self._words.value = None, page.paragraph(explain(error), "error")
        self.set_trait("value", treatment)

    def _in_words(self, choice: EffectChoice) -> tuple[Distribution | None, str]:
        """The treatment group if there is one, and what the panel says of it."""
        setting = self._setting
        if setting.reference is None:
            return None, "Complete the data first."
        if self.refused_field or (setting.sought and not setting.treatment):
            return None, ""
        arms = Arms(
            setting.reference, setting.treatment or choice, setting.better, no_data=setting.no_data
        )
        lead = "Both groups are given, so no effect is applied."
        if arms.effect:
            lead = f"The treatment {headline.effect_in_words(arms, arms.effect)}."
        p = arms.relative_effect
        among = "Zeros or deaths aside," if setting.beside_mass else "Then"
        return arms.treatment, f"{lead} {among} {headline.chance_in_words(p, setting.better)}."
