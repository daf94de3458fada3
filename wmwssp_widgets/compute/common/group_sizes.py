"""How a total is divided between the groups: by a share, or by a ratio that is kept exactly."""

import itertools
import re
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.messages import Phrase
from wmwssp_widgets.compute.common.round_numbers import round_up

Sizes: TypeAlias = tuple[int, int]

LARGEST_BLOCK = 200
_RATIO = re.compile(r"\s*(\d{1,9}(?:\.\d{1,9})?)\s*:\s*(\d{1,9}(?:\.\d{1,9})?)\s*")


@dataclass(frozen=True)
class Allocation:
    """The reference group's share t and, if a ratio was given, the smallest design that has it."""

    share: float
    ratio: Sizes | None = None

    def sizes(self, total: float) -> Sizes:
        """The smallest design that has at least its share of `total` in each group.

        Without a ratio, that is the paper's n1 = ⌈tN⌉ and n2 = ⌈(1 - t)N⌉.
        """
        if self.ratio is None:
            return round_up(self.share * total), round_up((1 - self.share) * total)
        blocks = round_up(total / sum(self.ratio))
        return blocks * self.ratio[0], blocks * self.ratio[1]

    def after(self, sizes: Sizes) -> Sizes:
        """The next larger design."""
        totals = itertools.count(sum(sizes) - 1)
        return next(larger for larger in map(self.sizes, totals) if sum(larger) > sum(sizes))

    def split(self, total: int) -> Sizes:
        """Divide `total` subjects. A ratio leaves out those who do not fill a block."""
        if self.ratio is None:
            n1 = min(max(round(self.share * total), 1), total - 1)
            return n1, total - n1
        if total < sum(self.ratio):
            raise checks.refuse("total", total, f"this ratio needs {sum(self.ratio)} or more.")
        return self.sizes(total - total % sum(self.ratio))


def allocation_named(value: object) -> Allocation | None:
    """The allocation that an `allocation` argument stands for; None for "optimal"."""
    if isinstance(value, str):
        return None if value == "optimal" else _ratio(value)
    if isinstance(value, Real) and 1 <= checks.number("allocation", value) < 100:
        x = float(value)
        raise checks.refuse(
            "allocation",
            value,
            f"give the reference group's share, below 1. For {x:g} treated per control, write "
            f"the ratio '1:{x:g}'; for {x:g} % controls, write {x / 100:g}.",
        )
    return Allocation(checks.share("allocation", value))


def _ratio(text: str) -> Allocation:
    """Read "reference:treatment", such as "1:2" or "1:1.5"."""
    match = _RATIO.fullmatch(text)
    if not match or float(match[1]) == 0 or float(match[2]) == 0:
        raise checks.refuse(
            "allocation",
            text,
            Phrase(
                "give the reference group's share, a ratio reference:treatment such as '1:2', or "
                "'optimal'.",
                "type a ratio reference:treatment such as 1:2, or the reference group's share.",
            ),
        )
    n1, n2 = (Fraction(match[1]) / Fraction(match[2])).as_integer_ratio()
    if n1 + n2 > LARGEST_BLOCK:
        raise checks.refuse(
            "allocation",
            text,
            f"keeping it exactly takes blocks of {n1 + n2:,} subjects.",
            f"Give a simpler ratio, or the share {n1 / (n1 + n2):.4g}.",
        )
    return Allocation(n1 / (n1 + n2), (n1, n2))
