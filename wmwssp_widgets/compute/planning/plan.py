"""The result of planning: a design, with the inputs that led to it."""

from dataclasses import dataclass

from wmwssp_widgets.compute.common.display import Result, Rows, percent
from wmwssp_widgets.compute.common.round_numbers import round_up
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.trials.real_power import Power


def sizes_text(n1: int, n2: int) -> str:
    """Such as "24 per group, 48 in total"."""
    groups = f"{n1:,} per group" if n1 == n2 else f"{n1:,} reference and {n2:,} treatment"
    return f"{groups}, {n1 + n2:,} in total"


def level_text(alpha: float, alternative: str) -> str:
    """Such as "α = 0.05, two-sided"."""
    sides = alternative if alternative == "two-sided" else f"one-sided ({alternative})"
    return f"α = {alpha:g}, {sides}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan(Result):
    """A design, with the inputs that led to it.

    Attributes:
        n1, n2: The subjects to analyse in the reference and the treatment group.
        unrounded_total: The formula's N; the total itself if no formula was solved for it.
        allocation: The reference group's share t, before rounding.
        relative_effect: p.
        notes: Sentences on where the answer should not be trusted.
        achieved: The real power, where it has been computed, as by `smallest_design`.
        reference, treatment, alpha, power, alternative, method, pool, dropout: The inputs.
    """

    n1: int
    n2: int
    unrounded_total: float
    allocation: float
    relative_effect: float
    notes: tuple[str, ...]
    reference: Distribution | None
    treatment: Distribution | None
    alpha: float
    power: float
    alternative: str
    method: str
    pool: str
    dropout: float
    achieved: Power | None = None

    @property
    def total(self) -> int:
        """n1 + n2."""
        return self.n1 + self.n2

    @property
    def enrol1(self) -> int:
        """The subjects to enrol in the reference group, so that n1 remain after drop-out."""
        return round_up(self.n1 / (1 - self.dropout))

    @property
    def enrol2(self) -> int:
        """The subjects to enrol in the treatment group, so that n2 remain after drop-out."""
        return round_up(self.n2 / (1 - self.dropout))

    def summary(self) -> tuple[str, Rows]:
        rows = [
            (
                "target",
                f"power {percent(self.power)} at {level_text(self.alpha, self.alternative)}",
            ),
            ("relative effect p", f"{self.relative_effect:.4f}"),
            ("allocation t", f"{self.allocation:.4g}"),
        ]
        if self.method in FORMULAS:
            pool = "" if self.pool == "equal" else f", pool='{self.pool}'"
            authors = FORMULAS[self.method].authors
            rows += [("formula", f"N = {self.unrounded_total:.2f} ({authors}{pool})")]
        if self.achieved:
            rows += [("real power", self.achieved.brief())]
        if self.dropout:
            enrol = sizes_text(self.enrol1, self.enrol2)
            rows += [("to enrol", f"{enrol}, for {percent(self.dropout)} drop-out")]
        return f"Plan: {sizes_text(self.n1, self.n2)}", rows + [("note", n) for n in self.notes]
