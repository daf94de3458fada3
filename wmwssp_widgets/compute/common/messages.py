"""What the package says about input: errors and cautions, each a problem and its remedy.

Their text is for those who write code. A part that names code is a `Phrase`, which also has plain
words, so that the planner can say the same to those who see only controls.
"""

from functools import partial
from typing import Any, Self


class Phrase(str):
    """Text that names code.

    Attributes:
        plain: The same without code. With an `argument`, it is worded to follow "Under “…”,".
        argument: The argument that the text asks to change, if any.
    """

    plain: str
    argument: str | None

    def __new__(cls, text: str, plain: str = "", argument: str | None = None) -> Self:
        phrase = super().__new__(cls, text)
        phrase.plain, phrase.argument = plain, argument
        return phrase


def plain(text: str) -> str:
    """A text without its code."""
    return text.plain if isinstance(text, Phrase) else text


class InputError(ValueError):
    """Input that cannot be used. The message names the argument, its value and the remedy.

    Attributes:
        argument: The name of the argument that is at fault, or None if no single one is.
        problem: What is wrong.
        remedy: What to do about it; "" if that goes without saying.
    """

    def __init__(
        self, problem: str = "", remedy: str = "", *, argument: str | None = None, value: str = ""
    ) -> None:
        """The message is the parts in turn, after "argument=value:" if the `value` is given."""
        given = f"{argument}={value}" if value else ""
        super().__init__(" ".join(filter(None, [given and f"{given}:", str(problem), remedy])))
        if given and not problem:
            problem = Phrase(f"{given} cannot be used.", plain="")
        self.argument, self.problem, self.remedy = argument, _whole(problem), _whole(remedy)

    def at(self, place: str) -> "InputError":
        """This error, after the place where it arose, such as "Row 3"."""
        problem = Phrase(f"{place}: {self.problem}", f"{place}: {plain(self.problem)}")
        return InputError(problem, self.remedy)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = {name: getattr(self, name) for name in ("argument", "problem", "remedy")}
        return partial(InputError, str(self)), (), parts


def _whole(part: str) -> str:
    """A part of a message as a sentence of its own: "it is empty:" becomes "It is empty."."""
    if isinstance(part, Phrase):
        words = part.plain if part.argument else _whole(part.plain)
        return Phrase(_whole(str(part)), words, part.argument)
    text = str(part)
    text = f"{text[:-1]}." if text.endswith((":", ";")) else text
    is_code = not text.partition(" ")[0].rstrip(",").isalpha()
    return text if is_code else text[:1].upper() + text[1:]


class Caution(str):
    """One of a result's `notes`. It is the text of its problem and its remedy.

    Attributes:
        kind: A key for the cause, such as "pilot".
        problem: What is wrong and by how much, in words that suit a protocol.
        remedy: What to do about it in code.
        harm: Roughly the factor by which the number of subjects may be off; 1 for a mere remark.
    """

    kind: str
    problem: str
    remedy: str
    harm: float

    def __new__(cls, kind: str, problem: str, remedy: str = "", harm: float = 1.0) -> Self:
        caution = super().__new__(cls, f"{problem} {remedy}".strip())
        caution.kind, caution.problem, caution.remedy, caution.harm = kind, problem, remedy, harm
        return caution

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, str, float]]:
        return type(self), (self.kind, self.problem, self.remedy, self.harm)
