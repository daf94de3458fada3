"""A study: everything that the user has entered into a planner, as plain values.

These classes are the saved format. A change to a field needs a migration in `saving`.
"""

from dataclasses import dataclass, field
from typing import Literal

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.reading.groups import Layout
from wmwssp_widgets.study.question import Design

DecimalMark = Literal[".", ","] | None


@dataclass(frozen=True)
class Entry:
    """One group. The fields of every kind are kept, so that switching kinds loses nothing."""

    kind: Literal["example", "values", "table", "form", "file", "given", "effect"]
    values: str = ""
    decimal: DecimalMark = None
    form: str = "quartiles"
    parameters: dict[str, tuple[str, ...]] = field(default_factory=dict)  # as typed, by form
    given: Distribution | None = None  # passed in from Python


@dataclass(frozen=True)
class Table:
    rows: tuple[tuple[str, str, str], ...] = (("", "", ""),) * 3  # label, reference, treatment
    percentages: bool = False


@dataclass(frozen=True)
class Upload:
    name: str = ""
    content: bytes = b""
    sheet: str | None = None
    decimal: DecimalMark = None
    delimiter: str | None = None
    encoding: str | None = None
    header: bool | None = None
    layout: Layout | None = None
    order: tuple[str, ...] = ()  # of text categories, lowest first
    confirmed: bool = False


@dataclass(frozen=True)
class Data:
    example: str = "seizures"
    reference: Entry = field(default_factory=lambda: Entry("example"))
    treatment: Entry = field(default_factory=lambda: Entry("effect"))
    table: Table = field(default_factory=Table)
    upload: Upload = field(default_factory=Upload)


@dataclass(frozen=True)
class EffectChoice:
    kind: str
    shift: float
    scale: float
    move: float
    odds_ratio: float
    rounding: str | None
    steps: int


@dataclass(frozen=True)
class Study:
    title: str
    outcome: str
    data: Data
    effect: EffectChoice
    design: Design
    view: str
