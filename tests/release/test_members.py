"""The table of members in docs/api.md, which the book's reference follows, is true."""

import inspect
import re

import pytest

import wmwssp_widgets as wmw
from tests.release.describing import FOLDER, evaluate, recordings

PAGE = (FOLDER.parent.parent / "docs" / "api.md").read_text("utf-8")
ROWS = [
    [re.findall(r"`(\w+)`", cell) for cell in row]
    for row in re.findall(r"^\|(.*)\|(.*)\|(.*)\|$", PAGE.split("## Members")[1], re.M)
]
MEMBERS = {name: (attributes, methods) for names, attributes, methods in ROWS for name in names}
FIRST, *_, LATEST = recordings("interface").values()


def instance(name):
    if name == "InputError":
        with pytest.raises(wmw.InputError) as caught:
            wmw.example("unknown")
        return caught.value
    return evaluate(LATEST["classes"].get(name, {}).get("made by", f"wmw.{name}()"))


def test_the_table_has_every_class():
    assert set(MEMBERS) == {name for name in wmw.__all__ if inspect.isclass(getattr(wmw, name))}


@pytest.mark.parametrize("name", MEMBERS)
def test_a_class_has_the_listed_members(name):
    (attributes, methods), thing = MEMBERS[name], instance(name)
    found = [member for member in attributes + methods if inspect.ismethod(getattr(thing, member))]
    if "close" in methods:
        thing.close()
    assert found == methods


def test_what_the_first_release_made_public_is_listed():
    promised = {name for name in FIRST["signatures"] if "." in name}
    for name, old in FIRST["classes"].items():
        promised |= {f"{name}.{attribute}" for attribute in old["attributes"]}
    listed = {f"{name}.{member}" for name, (a, m) in MEMBERS.items() for member in a + m}
    assert promised - listed == set()
