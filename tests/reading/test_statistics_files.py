"""The files of SPSS, Stata and SAS."""

import sys

import pandas as pd
import pytest

import wmwssp_widgets as wmw

pyreadstat = pytest.importorskip("pyreadstat")

FRAME = pd.DataFrame({"ARM": [2.0, 2, 2, 1, 1, 1], "PAIN": [1.0, 1, 2, 2, 3, 9]})
LABELS = {"ARM": {1: "placebo", 2: "drug"}, "PAIN": {1: "none", 2: "some", 3: "bad", 4: "awful"}}


@pytest.mark.parametrize("writer", ["write_sav", "write_por", "write_dta", "write_xport"])
def test_each_format_is_known_by_its_content(writer, tmp_path):
    getattr(pyreadstat, writer)(FRAME, str(tmp_path / "data"))
    content = (tmp_path / "data").read_bytes()
    assert wmw.read_table(content).to_dict("list") == FRAME.to_dict("list")
    with pytest.raises(wmw.InputError):
        wmw.read_table(content[:230])


def test_spss_labels_are_ordered_and_its_missing_values_left_out(tmp_path):
    labels = LABELS | {"PAIN": LABELS["PAIN"] | {9: "refused"}}
    path = str(tmp_path / "data.sav")
    pyreadstat.write_sav(FRAME, path, variable_value_labels=labels, missing_ranges={"PAIN": [9]})
    placebo, drug = wmw.read_groups(path)
    assert placebo.labels == ("none", "some", "bad", "awful")
    assert (placebo.counts.tolist(), placebo.missing) == ([0, 1, 1, 0], 1)
    assert drug.counts.tolist() == [2, 1, 0, 0]

    pyreadstat.write_sav(FRAME, path, variable_value_labels=labels)  # 9 is not declared
    with pytest.raises(wmw.InputError, match=r"missing=\[9\]"):
        wmw.read_groups(path)


def test_stata_labels_and_lettered_missing_values(tmp_path):
    frame = FRAME.assign(PAIN=pd.Series([1, 1, 2, 2, 3, "a"], dtype=object))
    labels = LABELS | {"PAIN": LABELS["PAIN"] | {"a": "refused"}}
    path = str(tmp_path / "data.dta")
    pyreadstat.write_dta(
        frame, path, variable_value_labels=labels, missing_user_values={"PAIN": ["a"]}
    )
    placebo, _ = wmw.read_groups(path)
    assert (placebo.labels, placebo.missing) == (("none", "some", "bad", "awful"), 1)


def test_without_the_library_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(wmw.InputError, match=r"wmwssp-widgets\[formats\]"):
        wmw.read_table(b"$FL2@(#) SPSS DATA FILE")
