"""Values printed by Happ, Bathke and Brunner (2019), and by other implementations."""

import math

import numpy as np
import pytest

import wmwssp_widgets as wmw

counts = wmw.Distribution.from_counts

# The paper's four power tables: study, options, n1, n2, its power from 10,000 trials.
DESIGNS = [
    ("seizures", {}, 24, 24, 0.802),
    ("seizures", {"allocation": "optimal"}, 23, 24, 0.7956),
    ("seizures", {"method": "noether"}, 26, 26, 0.8417),
    ("nasal_mucosa", {}, 85, 85, 0.8027),
    ("nasal_mucosa", {"allocation": "optimal"}, 83, 87, 0.7999),
    ("nasal_mucosa", {"method": "noether"}, 134, 134, 0.9417),
    ("nasal_mucosa", {"method": "tang"}, 86, 86, 0.8045),
    ("kidney", {}, 30, 30, 0.7976),
    ("kidney", {"allocation": "optimal"}, 31, 30, 0.8123),
    ("kidney", {"method": "noether"}, 32, 32, 0.8320),
    ("albumin", {}, 877, 877, 0.9054),
    ("albumin", {"allocation": "optimal"}, 909, 842, 0.9033),
    ("albumin", {"method": "lachin"}, 879, 879, 0.9029),
    ("albumin", {"method": "noether"}, 2667, 2667, 0.9999),  # printed as ≈ 1
]

# The paper's two Beta tables: α, power, t0, N(t0), N(1/2), each from 10⁶ draws a group.
BETA_ROWS = [
    (0.01, 0.8, 0.4761, 153.0998, 153.4463),
    (0.02, 0.8, 0.4742, 130.2582, 130.6034),
    (0.03, 0.8, 0.4724, 118.1328, 118.4890),
    (0.04, 0.8, 0.4715, 108.4745, 108.8243),
    (0.05, 0.8, 0.4704, 102.7568, 103.1146),
    (0.06, 0.8, 0.4695, 96.3878, 96.7427),
    (0.07, 0.8, 0.4687, 91.8895, 92.2473),
    (0.08, 0.8, 0.4680, 87.5307, 87.8868),
    (0.09, 0.8, 0.4673, 82.7874, 83.1389),
    (0.10, 0.8, 0.4668, 79.3812, 79.7288),
    (0.05, 0.60, 0.4890, 65.2151, 65.2464),
    (0.05, 0.65, 0.4842, 72.2678, 72.3398),
    (0.05, 0.70, 0.4793, 81.0607, 81.1986),
    (0.05, 0.75, 0.4750, 90.1969, 90.4212),
    (0.05, 0.80, 0.4704, 102.7568, 103.1146),
    (0.05, 0.85, 0.4658, 116.2108, 116.7498),
    (0.05, 0.90, 0.4606, 135.7222, 136.5547),
    (0.05, 0.95, 0.4544, 166.2805, 167.6483),
]


@pytest.mark.parametrize(("name", "options", "n1", "n2", "printed"), DESIGNS)
def test_the_papers_designs_and_their_power(pair, name, options, n1, n2, printed):
    plan = wmw.sample_size(*pair(name), power=wmw.example(name).power, **options)
    assert (plan.n1, plan.n2) == (n1, n2)
    real = wmw.power(*pair(name), n1, n2, n_sim=400_000, rng=1)
    error = math.hypot(math.sqrt(printed * (1 - printed) / 10_000), real.standard_error)
    assert real.power == pytest.approx(printed, abs=2.5 * error)


@pytest.mark.parametrize(("alpha", "power", "t0", "best", "balanced"), BETA_ROWS)
def test_the_papers_beta_tables(pair, alpha, power, t0, best, balanced):
    # With 10⁶ draws p has a standard error of 0.0004, which is 0.5 % in N: allow two.
    found = wmw.optimal_allocation(*pair("beta"), alpha=alpha, power=power)
    assert found.t0 == pytest.approx(t0, abs=0.0004)
    assert (found.unrounded_total, found.balanced_total) == pytest.approx(
        (best, balanced), rel=0.01
    )


def test_effects_give_the_papers_synthetic_data(pair):
    halved = [
        1,
        1,
        2,
        2,
        10,
        3,
        1,
        6,
        2,
        0,
        11,
        2,
        1,
        6,
        4,
        2,
        1,
        14,
        2,
        3,
        2,
        2,
        2,
        4,
        12,
        0,
        1,
        6,
    ]
    heavier = [6.92, 6.95, 6.08, 5.93, 6.35, 6.78, 5.80, 5.67]
    for name, printed in [("seizures", halved), ("kidney", heavier)]:
        values, times = np.unique(printed, return_counts=True)
        assert pair(name)[1].values.tolist() == values.tolist()
        assert pair(name)[1].probabilities == pytest.approx(times / len(printed))
    assert pair("nasal_mucosa")[1].probabilities * 80 == pytest.approx([48, 25, 6, 1])


