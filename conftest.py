"""Settings for every test, including the examples in docstrings."""

import os

import pytest
from hypothesis import settings

import wmwssp_widgets as wmw

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# What `python run.py quick` leaves to the full run: what needs a browser, a notebook or an
# installation, and tests whose cases take over four seconds together (see `--durations=0`).
NOT_QUICK = ["notebooks", "tests/browser", "tests/course/test_lessons.py", "tests/setup"]
SLOW = {
    "test_a_damaged_study_is_refused_and_leaves_the_open_one_alone",
    "test_a_distribution_that_no_file_can_hold_is_refused",
    "test_a_download_is_one_click_and_goes_away_when_the_study_changes",
    "test_a_saved_study_opens_whole_with_its_plan_and_saves_again",
    "test_a_study_loads_as_it_was_saved_and_its_code_gives_its_answer",
    "test_any_one_wrong_field_is_refused_or_explained",
    "test_assurance_holds_on_a_known_truth",
    "test_each_example_gives_the_papers_answer_whether_opened_or_picked",
    "test_each_form_means_what_its_fields_say",
    "test_each_format_is_known_by_its_content",
    "test_every_control_at_both_ends_gives_a_result_or_a_reason",
    "test_every_control_at_both_ends_gives_an_answer_or_a_reason",
    "test_every_encoding_on_offer",
    "test_every_layout_and_column_gives_an_answer_or_a_reason",
    "test_memory_stays_under_300_mb",
    "test_odd_data_give_their_own_answer_or_a_reason",
    "test_solving_for_the_power_and_for_the_effect",
    "test_the_exact_test_agrees_with_counting_relabellings",
    "test_there_are_no_groups_until_the_questions_are_answered",
    "test_too_many_cells_are_refused_before_they_are_read",
}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out NOT_QUICK and SLOW tests")


def pytest_configure(config):
    if config.getoption("quick"):  # Each core has a worker, which inherits this.
        os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_ignore_collect(collection_path, config):
    left_out = any(collection_path.is_relative_to(config.rootpath / path) for path in NOT_QUICK)
    return True if left_out and config.getoption("quick") else None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        slow = {item for item in items if item.name.partition("[")[0] in SLOW}
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace):
    doctest_namespace["wmw"] = wmw
