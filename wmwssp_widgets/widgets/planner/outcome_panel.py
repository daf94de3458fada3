"""What the outcome is, which way is better, and whether there are zeros or deaths."""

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


class OutcomePanel(Panel):
    """Takes and gives a study's outcome, `better` and `mass`. Its owner places `name`."""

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
            helped(self.better, "Effects are then stated as better or worse.", 1),
            helped(self._mass["kind"], "The data above then describe the others.", 13),
            helped(self._mass["reference"], "Their share of the reference group.", 13),
            helped(self._mass["treatment"], "Their share of the treatment group.", 13),
        )
        self._effect_is_sought = False
        self._watch(self.name, self.better, *self._mass.values())
        self._changed()

    @property
    def mass(self) -> ZerosOrDeaths:
        return ZerosOrDeaths(**read(self._mass))

    def restore(self, saved: Study | SetAside) -> None:
        """Show the outcome of a study."""
        with self._batch():
            self.name.value, self.better.value = saved.outcome, saved.better
            write(self._mass, saved.mass)

    def follow(self, known_name: str, effect_is_sought: bool) -> None:
        """Suggest the name that the data have. A sought effect leaves the mass as it is."""
        self.name.placeholder = known_name or "Such as: pain score at day 7"
        if effect_is_sought != self._effect_is_sought:
            with self._batch():
                self._effect_is_sought = effect_is_sought

    def _refresh(self) -> None:
        kind = self.mass.kind
        page.show(self._mass["reference"], kind)
        page.show(self._mass["treatment"], kind and not self._effect_is_sought)
