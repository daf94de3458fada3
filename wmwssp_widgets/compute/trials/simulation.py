"""Running simulated trials in batches, on several threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.batches import Batch, Integers
from wmwssp_widgets.compute.trials.blocks import by_blocks
from wmwssp_widgets.compute.trials.rank_tests import RankTest, RejectionRule
from wmwssp_widgets.compute.trials.samplers import Sampler, sampler_for

LARGE_TRIAL = 400  # subjects, from which blocks may be quicker than the exact samplers
FEW_VALUES = 16  # up to so many, subjects are counted at each value, which is exact at any size


@dataclass(frozen=True)
class Simulation:
    """Trials of two groups, with the source of their chance and the place to report progress."""

    scale: JointScale
    rng: np.random.Generator
    report: Report
    workers: int | None = None

    def rejections(
        self,
        rules: Sequence[RejectionRule],
        runs: int,
        statistics: NDArray[np.float32] | None = None,
    ) -> list[int]:
        """The number of significant trials for each rule: one test, at designs that grow.

        `statistics` is filled with the first trials' statistics, if there is one rule.
        """
        small = [rule for rule in rules if rule.total < LARGE_TRIAL]
        if 0 < len(small) < len(rules) and self._takes_blocks(rules[-1].test):
            return self.rejections(small, runs) + self.rejections(rules[len(small) :], runs)

        def count(rule: RejectionRule, batch: Batch, start: int) -> list[int]:
            z = rule.statistic(batch)
            if statistics is not None:
                place = statistics[start : start + len(z)]
                place[:] = z[: len(place)]
            return [int(np.count_nonzero(rule.rejects(z)))]

        return [int(total) for (total,) in self._run(rules, runs, count)]

    def disagreements(self, rule: RejectionRule, other: RankTest, runs: int) -> Integers:
        """In how many trials only the rule's test is significant, and in how many the other."""
        rival = RejectionRule(rule.n1, rule.n2, other)

        def count(rule: RejectionRule, batch: Batch, start: int) -> list[int]:
            own, others = (each.rejects(each.statistic(batch)) for each in (rule, rival))
            return [int(np.count_nonzero(own & ~others)), int(np.count_nonzero(others & ~own))]

        return np.asarray(self._run([rule], runs, count)[0])

    def _takes_blocks(self, test: RankTest) -> bool:
        has_few_values = self.scale.tied.all() and len(self.scale.tied) <= FEW_VALUES
        return test.takes_blocks(self.scale) and not has_few_values

    def _sampler(self, rules: Sequence[RejectionRule]) -> Sampler:
        """The choice rests on the data alone, so a seed gives the same trials on any machine."""
        designs = [(rule.n1, rule.n2) for rule in rules]
        samplers = [sampler_for(self.scale, designs)]
        if rules[0].total >= LARGE_TRIAL and self._takes_blocks(rules[0].test):
            samplers.append(by_blocks(self.scale, designs))
        return min(samplers, key=lambda sampler: sampler.cost)

    def _run(
        self,
        rules: Sequence[RejectionRule],
        runs: int,
        count: Callable[[RejectionRule, Batch, int], list[int]],
    ) -> Integers:
        """The sums of what `count` finds in each batch, with a row for each rule.

        Each batch has a random stream of its own, so it does not matter which thread runs it.
        """
        scale, last = self.scale, rules[-1]
        last.test.require_possible(scale, last.n1, last.n2)
        sampler = self._sampler(rules)
        cost = sampler.cost + sum(rule.test.cost(scale, rule.n1, rule.n2) for rule in rules)
        size = sampler.block
        if last.test.least_batch and scale.tied.any():
            a_second = int(1e9 / cost) + 1  # so that progress shows
            size = min(max(size, last.test.least_batch // (4 * last.total)), a_second)
        draw, entropy = sampler.prepare(), self.rng.integers(2**63, size=2).tolist()
        starts = range(0, runs, size)
        queue, lock, stop = iter(starts), threading.Lock(), threading.Event()

        def work(report: Report | None = None) -> Integers:
            sums: Integers = np.zeros((1, 1), np.intp)
            while not stop.is_set():
                with lock:
                    start = next(queue, runs)
                if start == runs:
                    break
                stream = np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(start,)))
                end = min(start + size, runs)
                batches = zip(rules, draw(np.random.Generator(stream), end - start), strict=True)
                sums = sums + np.array([count(rule, batch, start) for rule, batch in batches])
                if report:
                    report(end, runs)
            return sums

        # Below a hundredth of a second, threads cost more than they save.
        workers = self.workers or (min(os.cpu_count() or 1, 4) if cost * runs > 1e7 else 1)
        with ThreadPoolExecutor(workers) as pool:
            try:
                others = [pool.submit(work) for _ in range(min(workers, len(starts)) - 1)]
                sums = work(self.report) + sum(other.result() for other in others)
            finally:
                stop.set()  # after an interrupt, the others end with their batch
        self.report(runs, runs)
        return sums
