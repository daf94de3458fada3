"""A claim: what a result says about a design, in the form in which cautions examine it."""

from dataclasses import dataclass

from wmwssp_widgets.compute.common.group_sizes import Allocation, Sizes
from wmwssp_widgets.compute.common.messages import Caution
from wmwssp_widgets.compute.method.formula import Formula
from wmwssp_widgets.compute.method.t_test import welch_total
from wmwssp_widgets.compute.pilots.jackknife import allowance
from wmwssp_widgets.compute.pilots.leaving_out import Pilots
from wmwssp_widgets.compute.trials.assumptions import Assumptions
from wmwssp_widgets.compute.trials.result import Power


@dataclass(frozen=True)
class Promise:
    """That `total` subjects, before rounding, have this power."""

    allocation: Allocation
    total: float
    power: float
    formula: Formula | None = None  # None for the one that belongs to the test

    @property
    def sizes(self) -> Sizes:
        return self.allocation.sizes(self.total)


@dataclass(frozen=True)
class Claim:
    """A design, with what has been said and found about it."""

    assumed: Assumptions
    sizes: Sizes
    promise: Promise | None = None  # if a formula was relied on
    real: Power | None = None  # the real power of `sizes`, if it is known already
    assurance: float | None = None  # if `sizes` allow for the pilot's sampling error
    pilots: Pilots | None = None  # if the groups themselves do not tell how they were made
    remarks: tuple[Caution, ...] = ()  # which only the function that made the design can know
    found_for: Allocation | None = None  # if the sizes were found, and not given
    dropout: float = 0.0

    @property
    def share(self) -> float:
        """The reference group's share t."""
        return self.promise.allocation.share if self.promise else self.sizes[0] / sum(self.sizes)

    @property
    def formula(self) -> Formula:
        """The formula that was relied on, or else the one that belongs to the test."""
        return (self.promise and self.promise.formula) or self.assumed.usual_formula()

    @property
    def needed_by_formula(self) -> float:
        """The formula's N, grown for any assurance."""
        formula, t = self.formula, self.found_for.share if self.found_for else self.share
        return formula.total(t) * allowance(self.assumed, formula, t, self.assurance)

    def t_test_total(self, t: float) -> float | None:
        """Welch's N for the same groups, level and power. A margin for p has no counterpart."""
        assumed, test = self.assumed, self.assumed.test
        if test.p0 != 0.5:
            return None
        groups = assumed.reference, assumed.treatment
        return welch_total(groups, test.alpha, test.alternative, assumed.power, t)
