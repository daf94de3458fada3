"""An effect as a value: its kind and size, apart from the distribution that it acts on."""

from dataclasses import KW_ONLY, dataclass

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.display import percent
from wmwssp_widgets.compute.outcomes.distribution import Distribution

EFFECTS = ("shift", "scale", "move", "odds_ratio")


@dataclass(frozen=True)
class Effect:
    """Calling it on a distribution calls the `Distribution` method named by `kind`."""

    kind: str
    size: float
    _: KW_ONLY
    rounding: str | None = None
    steps: int = 1

    def __post_init__(self) -> None:
        checks.choice("effect", self.kind, EFFECTS)
        if self.rounding is not None and self.kind != "scale":
            raise checks.refuse("rounding", self.rounding, "only effect='scale' rounds.")
        if self.steps != 1 and self.kind != "move":
            raise checks.refuse("steps", self.steps, "only effect='move' has steps.")

    @property
    def none(self) -> int:
        """The size at which this kind of effect changes nothing."""
        return 1 if self.kind in ("scale", "odds_ratio") else 0

    @property
    def options(self) -> dict[str, str | int]:
        """The keyword arguments that differ from their defaults."""
        if self.rounding:
            return {"rounding": self.rounding}
        return {"steps": self.steps} if self.steps != 1 else {}

    def __call__(self, reference: Distribution) -> Distribution:
        treatment: Distribution = getattr(reference, self.kind)(self.size, **self.options)
        return treatment

    def __str__(self) -> str:
        """What the treatment does, to follow "the treatment ..."."""
        if self.kind == "shift":
            return f"{'lowers' if self.size < 0 else 'raises'} every value by {abs(self.size):.6g}"
        if self.kind == "scale":
            rounded = {None: "", "floor": ", rounded down", "ceil": ", rounded up"}
            return f"multiplies every value by {self.size:.6g}" + rounded.get(
                self.rounding, ", rounded"
            )
        if self.kind == "move":
            way, steps = "down" if min(self.size, self.steps) < 0 else "up", abs(self.steps)
            far = "one category" if steps == 1 else f"{steps} categories"
            return f"moves {percent(abs(self.size))} of the subjects in each category {far} {way}"
        return f"multiplies the odds of a higher value by {self.size:.6g}"
