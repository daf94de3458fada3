import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import wmwssp_widgets as wmw

D = wmw.Distribution


def p_of(first, second):
    return wmw.variance_components(first, second).relative_effect


def test_the_three_cdfs():
    d = D.from_sample([1, 2, 2, 5])
    x = [-math.inf, 1, 2, 3, 5, math.inf]
    assert d.cdf(x, kind="left").tolist() == [0, 0, 0.25, 0.75, 0.75, 1]
    assert d.cdf(x, kind="right").tolist() == [0, 0.25, 0.75, 0.75, 1, 1]
    assert d.cdf(2) == 0.5
    assert D.from_sample([0.3]).cdf(0.1 + 0.2) == 0.5
    assert D.from_scipy(stats.expon()).cdf(1, kind="left") == pytest.approx(1 - 1 / math.e)


@pytest.mark.parametrize(
    "sample",
    [
        [2, 1, None, 2],
        np.array([[2], [1], [np.nan], [2]]),
        pd.Series([2, 1, pd.NA, 2], dtype="Int64"),
        pd.Series([2, 1, None, 2], dtype="category"),
        pd.DataFrame({"x": [2, 1, None, 2]}),
        np.ma.masked_equal([2, 1, 9, 2], 9),
    ],
)
def test_samples_in_many_containers(sample):
    d = D.from_sample(sample, nan_policy="omit")
    assert (d.values.tolist(), d.sample_size, d.missing) == ([1, 2], 3, 1)
    assert d.probabilities == pytest.approx([1 / 3, 2 / 3])
    with pytest.raises(wmw.InputError, match="1 missing"):
        D.from_sample(sample)


def test_an_ordered_categorical_keeps_its_order_and_its_empty_categories():
    scale = ["none", "mild", "bad"]
    d = D.from_sample(pd.Series(pd.Categorical(["mild", "none"], scale, ordered=True)))
    assert d.labels == tuple(scale)
    assert d.move(0.5).probabilities.tolist() == [0.25, 0.5, 0.25]


def test_labels_follow_their_values_and_stay_text():
    d = D.from_counts([1, 3], values=[5, 2], labels=["<b>high</b>", "low"])
    assert (d.labels, d.probabilities.tolist()) == (("low", "<b>high</b>"), [0.75, 0.25])
    assert "&lt;b&gt;high" in d._repr_html_()


def test_effects_by_hand():
    d = D.from_counts([2, 1, 1], values=[1, 3, 5])
    assert d.shift(-1).values.tolist() == [0, 2, 4]
    assert d.scale(0.5).values.tolist() == [0.5, 1.5, 2.5]
    assert d.scale(0.5, rounding="round").values.tolist() == [0, 2]
    assert d.scale(0.5, rounding="ceil").values.tolist() == [1, 2, 3]
    assert d.move(0.5, steps=2).probabilities.tolist() == [0.25, 0.125, 0.625]
    assert d.move(0.5, steps=-1).probabilities.tolist() == [0.625, 0.25, 0.125]
    assert d.move(-0.5) == d.move(0.5, steps=-1)
    assert d.odds_ratio(3).probabilities == pytest.approx([0.25, 0.25, 0.5])


def test_effects_on_continuous_distributions():
    x = np.linspace(-3, 9, 13)
    logistic = D.from_scipy(stats.logistic(1, 2))
    assert logistic.odds_ratio(3).cdf(x) == pytest.approx(
        stats.logistic.cdf(x, 1 + 2 * math.log(3), 2)
    )
    assert logistic.odds_ratio(3).quantile(0.5) == pytest.approx(1 + 2 * math.log(3))
    assert logistic.scale(2).shift(1).cdf(x) == pytest.approx(stats.logistic.cdf(x, 3, 4))
    floored = D.from_scipy(stats.expon()).scale(2, rounding="floor")
    assert floored.cdf(x, kind="right") == pytest.approx(stats.geom.cdf(x + 1, 1 - math.exp(-0.5)))


