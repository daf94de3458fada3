"""Step 1 of the planner: the data."""

from functools import partial
from typing import Literal

import ipywidgets as w
import traitlets

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes.distribution import (
    Distribution,
    Outcome,
    as_distribution,
    as_pair,
)
from wmwssp_widgets.examples import TITLES, example
from wmwssp_widgets.plots.distributions import plot_distributions
from wmwssp_widgets.study import entries
from wmwssp_widgets.study.code import listed
from wmwssp_widgets.study.data import Data, Entry
from wmwssp_widgets.study.entries import Source
from wmwssp_widgets.widgets import page
from wmwssp_widgets.widgets.controls import dropdown
from wmwssp_widgets.widgets.file_entry import FileEntry
from wmwssp_widgets.widgets.group_entry import GroupEntry
from wmwssp_widgets.widgets.panel import Panel, draw, explain
from wmwssp_widgets.widgets.picture import WIDE, Picture
from wmwssp_widgets.widgets.table_entry import TableEntry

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
        self.sources: dict[str, Source] = {}
        self._seen: tuple[object, ...] = ()
        self._example = dropdown("Example", TITLES)
        self._entries = GroupEntry("Reference", self._example), GroupEntry("Treatment")
        self._table, self._file = TableEntry(), FileEntry()
        self._understood, self._picture = w.HTML(), Picture((WIDE[0], 170))
        self._summary = page.column(self._understood, self._picture)
        self.children = page.row(*self._entries), self._table, self._file, self._summary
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

    def _offered(self) -> tuple[object, ...]:
        """What decides whether the reference's source brings a treatment group with it."""
        kind = self._entries[0].kind.value
        return kind, self.data.chosen_example, kind == "file" and self._file.groups

    def _follow_reference(self) -> None:
        """Take the treatment from a newly chosen example or file, if that has one."""
        if self._seen == self._offered():
            return
        self._seen, treatment = self._offered(), self._entries[1].kind
        if self.data.chosen_example:
            treatment.value = _treatment_kind(self.data.chosen_example)
        elif treatment.value in ("effect", "example", "file"):
            treatment.value = "file" if self._seen[2] == 2 else "effect"

    def _refresh(self) -> None:
        self._follow_reference()
        kinds = [entry.kind.value for entry in self._entries]
        page.show(self._example, "example" in kinds)
        page.show(self._table, "table" in kinds)
        page.show(self._file, "file" in kinds)
        self._table.show_treatment(kinds[1] == "table")
        self.sources, problems = {}, ["", ""]
        stated = [entry for entry in self._entries if entry.kind.value != "effect"]
        for i, entry in enumerate(stated):
            try:
                self.sources[entry.name.lower()] = self._source(i, entry)
                if len(self.sources) == 2:
                    as_pair(*(source.distribution for source in self.sources.values()))
            except Exception as error:
                problems[i] = explain(error)
        for entry, problem in zip(self._entries, problems, strict=True):
            repeated = entry is self._entries[1] and problem == problems[0]
            entry.message.value = page.paragraph("" if repeated else problem, "error")
        groups = [source.distribution for source in self.sources.values()]
        drawable = not problems[0] and not (problems[1] and len(groups) == 2)
        plots = [lambda ax: plot_distributions(*groups, ax=ax)] if drawable else []
        words = "".join(map(page.paragraph, self._in_words()))
        self._understood.value = words + draw(self._picture, plots)
        page.show(self._summary, groups)
        self.set_trait("value", None if any(problems) else (*groups, None)[:2])

    def _source(self, i: int, widget: GroupEntry) -> Source:
        entry = widget.state
        makers = {
            "example": partial(entries.from_example, self._example.value, widget.name.lower()),
            "values": partial(entries.from_values, entry.values, entry.decimal),
            "table": partial(entries.from_table, self._table.state, i + 1),
            "form": partial(entries.from_form, entry.form, widget.texts()),
            "file": partial(self._file.source, i),
        }
        return (
            entries.from_python(entry.given)
            if entry.given and entry.kind == "given"
            else makers[entry.kind]()
        )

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
                "treatment was given without reference: give both, or reference alone."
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
