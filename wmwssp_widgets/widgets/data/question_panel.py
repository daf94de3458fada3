"""The questions about a table: which columns and groups to use, and what to leave out."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from wmwssp_widgets.compute.common.messages import plain
from wmwssp_widgets.reading.numbers import is_number
from wmwssp_widgets.reading.questions import LAYOUTS, Choices
from wmwssp_widgets.study.inputs.control_names import argument_to_change
from wmwssp_widgets.study.inputs.readings import QUESTION_CONTROLS, Reading
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.controls import dropdown, helped, offer
from wmwssp_widgets.widgets.base.panel import Panel
from wmwssp_widgets.widgets.data.table_preview import preview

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


class QuestionPanel(Panel):
    """Shows a `Reading`, and collects the user's answers in `choices`.

    What had to be asked stands in the open. The rest is folded away, with its owner's `options`.
    """

    def __init__(self, *options: w.Widget) -> None:
        super().__init__()
        self.choices, self._reading, self._showing = Choices(), Reading(), False
        self._menus = {topic: dropdown(QUESTION_CONTROLS[topic], ()) for topic in HELP}
        self._missing = controls.text(
            QUESTION_CONTROLS["missing"], placeholder="such as 999; -99; ND"
        )
        self._codes = page.row(
            controls.button("Leave out as missing", partial(self._settle, "missing")),
            controls.button("Keep as real", partial(self._settle, "keep")),
        )
        self._summaries = controls.text(
            QUESTION_CONTROLS["summaries"], placeholder="such as Mean; SD"
        )
        self._verdicts = page.row(
            controls.button("Summaries: leave out", partial(self._settle, "summaries")),
            controls.button("Subjects: keep", partial(self._settle, "keep")),
        )
        self._roles = w.HTML(layout={"flex": "1 1 0"})
        self._swap = page.row(self._roles, controls.button("Swap", self._swap_groups))
        self._order = w.Select(
            description=QUESTION_CONTROLS["order"],
            rows=4,
            style=controls.LABEL,
            layout={"width": "auto"},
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
        self._parts["summaries"] = helped(self._summaries, "Labels of rows to leave out.", 10)
        self._options, self._asked = options, set[str]()
        self._open, self._fold = page.column(), page.folded("How it is read")
        self.children = (
            *(self._preview, self._notes, self._prompt),
            *(self._verdicts, self._open, self._codes, self._swap, self._fold),
        )
        for topic, menu in self._menus.items():
            menu.observe(partial(self._chosen, topic), "value")
        self._missing.observe(self._typed_codes, "value")
        self._summaries.observe(self._typed_summaries, "value")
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
                shown = [value for _, value in menu.options if value is not None]
                if set(shown) == set(options):  # a list that reorders defeats the arrow keys
                    options = {value: options[value] for value in shown}
                unanswered = {None: "Choose…"} if answer not in options else {}
                offer(menu, unanswered | options, answer)
                page.show(menu, len(options) > 1 or (options and unanswered))
            order = tuple(interview.options.get("order", ())) if interview else ()
            if topic != "order" or set(order) != set(self._labels()):
                offer(self._order, order, self._order.value)
            self._confirmed.value = topic != "order"
            self._missing.value = "; ".join(self.choices.missing)
            self._summaries.value = "; ".join(self.settled.summaries)
        finally:
            self._showing = False
        page.show(self._ordering, order)
        page.show(self._codes, topic == "missing")
        page.show(self._verdicts, topic == "summaries")
        settled = self.settled
        page.show(self._swap, interview and settled.reference and settled.treatment)
        roles = f"Reference: “{settled.reference}”. Treatment: “{settled.treatment}”."
        self._roles.value = page.paragraph(roles)
        notes = dict.fromkeys(interview.table.notes if interview and topic != "summaries" else ())
        self._notes.value = page.paragraph(" ".join(map(plain, list(notes)[:5])), "quiet")
        self._preview.value = preview(interview) if interview and not reading.is_list else ""
        self._prompt.value = page.paragraph(reading.problem, "warning" if topic else "error")
        if reading.error and not topic and (interview or argument_to_change(reading.error)):
            self._fold.selected_index = 0  # another way to read it may be the remedy
        self._arrange("percentages" if topic == "layout" and reading.is_list else topic)

    def forget(self, choices: Choices) -> None:
        """Start from these answers, on data about which nothing has been asked yet."""
        self.choices, self._asked = choices, set()

    def _arrange(self, topic: str) -> None:
        """Bring the open question's control out of the fold. It stays there once answered."""
        if topic not in ("missing", "summaries"):  # their two buttons are enough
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
        keep = tuple(label for label in self.settled.keep if not is_number(label))
        self._answer(missing=tuple(filter(None, codes)), keep=keep, order=None)

    def _typed_summaries(self, change: Bunch) -> None:
        """A label that is taken off the list is a subject's."""
        gone = tuple(filter(None, map(str.strip, change.new.split(";"))))
        known = *self.settled.keep, *self.settled.summaries
        keep = tuple(label for label in known if label not in gone)
        self._answer(summaries=gone, keep=keep, order=None)

    def _swap_groups(self) -> None:
        self._answer(reference=self.settled.treatment, treatment=self.settled.reference)

    def _settle(self, decision: str) -> None:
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
