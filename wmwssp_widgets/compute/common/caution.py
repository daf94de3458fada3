"""A caution: why a number should not be trusted, how far, and what to do."""

from typing import Self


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
