"""An answer in words: for the screen, and for a study protocol."""

from wmwssp_widgets._version import __version__
from wmwssp_widgets.compute.common.display import percent, sizes_text
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.compute.trials.real_power import Power
from wmwssp_widgets.study.entries import Source
from wmwssp_widgets.study.question import Answer, Design


def effect_in_words(p: float) -> str:
    digits = 3 if abs(p - 0.5) >= 0.005 else 6
    return (
        f"p = {p:.{digits}f}: of one reference and one treated subject, the treated one has the "
        f"{'higher' if p >= 0.5 else 'lower'} value in {100 * max(p, 1 - p):.{digits - 2}f} % of "
        "pairs, with ties counted half"
    )


def _share(power: float, target: float) -> str:
    """A power, with enough digits that it never seems to reach a target, or 1, that it misses."""
    if power >= 0.99995:
        return "over 99.99 %"
    hidden = any(power < limit <= round(power, 3) for limit in (target, 1))
    return f"{int(1e4 * power) / 100:.2f} %" if hidden else f"{100 * power:.1f} %"


def power_in_words(found: Power, target: float) -> str:
    if found.method == "exact":
        return f"{_share(found.power, target)} (exact)"
    low, high = found.interval
    interval = f"95 % interval {100 * low:.1f} to {100 * high:.1f} %"
    return f"{_share(found.power, target)} ({interval}; {found.n_sim:,} simulated trials)"


def enrolment(plan: Plan) -> str:
    enrol = sizes_text(plan.enrol1, plan.enrol2)
    return f"With {percent(plan.dropout)} drop-out, enrol {enrol}." * (plan.dropout > 0)


def headline(answer: Answer, design: Design) -> str:
    plan = answer.plan
    sizes = sizes_text(plan.n1, plan.n2)
    if answer.detectable:
        return f"Smallest detectable effect: the treatment {answer.detectable.description}."
    if design.solve == "size":
        return f"You need {sizes}, for {percent(plan.power)} power."
    if plan.achieved:
        return f"With {sizes}, the power is {_share(plan.achieved.power, plan.power)}."
    return f"The power of {sizes}"


def protocol(
    answer: Answer, design: Design, outcome: str, reference: Source, treatment: Source | None
) -> str:
    plan = answer.plan
    sizes, target = sizes_text(plan.n1, plan.n2), percent(plan.power)
    sides = {"two-sided": "two-sided"}.get(plan.alternative, "one-sided")
    looking = {
        "increase": " for higher values under treatment",
        "decrease": " for lower values under treatment",
    }
    test = TESTS[design.test].description
    sentences = [
        f"The primary outcome{f' ({outcome})' * bool(outcome)} will be compared between two "
        f"independent groups by a {sides} Wilcoxon-Mann-Whitney test ({test})"
        f"{looking.get(plan.alternative, '')} at the level α = {plan.alpha:g}.",
        f"In the reference group, the outcome is assumed to follow {reference.origin}.",
    ]
    if answer.detectable:
        sentences += [
            f"With {sizes}, the smallest effect of its kind that is detected with {target} power "
            f"is a treatment that {answer.effect}."
        ]
    elif treatment:
        sentences += [f"In the treatment group, it is assumed to follow {treatment.origin}."]
    else:
        sentences += [f"The study is to detect a treatment that {answer.effect}."]
    sentences += [f"This is a relative effect of {effect_in_words(plan.relative_effect)}."]
    if plan.method in FORMULAS:
        pooled = {"equal": "", "allocation": "the planned", "lengths": "the pilots'"}[plan.pool]
        variant = f", with the null variance pooled in {pooled} group shares" * bool(pooled)
        authors = FORMULAS[plan.method].authors
        year = " (2019)" * (plan.method == "happ")
        sentences += [
            f"By the formula of {authors}{year}{variant}, a power of {target} requires {sizes}."
        ]
    elif design.solve == "size":
        sentences += [f"The smallest design found to reach a power of {target} has {sizes}."]
    elif design.solve == "power":
        sentences += [f"The analysis will have {sizes}."]
    if plan.achieved:
        short = ", which is below the target" * (answer.falls_short and design.solve == "size")
        sentences += [
            f"The power of this design is {power_in_words(plan.achieved, plan.power)}{short}."
        ]
    if plan.dropout:
        enrol = sizes_text(plan.enrol1, plan.enrol2)
        sentences += [
            f"To allow for {percent(plan.dropout)} drop-out, the study will enrol {enrol}."
        ]
    sentences += [f"The calculation used wmwssp-widgets {__version__}."]
    return " ".join(sentences)
