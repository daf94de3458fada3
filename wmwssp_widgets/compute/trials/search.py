"""Searching for the smallest design whose real power reaches the target."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from typing import TypeAlias

import numpy as np
from scipy import special

from wmwssp_widgets.compute.common.group_sizes import Allocation, Sizes
from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.exact import Enumeration
from wmwssp_widgets.compute.trials.rank_tests import RankTest, RejectionRule
from wmwssp_widgets.compute.trials.real_power import (
    QUICK_PAIRS,
    estimated_power,
    exact_power,
    power_along,
)
from wmwssp_widgets.compute.trials.result import Power
from wmwssp_widgets.compute.trials.simulation import Simulation

Ladder: TypeAlias = Callable[[float], Sizes]  # the design for each total
Guess: TypeAlias = tuple[float, float]  # a formula's N and t, where the search starts

SHORTFALL = 0.005  # a simulated design's true power is at most this far below the target ...
ERRORS = 5  # ... unless its estimate is this many standard errors too high
SCREENING_RUNS = 10_000
SMOOTH_TOTAL, SMOOTH_APART = 400, 100  # subjects in all, and away from the two commonest values
REACH = 0.03  # on a smooth curve, totals this far to either side are simulated
BUDGET = 12_000_000  # steps of exact power for each look around a design


@dataclass
class _Judge:
    """Finds each design's real power once, and as precisely as the target requires."""

    scale: JointScale
    test: RankTest
    target: float
    rng: np.random.Generator
    report: Report
    exact: bool
    ladder: Ladder  # a simulation judges a design's neighbours on it too
    known: dict[Sizes, Power] = field(default_factory=dict)

    def __call__(self, sizes: Sizes) -> Power:
        if sizes not in self.known:
            self._find(sizes)
        return self.known[sizes]

    def reaches(self, sizes: Sizes) -> bool:
        return self(sizes).power >= self.target

    def simulate(self, designs: list[Sizes], runs: int) -> dict[Sizes, Power]:
        found = power_along(Simulation(self.scale, self.rng, self._tick), self.test, designs, runs)
        return dict(zip(designs, found, strict=True))

    def _tick(self, done: int, total: int) -> None:
        self.report(len(self.known), 0)

    def _find(self, sizes: Sizes) -> None:
        rule = RejectionRule(*sizes, self.test)
        if self.exact and (outcomes := Enumeration.of(self.scale, rule, 4 * QUICK_PAIRS)):
            self.known[sizes] = exact_power(outcomes, self._tick)
            return
        designs = self._with_neighbours(sizes)
        between = self.runs // 4 if self.test.stand_in(self.scale) else self.runs  # if it is slow
        for runs in sorted({SCREENING_RUNS, between, self.runs}):
            found = self.simulate(designs, runs)
            designs = [d for d in designs if runs < self.runs and self._is_close(found[d])]
            self.known |= {design: found[design] for design in found if design not in designs}
            if sizes in self.known:
                return

    def _is_close(self, found: Power) -> bool:
        """Whether chance could have put an estimate on the wrong side of the target."""
        error = max(found.standard_error, 0.001)
        least = max(self.target - SHORTFALL + ERRORS * error, self.target + 3 * error)
        return self.target - 3 * error <= found.power <= least

    def _with_neighbours(self, sizes: Sizes) -> list[Sizes]:
        """The design, and the new ones around it: trials that grow judge them at little cost."""
        total = sum(sizes)
        reach = 0 if total >= SMOOTH_TOTAL or self.test.stand_in(self.scale) else 4
        around = {self.ladder(n) for n in range(max(total - reach, 2), total + reach + 1)}
        return sorted(around - self.known.keys()) if sizes in around else [sizes]

    @property
    def runs(self) -> int:
        """So many trials that `ERRORS` standard errors are at most the `SHORTFALL`."""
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
    start = ladder(total) if ladder else Allocation(t).sizes(total)
    outcomes = Enumeration.of(scale, RejectionRule(*start, test), QUICK_PAIRS)
    looks = min(max(BUDGET // (outcomes.work + 150_000), 8), 60) if outcomes else 2
    judge = _Judge(scale, test, target, rng, report, bool(outcomes), ladder or partial(_split, t=t))
    test.require_possible(scale, *start)
    if stand_in := test.stand_in(scale):
        near, _ = search(scale, stand_in, target, ladder, guess, rng, report)
        total, t = near.n1 + near.n2, near.n1 / (near.n1 + near.n2)
    if ladder is None and judge.exact:
        sizes = _best_split(judge, t, math.ceil(total), looks)
        judge.ladder = partial(_split, t=sizes[0] / sum(sizes))
    else:
        if ladder is None:
            share = t if stand_in else _best_share(judge, t, math.ceil(total))
            judge.ladder = partial(_split, t=share)
        if not judge.exact and (found := _on_smooth_curve(judge, total)):
            return found, []
        sizes = _first(judge, math.ceil(total), looks)
    looks = min(looks, 12)
    powers = map(judge, islice(_larger(judge.ladder, sizes), looks))
    return judge(sizes), [found for found in powers if found.interval[1] < target]


def _on_smooth_curve(judge: _Judge, total: float) -> Power | None:
    """The first design that is enough, if its trials are so large that power has no teeth.

    One subject more then changes less than a simulation can show. But the probit of the power is
    nearly straight in √N, so two precise estimates give the power of all the sizes between them.
    """
    scale, ladder = judge.scale, judge.ladder

    def root(sizes: Sizes) -> float:
        return math.sqrt(sizes[0] * sizes[1] / sum(sizes))

    for _ in range(10):
        n1, n2 = ladder(total)
        commonest = np.sort((n1 * scale.mass1 + n2 * scale.mass2)[scale.tied])[-2:]
        ends = [ladder(total * (1 - REACH)), ladder(total * (1 + REACH))]
        rough = n1 + n2 - commonest.sum() < SMOOTH_APART or min(n1, n2) < SMOOTH_APART / 4
        if n1 + n2 < SMOOTH_TOTAL or rough or ends[0] == ends[1]:
            return None
        low, high = judge.simulate(ends, judge.runs).values()
        probits = special.ndtri(np.clip([low.power, high.power], 1e-6, 1 - 1e-6))
        start, slope = root(ends[0]), np.diff(probits)[0] / (root(ends[1]) - root(ends[0]))
        if slope <= 0:
            return None
        needed = start + (special.ndtri(judge.target) - probits[0]) / slope
        total = sum(ends[0]) * min(max(needed / start, 0.7), 1.4) ** 2
        if low.power < judge.target <= high.power:
            totals = range(sum(ends[0]) - 2, sum(ends[1]) + 2)
            sizes = ladder(totals[bisect_left(totals, needed, key=lambda n: root(ladder(n)))])
            power = float(special.ndtr(probits[0] + slope * (root(sizes) - start)))
            error = max(low.standard_error, high.standard_error)
            rule = RejectionRule(*sizes, judge.test)
            return estimated_power(rule, max(power, judge.target), error, judge.runs)
    return None


def _larger(ladder: Ladder, sizes: Sizes) -> Iterator[Sizes]:
    """The designs above this one on the ladder, each once."""
    for total in count(sum(sizes) - 1):
        if sum(ladder(total)) > sum(sizes):
            sizes = ladder(total)
            yield sizes


def _split(total: float, t: float) -> Sizes:
    """Exactly `total` subjects, as nearly as possible at the share t."""
    n1 = max(round(t * total), 1)
    return n1, max(round(total) - n1, 1)


def _first(judge: _Judge, guess: int, looks: int) -> Sizes:
    """The first design on the ladder that reaches the target, with `looks` failures below it."""
    ladder, low, high = judge.ladder, guess - 1, guess
    step = 1 + guess // (100 if judge.exact else 1000)  # a simulation also judges the nearest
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


def _best_share(judge: _Judge, t: float, total: int) -> float:
    """The share with the most simulated power, or else the formula's t.

    Simulated powers are too noisy to compare neighbours, so a parabola is fitted to distant splits.
    """
    splits = sorted({_split(total, share) for share in np.linspace(0.3, 0.7, 5)})
    if len(splits) < 5:
        return t
    powers = [judge.simulate([sizes], judge.runs // 2)[sizes].power for sizes in splits]
    a, b, _ = np.polyfit([sizes[0] / total for sizes in splits], powers, 2)
    return min(max(float(-b / (2 * a)), 0.25), 0.75) if a < 0 else t


def _best_split(judge: _Judge, t: float, guess: int, looks: int) -> Sizes:
    """The smallest total that some split brings to the target by exact power, starting from t."""

    def strongest(total: int, centre: int, reach: int) -> Sizes:
        """Try every split within reach if they are few, else zoom in on the best of a grid."""
        low = max(centre - reach, math.ceil(total / 4))
        high = min(centre + reach, total - math.ceil(total / 4))
        step = 1 if high - low <= 2 * looks else (high - low) // 6
        tried = {*range(low, high + 1, step), total // 2}
        n1 = max(sorted(tried), key=lambda n1: judge((n1, total - n1)).power)
        return (n1, total - n1) if step == 1 else strongest(total, n1, step)

    best = _first(judge, guess, 2)
    total, failures, reach = sum(best), 0, sum(best)
    while total > 2 and failures < 2 + looks // 20:
        total -= 1
        sizes = strongest(total, round(t * total), reach)
        t, reach = sizes[0] / total, total if total <= 4 * looks else looks // 4
        best, failures = (sizes, 0) if judge.reaches(sizes) else (best, failures + 1)
    return strongest(sum(best), best[0], reach)
