"""How results show themselves, as text and as HTML."""

from collections.abc import Iterable
from html import escape
from textwrap import fill
from typing import TypeAlias

Rows: TypeAlias = list[tuple[str, str]]


def html_table(rows: Iterable[tuple[str, str]]) -> str:
    """A table of labels and values, both escaped."""
    cell = 'style="text-align:left;vertical-align:top;max-width:46em"'
    body = "".join(
        f"<tr><th {cell}>{escape(label)}</th><td {cell}>{escape(value)}</td></tr>"
        for label, value in rows
    )
    # The two classes keep MathJax from reading a label such as "$5-$10" as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore" style="margin-left:0">{body}</table>'


def percent(share: float) -> str:
    """A share that was given as input, such as 0.025, as "2.5 %"."""
    return f"{100 * share:.6g} %"


def counted(number: int, noun: str) -> str:
    """Such as "1 subject" or "1,200 subjects"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


class Result:
    """Base of the frozen result classes, which supply a headline and rows."""

    def summary(self) -> tuple[str, Rows]:
        """A headline, and rows of a label and a value."""
        raise NotImplementedError

    def __repr__(self) -> str:
        headline, rows = self.summary()
        width = max((len(label) for label, _ in rows), default=0) + 4
        lines = (
            fill(value, 92, initial_indent=f"  {label}".ljust(width), subsequent_indent=" " * width)
            for label, value in rows
        )
        return "\n".join([headline, *lines])

    def _repr_html_(self) -> str:
        headline, rows = self.summary()
        return f"<p><strong>{escape(headline)}</strong></p>{html_table(rows)}"