@pytest.mark.parametrize("quartiles", [(1, 2, 3), (2, 5, 14), (-9, 0, 0.5), (0.1, 0.2, 0.3)])
def test_from_quartiles_has_those_quartiles(quartiles):
    d = D.from_quartiles(*quartiles)
    assert d.cdf(quartiles) == pytest.approx([0.25, 0.5, 0.75])
    assert d.quantile(0.25) == pytest.approx(quartiles[0])


@pytest.mark.parametrize("family", ["normal", "lognormal", "gamma"])
def test_from_mean_sd_has_that_mean_and_sd(family):
    quantile = D.from_mean_sd(10, 3, family=family).quantile
    assert integrate.quad(quantile, 0, 1)[0] == pytest.approx(10)
    assert integrate.quad(lambda u: (quantile(u) - 10) ** 2, 0, 1, epsrel=1e-7)[0] == pytest.approx(
        9
    )


def test_sampling_follows_the_distribution():
    assert (
        stats.kstest(D.from_scipy(stats.gamma(2)).sample(5000, rng=1), stats.gamma(2).cdf)[1] > 0.01
    )
    assert D.from_counts([1, 0, 3]).sample(10_000, rng=1).mean() == pytest.approx(1.5, abs=0.03)


@pytest.mark.parametrize(
    ("first", "second", "p"),
    [
        (stats.norm(1e12, 1), stats.norm(1e12 + 1, 1), stats.norm.cdf(1 / math.sqrt(2))),
        (stats.norm(0, 1e-12), stats.norm(1e-12, 2e-12), stats.norm.cdf(1 / math.sqrt(5))),
        (stats.norm(0, 1e6), stats.norm(1e6, 1e-6), stats.norm.cdf(1)),
        (stats.norm(1e6, 1e-6), stats.norm(0, 1e6), stats.norm.cdf(-1)),
        (stats.norm(), stats.norm(100), 1),
        (stats.cauchy(), stats.cauchy(3, 5), 0.5 + math.atan(0.5) / math.pi),
        (stats.lognorm(20), stats.lognorm(30, scale=math.exp(9)), stats.norm.cdf(9 / 1300**0.5)),
        (stats.pareto(0.1), stats.pareto(0.05), 2 / 3),
        (stats.expon(), stats.expon(scale=1000), 1000 / 1001),
        (stats.gamma(0.05), stats.gamma(0.1), stats.beta.cdf(0.5, 0.05, 0.1)),
        (stats.uniform(), stats.uniform(0.3), 1 - 0.7**2 / 2),
        (stats.Normal(), stats.Normal(mu=1, sigma=2), stats.norm.cdf(1 / math.sqrt(5))),
        (stats.Uniform(a=0, b=1) * 2 + 1e12, stats.uniform(1e12 + 1, 1), 0.75),
        (stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3]), density=False), stats.uniform(1, 2), 0.625),
        (stats.poisson(3), stats.poisson(4), stats.skellam.sf([-1, 0], 4, 3).mean()),
        (stats.poisson(1e6), stats.poisson(1001e3), stats.skellam.sf([-1, 0], 1001e3, 1e6).mean()),
        (stats.zipf(3), [1], stats.zipf.pmf(1, 3) / 2),
        (stats.bernoulli(0.5, loc=0.1), [1.1], 0.75),
        (stats.rv_discrete(values=([0.5, 2.5], [0.25, 0.75])), [1], 0.25),
        ([0, 1], stats.norm(), (0.5 + stats.norm.sf(1)) / 2),
        (stats.expon(), stats.geom(0.5), 1 - 0.5 / (math.e - 0.5)),
    ],
)  # fmt: skip
def test_any_kind_against_any_other_by_closed_forms(first, second, p):
    assert p_of(first, second) == pytest.approx(p, abs=1e-7)


