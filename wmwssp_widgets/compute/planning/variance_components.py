"""The relative effect and the variances of two groups."""

from wmwssp_widgets.compute.cautions.gathering import input_cautions
from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.group_sizes import allocation_named
from wmwssp_widgets.compute.method.variances import VarianceComponents, moments_of, pool_named
from wmwssp_widgets.compute.outcomes.distribution import Outcome
from wmwssp_widgets.compute.outcomes.joint_scale import joint_scale
from wmwssp_widgets.compute.outcomes.pairs import as_pair


def variance_components(
    reference: Outcome, treatment: Outcome, *, pool: str = "equal", allocation: float | str = 0.5
) -> VarianceComponents:
    """The relative effect p and the variances σ², σ1² and σ2² of two distributions.

    `pool` says how the groups are mixed for σ², as in `sample_size`; `allocation` matters only
    for `pool="allocation"`.

    >>> study = wmw.example("kidney")
    >>> wmw.variance_components(study.reference, study.treatment).relative_effect
    0.703125
    """
    pair, given = as_pair(reference, treatment), allocation_named(allocation)
    if given is None:
        raise checks.refuse("allocation", allocation, "give a share or a ratio here.")
    m = moments_of(joint_scale(*pair))
    null_variance = m.null_variance(pool_named(pool, *pair).weight(given.share))
    found = VarianceComponents(m.p, null_variance, m.variance1, m.variance2, m.kappa)
    return found.noted(lambda: input_cautions(*pair))
