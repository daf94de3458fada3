"""Errors and notes have their parts, and keep them."""

import ast
import copy
import dataclasses
import pickle
import re
from pathlib import Path

import pytest

import wmwssp_widgets as wmw
from wmwssp_widgets.study.inputs.control_names import CONTROLS, advice, explain

KIDNEY = wmw.example("kidney").reference, wmw.example("kidney").treatment


def error_of(call):
    with pytest.raises(wmw.InputError) as caught:
        call()
    return caught.value


@pytest.mark.parametrize(
    ("call", "parts", "on_page"),
    [
        (
            lambda: wmw.sample_size(*KIDNEY, alpha=0.7),
            ("alpha", "alpha=0.7 cannot be used.", "Give a number above 0 and below 0.5."),
            "“Level α”: Give a number above 0 and below 0.5, which is 50 %.",
        ),
        (
            lambda: wmw.sample_size(*KIDNEY, alternative="decrease"),
            (
                "alternative",
                "The effect goes in the other direction (p = 0.7031).",
                "Use 'increase' or 'two-sided'.",
            ),
            "The effect goes in the other direction. "
            "Under “Hypothesis”, choose that direction, or “Two-sided”.",
        ),
        (
            lambda: wmw.read_table(b""),
            (None, "The file or sheet is empty.", "Choose one that holds the data."),
            "The file or sheet is empty. Choose one that holds the data.",
        ),
    ],
)
def test_an_error_has_its_parts_for_code_and_for_the_page(call, parts, on_page):
    error = error_of(call)
    for each in error, pickle.loads(pickle.dumps(error)), copy.deepcopy(error):
        assert (each.argument, each.problem, each.remedy) == parts
        assert (str(each), explain(each)) == (str(error), on_page)


def test_a_question_names_its_argument():
    assert error_of(lambda: wmw.read_groups(b"a,b\n1.5,2\n3,4\n2,3")).argument == "layout"


def strings(node):
    return "".join(
        part.value
        for part in ast.walk(node)
        if isinstance(part, ast.Constant) and isinstance(part.value, str)
    )


def test_every_remedy_of_a_caution_has_plain_words_and_a_control_that_exists():
    code = re.compile(r"\b[a-z]\w*=|\b[a-z]+_[a-z]+\b")
    phrases = 0
    for path in Path(wmw.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            remedy = node.args[2] if name == "Caution" and len(node.args) > 2 else None
            if isinstance(node, ast.Assign) and path.parent.name == "cautions":
                remedy = node.value if ast.unparse(node.targets[0]) == "remedy" else None
            if isinstance(remedy, ast.Constant | ast.JoinedStr):
                assert not code.search(strings(remedy)), (path, node.lineno)
            if name == "Phrase" and len(node.args) > 1 and path.name != "messages.py":
                phrases += 1
                assert not code.search(strings(node.args[1])), (path, node.lineno)
                assert all(extra.value in CONTROLS for extra in node.args[2:]), (path, node.lineno)
    assert phrases > 40


def test_a_cautions_remedy_reaches_the_page():
    (caution,) = (note for note in wmw.sample_size(*KIDNEY).notes if note.kind == "pilot")
    assert advice(caution) == f"{caution.problem} Under “Plan for”, choose to be 80 % sure."


RESULTS = [
    lambda: wmw.sample_size(*KIDNEY),
    lambda: wmw.power(*KIDNEY, 30, 30, rng=1),
    lambda: wmw.optimal_allocation(*KIDNEY),
    lambda: wmw.maximize_power(*KIDNEY, 60),
    lambda: wmw.detectable_effect(KIDNEY[0], 30, 30),
    lambda: wmw.pilot_uncertainty(*KIDNEY),
    lambda: wmw.variance_components([0.2, 0.3, 0.5], [0.1, 0.1, 0.8]),
]


@pytest.mark.parametrize("make", RESULTS)
def test_every_result_holds_its_notes_alike(make):
    result, asked = make(), []
    assert result.notes
    assert dataclasses.replace(result).notes == result.notes
    other = dataclasses.replace(result, notes=lambda: asked.append(1) or ())
    assert (other, hash(other), asked) == (result, hash(result), [])
    assert (other.notes, other.notes, asked) == ((), (), [1])
    assert result.noted(tuple).notes != result.notes
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()
