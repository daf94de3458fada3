"""The questions about a table: which columns and groups to use, and what to leave out."""

import re
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w
import pandas as pd
from traitlets import Bunch

from wmwssp_widgets.reading.numbers import as_text
from wmwssp_widgets.reading.questions import LAYOUTS, Choices, Interview
from wmwssp_widgets.study.readings import CONTROLS, Reading, in_control_words
from wmwssp_widgets.widgets import controls, page
from wmwssp_widgets.widgets.controls import dropdown, helped, offer
from wmwssp_widgets.widgets.panel import Panel

HELP = {
    "layout": "What a row or a column of the table stands for.",
    "group": "It says which group each row belongs to.",
    "outcome": "What the trial will compare.",
    "count": "Only if a row stands for several subjects.",
    "percentages": "Percentages do not tell how large the pilot was.",
    "reference": "The control or standard group.",
    "treatment": "With none, the effect makes this group.",
}
# An answer withdraws the answers that rested on it.
WITHDRAWS = {
    "layout": ("group", "outcome", "count", "reference", "treatment", "percentages", "order"),
    "group": ("count", "reference", "treatment", "order"),
    "outcome": ("count", "order"),
    "count": ("percentages", "order"),
}
# These cannot have the same answer.
RIVALS = {"group": "outcome", "outcome": "group", "reference": "treatment"}
NUMBERS = {"values": "Subjects' values", "counts": "Counts", "percentages": "Percentages"}
PREVIEW_ROWS, PREVIEW_COLUMNS = 4, 30


class QuestionPanel(Panel):
    """Shows a `Reading`, and collects the user's answers in `choices`.

    What had to be asked stands in the open. The rest is folded away, with its owner's `options`.
    """

    def __init__(self, *options: w.Widget) -> None:
        super().__init__()
        self.choices, self._reading, self._showing = Choices(), Reading(), False
        self._menus = {topic: dropdown(CONTROLS[topic], ()) for topic in HELP}
        self._missing = controls.text(CONTROLS["missing"], placeholder="such as 999; -99; ND")
        self._codes = page.row(
            controls.button("Leave out as missing", partial(self._settle_codes, "missing")),
            controls.button("Keep as real", partial(self._settle_codes, "keep")),
        )
        self._order = w.Select(
            description=CONTROLS["order"], rows=4, style=controls.LABEL, layout={"width": "auto"}
        ).add_class("wmw-control")
        self._confirmed = controls.checkbox("This order is right")
        self._ordering = page.column(
            helped(self._order, "Select a category to move it.", lesson=10),
            page.row(
                controls.button("Move up", partial(self._move, -1)),
                controls.button("Move down", partial(self._move, 1)),
                self._confirmed,
            ),
        )
        self._prompt, self._preview, self._notes = w.HTML(), w.HTML(), w.HTML()
        self._parts = {
            topic: helped(menu, HELP[topic], lesson=10) for topic, menu in self._menus.items()
        }
        self._parts["order"] = self._ordering
        self._parts["missing"] = helped(self._missing, "They stand for no outcome.", lesson=10)
        self._options, self._asked = options, set[str]()
        self._open, self._fold = page.column(), page.folded("How it is read")
        self.children = (
            *(self._preview, self._notes, self._prompt),
            *(self._open, self._codes, self._fold),
        )
        for topic, menu in self._menus.items():
            menu.observe(partial(self._chosen, topic), "value")
        self._missing.observe(self._typed_codes, "value")
        self._confirmed.observe(self._ticked, "value")

    @property
    def settled(self) -> Choices:
        """The user's answers, with those that needed no question."""
        return self._reading.interview.choices if self._reading.interview else self.choices

    def display(self, reading: Reading) -> None:
        """Show the table, the questions that it has raised, and their answers."""
        self._reading, self._showing = reading, True
        interview, topic = reading.interview, reading.question.topic if reading.question else ""
        try:
            for name, menu in self._menus.items():
                options, answer = self._offer(name)
                unanswered = {None: "Choose…"} if answer not in options else {}
                offer(menu, unanswered | options, answer)
                page.show(menu, len(options) > 1 or (options and unanswered))
            order = tuple(interview.options.get("order", ())) if interview else ()
            if topic != "order" or set(order) != set(self._labels()):
                offer(self._order, order, self._order.value)
            self._confirmed.value = topic != "order"
            self._missing.value = "; ".join(self.choices.missing)
        finally:
            self._showing = False
        page.show(self._ordering, order)
        page.show(self._codes, topic == "missing")
        notes = dict.fromkeys(interview.table.notes if interview else ())
        self._notes.value = page.paragraph(in_control_words(" ".join(list(notes)[:5])), "quiet")
        self._preview.value = _preview(interview) if interview and not reading.is_list else ""
        self._prompt.value = page.paragraph(reading.problem, "warning" if topic else "error")
        if re.search("“Decimal|“Column|“Missing|layout", reading.problem):
            self._fold.selected_index = 0  # the remedy is in there
        self._arrange("percentages" if topic == "layout" and reading.is_list else topic)

    def forget(self, choices: Choices) -> None:
        """Start from these answers, on data about which nothing has been asked yet."""
        self.choices, self._asked = choices, set()

    def _arrange(self, topic: str) -> None:
        """Bring the open question's control out of the fold. It stays there once answered."""
        if topic != "missing":  # its two buttons are enough
            self._asked.add(topic)
        numbers = self._menus["percentages"]
        if numbers.options and numbers.value is None:  # counts that add up to 100
            self._asked.add("percentages")
        self._open.children = [part for name, part in self._parts.items() if name in self._asked]
        folded = [part for name, part in self._parts.items() if name not in self._asked]
        self._fold.children[0].children = *folded, *self._options

    def _refresh(self) -> None:
        """Nothing to derive: the owner reads the data again, and calls `display`."""

    def _offer(self, topic: str) -> tuple[dict[Any, str], str | None]:
        """A question's options with their words, and its answer. A list needs just one."""
        interview, choices = self._reading.interview, self.settled
        if interview is None:
            return {}, None
        numbers = {True: "percentages", False: "counts", None: None}[choices.percentages]
        if self._reading.is_list:
            answer = {None: None, "columns": "values"}.get(choices.layout, numbers)
            return NUMBERS if topic == "percentages" else {}, answer
        if topic not in interview.options:
            return {}, None
        if topic == "percentages":
            return {name: NUMBERS[name] for name in ("counts", "percentages")}, numbers
        words = LAYOUTS if topic == "layout" else {"": "(none)"}
        options = {name: words.get(name, name) for name in interview.options[topic]}
        return options, getattr(choices, topic)

    def _answer(self, **answers: Any) -> None:
        if not self._showing:
            self.choices = replace(self.settled, **answers)
            self._changed()

    def _chosen(self, topic: str, change: Bunch) -> None:
        answers: dict[str, object] = dict.fromkeys(WITHDRAWS.get(topic, ()))
        if topic in RIVALS and change.new == getattr(self.settled, RIVALS[topic]):
            answers[RIVALS[topic]] = None
        if topic != "percentages":
            answers[topic] = change.new
        else:
            answers[topic] = change.new == "percentages"
            if self._reading.is_list:
                layout = "columns" if change.new == "values" else "counts_down"
                answers |= {"layout": layout, "outcome": None}
        self._answer(**answers)

    def _typed_codes(self, change: Bunch) -> None:
        codes = (code.strip() for code in re.split(r"[;,]| (?=[-\d])", change.new))
        self._answer(missing=tuple(filter(None, codes)), keep=(), order=None)

    def _settle_codes(self, decision: str) -> None:
        if question := self._reading.question:
            self._answer(**{decision: (*getattr(self.settled, decision), *question.options)})

    def _ticked(self, change: Bunch) -> None:
        self._answer(order=self._labels() if change.new else ())

    def _labels(self) -> tuple[str, ...]:
        return tuple(label for label, _ in self._order.options)

    def _move(self, step: int) -> None:
        order, i = list(self._labels()), self._order.index or 0
        moved = order.pop(i)
        order.insert(max(i + step, 0), moved)
        offer(self._order, order, moved)
        self._answer(order=())


