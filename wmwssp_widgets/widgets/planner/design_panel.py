"""The design: what to solve for, the error rates, the allocation and the test."""

from dataclasses import replace
from typing import Any

import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import percent
from wmwssp_widgets.compute.common.group_sizes import allocation_named
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.compute.trials.software import SOFTWARE
from wmwssp_widgets.study.documents.headline import share_as_ratio
from wmwssp_widgets.study.inputs.design import Design, settings_that_count
from wmwssp_widgets.study.inputs.effect_notation import Better
from wmwssp_widgets.study.inputs.margin import Margin
from wmwssp_widgets.study.inputs.notation import Percentage, Ratio, Share, tidy
from wmwssp_widgets.study.saving.field_checks import DESIGN
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import Slider, dropdown, helped, stops
from wmwssp_widgets.widgets.base.panel import Panel, read, write
from wmwssp_widgets.widgets.planner.margin_panel import MarginPanel

SOLVE = {"size": "The sample size", "power": "The power", "effect": "The smallest effect"}
ALLOCATIONS = {
    0.5: "1 : 1, equal groups",
    "1:2": "1 : 2, two treated per control",
    "1:3": "1 : 3, three treated per control",
    "2:3": "2 : 3, three treated per two",
    "2:1": "2 : 1, two controls per treated",
    "optimal": "Optimal: the fewest subjects",
    "other": "Another ratio or share",
}
ASSURANCES = {None: "The pilot as the truth", 0.8: "Being 80 % sure", 0.9: "Being 90 % sure"}
POOLS = {
    "equal": "Equally, as in the paper",
    "allocation": "By allocation, as the test does",
    "lengths": "By pilot sizes, as R does",
}
SIZES = [*range(2, 100), *range(100, 300, 5), *range(300, 1000, 25), *range(1000, 3001, 100)]
SHARES = sorted([*stops(0.1, 0.9, 0.05), 1 / 3, 2 / 3])
SIZE_FROM = {
    "checked": "The formula, checked",
    "formula": "The formula",
    "search": "Real power (a search)",
}
# For each control, in the order of the page: its line of help, and its lesson.
HELP = {
    "n1": ("Reference subjects who give an outcome.", 7),
    "n2": ("Treated subjects who give an outcome.", 7),
    "power": ("The chance of finding the effect if it is real.", 5),
    "assurance": ("A pilot may flatter; being sure allows for that.", 11),
    "allocation": ("Reference : treatment. A ratio is kept exactly.", 6),
    "ratio": ("Such as 3:4, or the reference group's share.", 6),
    "dropout": ("The share enrolled who will give no outcome.", 10),
}
TEST_HELP = {
    "solve": ("One of size, power and effect; you give two.", 10),
    "software": ("Packages differ in the test that they run.", 12),
    "test": ("The test whose real power is found.", 12),
    "alpha": ("Risk of a false alarm; often 0.025 one-sided.", 5),
    "hypothesis": ("What a significant result is to show.", 12),
}
RARE_HELP = {
    "size_from": ("Checked, a size that falls short is raised.", 9),
    "method": ("Whose approximation gives the size.", 8),
    "pool": ("How the variance under no difference is found.", 9),
    "n_sim": ("More trials give a more precise real power.", 7),
    "seed": ("The same seed repeats a simulation.", 7),
}


def alpha_slider() -> Slider:
    levels = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.2]
    return Slider("Level α", levels, 0.05, DESIGN["alpha"], notation=Share())


def power_slider() -> Slider:
    return Slider("Power", stops(0.5, 0.99, 0.01), 0.8, DESIGN["power"], notation=Percentage())


def allocation_slider() -> Slider:
    """The paper's t, for the explorers."""
    return Slider(
        "Reference share", SHARES, 0.5, lambda t: checks.share("allocation", t), share_as_ratio
    )


def checked_trait(name: str, value: object) -> object:
    """The value, if the trait `alpha`, `power` or `allocation` can take it."""
    if name == "allocation" and isinstance(value, str):
        allocation_named(value)
        return value
    checked = DESIGN[name](value)
    return checks.number(name, value) if name == "allocation" else checked


def _hypotheses(better: Better) -> dict[str, str]:
    """The options of "Hypothesis", in terms of better and worse once those are known."""
    ways = {"increase": "higher", "decrease": "lower"}
    if better:
        ways = {key: "better" if way == better else "worse" for key, way in ways.items()}
    one_sided = {key: f"One-sided: treatment is {way}" for key, way in ways.items()}
    return {"two-sided": "Two-sided", **one_sided, "margin": "Non-inferiority, or a margin"}


