"""The editable table of ordered categories."""

from functools import partial

import ipywidgets as w

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_CATEGORIES
from wmwssp_widgets.study.inputs.data import Table
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.panel import Panel

# Each column's heading, and how it shares the width.
COLUMNS = {"Category": "5 1 0", "Reference": "4 1 0", "Treatment": "4 1 0"}
# Each button's step, where 0 removes the row, and its width in pixels.
ACTIONS = {"Up": (-1, 24), "Down": (1, 36), "Remove": (0, 48)}


def _cell(share: str) -> dict[str, str]:
    return {"flex": share, "width": "0", "min_width": "68px"}


class TableEntry(Panel):
    """Takes and gives a `Table`, as `state`."""

    def __init__(self) -> None:
        super().__init__()
        self._percentages = controls.dropdown(
            "The numbers are", {False: "Counts", True: "Percentages"}
        )
        self._head = [
            w.HTML(f"<small>{name}</small>", layout=_cell(share)) for name, share in COLUMNS.items()
        ]
        beside = sum(width + 2 for _, width in ACTIONS.values())
        self._rows, self._with_treatment = page.column(), False
        self._add = controls.button("Add a category", self._append)
        self.children = (
            page.row(*self._head, w.Box(layout={"width": f"{beside}px"})),
            self._rows,
            controls.helped(page.row(self._add), "A row per category, lowest first.", lesson=3),
            controls.helped(self._percentages, "Counts also tell the pilot's size.", lesson=3),
        )
        self._watch(self._percentages)

    @property
    def state(self) -> Table:
        rows = tuple(tuple(cell.value for cell in row.children[:3]) for row in self._rows.children)
        return Table(rows, self._percentages.value)

    @state.setter
    def state(self, table: Table) -> None:
        if len(table.rows) > MAX_CATEGORIES:
            raise InputError(f"A table has at most {MAX_CATEGORIES} rows.")
        with self._batch():
            rows = list(self._rows.children)
            rows += [self._row(i) for i in range(len(rows), len(table.rows))]
            self._rows.children = rows[: len(table.rows)]
            page.release(*rows[len(table.rows) :])
            for row, texts in zip(rows, table.rows, strict=False):
                for cell, text in zip(row.children, texts, strict=False):
                    cell.value = text
            self._percentages.value = table.percentages

    def show_treatment(self, visible: bool) -> None:
        self._with_treatment = visible
        page.show([self._head[2], *(row.children[2] for row in self._rows.children)], visible)

    def _refresh(self) -> None:
        self._add.disabled = len(self._rows.children) >= MAX_CATEGORIES
        self.show_treatment(self._with_treatment)

    def _row(self, i: int) -> w.HBox:
        cells = [
            w.Text(placeholder=f"{name} {i + 1}", layout=_cell(share))
            for name, share in COLUMNS.items()
        ]
        self._watch(*cells)
        buttons = []
        for name, (step, width) in ACTIONS.items():
            action = partial(self._move, i, step)
            button = controls.button(name, action, f"{width}px", tooltip=f"{name}: row {i + 1}")
            button.layout.padding, button.layout.margin = "0", "2px 1px"
            button.style.font_size = "11px"
            buttons.append(button)
        return page.row(*cells, page.row(*buttons))  # on a phone, the buttons go below

    def _append(self) -> None:
        self.state = Table((*self.state.rows, ("", "", "")), self._percentages.value)

    def _move(self, i: int, step: int) -> None:
        """Move a row by `step`, or remove it if that is 0."""
        rows = list(self.state.rows)
        row = rows.pop(i)
        if step:
            rows.insert(max(i + step, 0), row)
        self.state = Table(tuple(rows), self._percentages.value)
