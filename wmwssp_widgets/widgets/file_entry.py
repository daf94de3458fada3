"""An uploaded file, and the choices that say what it means."""

from dataclasses import replace
from functools import lru_cache, partial

import ipywidgets as w
import pandas as pd

from wmwssp_widgets.compute.common.display import html_table
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.reading.groups import Layout, extract_groups, group_choices
from wmwssp_widgets.reading.layout import guess_layout
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES
from wmwssp_widgets.reading.table import read_table, sheet_names
from wmwssp_widgets.study.data import Upload
from wmwssp_widgets.study.entries import Source, from_group
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.controls import dropdown, offer
from wmwssp_widgets.widgets.panel import Panel, explain, read, write
from wmwssp_widgets.widgets.uploader import Uploader

LAYOUTS = {
    "columns": "A column per group",
    "long": "A group column and a value column",
    "counts_down": "Counts, categories in rows",
    "counts_across": "Counts, categories in columns",
}
DECIMALS = {None: "Detect", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
DELIMITERS = {
    None: "Detect",
    ",": "Comma",
    ";": "Semicolon",
    "\t": "Tab",
    " ": "Spaces",
    "|": "Bar",
}
ENCODINGS = {
    None: "Detect",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (old Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese (simplified)",
    "cp950": "Chinese (traditional)",
    "cp949": "Korean",
}


class FileEntry(Panel):
    """Takes a file, and shows the choices of its sheet, layout and groups."""

    def __init__(self) -> None:
        super().__init__()
        self.name, self._content = "", b""
        self._read = lru_cache(maxsize=1)(read_table)
        self._table: pd.DataFrame | None = None
        self._layout: Layout | None = None
        self._sources: list[Source] = []
        self._problem = ""
        self._sheet = dropdown("Sheet", {None: "Detect"})
        self._options = {
            "decimal": dropdown("Decimal mark", DECIMALS),
            "delimiter": dropdown("Separator", DELIMITERS),
            "encoding": dropdown("Characters", ENCODINGS),
            "header": dropdown("Column names", {None: "Detect", True: "Present", False: "None"}),
        }
        self._parts = {
            "kind": dropdown("Layout", LAYOUTS),
            "key_column": dropdown("Names are in", ()),
            "value_column": dropdown("Values are in", ()),
            "reference": dropdown("Reference is", ()),
            "treatment": dropdown("Treatment is", ()),
        }
        self._order = w.Select(description="Lowest first", rows=4, style=controls.LABEL)
        self._confirmed = controls.checkbox("This order is right")
        self._ordering = page.row(
            self._order,
            page.column(
                controls.button("Move up", partial(self._move, -1), "110px"),
                controls.button("Move down", partial(self._move, 1), "110px"),
                self._confirmed,
            ),
        )
        self._status, self._preview = w.HTML(), w.HTML(layout={"overflow": "auto"})
        self._choices = page.row(*self._parts.values())
        self.children = (
            Uploader("Choose a file", ".csv,.tsv,.txt,.dat,.tab,.xlsx,.xlsm,.xls", self.receive),
            self._status,
            self._sheet,
            self._choices,
            self._ordering,
            page.folded(
                "The file's first rows, and how to read it",
                self._preview,
                page.row(*self._options.values()),
            ),
        )
        self._watch(self._sheet, self._confirmed, *self._options.values(), *self._parts.values())

    @property
    def groups(self) -> int:
        """How many groups the layout names."""
        return 2 if self._layout and self._layout.treatment is not None else 1

    def source(self, group: int) -> Source:
        if self._problem:
            raise InputError(self._problem)
        if group >= len(self._sources):
            raise InputError("Choose the treatment group in the file, or use an effect.")
        return self._sources[group]

    def receive(self, name: str, content: bytes) -> None:
        self.state = Upload(name, content)

    @property
    def state(self) -> Upload:
        return Upload(
            *(self.name, self._content, self._sheet.value),
            **read(self._options),
            layout=self._layout,
            order=tuple(self._order.options),
            confirmed=self._confirmed.value,
        )

    @state.setter
    def state(self, upload: Upload) -> None:
        with self._batch():
            self.name, self._content = upload.name, upload.content[: MAX_FILE_BYTES + 1]
            try:
                sheets = sheet_names(self._content) if self._content else []
            except InputError:
                sheets = []  # reading the table will say why
            offer(self._sheet, {None: "Detect"} | {name: name for name in sheets}, upload.sheet)
            write(self._options, upload)
            self._table, self._layout = None, upload.layout
            self._order.options, self._confirmed.value = upload.order, upload.confirmed

    def _move(self, step: int) -> None:
        order, i = list(self._order.options), self._order.index or 0
        order.insert(max(i + step, 0), moved := order.pop(i))
        with self._batch():
            self._order.options, self._order.value, self._confirmed.value = order, moved, False

    def _refresh(self) -> None:
        self._sources, self._problem, notes, self._preview.value = [], "", [], ""
        page.show([self._choices, self._ordering], False)
        page.show(self._sheet, len(self._sheet.options) > 2)
        try:
            if not self.name:
                raise InputError(
                    f"Choose a CSV, text or Excel file of up to {MAX_FILE_BYTES >> 20} MB."
                )
            table = self._read(self._content, sheet=self._sheet.value, **read(self._options))
            notes = [f"{self.name}: {len(table):,} rows.", *table.attrs["notes"]]
            head = table.iloc[:6, :30]
            self._preview.value = html_table(
                (n, " · ".join(map(str, head[n]))) for n in head.columns
            )
            page.show(self._choices, True)
            layout = self._settle_layout(table)
            others = [name for name, _ in self._parts["reference"].options]
            others = [name for name in others if name not in (layout.reference, layout.treatment)]
            if others and layout.kind == "long":  # such as a mistyped group name
                notes += [f"Groups not used: {', '.join(others[:10])}."]
            self._extract(table, layout)
        except Exception as error:
            self._problem = explain(error)
        self._status.value = page.paragraph(" ".join(notes) or self.name, "quiet")

    def _settle_layout(self, table: pd.DataFrame) -> Layout:
        """The layout that the controls ask for; what they leave open is guessed."""
        layout, asked = self._layout, Layout(**read(self._parts))
        if self._table is None:
            layout = layout or guess_layout(table)
        elif layout is None or list(table.columns) != list(self._table.columns):
            layout = guess_layout(table)
        elif asked.kind != layout.kind:
            self._layout = replace(layout, kind=asked.kind)
            layout = guess_layout(table, asked.kind)
        else:
            layout = asked
        self._table, self._layout, parts = table, layout, self._parts
        parts["kind"].value = layout.kind
        columns: dict[str | None, str] = {name: name for name in table.columns}
        unnamed = {None: "(no column)"} if layout.kind in ("columns", "counts_across") else {}
        offer(parts["key_column"], unnamed | columns, layout.key_column)
        offer(parts["value_column"], columns if layout.kind == "long" else (), layout.value_column)
        page.show(parts["key_column"], layout.kind != "columns")
        page.show(parts["value_column"], layout.kind == "long")
        groups = group_choices(table, layout.kind, parts["key_column"].value)
        if layout.reference not in groups:
            layout = replace(layout, treatment=groups[1] if len(groups) > 1 else None)
        offer(parts["reference"], groups, layout.reference)
        offer(
            parts["treatment"],
            {None: "(not in the file)"} | {g: g for g in groups},
            layout.treatment,
        )
        self._layout = Layout(**read(parts))
        return self._layout

    def _extract(self, table: pd.DataFrame, layout: Layout) -> None:
        groups = [group for group in extract_groups(table, layout) if group]
        labels = groups[0].labels or ()
        if set(labels) != set(self._order.options):
            self._order.options, self._confirmed.value = labels, False
        if labels and self._order.index is None:
            self._order.index = 0
        page.show(self._ordering, labels)
        if labels and not self._confirmed.value:
            raise InputError(
                "Put the categories in order, lowest first, and tick “This order is right”."
            )
        self._sources = [from_group(group, self._order.options) for group in groups]
