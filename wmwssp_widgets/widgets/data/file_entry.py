"""An uploaded file, and the choices that say what it means."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES
from wmwssp_widgets.reading.questions import Choices
from wmwssp_widgets.reading.table import sheet_names
from wmwssp_widgets.study.inputs.data import Upload
from wmwssp_widgets.study.inputs.readings import Reading, read_upload
from wmwssp_widgets.widgets.base import page
from wmwssp_widgets.widgets.base.controls import dropdown, helped, offer
from wmwssp_widgets.widgets.base.panel import Panel, read, write
from wmwssp_widgets.widgets.base.uploader import Uploader
from wmwssp_widgets.widgets.data.question_panel import QuestionPanel

ENDINGS = ".csv,.tsv,.txt,.dat,.tab,.xlsx,.xlsm,.xlsb,.xls,.ods,.sav,.zsav,.por,.dta,.sas7bdat,.xpt"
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
HEADERS = {None: "Detect", True: "Present", False: "None"}
# For each option of reading: its label, its values with their words, and its help.
OPTIONS: dict[str, tuple[str, Mapping[Any, str], str]] = {
    "decimal": ("Decimal mark", DECIMALS, "It settles what 1,234 means."),
    "header": ("Column names", HEADERS, "Whether the first row names the columns."),
    "delimiter": ("Separator", DELIMITERS, "What stands between the cells of a text file."),
    "encoding": ("Characters", ENCODINGS, "Change it if names look garbled."),
}


class FileEntry(Panel):
    """Takes and gives an `Upload`, as `state`. `reading` is what the file means."""

    def __init__(self) -> None:
        super().__init__()
        self._upload, self.reading = Upload(), Reading()
        self._sheet = dropdown("Sheet", {None: "Detect"})
        menus = {key: dropdown(label, words) for key, (label, words, _) in OPTIONS.items()}
        self._options = {**menus, "sheet": self._sheet}
        self._questions = QuestionPanel(
            *(helped(menu, OPTIONS[key][2], lesson=10) for key, menu in menus.items()),
        )
        self._name = w.HTML()
        uploader = Uploader("Choose a file", ENDINGS, self.receive)
        self.children = (
            helped(uploader, "CSV, text, Excel, ODS, SPSS, Stata or SAS.", lesson=10),
            self._name,
            helped(self._sheet, "The workbook's sheet with the data.", lesson=10),
            self._questions,
        )
        for control in self._options.values():
            control.observe(self._reread, "value")
        self._watch(self._questions, *self._options.values())

    def receive(self, name: str, content: bytes) -> None:
        """Start on a new file."""
        self.state = Upload(name, content)

    @property
    def state(self) -> Upload:
        """The file, with every answer that it was read by."""
        return replace(self._upload, choices=self._questions.settled)

    @state.setter
    def state(self, upload: Upload) -> None:
        with self._batch():
            upload = replace(upload, content=upload.content[: MAX_FILE_BYTES + 1])
            try:
                sheets = sheet_names(upload.content) if upload.content else []
            except InputError:
                sheets = []  # reading the table will say why
            offer(self._sheet, {None: "Detect"} | {name: name for name in sheets}, upload.sheet)
            write(self._options, upload)
            self._upload = upload
            self._questions.forget(upload.choices)

    def _reread(self, change: Bunch) -> None:
        """Another way of reading gives another table, about which nothing is settled."""
        if not self._batches:
            self._questions.forget(Choices(missing=self._questions.choices.missing))

    def _refresh(self) -> None:
        self._upload = replace(self._upload, **read(self._options), choices=self._questions.choices)
        self.reading = read_upload(self._upload)
        self._questions.display(self.reading)
        self._name.value = page.paragraph(self._upload.name)
        page.show(self._questions, self._upload.name)
        page.show(self._sheet, len(self._sheet.options) > 2)
