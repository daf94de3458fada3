"""An answer in words, for the screen and for the documents."""

from dataclasses import dataclass
from typing import Any

from wmwssp_widgets.compute.common.display import percent, sizes_text
from wmwssp_widgets.compute.common.messages import Caution
from wmwssp_widgets.compute.outcomes.effects import Effect
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.compute.trials.software import SOFTWARE
from wmwssp_widgets.study.answer.answer import Answer
from wmwssp_widgets.study.inputs.arms import Arms
from wmwssp_widgets.study.inputs.effect_notation import Better, Probability, statement

# The kinds of caution that a headline must not be copied without.
GRAVE = {
    "pilot_without_bound": "no size is sure to be enough",
    "cannot_reject": "no exact test can be significant with so few",
}


def sizes(plan: Plan) -> str:
    """The subjects to analyse."""
    return sizes_text(plan.n1, plan.n2)


def share_text(power: float, target: float) -> str:
    """A power, with enough digits that it never seems to reach a target, or 1, that it misses."""
    if power >= 0.99995:
        return "over 99.99 %"
    hidden = any(power < limit <= round(power, 3) for limit in (target, 1))
    return f"{int(1e4 * power) / 100:.2f} %" if hidden else f"{100 * power:.1f} %"


def power_in_words(found: Power, target: float) -> str:
    """A real power with its precision."""
    if found.method == "exact":
        return f"{share_text(found.power, target)} (exact)"
    low, high = found.interval
    interval = f"95 % interval {100 * low:.1f} to {100 * high:.1f} %"
    return f"{share_text(found.power, target)} ({interval}; {found.n_sim:,} simulated trials)"


def chance_in_words(p: float, better: Better) -> str:
    """The relative effect, without the letter p, which readers take for a p-value."""
    chance = Probability("probability", better).size_of(p)
    digits = 4 if 1e-7 < abs(p - 0.5) < 0.005 else 1
    odds = f"; win odds {chance / (1 - chance):.{digits + 1}f}" if chance < 1 - 1e-9 else ""
    # The relative effect is always the probability of a higher value.
    name = "probability of a better outcome" if better == "lower" else "relative effect"
    return (
        f"a treated subject has a {'better' if better else 'higher'} outcome than a reference "
        f"subject in {100 * chance:.{digits}f} % of pairs, with ties counted half ({name} "
        f"{chance:.{digits + 2}f}{odds})"
    )


def effect_in_words(arms: Arms, effect: Effect) -> str:
    """What the treatment does, to follow "the treatment ..."."""
    if effect.size == effect.neutral and not effect.options:
        return "leaves the values unchanged"
    if arms.no_data:
        way = "lowers" if effect.size < 0 else "raises"
        return f"{way} a normal outcome by {abs(effect.size):.3g} standard deviations"
    return statement(effect.kind, arms.better).describe(effect, arms.baseline)


def brief_effect(answer: Answer) -> str:
    """The effect as its control shows it, such as "Change 20 % lower"."""
    arms = answer.question.arms
    if answer.effect is None:
        return f"Both groups given; relative effect {answer.plan.relative_effect:.3f}"
    size = arms.choice.size
    if answer.question.design.solve == "effect":
        size = float(f"{arms.size_of(answer.effect):.5g}")
    return f"{arms.statement.label} {arms.statement.write(size)}"


def test_name(answer: Answer) -> str:
    """The name of the test's family."""
    return answer.question.test.family


def sides(answer: Answer) -> str:
    """Such as "two-sided", or "one-sided for better (lower) values under treatment"."""
    design, better = answer.question.design, answer.question.arms.better
    if design.alternative == "two-sided":
        return "two-sided"
    way = "higher" if design.alternative == "increase" else "lower"
    if design.p0 != 0.5:
        margin = design.p0 if way == "higher" else 1 - design.p0
        aim = "non-inferiority" if margin < 0.5 else "superiority"
        return f"one-sided for {aim} with a margin of {margin:.6g}"
    if better:
        way = f"{'better' if way == better else 'worse'} ({way})"
    return f"one-sided for {way} values under treatment"


def test_in_brief(answer: Answer) -> str:
    """The test, its sides and its level."""
    design, name = answer.question.design, test_name(answer)
    if not name.startswith(title := TESTS[design.test].title):
        name += f" ({title[0].lower()}{title[1:]})"
    return f"{name}, {sides(answer)}, α = {design.alpha:g}"


def software_remark(answer: Answer) -> str:
    """How far the test that was planned for is the one that the chosen software runs."""
    question, plan = answer.question, answer.plan
    if not question.design.software:
        return ""
    software = SOFTWARE[question.design.software]
    if question.software_test(plan.n1, plan.n2) != question.design.test:
        return f"{software.title} runs the exact test here; this quicker one stands in for it."
    remark = f"This is the default of {software.title} at these sizes."
    if question.design.test != software.otherwise:
        remark += f" {software.doubt}"
    return remark.strip()


