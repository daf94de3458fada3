"""The data of a study as the user entered them. These classes are part of the saved format."""

from dataclasses import dataclass, field
from typing import Literal

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.reading.questions import Choices

DecimalMark = Literal[".", ","] | None


@dataclass(frozen=True)
class Entry:
    """One group. The fields of every kind are kept, so that switching kinds loses nothing.

    A treatment of the kind "block" is the second group of the reference's pasted table.
    """

    kind: Literal["example", "values", "table", "form", "file", "given", "effect", "block", "none"]
    values: str = ""
    decimal: DecimalMark = None
    form: str = "quartiles"
    parameters: dict[str, tuple[str, ...]] = field(default_factory=dict)  # as typed, by form
    given: Distribution | None = None  # passed in from Python
    header: bool | None = None
    choices: Choices | None = None  # None takes `values` as one plain sample, without questions


@dataclass(frozen=True)
class Table:
    """Ordered categories as typed, lowest first."""

    rows: tuple[tuple[str, str, str], ...] = (("", "", ""),) * 3  # label, reference, treatment
    percentages: bool = False


@dataclass(frozen=True)
class Upload:
    """A file, with the choices that say how to read it and what it means."""

    name: str = ""
    content: bytes = b""
    sheet: str | None = None
    decimal: DecimalMark = None
    delimiter: str | None = None
    encoding: str | None = None
    header: bool | None = None
    choices: Choices = field(default_factory=Choices)


@dataclass(frozen=True)
class Data:
    """Both groups, and the example, table and file that either may draw on."""

    example: str = "seizures"
    reference: Entry = field(default_factory=lambda: Entry("example"))
    treatment: Entry = field(default_factory=lambda: Entry("effect"))
    table: Table = field(default_factory=Table)
    upload: Upload = field(default_factory=Upload)

    @property
    def has_no_data(self) -> bool:
        """Whether nothing is known of the outcome, so that only a relative effect can be stated."""
        return self.reference.kind == "none"

    @property
    def chosen_example(self) -> str | None:
        """The name of the example, if the reference group comes from one."""
        return self.example if self.reference.kind == "example" else None
