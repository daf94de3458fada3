"""Every name, argument, default and attribute of release 1.0.0 is still there. More may come."""

import dataclasses
import inspect

import ipywidgets
import pytest
from matplotlib.figure import Figure

import run
import wmwssp_widgets as wmw
from tests.release.describing import evaluate, parameters, recorded
from wmwssp_widgets.__main__ import main

INTERFACE = recorded("interface.json")
CLASSES = INTERFACE["classes"]


def positional(signature):
    return [name for name, (kind, _) in signature.items() if kind != "KEYWORD_ONLY"]


def test_every_name_is_exported():
    for name in INTERFACE["names"]:
        assert name in wmw.__all__
        assert name in dir(wmw)
        assert hasattr(wmw, name)
    assert issubclass(wmw.InputError, ValueError)


@pytest.mark.parametrize("name", INTERFACE["signatures"])
def test_a_call_that_worked_means_the_same(name):
    old, new = INTERFACE["signatures"][name], parameters(evaluate(f"wmw.{name}"))
    assert positional(new)[: len(positional(old))] == positional(old)
    for argument, (_, default) in old.items():
        kind, new_default = new[argument]
        assert kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"), argument
        assert default in (None, new_default), argument
    for argument in new.keys() - old.keys():
        kind, default = new[argument]
        assert default is not None or kind.startswith("VAR_"), f"{argument} needs a default"


@pytest.mark.parametrize("name", CLASSES)
def test_an_object_keeps_its_attributes(name):
    old, instance = CLASSES[name], evaluate(CLASSES[name]["made by"])
    assert isinstance(instance, getattr(wmw, name))
    for attribute in old["attributes"]:
        assert not inspect.ismethod(getattr(instance, attribute)), attribute
    if "fields" in old:
        assert set(old["fields"]) <= {field.name for field in dataclasses.fields(instance)}
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(instance, old["fields"][0], None)
    if "traits" in old:
        assert isinstance(instance, ipywidgets.DOMWidget)
        assert set(old["traits"]) <= set(instance.trait_names())
        instance.close()


@pytest.mark.parametrize("widget", ["Planner", "DesignPanel"])
def test_the_traits_take_values_refuse_bad_ones_and_tell_observers(widget):
    panel, seen = getattr(wmw, widget)(), []
    panel.observe(lambda change: seen.append(change.new), "power")
    panel.alpha, panel.power, panel.allocation = 0.01, 0.9, 0.25
    with pytest.raises(wmw.InputError):
        panel.power = 1.5
    result = panel.plan if widget == "Planner" else panel.value
    assert (result.alpha, result.power, result.allocation) == (0.01, 0.9, 0.25)
    assert seen == [0.9]
    panel.allocation = "optimal"
    assert panel.allocation == "optimal"
    panel.close()


def test_the_planner_writes_its_documents(tmp_path, capsys):
    planner = wmw.Planner(example="albumin")
    planner.save_report(tmp_path / "report.html")
    exec(planner.code(), {})
    assert "877" in capsys.readouterr().out
    assert "877" in planner.protocol()
    assert "877" in (tmp_path / "report.html").read_text("utf-8")
    planner.close()


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("plot_distributions", "seizures"),
        ("plot_power_curve", "[wmw.sample_size(*seizures)]"),
        ("plot_allocation", "[wmw.sample_size(*seizures)]"),
        ("plot_comparison", "[wmw.compare_methods(*seizures, n_sim=200, rng=1)]"),
        ("plot_pilot_uncertainty", f"[{CLASSES['PilotUncertainty']['made by']}]"),
        ("plot_statistics", "[wmw.power(*kidney, 9, 9, method='simulation', n_sim=200, rng=1)]"),
    ],
)
def test_a_plot_draws_on_the_given_axes_and_returns_them(name, arguments):
    ax = Figure().subplots()
    assert getattr(wmw, name)(*evaluate(arguments), ax=ax) is ax
    assert ax.has_data()


@pytest.mark.parametrize("exercise", INTERFACE["exercises"])
def test_an_exercise_keeps_its_id(exercise):
    feedback = wmw.check(exercise, None)
    assert feedback.correct is None
    assert feedback.message


@pytest.mark.parametrize(
    ("arguments", "tool"),
    [
        (["--no-browser"], "jupyterlab"),
        (["app", "--port=8890"], "voila"),
        (["test", "-x"], "pytest"),
        (["refresh", "notebooks/00_start_here.ipynb"], "refresh_notebooks.py"),
    ],
)
def test_a_command_of_the_launcher_reaches_its_tool_with_its_flags(arguments, tool):
    command = run.command(arguments)
    assert any(tool in part for part in command[:2])
    assert command[-1] == arguments[-1]


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_the_launcher_has_help(flag, capsys):
    run.main([flag])
    assert "python run.py test" in capsys.readouterr().out


def test_the_course_command_copies_the_lessons_under_their_names(tmp_path):
    main(["course", str(tmp_path)])
    assert set(INTERFACE["lessons"]) <= {file.name for file in tmp_path.iterdir()}
