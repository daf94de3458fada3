"""A study: everything that the user has entered into a planner, as plain values.

These classes are the saved format. A new field needs only a default; any other change to a field
needs a migration in `saving`.
"""

from dataclasses import dataclass, field, fields

from wmwssp_widgets.compute.outcomes.effects import EFFECTS, Effect
from wmwssp_widgets.study.data import Data
from wmwssp_widgets.study.question import Design


@dataclass(frozen=True)
class EffectChoice:
    """The chosen kind of effect. Every kind keeps its size, so that switching loses nothing."""

    kind: str = "shift"
    sizes: dict[str, float] = field(default_factory=dict)
    rounding: str | None = None
    steps: int = 1

    @property
    def options(self) -> list[str]:
        """The fields beside the size that the chosen kind takes."""
        return [option.name for option in fields(EFFECTS[self.kind])[1:]]

    @property
    def effect(self) -> Effect:
        options = {name: getattr(self, name) for name in self.options}
        return EFFECTS[self.kind](self.sizes[self.kind], **options)


@dataclass(frozen=True)
class Study:
    """All that a planner holds. Its answer, pictures and documents are derived from this."""

    title: str = ""
    outcome: str = ""
    data: Data = field(default_factory=Data)
    effect: EffectChoice = field(default_factory=EffectChoice)
    design: Design = field(default_factory=Design)
    view: str = "power"
