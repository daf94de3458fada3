"""What an uploaded file or a pasted text has been found to mean so far."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.reading.columns import ParsedTable
from wmwssp_widgets.reading.extraction import extract
from wmwssp_widgets.reading.limits import MAX_FILE_BYTES
from wmwssp_widgets.reading.pasted import parse_list, parse_pasted
from wmwssp_widgets.reading.questions import QUESTIONS, Choices, Interview, Unanswered
from wmwssp_widgets.reading.table import parse_table
from wmwssp_widgets.study.inputs.control_names import advice
from wmwssp_widgets.study.inputs.data import Entry, Upload

# The label of the control that answers each question.
QUESTION_CONTROLS = {
    "sheet": "Sheet",
    "layout": "Layout",
    "group": "Group column",
    "outcome": "Outcome column",
    "count": "Count column",
    "reference": "Reference is",
    "treatment": "Treatment is",
    "percentages": "The numbers are",
    "missing": "Missing codes",
    "summaries": "Not subjects",
    "order": "Lowest first",
}
_parse_file = lru_cache(maxsize=1)(parse_table)
_parse_text = lru_cache(maxsize=2)(parse_pasted)


@dataclass(frozen=True)
class Reading:
    """The groups by name; or else the `problem` in their way, in words and as an `error`."""

    interview: Interview | None = None
    groups: dict[str, Distribution] = field(default_factory=dict)
    problem: str = ""
    error: InputError | None = None

    @property
    def question(self) -> Unanswered | None:
        """The error, if an answer would settle it."""
        return self.error if isinstance(self.error, Unanswered) else None

    @property
    def is_list(self) -> bool:
        """Whether the data are a single column or row of numbers."""
        columns = list(self.interview.table.columns.values()) if self.interview else []
        return len(columns) == 1 and columns[0].is_numeric


def read_entry(entry: Entry) -> Reading:
    """Read typed or pasted text."""
    return _read_text(entry.values, entry.decimal, entry.header, entry.choices)


@lru_cache(maxsize=4)
def _read_text(
    text: str, decimal: str | None, header: bool | None, choices: Choices | None
) -> Reading:
    if choices is None:
        return _as_given(partial(parse_list, text, decimal), Choices("columns"))
    return _read(partial(_parse_text, text, decimal, header, choices.verdicts), choices)


@lru_cache(maxsize=2)
def read_upload(upload: Upload) -> Reading:
    """Read a file."""
    if not upload.name:
        return Reading(problem=f"Choose a file of up to {MAX_FILE_BYTES >> 20} MB.")
    options = upload.sheet, upload.decimal, upload.delimiter, upload.encoding, upload.header
    parse = partial(_parse_file, upload.content, *options, upload.choices.verdicts)
    return _read(parse, upload.choices)


def _as_given(parse: Callable[[], ParsedTable], choices: Choices) -> Reading:
    """Read a plain sample, in which values such as 999 count as real."""
    reading = _read(parse, choices)
    if reading.question and reading.question.topic == "missing":
        return _read(parse, replace(choices, keep=tuple(reading.question.options)))
    return reading


def _read(parse: Callable[[], ParsedTable], choices: Choices) -> Reading:
    interview = None
    try:
        interview = Interview(parse(), choices)
        return Reading(interview, extract(interview))
    except Unanswered as question:
        reading = Reading(interview, error=question)
        return replace(reading, problem=_prompt(question, reading.is_list))
    except InputError as error:
        return Reading(interview, problem=advice(error), error=error)


def _prompt(question: Unanswered, is_list: bool) -> str:
    if question.topic == "missing":
        return f"{question.about}Missing codes, or real values?"
    if question.topic == "summaries":
        return f"{question.about}{QUESTIONS[question.topic]}"
    if question.topic == "order":
        return "Put the categories in order, lowest first, and tick “This order is right”."
    if question.topic == "layout" and is_list:
        return "Are these subjects' values, or categories' shares? Choose under “The numbers are”."
    return f"{QUESTIONS[question.topic]} Choose under “{QUESTION_CONTROLS[question.topic]}”."
