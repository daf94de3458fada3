"""Searching for the smallest design whose real power reaches the target."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.method.formula import group_sizes
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import RankTest, RejectionRule
from wmwssp_widgets.compute.trials.real_power import QUICK_PAIRS, exact_power, real_power
from wmwssp_widgets.compute.trials.result import Power

Sizes: TypeAlias = tuple[int, int]
Ladder: TypeAlias = Callable[[float], Sizes]  # the design for each total
Guess: TypeAlias = tuple[float, float]  # a formula's N and t, where the search starts

SHORTFALL = 0.005  # a simulated design's true power is at most this far below the target ...
ERRORS = 5  # ... unless its estimate is this many standard errors too high
SCREENING_RUNS = 10_000
BUDGET = 12_000_000  # pairs of exact outcomes for each look around a design


@dataclass
class _Judge:
    """Finds each design's real power once, and as precisely as the target requires."""

    scale: JointScale
    test: RankTest
    target: float
    rng: np.random.Generator
    report: Report
    exact: bool
    known: dict[Sizes, Power] = field(default_factory=dict)

    def __call__(self, sizes: Sizes) -> Power:
        if sizes not in self.known:
            self.known[sizes] = self._find(RejectionRule(*sizes, self.test))
        return self.known[sizes]

    def reaches(self, sizes: Sizes) -> bool:
        return self(sizes).power >= self.target

    def simulate(self, rule: RejectionRule, runs: int) -> Power:
        found = real_power(self.scale, rule, "simulation", runs, self.rng, self._tick)
        return replace(found, statistics=None)

    def _tick(self, done: int, total: int) -> None:
        self.report(len(self.known), 0)

    def _find(self, rule: RejectionRule) -> Power:
        if self.exact and (outcomes := Enumeration.of(self.scale, rule, 4 * QUICK_PAIRS)):
            return exact_power(outcomes, self._tick)
        rough = self.simulate(rule, SCREENING_RUNS)
        if abs(rough.power - self.target) > ERRORS * max(rough.standard_error, 0.001):
            return rough
        return self.simulate(rule, self.runs)

    @property
    def runs(self) -> int:
        worst = self.target - SHORTFALL
        needed = abs(worst * (1 - worst)) * (ERRORS / SHORTFALL) ** 2
        return SCREENING_RUNS * max(4, math.ceil(needed / SCREENING_RUNS))


def search(
    scale: JointScale,
    test: RankTest,
    target: float,
    ladder: Ladder | None,
    guess: Guess,
    rng: np.random.Generator,
    report: Report,
) -> tuple[Power, list[Power]]:
    """The power of the smallest design that is enough, and of larger ones that are not.

    Without a `ladder`, the best split is sought as well.
    """
    total, t = guess
    outcomes = Enumeration.of(scale, RejectionRule(*group_sizes(total, t), test), QUICK_PAIRS)
    looks = min(max(BUDGET // (outcomes.pairs + 150_000), 8), 60) if outcomes else 2
    judge = _Judge(scale, test, target, rng, report, bool(outcomes))
    if ladder:
        sizes = _first(judge, ladder, math.ceil(total), looks)
    else:
        sizes = _best_split(judge, t, math.ceil(total), looks)
        ladder = partial(_split, t=sizes[0] / sum(sizes))
    looks = min(looks, 12)
    larger = {ladder(sum(sizes) + extra) for extra in range(1, 2 * looks + 1)} - {sizes}
    powers = map(judge, sorted(larger)[:looks])
    return judge(sizes), [found for found in powers if found.interval[1] < target]


def _split(total: float, t: float) -> Sizes:
    n1 = max(round(t * total), 1)
    return n1, max(round(total) - n1, 1)


def _first(judge: _Judge, ladder: Ladder, guess: int, looks: int) -> Sizes:
    """The first design on the ladder that reaches the target, with `looks` failures below it."""
    low, high, step = guess - 1, guess, 1 + guess // 100
    while not judge.reaches(ladder(high)):
        low, high, step = high, high + step, 2 * step
    while low > 1 and judge.reaches(ladder(low)):
        low, high, step = max(low - step, 1), low, 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if judge.reaches(ladder(middle)) else (middle, high)
    best, failed = ladder(high), set[Sizes]()
    for total in range(high - 1, 1, -1):
        if judge.reaches(ladder(total)):
            best, failed = ladder(total), set()
        else:
            failed.add(ladder(total))
        if len(failed) >= looks:
            break
    return best


def _best_split(judge: _Judge, t: float, guess: int, looks: int) -> Sizes:
    """The smallest total that some split brings to the target, starting from the formula's t."""
    if not judge.exact:
        # Simulated powers are too noisy to compare neighbours: fit a parabola to distant splits.
        splits = sorted({_split(guess, share) for share in np.linspace(0.3, 0.7, 5)})
        if len(splits) == 5:
            rules = (RejectionRule(*sizes, judge.test) for sizes in splits)
            powers = [judge.simulate(rule, judge.runs // 2).power for rule in rules]
            a, b, _ = np.polyfit([sizes[0] / guess for sizes in splits], powers, 2)
            t = min(max(float(-b / (2 * a)), 0.25), 0.75) if a < 0 else t
        return _first(judge, partial(_split, t=t), guess, looks)

    def strongest(total: int, centre: int, reach: int) -> Sizes:
        """Try every split within reach if they are few, else zoom in on the best of a grid."""
        low = max(centre - reach, math.ceil(total / 4))
        high = min(centre + reach, total - math.ceil(total / 4))
        step = 1 if high - low <= 2 * looks else (high - low) // 6
        tried = {*range(low, high + 1, step), total // 2}
        n1 = max(sorted(tried), key=lambda n1: judge((n1, total - n1)).power)
        return (n1, total - n1) if step == 1 else strongest(total, n1, step)

    best = _first(judge, partial(_split, t=t), guess, 2)
    total, failures, reach = sum(best), 0, sum(best)
    while total > 2 and failures < 2 + looks // 20:
        total -= 1
        sizes = strongest(total, round(t * total), reach)
        t, reach = sizes[0] / total, total if total <= 4 * looks else looks // 4
        best, failures = (sizes, 0) if judge.reaches(sizes) else (best, failures + 1)
    return strongest(sum(best), best[0], reach)
