"""Answers that the user has pinned, to compare them."""

from collections.abc import Sequence
from html import escape

from wmwssp_widgets.compute.common.display import percent, whole_percent
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.study.answer.answer import Answer
from wmwssp_widgets.study.documents import headline
from wmwssp_widgets.study.inputs.groups import Groups
from wmwssp_widgets.study.inputs.study import Scenario

HEADINGS = {
    "data": "Data",
    "effect": "Effect",
    "design": "Design",
    "analyse": "To analyse",
    "enrol": "To enrol",
    "power": "Real power",
}


def scenario_of(groups: Groups, answer: Answer) -> Scenario:
    """The row for an answer."""
    plan, arms = answer.plan, answer.question.arms
    data = "None"
    if groups.reference and not arms.no_data:
        data = groups.reference.origin.partition(", as given by")[0]
        data = data.removeprefix("the distribution ")
        data = data[0].upper() + data[1:]
    effect = headline.aim(answer, headline.effect_named(answer)).removeprefix("to detect ")
    effect = effect[0].upper() + effect[1:]
    design = [
        TESTS[answer.question.design.test].title,
        headline.sides(answer),
        f"α = {plan.alpha:g}",
    ]
    if answer.question.design.solve != "power":
        design += [f"target {percent(plan.power)}"]
    if plan.assurance:
        design += [f"{percent(plan.assurance)} sure"]
    if plan.dropout:
        design += [f"drop-out {percent(plan.dropout)}"]
    power = "not known"
    if answer.real:
        power = whole_percent(answer.real.power)
    analyse, enrol = _sum(plan.n1, plan.n2), _sum(plan.enrol1, plan.enrol2)
    return Scenario(data, effect, ", ".join(design), analyse, enrol, power)


def _sum(n1: int, n2: int) -> str:
    return f"{n1 + n2:,} ({n1:,}\N{NO-BREAK SPACE}+\N{NO-BREAK SPACE}{n2:,})"


def scenario_table(scenarios: Sequence[Scenario]) -> str:
    """The scenarios as HTML, or "". Inputs that all of them share stand once, below the table."""
    if not scenarios:
        return ""
    columns = {name: [getattr(scenario, name) for scenario in scenarios] for name in HEADINGS}
    notes = []
    for name in ("data", "design"):
        if len(set(columns[name])) == 1:
            notes += [f"{HEADINGS[name]}: {columns.pop(name)[0]}."]
    notes += ["Real power takes the data and the effect as the truth."]
    head = "".join(f'<th scope="col">{HEADINGS[name]}</th>' for name in columns)
    rows = ""
    for number, row in enumerate(zip(*columns.values(), strict=True), 1):
        cells = "".join(f"<td>{escape(cell)}</td>" for cell in row)
        rows += f'<tr><th scope="row">{number}</th>{cells}</tr>'
    table = f"<table><tr><td></td>{head}</tr>{rows}</table>"
    return f'<div class="wmw-scenarios">{table}<small>{escape(" ".join(notes))}</small></div>'
