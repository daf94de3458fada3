"""What the outcome is, which way is better, and whether there are zeros or deaths."""

from functools import partial

from wmwssp_widgets.study.inputs.arms import ZerosOrDeaths
from wmwssp_widgets.study.inputs.notation import Percentage
from wmwssp_widgets.study.inputs.study import SetAside, Study
from wmwssp_widgets.study.saving.field_checks import MASS_SHARE
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import Slider, dropdown, helped, stops
from wmwssp_widgets.widgets.base.panel import Panel, read, write

BETTER = {"": "Not stated", "higher": "Higher", "lower": "Lower"}
MASSES = {
    "": "None beside the data",
    "zeros": "Zeros, ranked lowest",
    "deaths": "Deaths, ranked worst",
}
ROLES = "reference", "treatment"


class OutcomePanel(Panel):
    """Takes and gives a study's outcome, `better` and `mass`. Its owner places the first two."""

    def __init__(self) -> None:
        super().__init__()
        self.name = controls.text("Outcome")
        self.better = dropdown("Better is", BETTER)
        shares = stops(0, 0.9, 0.01)
        self._mass = {
            "kind": dropdown("Zeros or deaths", MASSES),
            "reference": Slider("In reference", shares, 0.2, MASS_SHARE, notation=Percentage()),
            "treatment": Slider("In treatment", shares, 0.2, MASS_SHARE, notation=Percentage()),
        }
        self.children = (
            helped(self._mass["kind"], "The effect then acts on the others.", 13),
            helped(self._mass["reference"], "Their share of the reference group.", 13),
            helped(self._mass["treatment"], "Their share of the treatment group.", 13),
        )
        self._effect_is_sought, self._untouched, self._takes_zeros = False, set(ROLES), True
        self._zeros: dict[str, float] = {}
        for name, control in self._mass.items():
            control.observe(partial(self._touch, name), ["value", "error"])
        self._watch(self.name, self.better, *self._mass.values())
        self._changed()

    @property
    def mass(self) -> ZerosOrDeaths:
        untouched = tuple(sorted(self._untouched))
        return ZerosOrDeaths(**read(self._mass), untouched=untouched, takes_zeros=self._takes_zeros)

    @property
    def is_suggested(self) -> bool:
        """Whether a share on show comes neither from the user nor from the data."""
        used = ROLES[:1] if self._effect_is_sought else ROLES
        return bool(self.mass.kind and self._untouched.intersection(used) - self._zeros.keys())

    def confirm(self) -> None:
        """Take the suggested shares as the user's."""
        with self._batch():
            self._untouched = set()

    def restore(self, saved: Study | SetAside) -> None:
        """Show the outcome of a study."""
        with self._batch():
            self.name.value, self.better.value = saved.outcome, saved.better
            write(self._mass, saved.mass)
            self._untouched, self._takes_zeros = set(saved.mass.untouched), saved.mass.takes_zeros

    def follow(self, known_name: str, effect_is_sought: bool, zeros: dict[str, float]) -> None:
        """Suggest the name and the shares of `zeros` that the data have, by role."""
        self.name.placeholder = known_name or "Such as: pain score at day 7"
        if (effect_is_sought, zeros) != (self._effect_is_sought, self._zeros):
            with self._batch():
                self._effect_is_sought, self._zeros = effect_is_sought, zeros

    def _touch(self, name: str, change: object) -> None:
        if not self._batches:
            self._untouched.discard(name)
            self._takes_zeros |= name == "kind"

    def _refresh(self) -> None:
        kind, share = self.mass.kind, ZerosOrDeaths.reference
        for role in ROLES:  # the treatment starts with the reference's share
            slider = self._mass[role]
            if role in self._untouched and not slider.error:
                slider.take(self._zeros.get(role, share))
            share = slider.value
        page.show(self._mass["reference"], kind)
        page.show(self._mass["treatment"], kind and not self._effect_is_sought)
