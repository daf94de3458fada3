"""Programs and saved studies of release 1.0.0 give what they gave.

A seed repeats within a release only, so simulated results are held to Monte Carlo error.
"""

import json

import pytest

import wmwssp_widgets as wmw
from tests.release.describing import FOLDER, differences, evaluate, plain, recorded, within_chance

RESULTS = recorded("results.json")
PLANS = recorded("plans.json")


@pytest.mark.parametrize("expression", RESULTS["computed"])
def test_a_computed_result_is_the_same(expression):
    assert list(differences(RESULTS["computed"][expression], plain(evaluate(expression)))) == []


@pytest.mark.parametrize("expression", RESULTS["simulated"])
def test_a_simulated_power_is_the_same_but_for_chance(expression):
    result = evaluate(expression)
    assert result.method == "simulation"
    assert within_chance(RESULTS["simulated"][expression], result.power, result.n_sim)


@pytest.mark.parametrize("expression", RESULTS["searched"])
def test_a_search_by_simulation_ends_near_the_same_place(expression):
    assert evaluate(expression) == pytest.approx(RESULTS["searched"][expression], rel=0.05)


@pytest.mark.parametrize("expression", RESULTS["refused"])
def test_bad_input_is_still_an_input_error(expression):
    with pytest.raises(wmw.InputError):
        evaluate(expression)


def texts(value):
    """All the text in a JSON value, wherever a later format may keep it."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return {text for part in value for text in texts(part)}
    return {value} if isinstance(value, str) else set()


def typed(study):
    """What the user typed or uploaded for a study of version 1, in use or not."""
    data = study["data"]
    groups = [
        [data[name]["values"], data[name]["parameters"]] for name in ("reference", "treatment")
    ]
    upload = [data["upload"]["name"], data["upload"]["content"], data["upload"]["order"]]
    return texts([study["title"], study["outcome"], groups, data["table"]["rows"], upload]) - {""}


def test_every_saved_study_has_its_plan():
    assert {file.stem for file in (FOLDER / "studies").iterdir()} == set(PLANS)


@pytest.mark.parametrize("name", PLANS)
def test_a_saved_study_opens_whole_with_its_plan_and_saves_again(name, tmp_path):
    old, first, second = PLANS[name], FOLDER / "studies" / f"{name}.json", tmp_path / "again.json"
    for file in first, second:
        planner = wmw.Planner.load(file)
        plan = planner.plan
        planner.save(second)
        planner.close()
        assert list(differences(old["plan"], plain(plan), "plan")) == []
        if old["simulated power"] is not None:
            assert within_chance(old["simulated power"], plan.achieved.power, old["n_sim"])
    entered = typed(json.loads(first.read_text("utf-8"))["study"])
    assert entered <= texts(json.loads(second.read_text("utf-8")))
