"""The entry of one group: the choice of how, and the fields for values and forms."""

import ipywidgets as w

from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.study.data import Entry
from wmwssp_widgets.study.forms import FORMS
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.controls import dropdown
from wmwssp_widgets.widgets.file_entry import DECIMALS
from wmwssp_widgets.widgets.panel import Panel, read, write

KINDS = {
    "effect": "From the effect (step 2)",
    "example": "An example from the paper",
    "values": "Typed or pasted values",
    "table": "A table of categories",
    "form": "A summary or a named distribution",
    "file": "A CSV, text or Excel file",
    "given": "Given in Python",
}


class GroupEntry(Panel):
    """Takes and gives an `Entry`, as `state`."""

    def __init__(self, name: str, *extras: w.Widget) -> None:
        super().__init__()
        self.name, self.layout.width = name, "392px"
        self.given: Distribution | None = None
        self._parameters: dict[str, tuple[str, ...]] = {}
        self._filled: str | None = None  # the form whose parameters the fields hold
        self.kind = dropdown(name, KINDS)
        self._controls = {
            "values": w.Textarea(
                description=f"{name} values",
                placeholder="Paste a column or a row, or type: 3, 5, 4, 21",
                rows=4,
                style=controls.LABEL,
                layout={"width": controls.WIDTH},
            ),
            "decimal": dropdown("Decimal mark", DECIMALS),
            "form": dropdown("Stated as", {key: form.title for key, form in FORMS.items()}),
        }
        self._fields = [w.Text(style=controls.LABEL, layout={"width": "250px"}) for _ in range(3)]
        self.message = w.HTML(layout={"width": controls.WIDTH})
        self.children = self.kind, *extras, *self._controls.values(), *self._fields, self.message
        self._watch(self.kind, *self._controls.values(), *self._fields)

    @property
    def state(self) -> Entry:
        return Entry(
            self.kind.value, **read(self._controls), parameters=self._parameters, given=self.given
        )

    @state.setter
    def state(self, entry: Entry) -> None:
        with self._batch():
            self.given, self._parameters, self._filled = entry.given, entry.parameters, None
            kinds = dict(KINDS)
            if self.name == "Reference":
                del kinds["effect"]
            if entry.given is None:
                del kinds["given"]
            controls.offer(self.kind, kinds, None)
            self.kind.value = entry.kind
            write(self._controls, entry)

    def texts(self) -> tuple[str, ...]:
        return tuple(field.value for field in self._fields)

    def _refresh(self) -> None:
        kind, key = self.kind.value, self._controls["form"].value
        names = FORMS[key].fields
        if self._filled != key:
            self._filled, texts = key, (*self._parameters.get(key, ()), "", "", "")
            for field, text in zip(self._fields, texts, strict=False):
                field.value = text
        elif any(self.texts()) or key in self._parameters:
            self._parameters = self._parameters | {key: self.texts()[: len(names)]}
        page.show([self._controls["values"], self._controls["decimal"]], kind == "values")
        page.show(self._controls["form"], kind == "form")
        for i, field in enumerate(self._fields):
            field.description = names[i] if i < len(names) else ""
            page.show(field, kind == "form" and i < len(names))