# Recomputed from the paper's data by a separate implementation: p, σ², σ1², σ2², N(1/2), t0, and
# the ends of its interval.
RECOMPUTED = {
    "seizures": (0.272959, 0.082065, 0.055345, 0.073088, 46.57704, 0.490480, 0.465296, 0.493862),
    "nasal_mucosa": (0.599062, 0.053699, 0.042161, 0.060179, 169.34603, 0.48697, 0.45564, 0.492863),
    "kidney": (0.703125, 0.083008, 0.077881, 0.058350, 59.64068, 0.510052, 0.506517, 0.536028),
    "albumin": (0.474375, 0.027446, 0.032492, 0.022046, 1752.27139, 0.518962, 0.508493, 0.548328),
}


@pytest.mark.parametrize("name", RECOMPUTED)
def test_components_and_optimum(pair, name):
    c = wmw.variance_components(*pair(name))
    best = wmw.optimal_allocation(*pair(name), power=wmw.example(name).power)
    found = c.relative_effect, c.null_variance, c.variance1, c.variance2
    found += round(best.balanced_total, 5), best.t0, best.lower, best.upper
    assert found == pytest.approx(RECOMPUTED[name], abs=6e-7)


def test_beta_pair_by_quadrature(pair):
    c, best = wmw.variance_components(*pair("beta")), wmw.optimal_allocation(*pair("beta"))
    assert (c.variance1, c.variance2) == pytest.approx((0.0448648, 0.1052147), abs=1e-7)
    assert (c.relative_effect, c.kappa) == pytest.approx((0.657343, 1.531388), abs=1e-6)
    assert (best.unrounded_total, best.balanced_total) == pytest.approx(
        (102.1113, 102.4627), abs=1e-4
    )
    assert best.t0 == pytest.approx(0.47055, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "t", "direction", "two_sided", "one_sided"),
    [
        ("seizures", 0.5, "decrease", 46.57704, 36.35549),
        ("nasal_mucosa", 0.55, "increase", 171.94337, 135.28145),
        ("kidney", 0.45, "increase", 60.48437, 47.31743),
    ],
)
def test_rankfd_values_from_statsmodels_test_data(pair, name, t, direction, two_sided, one_sided):
    for alternative, total in [("two-sided", two_sided), (direction, one_sided)]:
        plan = wmw.sample_size(*pair(name), allocation=t, alternative=alternative)
        assert plan.unrounded_total == pytest.approx(total, abs=1e-5)


def test_values_from_the_tests_of_wmwssp():
    x = np.array([315, 375, 356, 374, 412, 418, 445, 403, 431, 410, 391, 475, 379])
    plan = wmw.sample_size(x, x - 20)
    assert plan.relative_effect == pytest.approx(0.3491124, abs=1e-7)
    assert plan.unrounded_total == pytest.approx(111.37195, abs=1e-5)
    assert wmw.optimal_allocation(x, x - 20).t0 == pytest.approx(0.4964905, abs=1e-7)
    split = wmw.maximize_power(x, x - 20, 112)
    assert (split.allocation, split.n1, split.n2) == pytest.approx((0.4964661, 56, 56), abs=2e-7)
    assert wmw.noether_sample_size(0.349).unrounded_total == pytest.approx(114.7447, abs=1e-4)
    tied = wmw.noether_sample_size(0.349, [315, 315, 320, 234, 234, 439])
    assert tied.unrounded_total == pytest.approx(105.1826, abs=1e-4)


def test_zhao_as_in_r_samplesize(pair):
    groups = counts([0.66, 0.15, 0.19]), counts([0.61, 0.23, 0.16])
    plan = wmw.sample_size(*groups, allocation=0.47, method="zhao")
    assert plan.unrounded_total == pytest.approx(8389.70, abs=0.005)
    plan = wmw.sample_size(*pair("albumin"), power=0.9, method="zhao")
    assert plan.unrounded_total == pytest.approx(1756.76, abs=0.005)


def test_obrien_castelloe_as_in_sas(pair):
    plan = wmw.sample_size(*pair("albumin"), power=0.9, method="obrien-castelloe")
    assert (plan.unrounded_total, plan.total) == pytest.approx((1752.84, 1754), abs=0.005)


def test_whiteheads_example(pair):
    reference = counts([0.2, 0.5, 0.2, 0.1])
    treatment = reference.odds_ratio(math.exp(-0.887))
    plan = wmw.sample_size(reference, treatment, power=0.9, method="whitehead")
    assert plan.unrounded_total == pytest.approx(186.99, abs=0.005)
    with pytest.raises(wmw.InputError, match="proportional odds"):
        wmw.sample_size(*pair("nasal_mucosa"), method="whitehead")


@pytest.mark.parametrize(("power", "n"), [(0.79982, 85), (0.80449, 86)])
def test_tangs_power(pair, power, n):
    plan = wmw.sample_size(*pair("nasal_mucosa"), power=power, method="tang")
    assert plan.unrounded_total == pytest.approx(2 * n, abs=0.005)


def test_wang_is_the_papers_formula_without_ties(pair):
    plan = wmw.sample_size(*pair("beta"), method="wang")
    assert plan.unrounded_total == pytest.approx(102.4627, abs=1e-4)
