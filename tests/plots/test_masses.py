"""Tied masses and the ends of a scale are in the picture of the groups."""

from matplotlib.figure import Figure

import wmwssp_widgets as wmw

D = wmw.Distribution


def words_in(reference, treatment):
    ax = wmw.plot_distributions(reference, treatment, ax=Figure().subplots())
    legend = ax.get_legend().get_texts() if ax.get_legend() else []
    return [text.get_text() for text in (*ax.texts, *ax.get_xticklabels(), *legend)]


def test_a_mass_has_its_label_and_its_shares():
    usual = D.from_mean_sd(0, 1).with_mass(0.5, label="died")
    assert {"died", "50 %", "30 %"} <= set(words_in(usual, usual.shift(0.5).with_mass(0.3)))


def test_a_mass_is_the_outermost_category():
    scores = D.from_counts([3, 1], labels=["ill", "well"])
    assert words_in(scores, scores.with_mass(0.2, at="highest"))[-3:] == ["ill", "well", "highest"]


def test_ties_at_the_ends_of_a_scale_have_their_shares():
    days = D.from_quartiles(0, 0, 3, bounds=(0, 28))
    assert {"50 %", "25 %"} <= set(words_in(days, days.scale(28 / 3)))
