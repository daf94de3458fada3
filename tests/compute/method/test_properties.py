"""What must hold for any two samples."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import optimize, stats

import wmwssp_widgets as wmw

samples = st.lists(st.integers(-6, 6), min_size=1, max_size=20).map(np.array)
powers = st.floats(0.55, 0.99)
alphas = st.floats(0.001, 0.2)


def with_effect(x, y):
    c = wmw.variance_components(x, y)
    assume(abs(c.relative_effect - 0.5) > 1e-9)
    return c


@given(samples, samples)
def test_ranks_and_probabilities_give_the_same_components(x, y):
    ranks, c = wmw.placements(x, y), wmw.variance_components(x, y, pool="lengths")
    pairs = (x[:, None] < y) + (x[:, None] == y) / 2
    assert ranks.placements2 == pytest.approx(pairs.sum(axis=0))
    assert ranks.placements1 == pytest.approx((1 - pairs).sum(axis=1))
    assert c.relative_effect == pytest.approx(pairs.mean()) == ranks.relative_effect
    assert c.variance1 == pytest.approx(ranks.placements1.var() / len(y) ** 2)
    assert c.variance2 == pytest.approx(ranks.placements2.var() / len(x) ** 2)
    pooled = np.concatenate([ranks.ranks1, ranks.ranks2])
    assert c.null_variance == pytest.approx(pooled.var() / len(pooled) ** 2)


@given(samples, samples, st.integers(2, 5))
def test_replicating_one_group_changes_nothing(x, y, times):
    assert wmw.variance_components(np.tile(x, times), y) == wmw.variance_components(x, y)


@given(
    samples, samples, st.sampled_from([np.exp, np.cbrt, lambda v: v * 1e-20, lambda v: v + 1e12])
)
def test_an_increasing_transformation_changes_nothing(x, y, f):
    assert wmw.variance_components(f(x), f(y)) == wmw.variance_components(x, y)


@given(samples, st.integers(-9999, 9999), st.integers(-9999, 9999), st.integers(1, 6))
def test_decimal_arithmetic_ties_as_whole_numbers_do(x, origin, shift, digits):
    ten = 10**digits
    found = wmw.variance_components(
        (x + origin) / ten, (x + origin - shift + 1) / ten + shift / ten
    )
    assert astuple(found)[:5] == pytest.approx(astuple(wmw.variance_components(x, x + 1))[:5])


@given(samples, samples, powers)
def test_swapping_the_groups_mirrors_p_and_t0(x, y, power):
    c = with_effect(x, y)
    assert wmw.variance_components(y, x).relative_effect == pytest.approx(1 - c.relative_effect)
    t0 = wmw.optimal_allocation(x, y, power=power).t0
    assert wmw.optimal_allocation(y, x, power=power).t0 == pytest.approx(1 - t0)


@given(samples, samples, alphas, powers)
def test_t0_minimizes_n_lies_in_its_interval_and_sides_with_sigma(x, y, alpha, power):
    c = with_effect(x, y)
    best = wmw.optimal_allocation(x, y, alpha=alpha, power=power)
    null, u_beta = c.null_variance**0.5 * stats.norm.isf(alpha / 2), stats.norm.ppf(power)

    def n(t):
        return (null + u_beta * (t * c.variance2 + (1 - t) * c.variance1) ** 0.5) ** 2 / (t - t * t)

    t0 = optimize.minimize_scalar(n, bounds=(0.01, 0.99), options={"xatol": 1e-10}).x
    assert best.t0 == pytest.approx(t0, abs=1e-6)
    assert best.lower - 1e-6 <= t0 <= best.upper + 1e-6
    assert best.lower <= best.t0 <= best.upper
    assert np.sign(best.t0 - 0.5) == np.sign(round(c.variance1 - c.variance2, 12))


@given(samples, st.integers(-4, 4), powers)
def test_mirrored_distributions_are_best_balanced(x, twice_centre, power):
    with_effect(x, twice_centre - x)
    assert wmw.optimal_allocation(x, twice_centre - x, power=power).t0 == 0.5


def test_mirrored_continuous_distributions_are_best_balanced():
    assert wmw.optimal_allocation(stats.beta(2, 3), stats.beta(3, 2)).t0 == 0.5
    assert wmw.optimal_allocation(stats.t(2), stats.t(2, 0.4)).t0 == 0.5
