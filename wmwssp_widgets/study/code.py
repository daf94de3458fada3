"""The short Python program that reproduces an answer. User text enters it only through repr."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from wmwssp_widgets.compute.outcomes.continuous import Continuous
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.planning.detectable import detectable_effect
from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import sample_size
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.study.entries import Source
from wmwssp_widgets.study.question import Question


def python_code(question: Question, reference: Source, treatment: Source | None) -> str:
    design, effect = question.design, question.effect

    def call(function: Callable[..., Any], *arguments: object) -> str:
        defaults = inspect.signature(function).parameters
        options = [
            f"{name}={value!r}"
            for name, value in question.options(function.__name__).items()
            if name in ("alpha", "power") or value != defaults[name].default
        ]
        return f"wmw.{function.__name__}({', '.join([*map(str, arguments), *options])})"

    lines = [f"reference = {reference.code or _make(reference.distribution)}"]
    if treatment:
        lines += [f"treatment = {treatment.code or _make(treatment.distribution)}"]
    elif effect and design.solve != "effect":
        options = "".join(f", {name}={value!r}" for name, value in effect.options.items())
        lines += [f"treatment = reference.{effect.kind}({effect.size!r}{options})"]
    pair, sizes = ("reference", "treatment"), (design.n1, design.n2)
    if design.solve == "effect":
        lines += [f"effect = {call(detectable_effect, 'reference', *sizes)}", "print(effect)"]
    elif design.solve == "power":
        lines += [f"power = {call(power, *pair, *sizes)}", "print(power)"]
    elif design.verified:
        lines += [f"plan = {call(smallest_design, *pair)}", "print(plan)"]
    else:
        lines += [f"plan = {call(sample_size, *pair)}", "print(plan)"]
        lines += [f"power = {call(power, *pair, 'plan.n1', 'plan.n2')}", "print(power)"]
    uses_scipy = any("(stats." in line for line in lines)
    imports = ["from scipy import stats"] * uses_scipy + ["import wmwssp_widgets as wmw", ""]
    return "\n".join([*imports, *lines, ""])


def listed(numbers: Iterable[float]) -> str:
    """Numbers with commas between them, which read back to the last bit."""
    return ", ".join(repr(float(x)).removesuffix(".0") for x in numbers)


def _make(d: Distribution) -> str:
    law = d.law
    if isinstance(law, Continuous):
        if not isinstance(law.family, str):
            return "...  # the distribution that you passed to the planner"
        if law.scale_ < 0:  # only quartiles give a mirrored law
            made = f"from_quartiles({listed(replace(law, odds=1.0).quantile([0.25, 0.5, 0.75]))})"
        else:
            made = f"from_scipy(stats.{law.family}({listed([*law.shapes, law.loc, law.scale_])}))"
        return f"wmw.Distribution.{made}" + f".odds_ratio({law.odds!r})" * (law.odds != 1)
    size = d.sample_size
    whole = size and np.allclose(d.probabilities * size, d.counts, rtol=0, atol=1e-6)
    counts = d.counts if whole else d.probabilities
    if whole and not d.labels and counts.all() and counts.sum() <= 3 * len(counts):
        return f"wmw.Distribution.from_sample([{listed(d.values.repeat(counts.astype(int)))}])"
    arguments = [f"[{listed(counts)}]"]
    if not np.array_equal(d.values, range(len(counts))):
        arguments += [f"values=[{listed(d.values)}]"]
    if d.labels:
        arguments += [f"labels={list(d.labels)!r}"]
    return f"wmw.Distribution.from_counts({', '.join(arguments)})"
