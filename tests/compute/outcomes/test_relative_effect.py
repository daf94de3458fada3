import math

import numpy as np
import pytest
from scipy import stats

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.outcomes.relative_effect import other_forms

D = wmw.Distribution
RATS, NORMAL = D.from_counts([16, 3, 1, 0]), D.from_mean_sd(0, 1)
KIDNEYS = wmw.example("kidney").reference


def test_the_other_forms_of_p():
    assert wmw.relative_effect(win_odds=1.25) == pytest.approx(5 / 9)
    assert wmw.relative_effect(cliffs_delta=-0.3) == pytest.approx(0.35)
    assert wmw.relative_effect(cohens_d=0.5) == pytest.approx(stats.norm(0.5, 2**0.5).sf(0))
    assert other_forms(0.65) == "win odds 1.86, Cliff's δ 0.30"
    assert other_forms(0.499) == "win odds 0.9960, Cliff's δ -0.0020"
    assert other_forms(0.5) == "win odds 1.00, Cliff's δ 0.00"
    assert other_forms(1) == "win odds ∞, Cliff's δ 1.00"


@pytest.mark.parametrize(
    ("reference", "p", "effect", "size", "total"),
    [
        (RATS, 0.6, "odds_ratio", 2.617695, 165.711),
        (RATS, 0.6, "move", 0.252366, 166.470),
        (NORMAL, 0.7, "shift", math.sqrt(2) * stats.norm.ppf(0.7), 61.350),
        (KIDNEYS, 0.703125, "shift", 0.3, 59.641),
    ],
)
def test_the_effect_that_has_p(reference, p, effect, size, total):
    treatment = reference.with_relative_effect(p, effect=effect)
    source, found = treatment.made_from
    assert (source, found.kind, found.size) == (reference, effect, pytest.approx(size, abs=1e-6))
    assert wmw.sample_size(reference, treatment).unrounded_total == pytest.approx(total, abs=1e-3)


def test_sizes_by_closed_form():
    def size(d, p, effect):
        return d.with_relative_effect(p, effect=effect).effects[-1].size

    waiting = D.from_scipy(stats.expon())
    assert size(waiting, 0.25, "scale") == pytest.approx(1 / 3, rel=1e-5)
    assert size(waiting, 0.9, "shift") == pytest.approx(math.log(5), rel=1e-5)
    assert size(D.from_scipy(stats.weibull_max(1)), 0.25, "scale") == pytest.approx(3, rel=1e-5)
    assert size(NORMAL, 2 - 2 * math.log(2), "odds_ratio") == pytest.approx(2, rel=1e-5)
    assert size(NORMAL.with_mass(0.5), 0.55, "shift") == pytest.approx(0.741614, rel=1e-5)
    assert size(RATS, 0.5, "odds_ratio") == 1


@pytest.mark.parametrize("seed", range(25))
def test_any_p_that_an_effect_gives_is_found_again(seed):
    rng = np.random.default_rng(seed)
    d = D.from_sample(rng.integers(0, 12, 15))
    for kind, size, options in [
        ("shift", rng.choice([-20, -2, 0.5, 1, 3]), {}),
        ("scale", rng.choice([0.5, 2 / 3, 1.1, 3]), {}),
        ("scale", rng.uniform(0.3, 2), {"rounding": rng.choice(["floor", "unbiased"])}),
        ("move", rng.choice([-1, -0.3, 0.6, 1]), {"steps": 2}),
        ("odds_ratio", rng.lognormal(0, 2), {}),
    ]:
        p = wmw.variance_components(d, getattr(d, kind)(size, **options)).relative_effect
        if 0 < p < 1:
            found = d.with_relative_effect(p, effect=kind, **options)
            assert wmw.variance_components(d, found).relative_effect == pytest.approx(p, abs=1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: RATS.with_relative_effect(0.3), "between 0.4 and 0.975"),
        (lambda: RATS.with_relative_effect(0.4), "between 0.4 and 0.975"),
        (lambda: RATS.with_relative_effect(0.95, effect="move"), "and 0.89625"),
        (lambda: RATS.with_relative_effect(0.6, effect="shift"), "nearest are 0.5 and 0.8325"),
        (lambda: KIDNEYS.with_relative_effect(0.7, effect="shift"), "and 0.703125"),
        (lambda: NORMAL.with_mass(0.3).with_relative_effect(0.8), "0.255 and 0.745"),
        (lambda: NORMAL.with_relative_effect(0.6, effect="move"), "needs categories"),
        (lambda: NORMAL.with_relative_effect(0.6, rounding="floor"), "only effect='scale'"),
        (lambda: NORMAL.with_relative_effect(1.25), "win odds"),
        (lambda: NORMAL.with_relative_effect(65), "write 0.65"),
        (lambda: wmw.relative_effect(), "exactly one"),
        (lambda: wmw.relative_effect(win_odds=2, cohens_d=1), "exactly one"),
        (lambda: wmw.relative_effect(win_odds=0), "above 0"),
        (lambda: wmw.relative_effect(cliffs_delta=1), "between -1 and 1"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(wmw.InputError, match=message):
        make()
