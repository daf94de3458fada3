"""The values that a saved study's fields may have, beyond their types."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any, TypeAlias

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.group_sizes import allocation_named
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.outcomes.effects import EFFECTS
from wmwssp_widgets.compute.outcomes.rounding import ROUNDINGS
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.compute.trials.software import SOFTWARE
from wmwssp_widgets.examples import TITLES
from wmwssp_widgets.study.answer.pictures import TABS
from wmwssp_widgets.study.inputs.arms import EffectChoice
from wmwssp_widgets.study.inputs.effect_notation import statement, ways_to_state
from wmwssp_widgets.study.inputs.forms import FORMS
from wmwssp_widgets.study.inputs.margin import MARGINS, MarginNotation
from wmwssp_widgets.study.inputs.study import MOST_SCENARIOS, SetAside, Study

Check: TypeAlias = Callable[[Any], object]

MOST_TRIALS = 10**7


def _one_of(options: Collection[str | None]) -> Check:
    return lambda value: checks.choice("value", value, options)


def _assurance(value: float | None) -> None:
    if value is not None:
        checks.share("assurance", value)


# The controls use these too, so that a file can hold just what a user can enter.
DESIGN: dict[str, Check] = {
    "alpha": partial(checks.share, "alpha", top=0.5),
    "power": partial(checks.share, "power"),
    "allocation": allocation_named,
    "dropout": checks.dropout,
    "alternative": _one_of(checks.TAILS),
    "test": _one_of(TESTS),
    "n1": partial(checks.whole, "n1"),
    "n2": partial(checks.whole, "n2"),
    "method": _one_of(FORMULAS),
    "pool": _one_of(("equal", "allocation", "lengths")),
    "n_sim": partial(checks.whole, "n_sim", least=100, most=MOST_TRIALS),
    "seed": partial(checks.whole, "rng", least=0),
    "assurance": _assurance,
    "p0": partial(checks.share, "p0"),
    "software": _one_of((None, *SOFTWARE)),
}
MASS_SHARE: Check = partial(checks.share, "share", ends=(0,))
STEPS: Check = partial(checks.whole, "steps")


def require_sound(study: Study) -> None:
    """Refuse a study that no planner can have saved, naming the field."""
    for place, value, check in _fields(study):
        try:
            check(value)
        except InputError as error:
            raise InputError(
                f"This study is damaged: study.{place} is not valid.", "Open another copy."
            ) from error


def _fields(study: Study) -> Iterator[tuple[str, object, Check]]:
    for name, check in DESIGN.items():
        yield f"design.{name}", getattr(study.design, name), check
    yield "view", study.view, _one_of(TABS)
    yield "data.example", study.data.example, _one_of(TITLES)
    yield "data.reference.form", study.data.reference.form, _one_of(FORMS)
    yield "data.treatment.form", study.data.treatment.form, _one_of(FORMS)
    yield (
        "scenarios",
        len(study.scenarios),
        partial(checks.whole, "n", least=0, most=MOST_SCENARIOS),
    )
    parts: dict[str, Study | SetAside] = {"": study}
    for name, aside in study.set_aside.items():
        parts[f"set_aside.{name}."] = aside
        yield f"set_aside.{name}.power", aside.power, DESIGN["power"]
    for place, part in parts.items():
        yield f"{place}mass.reference", part.mass.reference, MASS_SHARE
        yield f"{place}mass.treatment", part.mass.treatment, MASS_SHARE
        yield from _effect_fields(f"{place}effect", part.effect)
        if part.margin:
            yield f"{place}margin.kind", part.margin.kind, _one_of(MARGINS)
            for kind, size in part.margin.sizes.items():
                yield f"{place}margin.sizes", kind, _one_of(MARGINS)
                yield f"{place}margin.sizes.{kind}", size, MarginNotation(kind).check


def _effect_fields(place: str, effect: EffectChoice) -> Iterator[tuple[str, object, Check]]:
    yield f"{place}.kind", effect.kind, _one_of(ways_to_state())
    yield f"{place}.model", effect.model, _one_of(EFFECTS)
    yield f"{place}.rounding", effect.rounding, _one_of((None, *ROUNDINGS))
    yield f"{place}.steps", effect.steps, STEPS
    for kind, size in effect.sizes.items():
        yield f"{place}.sizes", kind, _one_of(ways_to_state())
        yield f"{place}.sizes.{kind}", size, statement(kind, "").check
