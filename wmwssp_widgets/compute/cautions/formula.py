"""Cautions about a formula: where its promise and the real power part."""

import math
from collections.abc import Iterator

from scipy import special

from wmwssp_widgets.compute.cautions.claim import Claim, Promise
from wmwssp_widgets.compute.cautions.quick_look import (
    NOTABLE_GAP,
    in_words,
    quick_look,
    subjects_factor,
)
from wmwssp_widgets.compute.common.display import sizes_text
from wmwssp_widgets.compute.common.messages import Caution, Phrase
from wmwssp_widgets.compute.method.formula import Happ
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule

FEW = 10  # subjects, below which the normal approximation is rough


def formula_cautions(claim: Claim) -> Iterator[Caution]:
    """A caution if the real power is off by 0.02."""
    assumed, promise = claim.assumed, claim.promise
    if promise is None:
        return
    n1, n2 = promise.sizes
    # Rounding the sizes up adds power, which is no fault of the formula.
    stretch, u_alpha = math.sqrt((n1 + n2) / promise.total), assumed.u_alpha
    too_high = min(promise.power + NOTABLE_GAP, 1)
    too_high = float(special.ndtr((u_alpha + special.ndtri(too_high)) * stretch - u_alpha))
    too_low = promise.power - NOTABLE_GAP

    known = claim.real if claim.sizes == promise.sizes else None
    rule = RejectionRule(n1, n2, assumed.test)
    found = quick_look(assumed.scale, rule, too_low, too_high, known=known)
    if found is None:
        return
    real, shown = found.power, in_words(found)
    factor = subjects_factor(u_alpha, promise.power, real)
    fact = f"With {sizes_text(n1, n2)}, the real power is {shown}"
    if claim.sizes != promise.sizes:
        fact = f"Before the allowance for the pilot, the formula gives {sizes_text(n1, n2)}. "
        fact += f"Their real power is {shown}"
    fact += f", not the formula's {100 * promise.power:.3g} %"
    remedy = Phrase("Use the real power: method='auto'.", "Go by the real power.")
    if promise.formula:
        remedy = Phrase(
            "smallest_design finds the size from the real power.", "choose real power.", "verified"
        )
    if real <= too_low:
        fault = "asks for too few subjects" if promise.formula else "is too hopeful"
        problem = f"{fact}: the formula {fault}.{_cause(claim, promise)}"
        yield Caution("formula_short", problem, remedy, factor)
    elif real > too_high:
        fault = "asks for too many subjects" if promise.formula else "is too cautious"
        problem = f"{fact}: the formula {fault}.{_cause(claim, promise)}"
        yield Caution("formula_over", problem, remedy, math.sqrt(1 / factor))


def _cause(claim: Claim, promise: Promise) -> str:
    """A sentence on why the formula is off, if a usual cause is at work."""
    scale, formula, (n1, n2) = claim.assumed.scale, promise.formula, promise.sizes
    moments, t = claim.assumed.moments, claim.share
    if formula and formula.assumes_no_ties and moments.null_variance(t) < 0.95 / 12:
        return " It assumes no ties, and these data have many."
    if min(n1, n2) < FEW:
        return f" Its normal approximation is rough for a group of {min(n1, n2)}."
    untied = n1 + n2 - (n1 * scale.mass1 + n2 * scale.mass2)[scale.tied].max(initial=0)
    if untied < FEW:
        return f" Nearly all subjects will tie; only about {untied:.0f} will have another value."
    pooled = moments.null_variance(claim.assumed.pool.weight(t))
    if (
        (formula is None or isinstance(formula, Happ))
        and not claim.assumed.test.tests_p
        and not math.isclose(pooled, moments.null_variance(t), rel_tol=0.03)
    ):
        return " With this many ties, it misjudges unequal groups."
    return ""