def ratio_text(plan: Plan) -> str:
    """The allocation, reference to treatment, such as "1 : 2"."""
    if plan.ratio:
        return f"{plan.ratio[0]} : {plan.ratio[1]}"
    return share_as_ratio(plan.allocation)


def share_as_ratio(t: float) -> str:
    """The reference group's share as a ratio to the treatment group's."""
    return f"{t / (1 - t):.3g} : 1" if t > 0.5 else f"1 : {(1 - t) / t:.3g}"


def if_true(answer: Answer) -> str:
    """The condition on every power that comes from a pilot."""
    conditions = ("", " if the pilot is the truth", " if the pilots are the truth")
    return conditions[answer.question.pilots]


def headline(answer: Answer) -> str:
    """The answer in one sentence, which claims no power that has not been found."""
    plan, design, real = answer.plan, answer.question.design, answer.real
    target = percent(plan.power)
    if design.solve == "effect":
        found = brief_effect(answer)
        found = found[0].lower() + found[1:]
        return f"Smallest effect detected with {target} power{if_true(answer)}: {found}."
    if design.solve == "power":
        if real is None:
            return f"The power of {sizes(plan)}, is not known{' yet' if answer.pending else ''}."
        found = share_text(real.power, plan.power)
        return f"With {sizes(plan)}, the power is {found}{if_true(answer)}."
    if real is None:
        return f"The formula gives {sizes(plan)}; their real power is unchecked."
    if answer.falls_short:
        found = f"{sizes(plan)}, have {share_text(real.power, plan.power)} power{if_true(answer)}"
        if not answer.clearly_short:
            return f"{found}, within simulation error of {target}."
        return f"The {'search' if design.verified else 'formula'} falls short of {target}: {found}."
    for caution in answer.cautions or ():
        if caution.kind in GRAVE:
            found = f"{share_text(real.power, plan.power)} power{if_true(answer)}"
            return f"{sizes(plan)}, have {found}, but {GRAVE[caution.kind]}."
    if plan.assurance:
        return f"You need {sizes(plan)}, to be {percent(plan.assurance)} sure of {target} power."
    return f"You need {sizes(plan)}, for {target} power{if_true(answer)}."


def details(answer: Answer) -> tuple[str, ...]:
    """The lines below the headline."""
    plan, question = answer.plan, answer.question
    lines = []
    if question.design.solve == "effect" and answer.effect:
        effect = effect_in_words(question.arms, answer.effect)
        lines += [f"That is with {sizes(plan)}. The treatment {effect}."]
    if plan.dropout:
        enrol = sizes_text(plan.enrol1, plan.enrol2)
        lines += [f"With {percent(plan.dropout)} drop-out, enrol {enrol}."]
    if question.design.solve == "size" and question.design.allocation == "optimal":
        lines += [f"The optimal reference share is {plan.allocation:.3f}, or {ratio_text(plan)}."]
    lines += [f"{test_in_brief(answer)}. {software_remark(answer)}".strip()]
    if answer.real:
        condition = if_true(answer) if plan.assurance else ""
        lines += [f"Real power{condition}: {power_in_words(answer.real, plan.power)}."]
    elif answer.pending:
        lines += ["Real power: computing…"]
    if answer.falls_short and not answer.complete:
        lines += ["Looking for the size that is enough…"]
    return tuple(lines)


@dataclass(frozen=True)
class Offer:
    """Another design, with the changes to the `Design` that lead to it."""

    words: str
    button: str
    changes: dict[str, Any]


def offers(answer: Answer) -> list[Offer]:
    """The size that is enough if the formula falls short, and a pilot's other size."""
    found = []
    if answer.falls_short and answer.enough and answer.enough.achieved:
        real = share_text(answer.enough.achieved.power, answer.plan.power)
        words = f"{sizes(answer.enough)}, are enough: they have {real} power."
        found += [Offer(words, f"Use {answer.enough.total:,}", {"verified": True})]
    elif answer.falls_short and answer.complete and not answer.question.design.verified:
        words = "Finding the size that is enough will take a while."
        found += [Offer(words, "Find it", {"verified": True})]
    if other := answer.other:
        if other.assurance:
            aim = f"To be {percent(other.assurance)} sure of {percent(other.power)} power"
        else:
            aim = if_true(answer).strip().capitalize()
        changes = {"assurance": other.assurance, "verified": other.method == "search"}
        found += [Offer(f"{aim}: {sizes(other)}.", f"Plan for {other.total:,}", changes)]
    return found


def open_cautions(answer: Answer) -> list[Caution]:
    """The cautions that neither the headline nor an offer has already given."""
    said = set()
    if answer.other:
        said.add("pilot")
    if answer.falls_short or answer.enough:
        said.add("formula_short")
    return [caution for caution in answer.cautions or () if caution.kind not in said]
