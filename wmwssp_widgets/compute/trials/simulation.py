"""Running simulated trials in blocks, on several threads."""

import os
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.outcomes.joint_scale import JointScale
from wmwssp_widgets.compute.trials.batches import Integers
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule
from wmwssp_widgets.compute.trials.samplers import Sampler, sampler_for


def simulation_seconds(scale: JointScale, rules: Sequence[RejectionRule], runs: int) -> float:
    """Roughly how long `simulate` takes on one core."""
    return _cost(_sampler(scale, rules), scale, rules) * runs / 1e9


def _sampler(scale: JointScale, rules: Sequence[RejectionRule]) -> Sampler:
    return sampler_for(scale, [(rule.n1, rule.n2) for rule in rules])


def _cost(sampler: Sampler, scale: JointScale, rules: Sequence[RejectionRule]) -> float:
    """Nanoseconds to draw one trial and to test it at every design."""
    return sampler.cost + sum(rule.test.cost(scale, rule.n1, rule.n2) for rule in rules)


def simulate(
    scale: JointScale,
    rules: Sequence[RejectionRule],
    runs: int,
    rng: np.random.Generator,
    report: Report,
    workers: int | None = None,
    statistics: NDArray[np.float32] | None = None,
) -> list[int]:
    """The number of significant trials for each rule: one test, at designs that grow.

    Each block has a random stream of its own, so it does not matter which thread runs it.
    `statistics` is filled with each trial's statistic at the last design.
    """
    sampler, last = _sampler(scale, rules), rules[-1]
    last.test.require_quick(scale, [(rule.n1, rule.n2) for rule in rules], runs)
    cost, block = _cost(sampler, scale, rules), sampler.block
    if last.test.least_batch and scale.tied.any():
        a_second = int(1e9 / cost) + 1  # so that progress shows
        block = min(max(block, last.test.least_batch // (4 * last.total)), a_second)
    draw, entropy = sampler.prepare(), rng.integers(2**63, size=2).tolist()
    starts = range(0, runs, block)
    queue, lock, stop = iter(starts), threading.Lock(), threading.Event()

    def work(report: Report | None = None) -> Integers:
        rejections = np.zeros(len(rules), np.intp)
        while not stop.is_set():
            with lock:
                start = next(queue, runs)
            if start == runs:
                break
            stream = np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(start,)))
            end = min(start + block, runs)
            for k, batch in enumerate(draw(np.random.Generator(stream), end - start)):
                z = rules[k].statistic(batch)
                rejections[k] += np.count_nonzero(rules[k].rejects(z))
            if statistics is not None:
                statistics[start:end] = z
            if report:
                report(end, runs)
        return rejections

    if workers is None:  # below a hundredth of a second, threads cost more than they save
        workers = min(os.cpu_count() or 1, 4) if cost * runs > 1e7 else 1
    with ThreadPoolExecutor(workers) as pool:
        try:
            others = [pool.submit(work) for _ in range(min(workers, len(starts)) - 1)]
            rejections = work(report) + sum(other.result() for other in others)
        finally:
            stop.set()  # after an interrupt, the others end with their block
    report(runs, runs)
    return [int(count) for count in rejections]
