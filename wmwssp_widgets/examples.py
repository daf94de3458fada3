"""The examples of Happ, Bathke and Brunner (2019), each built from its pilot data."""

from dataclasses import dataclass, field
from functools import cache

from scipy import stats

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import Result, Rows, percent
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.outcomes.effects import Effect, Move, Scale, Shift

CITATION = (
    "Happ M, Bathke AC, Brunner E (2019). Optimal sample size planning for the "
    "Wilcoxon-Mann-Whitney test. Statistics in Medicine 38. doi:10.1002/sim.7983"
)
TITLES = {
    "seizures": "Seizures in an epilepsy trial",
    "nasal_mucosa": "Irritation of the nasal mucosa in rats",
    "kidney": "Kidney weights of rats",
    "albumin": "Albumin in the urine of diabetic patients",
    "beta": "Beta(5, 5) against Beta(3, 2)",
}
_PAPER = "Happ, Bathke and Brunner (2019)"
_SEIZURES = (
    3, 3, 5, 4, 21, 7, 2, 12, 5, 0, 22, 4, 2, 12,
    9, 5, 3, 29, 5, 7, 4, 4, 5, 8, 25, 1, 2, 12,
)  # fmt: skip
_KIDNEYS = (6.62, 6.65, 5.78, 5.63, 6.05, 6.48, 5.50, 5.37)


@dataclass(frozen=True, repr=False)
class Example(Result):
    """What `example` returns.

    Attributes:
        name, title: Its key, and its name in words.
        outcome: What is measured.
        source: Where the data come from.
        reference, treatment: The two distributions.
        power: The power that the paper plans for.
        pilot: The reference group's observations, where the paper gives them.
    """

    name: str
    title: str
    outcome: str
    source: str
    reference: Distribution
    treatment: Distribution
    power: float
    pilot: tuple[float, ...] | None
    effect: Effect | None = field(default=None, compare=False)

    def summary(self) -> tuple[str, Rows]:
        return self.title, [
            ("outcome", self.outcome),
            ("pilot", f"{len(self.pilot)} subjects" if self.pilot else "none"),
            ("the treatment", str(self.effect or "has a stated distribution")),
            ("power", percent(self.power)),
            ("source", self.source),
        ]


def example(name: str) -> Example:
    """One of the paper's studies: "seizures", "nasal_mucosa", "kidney", "albumin" or "beta".

    >>> wmw.example("kidney").pilot
    (6.62, 6.65, 5.78, 5.63, 6.05, 6.48, 5.5, 5.37)
    """
    return _example(checks.choice("name", name, TITLES))


@cache
def _example(name: str) -> Example:
    pilot: tuple[float, ...] | None = None
    change: Effect | Distribution
    power = 0.8
    if name == "seizures":
        outcome, pilot = "Number of seizures", _SEIZURES
        source = f"Leppik et al. (1985) and Thall and Vail (1990), cited from {_PAPER}"
        reference, change = Distribution.from_sample(pilot), Scale(0.5, rounding="floor")
    elif name == "nasal_mucosa":
        # The paper prints four times these counts, to keep its synthetic counts whole.
        outcome, pilot = "Defect score", (0,) * 16 + (1,) * 3 + (2,)
        source = f"Akritas, Arnold and Brunner (1997), cited from {_PAPER}"
        reference, change = Distribution.from_counts([16, 3, 1, 0]), Move(0.25)
    elif name == "kidney":
        outcome, pilot, source = "Relative kidney weight (‰)", _KIDNEYS, _PAPER
        reference, change = Distribution.from_sample(pilot), Shift(0.3)
    elif name == "albumin":
        outcome, source, power = "Albumin level", f"Lachin (2011), cited from {_PAPER}", 0.9
        levels = ("Normal", "Micro", "Macro")
        reference = Distribution.from_counts([0.85, 0.10, 0.05], labels=levels)
        change = Distribution.from_counts([0.90, 0.075, 0.025], labels=levels)
    else:
        outcome, source = "Outcome", _PAPER
        reference, change = map(Distribution.from_scipy, (stats.beta(5, 5), stats.beta(3, 2)))
    effect, treatment = (
        (change, reference.under(change)) if isinstance(change, Effect) else (None, change)
    )
    return Example(name, TITLES[name], outcome, source, reference, treatment, power, pilot, effect)
