"""Running simulated trials in blocks, on several threads."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from wmwssp_widgets.compute.common.progress import Report
from wmwssp_widgets.compute.trials.rank_tests import RejectionRule
from wmwssp_widgets.compute.trials.samplers import Sampler


def simulate(
    sampler: Sampler,
    rule: RejectionRule,
    runs: int,
    rng: np.random.Generator,
    workers: int | None,
    report: Report,
) -> tuple[int, NDArray[np.float32]]:
    """The number of significant trials, and every trial's statistic.

    Each block has a random stream of its own, so it does not matter which thread runs it.
    """
    entropy = rng.integers(2**63, size=2).tolist()
    statistics = np.empty(runs, np.float32)
    starts = range(0, runs, sampler.block)
    queue, lock, stop = iter(starts), threading.Lock(), threading.Event()

    def work(report: Report | None = None) -> int:
        rejections = 0
        while not stop.is_set():
            with lock:
                start = next(queue, runs)
            if start == runs:
                break
            stream = np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(start,)))
            end = min(start + sampler.block, runs)
            z = rule.statistic(*sampler.draw(np.random.Generator(stream), end - start))
            statistics[start:end] = z
            rejections += int(np.count_nonzero(rule.rejects(z)))
            if report:
                report(end, runs)
        return rejections

    if workers is None:  # below a hundredth of a second, threads cost more than they save
        workers = min(os.cpu_count() or 1, 4) if sampler.cost * runs > 1e7 else 1
    with ThreadPoolExecutor(workers) as pool:
        try:
            others = [pool.submit(work) for _ in range(min(workers, len(starts)) - 1)]
            rejections = work(report) + sum(other.result() for other in others)
        finally:
            stop.set()  # after an interrupt, the others end with their block
    report(runs, runs)
    statistics.flags.writeable = False
    return rejections, statistics
