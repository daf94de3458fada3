"""The listings behind the shuffle button and the grid of outcomes, against SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from wmwssp_widgets.compute.illustrations.small_trials import OutcomeGrid, Relabellings

SAMPLE = st.lists(st.integers(0, 5), min_size=2, max_size=5).map(lambda v: np.array(v, float))


@given(SAMPLE, SAMPLE)
def test_the_relabellings_are_those_of_scipys_permutation_test(x, y):
    def distance(first, second, axis):
        higher = np.sign(second[..., None, :] - first[..., None]).sum(axis=(-1, -2))
        return np.abs(higher)

    exact = stats.permutation_test((x, y), distance, alternative="greater", n_resamples=np.inf)
    listed = Relabellings.of(x, y)
    assert listed.as_far.mean() == pytest.approx(exact.pvalue)
    assert listed.u[-1] == np.sum(x[:, None] < y) + np.sum(x[:, None] == y) / 2
    assert listed.estimates.mean() == pytest.approx(0.5)


@pytest.mark.parametrize("n", [2, 5, 11])
def test_the_rejection_region_is_scipys(n):
    significant = OutcomeGrid.of(0.3, 0.6, n).significant
    for (yes1, yes2), found in np.ndenumerate(significant):
        groups = [[1] * yes + [0] * (n - yes) for yes in (yes1, yes2)]
        if yes1 == yes2:
            assert not found
        else:
            test = stats.mannwhitneyu(*groups, method="asymptotic", use_continuity=False)
            assert found == (test.pvalue <= 0.05)


def test_the_grid_has_the_saw_tooth():
    # From an independent enumeration of both binomial laws.
    powers = [OutcomeGrid.of(0.3, 0.6, n).power for n in range(40, 45)]
    assert powers == pytest.approx([0.796401, 0.812548, 0.800244, 0.799590, 0.804975], abs=1e-6)


def test_the_first_index_of_the_grid_is_the_reference():
    assert OutcomeGrid.of(0.1, 0.6, 2).chance[0, 2] == pytest.approx(0.9**2 * 0.6**2)
