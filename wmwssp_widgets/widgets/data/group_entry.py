"""The entry of one group: the choice of how, and the fields for pasted data and forms."""

from dataclasses import replace
from itertools import zip_longest

import ipywidgets as w
from traitlets import Bunch

from wmwssp_widgets.reading.questions import Choices
from wmwssp_widgets.study.inputs.data import Entry
from wmwssp_widgets.study.inputs.forms import ENDS, FORMS
from wmwssp_widgets.study.inputs.readings import Reading, read_entry
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import dropdown, helped
from wmwssp_widgets.widgets.base.panel import Panel, read, write
from wmwssp_widgets.widgets.data.file_entry import OPTIONS
from wmwssp_widgets.widgets.data.question_panel import QuestionPanel

KINDS = {
    "effect": "From the effect",
    "example": "An example from the paper",
    "values": "Typed or pasted values",
    "block": "From the pasted table",
    "file": "A file",
    "table": "A table of categories",
    "form": "A summary or a named distribution",
    "none": "No data at all",
    "given": "Given in Python",
}
HELP = {
    "Reference": "What you know about the control group.",
    "Treatment": "Made by the effect, or stated like the reference.",
}
MOST_FIELDS = max(len(form.fields + form.ends) for form in FORMS.values())


def _is_correction(old: str, new: str) -> bool:
    """Whether a text kept its first or last third, so that the answers about it still hold."""
    third = max(len(old), len(new)) // 3 + 1
    return old[:third] == new[:third] or old[-third:] == new[-third:]


class GroupEntry(Panel):
    """Takes and gives an `Entry`, as `state`. `reading` is what its pasted text means."""

    def __init__(self, name: str, *extras: w.Widget) -> None:
        super().__init__()
        self.name, self.reading, self._entry = name, Reading(), Entry("effect")
        self._filled: str | None = None  # the form whose parameters the fields hold
        self.kind = dropdown(name, KINDS)
        self._text = w.Textarea(
            description=f"{name} values", style=controls.LABEL, layout={"width": "auto"}
        ).add_class("wmw-control")
        self._form = dropdown("Stated as", {key: form.title for key, form in FORMS.items()})
        options = {key: dropdown(*OPTIONS[key][:2]) for key in ("decimal", "header")}
        self._controls = {"values": self._text, "form": self._form, **options}
        self._questions = QuestionPanel(
            *(helped(menu, OPTIONS[key][2], lesson=10) for key, menu in options.items())
        )
        self._fields = [controls.text("") for _ in range(MOST_FIELDS)]
        for field in self._fields:
            field.continuous_update = True
        self.message = w.HTML()
        self.children = (
            helped(self.kind, HELP[name], lesson=3),
            *extras,
            helped(self._text, "A list of values, or a block from a spreadsheet.", lesson=10),
            self._questions,
            helped(self._form, "As an article reports it, or as a law.", lesson=10),
            *self._fields,
            self.message,
        )
        self._text.observe(self._typed, "value")
        self._watch(self.kind, self._questions, *self._controls.values(), *self._fields)

    @property
    def state(self) -> Entry:
        """What was entered, with every answer that the pasted text was read by."""
        return self._with(self._questions.settled)

    @state.setter
    def state(self, entry: Entry) -> None:
        with self._batch():
            unfit = {"effect", "block"} if self.name == "Reference" else {"none"}
            if entry.given is None:
                unfit.add("given")
            controls.offer(self.kind, {k: v for k, v in KINDS.items() if k not in unfit}, None)
            write(self._controls, entry)
            self.kind.value = entry.kind
            self._entry, self._filled = entry, None
            self._questions.forget(entry.choices or Choices())

    def _with(self, choices: Choices) -> Entry:
        """The entry with these answers. A plain sample stays one until the user answers."""
        entry = replace(self._entry, kind=self.kind.value, **read(self._controls))
        if entry.choices is None and self._questions.choices == Choices():
            return entry
        return replace(entry, choices=choices)

    def _typed(self, change: Bunch) -> None:
        """Text that the user enters is open to questions, and replaces an example."""
        if not self._batches:
            self._entry = replace(self._entry, choices=Choices())
            if not _is_correction(change.old, change.new):
                self._questions.forget(Choices())
            self.kind.value = "values"

    def _refresh(self) -> None:
        kind = self.kind.value
        invites = kind == "example" and self.name == "Reference" and not self._text.value
        self._text.rows = 1 if invites else 4
        self._text.placeholder = "Or paste your own here" if invites else "Paste, or type: 3, 5, 4"
        page.show(self._text, kind == "values" or invites)
        page.show(self._questions, kind == "values" and self._text.value.strip())
        page.show(self._form, kind == "form")
        self._fill_form()
        entry = self._with(self._questions.choices)
        self.reading = read_entry(entry) if kind == "values" else Reading()
        self._questions.display(self.reading)

    def _fill_form(self) -> None:
        """Show the fields of the chosen form, and remember what is typed in each form."""
        key, parameters = self._form.value, self._entry.parameters
        names = FORMS[key].fields + FORMS[key].ends
        if self._filled != key:
            self._filled, texts = key, parameters.get(key, ())
            for i, field in enumerate(self._fields):
                field.value = texts[i] if i < len(texts) else ""
        typed = tuple(field.value for field in self._fields[: len(names)])
        if any(
            new != old for new, old in zip_longest(typed, parameters.get(key, ()), fillvalue="")
        ):
            self._entry = replace(self._entry, parameters=parameters | {key: typed})
        for i, field in enumerate(self._fields):
            field.description = names[i] if i < len(names) else ""
            field.placeholder = "if the scale ends" if field.description in ENDS else ""
            page.show(field, self.kind.value == "form" and i < len(names))
