"""A study: everything that the user has entered into a planner, as plain values.

These classes are the saved format. A new field needs only a default; any other change to a field
needs a migration in `saving`.
"""

from dataclasses import dataclass, field

from wmwssp_widgets.study.inputs.arms import EffectChoice, ZerosOrDeaths
from wmwssp_widgets.study.inputs.data import Data
from wmwssp_widgets.study.inputs.design import Design
from wmwssp_widgets.study.inputs.effect_notation import Better
from wmwssp_widgets.study.inputs.margin import Margin

MOST_SCENARIOS = 20


@dataclass(frozen=True)
class Scenario:
    """An answer that the user has pinned, as it read when it was pinned."""

    data: str
    effect: str
    design: str
    analyse: str
    enrol: str
    power: str


@dataclass(frozen=True)
class SetAside:
    """What belongs to one set of data, kept while the user looks at another."""

    outcome: str
    better: Better
    mass: ZerosOrDeaths
    effect: EffectChoice
    power: float
    margin: Margin | None = None


@dataclass(frozen=True)
class Study:
    """All that a planner holds. Its answer, pictures and documents are derived from this.

    Attributes:
        source: Where the assumptions come from, in the user's words.
        view: The picture on show.
        set_aside: By the name of an example, or by "" for the user's own data.
        margin: How the design's `p0` was stated; None for a bare probability.
        sizes: In a saved study, the answer when it was saved.
    """

    title: str = ""
    outcome: str = ""
    data: Data = field(default_factory=Data)
    effect: EffectChoice = field(default_factory=EffectChoice)
    design: Design = field(default_factory=Design)
    view: str = "power"
    better: Better = ""
    mass: ZerosOrDeaths = field(default_factory=ZerosOrDeaths)
    source: str = ""
    scenarios: tuple[Scenario, ...] = ()
    set_aside: dict[str, SetAside] = field(default_factory=dict)
    margin: Margin | None = None
    sizes: tuple[int, int] | None = None
