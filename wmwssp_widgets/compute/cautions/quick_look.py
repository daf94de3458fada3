"""Real power for the cautions: always the same, quick, and precise where it has to be."""

import numpy as np
from scipy import special

from wmwssp_widgets.compute.common.display import rounded_percent
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.common.progress import silently
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule
from wmwssp_widgets.compute.trials.real_power import real_power
from wmwssp_widgets.compute.trials.result import Power

NOTABLE_GAP = 0.02  # in power


def quick_look(
    scale: JointScale, rule: RejectionRule, *thresholds: float, known: Power | None = None
) -> Power | None:
    """The real power, or None if the test cannot be run at these sizes.

    A simulation that ends near a threshold is repeated with ten times the trials, so that chance
    seldom decides whether there is a caution.
    """
    found = known
    for runs in (10_000, 100_000):
        if found and all(abs(found.power - x) >= 3 * found.standard_error for x in thresholds):
            break
        if found and found.n_sim >= runs:
            continue
        try:
            found = real_power(scale, rule, "auto", runs, np.random.default_rng(0), silently)
        except InputError:
            break
    return found


def in_words(found: Power) -> str:
    """A power with no more digits than it has earned."""
    if found.standard_error > 0.0005:
        return f"about {100 * found.power:.0f} %"
    return rounded_percent(found.power)


def subjects_factor(u_alpha: float, wanted: float, actual: float) -> float:
    """Roughly how many times the subjects it takes to get from one power to another."""
    to, start = u_alpha + special.ndtri(np.clip([wanted, actual], 1e-4, 1 - 1e-4))
    return float(max(to, 0.1) / max(start, 0.1)) ** 2