class DesignPanel(Panel):
    """Choose what to solve for, the error rates, the allocation and the test.

    On its own, it takes higher values as the better ones for a margin.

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
        self._better: Better = ""
        self._has_pilot = True
        software: dict[str | None, str] = {None: "Not decided: choose a test"}
        software |= {key: package.title for key, package in SOFTWARE.items()}
        # These hold the field of `Design` that has their name.
        self._fields = {
            "solve": dropdown("Solve for", SOLVE),
            "n1": Slider("Reference n", SIZES, 30, DESIGN["n1"]),
            "n2": Slider("Treatment n", SIZES, 30, DESIGN["n2"]),
            "power": power_slider(),
            "alpha": alpha_slider(),
            "dropout": Slider(
                "Drop-out", stops(0, 0.5, 0.01), 0.0, DESIGN["dropout"], notation=Percentage()
            ),
            "assurance": dropdown("Plan for", ASSURANCES),
            "software": dropdown("Analysed with", software),
            "test": dropdown("Test", {name: test.title for name, test in TESTS.items()}),
            "method": dropdown("Formula", {name: kind.authors for name, kind in FORMULAS.items()}),
            "pool": dropdown("Pool the groups", POOLS),
            "n_sim": Slider(
                "Simulated trials", [10**k for k in range(3, 7)], 10**4, DESIGN["n_sim"]
            ),
            "seed": Slider("Seed", range(100), 1, DESIGN["seed"]),
        }
        self.margin, self._usual_alpha = MarginPanel(), 0.05
        self._controls = self._fields | {
            "hypothesis": dropdown("Hypothesis", _hypotheses("")),
            "size_from": dropdown("Size from", SIZE_FROM),
            "allocation": dropdown("Allocation", ALLOCATIONS),
            "ratio": Slider(
                "Ratio or share",
                SHARES,
                0.5,
                lambda value: checked_trait("allocation", value),
                notation=Ratio(),
            ),
        }
        usual, test, rare = (
            [helped(self._controls[name], *help_line) for name, help_line in table.items()]
            for table in (HELP, TEST_HELP, RARE_HELP)
        )
        self._test_fold = page.folded("Test, level and what to solve for", *test, self.margin)
        self.children = *usual, self._test_fold, page.folded("Rare options", *rare)
        self._controls["hypothesis"].observe(self._choose_level, "value")
        self._watch(*self._controls.values(), self.margin)
        self._changed()

    @property
    def state(self) -> Design:
        """What the controls hold. A field with refused text gives its last valid value."""
        held = read(self._controls)
        allocation = held["ratio"] if held["allocation"] == "other" else held["allocation"]
        verified, checked = held["size_from"] == "search", held["size_from"] != "formula"
        design = Design(
            allocation=allocation, verified=verified, checked=checked, **read(self._fields)
        )
        if held["hypothesis"] != "margin":
            return replace(design, alternative=held["hypothesis"])
        alternative = "decrease" if self._better == "lower" else "increase"
        return replace(design, alternative=alternative, p0=self.margin.p0)

    @state.setter
    def state(self, design: Design) -> None:
        with self._batch():
            assurances = dict(ASSURANCES)
            if design.assurance:
                assurances[design.assurance] = f"Being {percent(design.assurance)} sure"
            controls.offer(self._fields["assurance"], assurances, None)
            write(self._fields, design)
            self._allocate(design.allocation)
            unverified = "checked" if design.checked else "formula"
            self._controls["size_from"].value = "search" if design.verified else unverified
            if design.p0 == 0.5:
                self._controls["hypothesis"].value = design.alternative
            else:
                self._controls["hypothesis"].value = "margin"
                if design.p0 != self.margin.p0:
                    chance = design.p0 if design.alternative == "increase" else tidy(1 - design.p0)
                    self.margin.state = Margin("probability", {"probability": chance})
            if design.p0 != 0.5 or design.solve != "size":
                self._test_fold.selected_index = 0

    @property
    def refused_field(self) -> str:
        return super().refused_field or (self.margin.refused_field if self.has_margin else "")

    @property
    def has_margin(self) -> bool:
        """Whether the hypothesis is one of non-inferiority, or has another margin."""
        return bool(self._controls["hypothesis"].value == "margin")

    def _choose_level(self, change: traitlets.Bunch) -> None:
        """A margin's test is one-sided, where 0.025 is usual. Leaving it brings back the level."""
        alpha = self._fields["alpha"]
        if not self._batches and "margin" in (change.old, change.new):
            with self._batch():
                if self.has_margin:
                    self._usual_alpha = alpha.value
                    alpha.take(min(alpha.value, 0.025))
                elif alpha.value == 0.025:
                    alpha.take(self._usual_alpha)

    def adjust(self, changes: dict[str, Any]) -> None:
        """Change some fields of the design."""
        self.state = replace(self.state, **changes)

    def follow(self, better: Better, has_pilot: bool) -> None:
        """Fit the words and the controls to the data."""
        if (better, has_pilot) != (self._better, self._has_pilot):
            with self._batch():
                self._better, self._has_pilot = better, has_pilot
                hypothesis = self._controls["hypothesis"]
                controls.offer(hypothesis, _hypotheses(better), hypothesis.value)

    def _allocate(self, allocation: float | str) -> None:
        if allocation in ALLOCATIONS:
            self._controls["allocation"].value = allocation
        else:
            self._controls["allocation"].value = "other"
            self._controls["ratio"].take(allocation)

    @traitlets.validate("alpha", "power", "allocation")
    def _checked(self, proposal: traitlets.Bunch) -> object:
        return checked_trait(proposal.trait.name, proposal.value)

    @traitlets.observe("alpha", "power", "allocation")
    def _assigned(self, change: traitlets.Bunch) -> None:
        if change.new != getattr(self.state, change.name):
            with self._batch():
                if change.name == "allocation":
                    self._allocate(change.new)
                else:
                    self._fields[change.name].take(change.new)

    def _refresh(self) -> None:
        design = self.state
        counting = settings_that_count(design, self._has_pilot)
        for name in *self._fields, "allocation":
            page.show(self._controls[name], name in counting)
        page.show(self._controls["size_from"], "verified" in counting)
        page.show(self.margin, self.has_margin)
        other = self._controls["allocation"].value == "other"
        page.show(self._controls["ratio"], other and "allocation" in counting)
        self.set_trait("value", None if self.refused_field else design)
        self.alpha, self.power, self.allocation = design.alpha, design.power, design.allocation
