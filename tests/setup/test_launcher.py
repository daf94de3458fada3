"""run.py's decisions, with stand-ins for venv and pip. `.ci/run` uses the real ones."""

import ast
import runpy
import subprocess
import sys
from types import SimpleNamespace

import pytest

import run


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """An empty checkout; ``steps`` records what the launcher does, and pip raises ``trouble``."""
    machine = SimpleNamespace(steps=[], trouble=None)
    environment = tmp_path / ".venv"
    paths = {
        "ROOT": tmp_path,
        "PINS": tmp_path / "requirements.txt",
        "ENVIRONMENT": environment,
        "PYTHON": environment / "python",
        "STAMP": environment / "stamp",
    }
    for name, path in paths.items():
        monkeypatch.setattr(run, name, path)
    run.PINS.write_text("numpy==2.0.0")
    (tmp_path / "pyproject.toml").write_text("[project]")

    def create(*_, **__):
        machine.steps.append("create")
        run.PYTHON.touch()

    def pip(command, **_):
        machine.steps.append("try" if "--dry-run" in command else "install")
        machine.target = command[command.index("--editable") + 1]
        if machine.trouble:
            (environment / "half-installed").touch()
            raise machine.trouble

    def launch(*arguments):
        machine.steps.clear()
        run.main(list(arguments))
        return machine.steps

    monkeypatch.setattr(run.venv, "create", create)
    monkeypatch.setattr(run.subprocess, "run", pip)
    monkeypatch.setattr(run, "environment_runs", run.PYTHON.exists)
    monkeypatch.setattr(run, "hand_over", lambda _: machine.steps.append("start"))
    machine.launch = launch
    return machine


def test_only_the_first_run_installs(machine):
    assert machine.launch() == ["create", "install", "start"]
    assert machine.launch() == ["start"]


def test_the_tools_for_testing_come_with_the_first_test_and_stay(machine):
    machine.launch()
    assert "dev" not in machine.target
    assert machine.launch("app") == ["start"]
    assert machine.launch("test") == ["try", "install", "start"]
    assert machine.launch("test") == machine.launch() == ["start"]
    run.PINS.write_text("changed")
    machine.launch()
    assert "dev" in machine.target


@pytest.mark.parametrize(
    ("arguments", "extras"),
    [
        ([], "app,formats"),
        (["--no-browser"], "app,formats"),
        (["quick"], "app,dev,formats"),
        (["class"], "app,class,formats"),
        (["book"], "app,book,formats"),
    ],
)
def test_a_command_installs_only_what_it_needs(machine, arguments, extras):
    machine.launch(*arguments)
    assert machine.target == f".[{extras}]"


def test_asking_for_more_without_a_network_leaves_the_course_working(machine):
    machine.launch()
    machine.trouble = subprocess.CalledProcessError(1, "pip")
    with pytest.raises(SystemExit, match="no network"):
        machine.launch("test")
    assert machine.launch() == ["start"]


@pytest.mark.parametrize("name", ["requirements.txt", "pyproject.toml"])
def test_a_change_of_dependencies_updates_the_environment(machine, name):
    machine.launch()
    (run.ROOT / name).write_text("changed")
    assert machine.launch() == ["install", "start"]


def test_an_environment_that_lost_its_python_is_rebuilt(machine):
    machine.launch()
    run.PYTHON.unlink()
    assert machine.launch() == ["create", "install", "start"]


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        (KeyboardInterrupt(), "interrupted"),
        (subprocess.CalledProcessError(1, "pip"), "failed for the reason above"),
        (OSError("No space left on device"), "No space left"),
    ],
)
def test_a_broken_set_up_says_why_and_the_next_run_recovers(machine, trouble, message):
    machine.trouble = trouble
    with pytest.raises(SystemExit, match=message):
        machine.launch()
    assert "start" not in machine.steps
    machine.trouble = None
    assert machine.launch() == ["create", "install", "start"]
    assert not (run.ENVIRONMENT / "half-installed").exists()


def test_a_mistyped_command_is_refused_before_any_set_up(machine):
    with pytest.raises(SystemExit, match="no command 'tests'"):
        run.main(["tests"])
    assert machine.steps == []


@pytest.mark.parametrize(
    "name", [[], ["app"], ["test"], ["quick"], ["refresh"], ["class"], ["book"]]
)
def test_further_arguments_are_passed_on(name):
    assert run.command([*name, "--option", "a b"]) == [*run.command(name), "--option", "a b"]


def test_servers_stay_on_loopback():
    assert "--ServerApp.ip=127.0.0.1" in run.command([])
    assert "--Voila.ip=127.0.0.1" in run.command(["app"])


def test_an_old_python_gets_a_message_and_not_a_syntax_error(monkeypatch):
    ast.parse((run.ROOT / "run.py").read_text("utf-8"), feature_version=(3, 7))
    monkeypatch.setattr(sys, "version_info", (3, 10, 0))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        runpy.run_path(run.__file__)