@pytest.mark.parametrize("law", [stats.mielke(10.4, 4.6), stats.jf_skew_t(8, 4), stats.levy()])
def test_an_odds_ratio_has_one_relative_effect_whatever_the_law(law):
    # The first two have CDFs that overflow far out in their tails.
    d = D.from_scipy(law)
    assert p_of(d, d.odds_ratio(2)) == pytest.approx(2 - 2 * math.log(2), abs=1e-7)


def test_new_style_discrete_distributions():
    if not hasattr(stats, "Binomial"):
        pytest.skip("this SciPy has no Binomial class")
    assert D.from_scipy(stats.Binomial(n=2, p=0.5)).probabilities == pytest.approx(
        [0.25, 0.5, 0.25]
    )


@pytest.mark.parametrize("rate", [0.001, 0.4, 2, 500])
def test_variances_of_exponentials_by_closed_form(rate):
    # 1 - F2(X1) = U**rate for a uniform U.
    def variance(k):
        return 1 / (2 * k + 1) - 1 / (k + 1) ** 2

    c = wmw.variance_components(stats.expon(), stats.expon(scale=1 / rate))
    expected = 1 / 12, variance(rate), variance(1 / rate)
    assert (c.null_variance, c.variance1, c.variance2) == pytest.approx(expected, abs=1e-7)


def test_variances_of_a_mixed_pair_by_hand():
    c = wmw.variance_components([0.25, 0.5], stats.uniform())
    second = 0.25 * 0.5**2 + 0.5 - 0.625**2
    expected = (1 - 2 * 0.25**3) / 12, 0.125**2, second
    assert (c.null_variance, c.variance1, c.variance2) == pytest.approx(expected)


ab, ba = D.from_counts([1, 2], labels=["a", "b"]), D.from_counts([1, 2], labels=["b", "a"])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: D.from_sample(["1", "2"]), "not a number"),
        (lambda: D.from_sample([1, "<0.5"]), "'<0.5' at position 1"),
        (lambda: D.from_sample("1 2"), "parse_values"),
        (lambda: D.from_sample([[1, 2], [3, 4]]), "flat list"),
        (lambda: D.from_sample([None], nan_policy="omit"), "only missing"),
        (lambda: D.from_sample([2**60, 2**60 + 1]), "beyond"),
        (lambda: D.from_sample(pd.Categorical(["a", "b"])), "without an order"),
        (lambda: D.from_counts([1, -1]), "negative"),
        (lambda: D.from_counts([0, 0]), "above 0"),
        (lambda: D.from_counts([1, 2], values=[1]), "give 2 values"),
        (lambda: D.from_counts([1, 2], labels=["a", "a"]), "different labels"),
        (lambda: D.from_scipy(stats.beta), "needs its parameters"),
        (lambda: D.from_scipy(stats.beta(-1, 1)), "does not allow"),
        (lambda: D.from_scipy(stats.norm(0, -1)), "does not allow"),
        (lambda: D.from_scipy(stats.norm([0, 1])), "arrays"),
        (lambda: D.from_scipy(stats.zipf(1.2)), "spreads over"),
        (lambda: D.from_scipy([1, 2]), "give one such as"),
        (lambda: D.from_quartiles(1, 1, 2), "must increase"),
        (lambda: D.from_mean_sd(1, 0), "sd=0"),
        (lambda: D.from_mean_sd(-1, 1, family="gamma"), "mean=-1"),
        (lambda: D.from_mean_sd(1, 1).move(0.2), "needs categories"),
        (lambda: ab.shift(1), "no distances"),
        (lambda: ab.move(25), "write 0.25"),
        (lambda: ab.odds_ratio(0), "ratio=0"),
        (lambda: ab.cdf(math.nan), "missing"),
        (lambda: p_of(ab, ba), "same order"),
        (lambda: p_of(stats.beta(0.01, 0.01), stats.beta(0.02, 0.01)), "cannot be integrated"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(wmw.InputError, match=message):
        make()
