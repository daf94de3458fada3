"""The effect given as p: its other forms, and the size of an effect that has it."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from scipy import optimize, special

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.messages import InputError, Phrase
from wmwssp_widgets.compute.outcomes.effects import Effect
from wmwssp_widgets.compute.outcomes.laws import Law

TOLERANCE = 1e-6  # where p moves in steps, one that agrees to six decimals is the one meant


def relative_effect(
    *,
    win_odds: float | None = None,
    cliffs_delta: float | None = None,
    cohens_d: float | None = None,
    win_ratio: float | None = None,
    ties: float | None = None,
) -> float:
    """The relative effect p, from one other measure of the effect.

    Args:
        win_odds: p/(1 - p), the treatment's wins over its losses with ties counted half. Neither
            a win ratio, which drops the ties, nor an odds ratio is the same.
        cliffs_delta: 2p - 1.
        cohens_d: The difference of the means in SDs, if both groups are normal with one SD.
        win_ratio: The treatment's wins over its losses, with the tied pairs left out.
        ties: For a win ratio, the share of pairs that tie.

    >>> wmw.relative_effect(win_odds=1.5)
    0.6
    """
    others = 3 - [win_odds, cliffs_delta, cohens_d].count(None)
    if win_ratio is None and others != 1:
        raise InputError("Give exactly one of win_odds, cliffs_delta and cohens_d.")
    if win_ratio is not None:
        if others:
            raise checks.refuse("win_ratio", win_ratio, "give no other measure beside it.")
        ratio = checks.positive("win_ratio", win_ratio)
        if ties is None:
            raise checks.refuse(
                "win_ratio",
                win_ratio,
                "it leaves out the tied pairs, so give their share as ties=.",
            )
        return 0.5 + (1 - checks.share("ties", ties, ends=(0,))) * (ratio - 1) / (ratio + 1) / 2
    if ties is not None:
        raise checks.refuse("ties", ties, "only a win_ratio needs the share of ties.")
    if win_odds is not None:
        odds = checks.positive("win_odds", win_odds)
        return odds / (1 + odds)
    if cliffs_delta is not None:
        if not -1 < checks.number("cliffs_delta", cliffs_delta) < 1:
            raise checks.refuse("cliffs_delta", cliffs_delta, "give a number between -1 and 1.")
        return (1 + float(cliffs_delta)) / 2
    return float(special.ndtr(checks.number("cohens_d", cohens_d) / math.sqrt(2)))


def other_forms(p: float) -> str:
    """Such as "win odds 1.86, Cliff's δ 0.30"; with more decimals if the effect is small."""
    delta = 2 * p - 1
    decimals = 2
    if abs(delta) > 1e-7:
        decimals = max(2, 1 - math.floor(math.log10(abs(delta)) + 1e-9))
    if p == 1:
        odds = "∞"
    elif p < 0.1:
        odds = f"{p / (1 - p):.2g}"
    else:
        odds = f"{p / (1 - p):,.{decimals}f}"
    return f"win odds {odds}, Cliff's δ {delta:z.{decimals}f}"


def checked_p(p: object) -> float:
    """A relative effect. A number above 1 is more likely win odds than a percentage."""
    if 1 < checks.number("p", p) < 20:
        raise checks.refuse(
            "p",
            p,
            "give a number between 0 and 1.",
            "For win odds, use wmw.relative_effect(win_odds=).",
        )
    return checks.share("p", p)


def size_for(p: float, kind: type[Effect], law: Law, p_at: Callable[[float], float]) -> float:
    """The size at which an effect of this kind has the relative effect p.

    Args:
        p: The relative effect that is wanted.
        kind: The kind of effect.
        law: The reference group's law.
        p_at: The relative effect at a size.
    """
    p_at, unit = cache(p_at), kind.search_unit(law)
    if abs(p_at(kind.neutral) - p) < 1e-12:
        return kind.neutral
    sign, low, high = _bracket(p, kind, unit, p_at)

    def miss(strength: float) -> float:
        return p_at(kind.size_at(strength, sign)) - p

    root = high
    if low < high:
        root = optimize.brentq(miss, low, high, xtol=1e-13 * unit, maxiter=500, disp=False)
    size = kind.size_at(root, sign)
    beside = [kind.size_at(min(max(root + x * unit, 0), high), sign) for x in (-1e-7, 1e-7)]
    if abs(miss(root)) < 1e-9 and all(0 < abs(p_at(x) - p_at(size)) < TOLERANCE for x in beside):
        return size  # p rises smoothly here
    # Else it moves in steps, and at a size that makes values tie it lies between two of them.
    decimals = [float(f"{size:.{digits}g}") for digits in range(1, 13)]
    fraction = float(Fraction(size).limit_denominator(10_000))
    sizes = [x for x in (*decimals, fraction, *beside) if x != 0] + [kind.neutral]
    for candidate in sizes:
        if abs(p_at(candidate) - p) < TOLERANCE:
            return candidate
    below = max((p_at(x) for x in sizes if p_at(x) < p), default=p_at(size))
    above = min((p_at(x) for x in sizes if p_at(x) > p), default=p_at(size))
    raise checks.refuse(
        "p",
        p,
        Phrase(
            f"on these data effect='{kind.kind}' moves p in steps, and the nearest are {below:.6g} "
            f"and {above:.6g}.",
            "on these data this kind of effect moves the chance of a higher value in "
            f"steps, and the nearest are {below:.6g} and {above:.6g}.",
        ),
        Phrase(
            "Choose one of them, or effect='odds_ratio', which has no steps.",
            "Choose one of them, or model it as an odds ratio, which has no steps.",
        ),
    )


def _bracket(
    p: float, kind: type[Effect], unit: float, p_at: Callable[[float], float]
) -> tuple[int, float, float]:
    """A direction, and two strengths between which the relative effect passes p.

    They are the same if p is met at that very strength.
    """
    start = p_at(kind.neutral)
    reached = [start]
    # A factor above 1 lowers negative values, so the less likely direction is tried too.
    for sign in (1, -1) if p > start else (-1, 1):
        low = 0.0
        for high in (unit * 4.0**k for k in range(-1, 21)):
            try:
                reached.append(p_at(kind.size_at(high, sign)))
            except InputError:  # the effect cannot be that strong
                break
            if (reached[-1] - p) * (start - p) < 0:
                return sign, low, high
            if kind.attains_its_limit and abs(reached[-1] - p) < 1e-12:
                return sign, high, high
            low = high
    raise checks.refuse(
        "p",
        p,
        Phrase(
            f"on these data effect='{kind.kind}' reaches only a p between "
            f"{round(min(reached), 6):g} and {round(max(reached), 6):g}.",
            "on these data this kind of effect reaches only a chance of a higher "
            f"value between {min(reached):.4f} and {max(reached):.4f}.",
        ),
        "Choose one in that range, or another kind of effect.",
    )
