"""What typed text means."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wmwssp_widgets as wmw
from wmwssp_widgets.study.inputs.effect_notation import statement, ways_to_state
from wmwssp_widgets.study.inputs.notation import Percentage, Ratio, Share


@pytest.mark.parametrize(
    ("kind", "better", "text", "size"),
    [
        ("scale", "", "20 % lower", 0.8),
        ("scale", "", "20% Higher", 1.2),
        ("scale", "", "-20%", 0.8),
        ("scale", "", "+12,5 %", 1.125),
        ("scale", "lower", "20 % better", 0.8),
        ("scale", "higher", "20 % worse", 0.8),
        ("scale", "", "0.8", 0.8),
        ("scale", "", "1/1.25", 0.8),
        ("shift", "", "2 lower", -2),
        ("shift", "", "-1e-3", -0.001),
        ("shift", "lower", "2 worse", 2),
        ("move", "", "25", 0.25),
        ("move", "", "25 % down", -0.25),
        ("move", "lower", "25 % down", 0.25),
        ("move", "lower", "25 % worse", -0.25),
        ("odds_ratio", "", "1/1.5", 2 / 3),
        ("probability", "", "65", 0.65),
        ("probability", "", "65%", 0.65),
    ],
)
def test_an_effect_in_the_users_words(kind, better, text, size):
    assert statement(kind, better).read(text) == pytest.approx(size)


@pytest.mark.parametrize(
    ("kind", "text", "question"),
    [
        ("scale", "20%", "Which way"),
        ("scale", "20 lower", "percent sign"),
        ("scale", "-20 % lower", "not both"),
        ("scale", "120 % lower", "less than 100"),
        ("scale", "20 % better", "Better is"),
        ("odds_ratio", "50 %", "ratio itself"),
        ("odds_ratio", "1/0", "fraction"),
        ("probability", "1.5", "win odds"),
    ],
)
def test_text_with_two_readings_or_none_is_questioned(kind, text, question):
    with pytest.raises(wmw.InputError, match=question):
        statement(kind, "").read(text)


@given(st.sampled_from(list(ways_to_state())), st.sampled_from(["", "higher", "lower"]), st.data())
def test_what_a_field_shows_reads_back_as_its_value(kind, better, data):
    way = statement(kind, better)
    size = data.draw(st.sampled_from(way.stops(wmw.example("seizures").reference)))
    assert way.read(way.write(size)) == pytest.approx(size)
    assert way.turned(way.turned(size)) == pytest.approx(size)


def test_shares_and_ratios():
    assert {Share().read(text) for text in ("80", "80%", "80 %", "0.8", "0,8", "4/5")} == {0.8}
    assert Percentage().write(0.055) == "5.5 %"
    assert Ratio().read("2 : 3") == "2:3"
    assert Ratio().position("1:3") == 0.25
    with pytest.raises(wmw.InputError, match="1:2"):
        Ratio().read("2")
