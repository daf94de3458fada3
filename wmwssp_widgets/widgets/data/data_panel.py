"""The panel in which the data are entered."""

from typing import Literal

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import (
    Distribution,
    Outcome,
    as_distribution,
)
from wmwssp_widgets.examples import TITLES, example
from wmwssp_widgets.plots.distributions import plot_distributions
from wmwssp_widgets.study.documents.code import listed
from wmwssp_widgets.study.inputs.control_names import explain
from wmwssp_widgets.study.inputs.data import Data, Entry
from wmwssp_widgets.study.inputs.groups import Groups, Source, read_data
from wmwssp_widgets.widgets.base import page
from wmwssp_widgets.widgets.base.controls import dropdown, helped
from wmwssp_widgets.widgets.base.panel import Panel, draw
from wmwssp_widgets.widgets.base.picture import WIDE, Picture
from wmwssp_widgets.widgets.data.file_entry import FileEntry
from wmwssp_widgets.widgets.data.group_entry import GroupEntry
from wmwssp_widgets.widgets.data.table_entry import TableEntry

EDITABLE = 2000  # a sample up to this size, passed from Python, goes into the box for values


class DataPanel(Panel):
    """Enter a reference group and, if it is known, a treatment group.

    The arguments are those of `Planner`.

    Attributes:
        value: The pair (reference, treatment) of distributions, with None for a treatment that
            is left to an effect. It is None while an entry is incomplete or wrong.

    >>> wmw.DataPanel([3, 5, 5, 8]).value[0].sample_size
    4
    """

    value = traitlets.Any(None, allow_none=True, read_only=True)

    def __init__(
        self, reference: Outcome = None, treatment: Outcome = None, example: str | None = None
    ) -> None:
        super().__init__()
        self.groups = Groups()
        self._seen: tuple[object, ...] = ()
        self._example = dropdown("Example", TITLES)
        examples = helped(self._example, "A study from the paper, with its effect.", lesson=8)
        self._entries = GroupEntry("Reference", examples), GroupEntry("Treatment")
        self._table, self._file = TableEntry(), FileEntry()
        self._understood, self._picture = w.HTML(), Picture((WIDE[0], 170))
        self._draws = True
        first, second = self._entries
        self.children = first, self._file, self._table, second, self._understood, self._picture
        self._watch(self._example, *self._entries, self._table, self._file)
        self.data = _opening(reference, treatment, example)

    @property
    def data(self) -> Data:
        """All that was entered, as one value."""
        first, second = (entry.state for entry in self._entries)
        return Data(self._example.value, first, second, self._table.state, self._file.state)

    @data.setter
    def data(self, data: Data) -> None:
        with self._batch():
            self._example.value = data.example
            self._entries[0].state, self._entries[1].state = data.reference, data.treatment
            self._table.state, self._file.state = data.table, data.upload
            self._seen = self._offered()

    @property
    def sources(self) -> dict[str, Source]:
        """The groups that are complete, by their role."""
        roles = {"reference": self.groups.reference, "treatment": self.groups.treatment}
        return {role: source for role, source in roles.items() if source}

    def give_up_treatment(self) -> w.Widget:
        """Leave it to another panel to place the entry of the treatment group."""
        self.children = [child for child in self.children if child is not self._entries[1]]
        return self._entries[1]

    def hide_picture(self) -> None:
        """Leave the picture of the groups to another panel."""
        self._draws = False
        page.show(self._picture, False)

    def _offered(self) -> tuple[object, ...]:
        """What decides whether the reference's source brings a treatment group with it."""
        return self._entries[0].kind.value, self.data.chosen_example, self._brings_treatment()

    def _brings_treatment(self) -> bool:
        """Whether the reference comes from a table in which a second group is chosen."""
        first = self._entries[0]
        interview = (self._file if first.kind.value == "file" else first).reading.interview
        return bool(interview and interview.choices.treatment)

    def _follow_reference(self) -> None:
        """Take the treatment from a newly chosen example or table, if that has one."""
        if self._seen == self._offered():
            return
        self._seen, treatment = self._offered(), self._entries[1].kind
        if chosen := self.data.chosen_example:
            treatment.value = _treatment_kind(chosen)
        elif treatment.value in ("effect", "example", "file", "block"):
            same_table = "file" if self._entries[0].kind.value == "file" else "block"
            treatment.value = same_table if self._brings_treatment() else "effect"

    def _refresh(self) -> None:
        self._follow_reference()
        data = self.data
        kinds = [data.reference.kind, "effect" if data.has_no_data else data.treatment.kind]
        page.show(self._entries[1], not data.has_no_data)
        page.show(self._example, "example" in kinds)
        page.show(self._table, "table" in kinds)
        page.show(self._file, "file" in kinds)
        self._table.show_treatment(kinds[1] == "table")
        try:
            self.groups = read_data(data)
        except Exception as error:
            self.groups = Groups(problems={"reference": explain(error)})
        said = {self._file.reading.problem, *(entry.reading.problem for entry in self._entries)}
        for entry in self._entries:
            problem = self.groups.problems.get(entry.name.lower(), "")
            words = "" if problem in said else problem
            entry.message.value = page.paragraph(words, "error")
            said.add(problem)
        groups = [source.distribution for source in self.sources.values()]
        words = page.paragraph(self.groups.sentence)
        words += "".join(page.paragraph(line, "quiet") for line in self._in_words())
        if self._draws:
            drawable = self.groups.reference and (len(groups) == 1 or not self.groups.problem)
            plots = [lambda ax: plot_distributions(*groups, ax=ax)] if drawable else []
            words += draw(self._picture, plots)
            page.show(self._picture, drawable)
        self._understood.value = words
        self.set_trait("value", None if self.groups.problem else (*groups, None)[:2])

    def _in_words(self) -> list[str]:
        return [f"{name.title()}: {source.understood()}" for name, source in self.sources.items()]

    def _still(self) -> tuple[str, Picture | None]:
        return "\n".join(self._in_words()), self._picture


def _treatment_kind(name: str) -> Literal["effect", "example"]:
    """Whether an example makes its treatment group by an effect, or states it."""
    return "effect" if example(name).effect else "example"


def _opening(reference: Outcome, treatment: Outcome, name: str | None) -> Data:
    if reference is None:
        if treatment is not None:
            raise InputError(
                "treatment was given without reference:", "give both, or reference alone."
            )
        name = checks.choice("example", name or "seizures", TITLES)
        return Data(name, treatment=Entry(_treatment_kind(name)))
    if name is not None:
        raise checks.refuse("example", name, "give either an example or your own reference.")
    second = Entry("effect") if treatment is None else _entry("treatment", treatment)
    return Data(reference=_entry("reference", reference), treatment=second)


def _entry(name: str, outcome: Outcome) -> Entry:
    d = as_distribution(name, outcome)
    raw = not isinstance(outcome, Distribution) and not d.labels and d.probabilities.all()
    if raw and d.sample_size and d.sample_size <= EDITABLE:
        return Entry("values", listed(d.values.repeat(d.counts.astype(int))), ".")
    return Entry("given", given=d)
