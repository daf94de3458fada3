"""Step 3 of the planner: the design."""

from functools import partial
from typing import Any

import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import percent
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.study.question import Design
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.controls import Slider, dropdown, stops
from wmwssp_widgets.widgets.panel import Panel, read, write

SOLVE = {
    "size": "The sample size",
    "power": "The power",
    "effect": "The smallest detectable effect",
}
SIDES = {
    "two-sided": "Two-sided",
    "increase": "One-sided: treatment raises values",
    "decrease": "One-sided: treatment lowers values",
}
POOLS = {
    "equal": "Equally, as in the paper",
    "allocation": "By allocation, as the test does",
    "lengths": "By pilot sizes, as R does",
}
SIZES = [*range(2, 100), *range(100, 300, 5), *range(300, 1000, 25), *range(1000, 3001, 100)]


def ratio(t: float) -> str:
    return f"{t / (1 - t):.3g} : 1" if t > 0.5 else f"1 : {(1 - t) / t:.3g}"


def alpha_slider() -> Slider:
    levels = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.2]
    return Slider("Level α", levels, 0.05, partial(checks.share, "alpha", top=0.5), percent)


def power_slider() -> Slider:
    return Slider("Power", stops(0.5, 0.99, 0.01), 0.8, partial(checks.share, "power"), percent)


def allocation_slider() -> Slider:
    shares = sorted([*stops(0.1, 0.9, 0.05), 1 / 3, 2 / 3])
    return Slider("Reference share", shares, 0.5, partial(checks.share, "allocation"), ratio)


class DesignPanel(Panel):
    """Choose what to solve for, the error rates, the allocation and the test.

    Attributes:
        value: A `Design`, or None while a field is wrong.
        alpha, power, allocation: Traits that are bound to the controls.

    >>> panel = wmw.DesignPanel()
    >>> panel.allocation = "optimal"
    >>> panel.value.allocation
    'optimal'
    """

    value = traitlets.Any(None, allow_none=True, read_only=True)
    alpha, power, allocation = traitlets.Any(0.05), traitlets.Any(0.8), traitlets.Any(0.5)

    def __init__(self) -> None:
        super().__init__()
        self._share, self._optimal = (
            allocation_slider(),
            controls.checkbox("Optimal allocation", "180px"),
        )
        runs = partial(checks.whole, "n_sim", least=100, most=10**7)
        c = self._controls = {
            "solve": dropdown("Solve for", SOLVE),
            "alternative": dropdown("Sides", SIDES),
            "alpha": alpha_slider(),
            "power": power_slider(),
            "n1": Slider("Reference n", SIZES, 30, partial(checks.whole, "n1")),
            "n2": Slider("Treatment n", SIZES, 30, partial(checks.whole, "n2")),
            "dropout": Slider("Drop-out", stops(0, 0.5, 0.01), 0.0, checks.dropout, percent),
            "verified": controls.checkbox("Verified design"),
            "test": dropdown("Test", {name: test.title for name, test in TESTS.items()}),
            "method": dropdown("Formula", {name: kind.authors for name, kind in FORMULAS.items()}),
            "pool": dropdown("Pool the groups", POOLS),
            "n_sim": Slider("Simulated trials", [10**3, 10**4, 10**5, 10**6], 10**4, runs),
            "seed": Slider("Seed", range(100), 1, partial(checks.whole, "rng", least=0)),
        }
        c["verified"].tooltip = "Search for the smallest design whose real power reaches the target"
        self._ticks = page.row(self._optimal, c["verified"], margin="0 0 0 20px")
        self.children = (
            page.row(c["solve"], c["alternative"], c["alpha"], c["power"]),
            page.row(self._share, self._ticks, c["n1"], c["n2"]),
            page.row(c["dropout"], c["test"]),
            page.folded("Rare options", page.row(c["method"], c["pool"], c["n_sim"], c["seed"])),
        )
        self._watch(self._share, self._optimal, *c.values())
        self._changed()

    @property
    def state(self) -> Design:
        allocation: Any = "optimal" if self._optimal.value else self._share.value
        return Design(allocation=allocation, **read(self._controls))

    @state.setter
    def state(self, design: Design) -> None:
        with self._batch():
            write(self._controls, design)
            self._allocate(design.allocation)

    def verify(self) -> None:
        """Ask for the verified design."""
        self._controls["verified"].value = True

    def _allocate(self, allocation: float | str) -> None:
        self._optimal.value = allocation == "optimal"
        if allocation != "optimal":
            self._share.take(float(allocation))

    @traitlets.validate("alpha", "power", "allocation")
    def _checked(self, proposal: Any) -> Any:
        return self.check(proposal.trait.name, proposal.value)

    def check(self, name: str, value: object) -> object:
        """The value, if the trait of this name can take it."""
        if name == "allocation":
            return checks.allocation(value) or "optimal"
        return self._controls[name].check(value)

    @traitlets.observe("alpha", "power", "allocation")
    def _assigned(self, change: Any) -> None:
        if change.new != getattr(self.state, change.name):
            with self._batch():
                if change.name == "allocation":
                    self._allocate(change.new)
                else:
                    self._controls[change.name].take(change.new)

    def _refresh(self) -> None:
        design, c = self.state, self._controls
        page.show([self._share, self._ticks, c["method"], c["pool"]], design.solve == "size")
        page.show([c["n1"], c["n2"]], design.solve != "size")
        self._share.enable(not self._optimal.value)
        c["method"].disabled = design.verified
        c["pool"].disabled = design.verified or design.method != "happ"
        try:
            self._require_valid_sliders()
            self.set_trait("value", design)
        except InputError:
            self.set_trait("value", None)
        self.alpha, self.power, self.allocation = design.alpha, design.power, design.allocation
