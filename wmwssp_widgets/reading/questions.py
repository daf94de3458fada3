"""What a table means, settled one question after another."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading import candidates, vocabulary
from wmwssp_widgets.reading.candidates import NONE
from wmwssp_widgets.reading.columns import ParsedTable, Verdicts
from wmwssp_widgets.reading.limits import MAX_CATEGORIES, check_categories
from wmwssp_widgets.reading.numbers import quote
from wmwssp_widgets.reading.summaries import Suspect, find_suspects

LAYOUTS = {
    "columns": "Each column is a group",
    "long": "Each row is a subject",
    "counts_down": "Counts or %, categories down",
    "counts_across": "Counts or %, categories across",
    "rows": "Each row is a group",
    "list": "One list of values",
}
QUESTIONS = {
    "sheet": "Which sheet holds the data?",
    "summaries": "Are these subjects, or only summaries of them?",
    "layout": "How are the data laid out?",
    "group": "Which column names the groups?",
    "outcome": "Which column is the outcome?",
    "count": "Does a column count the subjects?",
    "reference": "Which group is the reference?",
    "treatment": "Which group is the treatment?",
    "missing": "Do these values stand for missing ones?",
    "order": "In which order do the categories run, lowest first?",
}


@dataclass(frozen=True)
class Choices:
    """The answers so far, as in `read_groups`. None is open, and "" means that there is none."""

    layout: str | None = None
    group: str | None = None
    outcome: str | None = None
    count: str | None = None
    reference: str | None = None
    treatment: str | None = None
    percentages: bool | None = None
    missing: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    order: tuple[str, ...] | None = None
    summaries: tuple[str, ...] = ()

    @property
    def verdicts(self) -> Verdicts:
        """The answers that are needed to parse the table."""
        return Verdicts(self.missing, self.summaries, self.keep)


class Unanswered(InputError):
    """A question with several reasonable answers. The message is for those who write code."""

    def __init__(
        self, topic: str, options: Sequence[str], given: object = None, about: str = ""
    ) -> None:
        self.topic, self.options, self.about = topic, options, about
        answers = [f"{topic}={option!r}" for option in options[:30]]
        if topic == "layout":
            answers = [f"layout={option!r} ({LAYOUTS[option].lower()})" for option in options]
        elif topic == "missing":
            codes = ", ".join(options)
            answers = [f"missing=[{codes}] to leave them out", f"keep=[{codes}] if they are real"]
        elif topic == "summaries":
            labels = repr(list(options))
            answers = [
                f"summaries={labels} to leave them out",
                f"keep={labels} if they are subjects",
            ]
        elif topic == "order":
            answers = [f"order={list(options)!r}, rearranged as needed"]
        cause = "" if given is None else f"{topic}={given!r} does not fit this table. "
        none = " ('' means none)" if NONE in options else ""
        remedy = f"Give {' or '.join(answers)}{none}."
        super().__init__(f"{cause}{about}{QUESTIONS[topic]}", remedy, argument=topic)


class Interview:
    """Settles the `choices` for a table, and records the `options` of each question it reached."""

    def __init__(self, table: ParsedTable, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.parsed = table  # as it came, with any columns that turn out to be summaries
        self.options: dict[str, list[str]] = {}
        self.groups: list[str] = []  # all that the table holds
        self.odd_columns: list[str] = []  # that are out of place, where the rows are groups

    @property
    def outcome(self) -> str:
        """The outcome's name, or "" if the table gives none. A lone column's heading is one."""
        first, *others = self.table.informative
        lone = not others and not first.is_unnamed and first.name != "Values"
        return self.choices.outcome or (first.name if lone else "")

    def record(self, **answers: Any) -> None:
        """Add answers to the choices."""
        self.choices = replace(self.choices, **answers)

    def choose(self, topic: str, likely: Sequence[str], others: Iterable[str]) -> str:
        """Return the answer that was given, or else the only likely one; failing that, ask."""
        options = self.options[topic] = list(dict.fromkeys([*likely, *others]))
        answer: str | None = getattr(self.choices, topic)
        if answer is None and len(likely) == 1:
            answer = likely[0]
        if answer is None or answer not in options:
            raise Unanswered(topic, likely if likely and answer is None else options, answer)
        self.record(**{topic: answer})
        return answer

    def settle(self) -> None:
        """Find the layout, the columns and the two groups."""
        if len(self.table.sheets) > 1:
            raise Unanswered("sheet", self.table.sheets)
        rows = self.table.suspects.values()
        self._ask_about([row for row in rows if not row.vague], "row")
        offered = [name for name in LAYOUTS if name != "list" or self.table.as_list]
        layout = self.choose("layout", self._layouts(), offered)
        if layout == "list" and self.table.as_list:
            self.table = self.table.as_list
        if layout in ("long", "columns"):
            self._ask_about(rows, "row")
        table, key = self.table, candidates.label_column(self.table)
        labels = [key.name if key else NONE], [*table.columns, NONE]
        others: list[str] = []
        if layout == "long":
            likely, others = self._groups_in(self._settle_columns(), ["All"])
        elif layout == "counts_down":
            others = [
                c.name for c in candidates.body_columns(table, self.choose("outcome", *labels))
            ]
            likely = [name for name in others if not vocabulary.PERCENT.search(name)] or others
        elif layout in ("counts_across", "rows"):
            likely, others = self._groups_in(self.choose("group", *labels), row_names(table))
            self._leave_summary_columns()
        else:
            likely = [column.name for column in candidates.parallel_columns(table)]
            others = list(table.columns)
        self.groups = others if layout == "long" else likely
        if not others:
            raise InputError("There are no groups in this layout.", "Choose another one.")
        check_categories(len(self.groups), "groups")
        free = [name for name in likely if name != self.choices.treatment]
        reference = self.choose("reference", candidates.references(free), others)
        if self.choices.treatment == reference:
            raise InputError(f"Both groups are {quote(reference)}.", "Choose two different ones.")
        free = [name for name in likely if name != reference]
        others = [name for name in others if name != reference]
        self.choose("treatment", free or [NONE], [*others, NONE])

    def _ask_about(self, suspects: Iterable[Suspect], noun: str) -> None:
        """Ask whether those are subjects that were neither left out nor kept."""
        gone = (*self.choices.summaries, *self.table.summaries)
        self.record(summaries=tuple(dict.fromkeys(gone)))
        labels = dict.fromkeys(suspect.label for suspect in suspects)
        if doubted := [label for label in labels if label not in (*gone, *self.choices.keep)]:
            listed = ", ".join(f"“{label}”" for label in doubted)
            about = f"{'One ' + noun + ' is' if len(doubted) == 1 else 'Some ' + noun + 's are'}"
            raise Unanswered("summaries", doubted, about=f"{about} out of place: {listed}. ")

    def _leave_summary_columns(self) -> None:
        """Where each row is a group, the summaries stand beside the data."""
        table, choices = self.table, self.choices
        body = candidates.body_columns(table, choices.group or NONE)
        lines = {
            i: ["" if c.is_unnamed else c.name, *c.entries.astype(object).fillna("")]
            for i, c in enumerate(body)
        }
        found = find_suspects(lines) if len(table) <= MAX_CATEGORIES and lines else {}
        suspects: Mapping[int, Suspect] = {
            i: suspect._replace(label=body[i].name)
            for i, suspect in found.items()
            if choices.layout == "rows" or not suspect.vague
        }
        self.odd_columns = [suspect.label for suspect in suspects.values()]
        gone = {*choices.verdicts.leaving(suspects).values(), *choices.summaries} - {choices.group}
        self.table = replace(
            table,
            columns={name: column for name, column in table.columns.items() if name not in gone},
            summaries=[*table.summaries, *(name for name in table.columns if name in gone)],
        )
        self._ask_about(suspects.values(), "column")

    def _layouts(self) -> list[str]:
        """Return the likely layouts that agree with the columns and groups named so far."""
        given, key = self.choices, candidates.label_column(self.table)
        likely = candidates.layouts(self.table) + (["list"] if self.table.as_list else [])
        in_columns = (given.reference or given.treatment) in self.table.columns
        if given.count or (given.group is not None and given.outcome):
            fitting = ["long"]
        elif given.group:
            fitting = ["long", "counts_across", "rows"]
        elif in_columns:
            fitting = ["counts_down"] if given.outcome else ["columns", "counts_down"]
            likely = ["columns" if name == "long" else name for name in likely]
        elif given.outcome:
            fitting = ["long", "counts_down"] if key and key.name == given.outcome else ["long"]
        else:
            by_rows = [name for name in likely if name not in ("columns", "counts_down", "list")]
            return by_rows if given.reference and by_rows else likely
        return [name for name in dict.fromkeys(likely) if name in fitting] or fitting[:1]

    def _settle_columns(self) -> str:
        """Find the group, outcome and count in a table of subjects, and return the first."""
        table, given = self.table, self.choices
        free = [c for c in table.informative if c.name not in (given.outcome, given.count)]
        likely = candidates.group_columns(free, outcome_is_known=bool(given.outcome))
        holding = [c.name for c in free if given.reference and given.reference in c.levels]
        names = [name for name in table.columns if name != given.outcome]
        group = self.choose("group", holding or likely, [*names, NONE])
        free = [column for column in free if column.name != group]
        names = [name for name in table.columns if name != group]
        names.sort(key=lambda name: table.columns[name] not in free)  # ids come last
        outcome = self.choose("outcome", candidates.outcome_columns(free), names)
        names = [name for name in names if name != outcome and table.columns[name].is_numeric]
        self.choose("count", candidates.count_columns(table, group, outcome), [NONE, *names])
        return group

    def _groups_in(self, key: str, otherwise: list[str]) -> tuple[list[str], list[str]]:
        """Return the likely groups and all groups. Beside large ones, one of 1 is a typing slip."""
        if key == NONE:
            return otherwise, otherwise
        column = self.table.columns[key]
        sizes = column.groups.value_counts()
        names = [name for name in column.levels if not vocabulary.TOTAL.fullmatch(name)]
        if len(names) < 2 and sizes.min() > 1:
            names = column.levels  # as in "Partial" against "Total"
        large = [name for name in names if sizes[name] > 1]
        return large if len(large) > 1 else names, column.levels


def row_names(table: ParsedTable) -> list[str]:
    """Name the rows of a table that has no column of group names."""
    return ["All"] if len(table) == 1 else [f"Row {i + 1}" for i in range(len(table))]
