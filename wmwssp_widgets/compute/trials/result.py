"""The power of a design, as a result."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.display import Notes, Result, Rows, lazy_notes
from wmwssp_widgets.compute.outcomes.relative_effect import other_forms


@dataclass(frozen=True, repr=False, kw_only=True)
class Power(Result):
    """What `power` returns.

    Attributes:
        power: The chance of a significant result.
        method: "exact", "simulation" or "formula".
        standard_error: The Monte Carlo error; 0 unless simulated.
        interval: Simulated, the 95 % Wilson interval. Exact, bounds that allow for the outcomes
            left out as negligible. By the formula, the power twice: its error is not known.
        critical_value: The test rejects if its statistic is at least this far from 0.
        statistics: Each simulated trial's standardized U, positive where the treatment's
            values were higher; None unless simulated.
        relative_effect: The relative effect p.
        pilot: The samples that this power takes as the truth, in words; None if there are none.
        notes: Cautions, worst first.
        n1, n2, alpha, alternative, test, p0, n_sim: The inputs; `n_sim` is 0 unless simulated.
    """

    power: float
    method: str
    standard_error: float = 0.0
    interval: tuple[float, float]
    n1: int
    n2: int
    alpha: float
    alternative: str
    test: str
    p0: float = 0.5
    critical_value: float
    n_sim: int = 0
    statistics: NDArray[np.float32] | None = field(default=None, compare=False)
    relative_effect: float | None = None
    pilot: str | None = None
    notes: Notes = lazy_notes()

    def basis(self) -> Rows:
        """A row that says so if this power takes a pilot as the truth."""
        return [("assumes", f"that the truth is just as in {self.pilot}")] if self.pilot else []

    def brief(self) -> str:
        """The power and how it was found, in a few words."""
        if self.method == "exact":
            return f"{self.power:.4f} (computed without simulation)"
        if self.method == "formula":
            return f"{self.power:.4f} ({self.method})"
        return f"{self.power:.4f} ± {self.standard_error:.4f} ({self.n_sim:,} simulated trials)"

    def summary(self) -> tuple[str, Rows]:
        rows = [
            ("sizes", f"{self.n1:,} reference, {self.n2:,} treatment"),
            ("test", f"{self.test}, {self.alternative}, α = {self.alpha:g}"),
        ]
        if self.method == "simulation":
            rows += [("95 % interval", "{:.4f} to {:.4f}".format(*self.interval))]
        if self.p0 != 0.5:
            rows += [("margin p0", f"{self.p0:g}")]
        if (p := self.relative_effect) is not None:
            rows += [("relative effect p", f"{p:.4f} ({other_forms(p)})")]
        return f"Power: {self.brief()}", rows + self.basis()
