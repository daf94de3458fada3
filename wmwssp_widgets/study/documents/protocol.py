"""The paragraph on the sample size, for a study protocol."""

from collections.abc import Iterator

from wmwssp_widgets._version import __version__
from wmwssp_widgets.compute.common.display import percent, sizes_text
from wmwssp_widgets.compute.common.messages import plain
from wmwssp_widgets.compute.method.other_authors import FORMULAS
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.compute.trials.software import SOFTWARE
from wmwssp_widgets.examples import CITATION, example
from wmwssp_widgets.study.answer.answer import Answer
from wmwssp_widgets.study.documents import headline
from wmwssp_widgets.study.documents.headline import if_true, sizes
from wmwssp_widgets.study.inputs.groups import Groups
from wmwssp_widgets.study.inputs.study import Study

POOLED = {
    "allocation": ", with the null variance pooled in the planned group shares",
    "lengths": ", with the null variance pooled in the pilots' group shares",
}


def outcome_name(study: Study, groups: Groups) -> str:
    """As the user typed it, or else as the example or the table has it; "" if none does."""
    chosen = study.data.chosen_example
    if study.outcome or chosen == "beta":
        return study.outcome
    return example(chosen).outcome if chosen else groups.outcome


def still_to_state(study: Study, groups: Groups) -> list[str]:
    """The controls that the paragraph needs, and that are still empty."""
    stated = {
        "Outcome": outcome_name(study, groups),
        "Better is": study.better,
        "Source": study.source or study.data.chosen_example,
    }
    return [label for label, value in stated.items() if not value]


def protocol(study: Study, groups: Groups, answer: Answer) -> str:
    """The analysis, the assumptions, the sizes, the cautions that matter, and the citation."""
    cautions = [caution for caution in headline.open_cautions(answer) if caution.harm > 1]
    parts = [
        *_analysis(study, groups, answer),
        *_assumptions(study, groups, answer),
        *_sizes(answer),
        *(plain(caution.problem) for caution in cautions),
        f"The calculation used wmwssp-widgets {__version__}, which builds on {CITATION}.",
    ]
    return " ".join(part for part in parts if part)


def _analysis(study: Study, groups: Groups, answer: Answer) -> Iterator[str]:
    design = answer.question.design
    name = outcome_name(study, groups)
    outcome = f", “{name}”," if name else ""
    test = f"{headline.test_name(answer)} ({TESTS[design.test].description})"
    yield (
        f"The primary outcome{outcome} will be compared between two independent groups by the "
        f"{test}, {headline.sides(answer)}, at the level α = {design.alpha:g}."
    )
    if study.better:
        yield f"{study.better.capitalize()} values are better."
    if design.p0 != 0.5:
        yield (
            "The margin is the probability that a treated subject has a better outcome than a "
            "reference subject, with ties counted half, which the trial must show to be exceeded."
        )
    if design.software:
        yield f"The analysis will use {SOFTWARE[design.software].title}."
        if answer.question.software_test(answer.plan.n1, answer.plan.n2) != design.test:
            yield "Its exact test is approximated by the test named above."
    yield (
        "Subjects will be allocated to reference and treatment in the ratio "
        f"{headline.ratio_text(answer.plan)}."
    )


def _assumptions(study: Study, groups: Groups, answer: Answer) -> Iterator[str]:
    arms, sought = answer.question.arms, answer.question.design.solve == "effect"
    outcome = "the outcome"
    if arms.mass.kind:
        treated = arms.mass.reference if sought else arms.mass.treatment
        shares = (
            f"{percent(arms.mass.reference)} of reference subjects and {percent(treated)} of "
            "treated subjects are expected to"
        )
        if arms.mass.kind == "deaths":
            yield f"Deaths share the worst rank; {shares} die."
        else:
            yield f"Zeros share the lowest rank; {shares} have one."
        outcome = "the outcome of the other subjects"
    if arms.no_data:
        yield f"In the absence of data, {outcome} is modelled as normal, with equal spread."
    elif groups.reference:
        yield f"In the reference group, {outcome} is assumed to follow {groups.reference.origin}."
    if groups.treatment:
        yield f"In the treatment group, it is assumed to follow {groups.treatment.origin}."
    yield groups.sentence
    if study.source:
        yield f"The source of these assumptions is: {study.source.rstrip('. ')}."
    if answer.effect:
        effect = headline.effect_in_words(arms, answer.effect)
        if sought:
            yield (
                "The smallest effect of its kind that the study detects with "
                f"{percent(answer.plan.power)} power is a treatment that {effect}."
            )
        else:
            yield f"The study is planned for a treatment that {effect}."
    chance = headline.chance_in_words(answer.plan.relative_effect, arms.better)
    yield f"Under these assumptions, {chance}."


def _sizes(answer: Answer) -> Iterator[str]:
    plan, other = answer.plan, answer.other
    target = f"a power of {percent(plan.power)}"
    if plan.assurance:
        target = f"{percent(plan.assurance)} assurance of {target}"
    if plan.method in FORMULAS:
        authors = FORMULAS[plan.method].authors
        if plan.method == "happ":
            authors += f" (2019){POOLED.get(plan.pool, '')}"
        yield f"For {target}, the formula of {authors} gives {sizes(plan)}, to be analysed."
    elif plan.method == "search":
        yield f"For {target}, a search by real power gives {sizes(plan)}, to be analysed."
    else:
        yield f"The analysis will have {sizes(plan)}."
    if plan.assurance:
        yield (
            "The assurance is the chance that this is enough despite the sampling error of the "
            "pilot data; the allowance for it comes from a jackknife."
        )
    if answer.real:
        real = headline.power_in_words(answer.real, plan.power)
        verdict = ""
        if answer.falls_short:
            how = "below" if answer.clearly_short else "within simulation error of"
            verdict = f", and that is {how} the target"
        yield f"This design has a power of {real}{if_true(answer)}{verdict}."
    if answer.falls_short and answer.enough:
        yield f"The target is reached with {sizes(answer.enough)}."
    if plan.dropout:
        enrol = sizes_text(plan.enrol1, plan.enrol2)
        yield f"To allow for {percent(plan.dropout)} drop-out, the study will enrol {enrol}."
    else:
        yield "The same numbers will be enrolled, with no allowance for drop-out."
    if other and other.assurance:
        yield (
            f"To be {percent(other.assurance)} sure of the target power despite the sampling error "
            f"of the pilot data would take {sizes(other)}."
        )
