"""A study: everything that the user has entered into a planner, as plain values.

These classes are the saved format. A change to a field needs a migration in `saving`.
"""

from dataclasses import dataclass

from wmwssp_widgets.study.data import Data
from wmwssp_widgets.study.question import Design


@dataclass(frozen=True)
class EffectChoice:
    kind: str
    shift: float
    scale: float
    move: float
    odds_ratio: float
    rounding: str | None
    steps: int


@dataclass(frozen=True)
class Study:
    title: str
    outcome: str
    data: Data
    effect: EffectChoice
    design: Design
    view: str