def _preview(interview: Interview) -> str:
    """The first rows as HTML, with each chosen column marked by its part."""
    table, choices = interview.table, interview.choices
    topics = ["group", "outcome", "count"]
    if choices.layout in ("columns", "counts_down"):
        topics += ["reference", "treatment"]
    parts = {getattr(choices, topic): topic for topic in topics}
    names = list(table.columns)
    if len(names) > 4:  # or else the chosen ones might be out of sight
        names.sort(key=lambda name: name not in parts)
    tint = "background:color-mix(in srgb, var(--jp-brand-color1) 18%, transparent)"
    rows = [""] * (1 + min(len(table), PREVIEW_ROWS))
    for name in names[:PREVIEW_COLUMNS]:
        style = (
            f"padding:1px 7px;text-align:left;white-space:nowrap;{tint if name in parts else ''}"
        )
        part = f"<br><i style='font-weight:400'>{parts.get(name, '&nbsp;')}</i>"
        rows[0] += f'<th style="{style}">{escape(name[:40])}{part}</th>'
        for i, entry in enumerate(table.columns[name].entries[:PREVIEW_ROWS], 1):
            text = "" if pd.isna(entry) else as_text(entry)
            rows[i] += f'<td style="{style}">{escape(text[:40])}</td>'
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    caption = (
        f"The first {PREVIEW_ROWS} of {len(table):,} rows" if len(table) > PREVIEW_ROWS else ""
    )
    return (
        '<div tabindex="0" role="region" aria-label="The table as read" style="overflow-x:auto">'
        '<table class="tex2jax_ignore mathjax_ignore" '
        f'style="border-collapse:collapse;font-size:12px;line-height:1.35">{body}</table></div>'
        f"{page.paragraph(caption, 'quiet')}"
    )
