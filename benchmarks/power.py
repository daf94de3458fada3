"""Real power beside vectorized scipy.stats.power, and how its time and memory grow."""

import tracemalloc
from functools import partial

import numpy as np
from scipy import stats
from timing import print_machine, print_table, seconds

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.outcomes import joint_scale

RUNS = 10_000
# The paper's balanced size, and the speed-up that we ask of ourselves.
CASES = {
    "seizures": (24, 10),
    "kidney": (30, 10),
    "nasal_mucosa": (85, 40),
    "albumin": (877, 400),
    "beta": (52, 3),
}


def scipy_power(study, n):
    rng = np.random.default_rng(1)
    if study.name == "beta":
        draws = [partial(rng.beta, 5, 5), partial(rng.beta, 3, 2)]
    else:
        groups = study.reference, study.treatment
        draws = [partial(rng.choice, group.values, p=group.probabilities) for group in groups]

    def test(x, y, axis):
        return stats.mannwhitneyu(x, y, method="asymptotic", use_continuity=False, axis=axis)

    options = {"significance": 0.05, "n_resamples": RUNS, "vectorized": True}
    return stats.power(test, draws, (n, n), **options).power


def our_power(reference, treatment, n, method="simulation", runs=RUNS):
    joint_scale._both_continuous.cache_clear()  # every call pays for its own integration
    options = {"method": method, "n_sim": runs, "rng": 1, "progress": False}
    return wmw.power(reference, treatment, n, n, **options).power


def against_scipy():
    for name, (n, goal) in CASES.items():
        study = wmw.example(name)
        peer = partial(scipy_power, study, n)
        for method, wanted in [("simulation", goal), ("exact", 5)][: 1 + (name == "albumin")]:
            run = partial(our_power, study.reference, study.treatment, n, method)
            # In turns, so that a change in the machine's load hits both.
            theirs, ours = np.median(
                [(seconds(peer, 1), seconds(run, 15)) for _ in range(5)], axis=0
            )
            times = f"{1e3 * theirs:.0f}", f"{1e3 * ours:.2f}", f"{theirs / ours:.0f}×"
            yield f"{name} {n}/{n}", method, *times, f"{wanted}×", f"{peer():.3f} / {run():.3f}"


def measure(*arguments, **options):
    run = partial(our_power, *arguments, **options)
    elapsed = seconds(run, 3)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{1e3 * elapsed:,.1f}", f"{peak / 1e6:.1f}"


def growth():
    def scale(k):
        even = wmw.Distribution.from_counts(np.ones(k))
        return even, even.odds_ratio(1.5)

    normal = stats.norm(), stats.norm(0.2)
    for label, pair, n, runs in [
        *(("10", scale(10), n, RUNS) for n in (100, 1000, 100_000)),
        *(("10", scale(10), 100, runs) for runs in (10 * RUNS, 10**7)),
        *((f"{k:,}", scale(k), 100, RUNS) for k in (100, 1000, 10_000)),
        *(("continuous", normal, n, RUNS) for n in (100, 1000)),
        ("continuous", normal, 100, 10 * RUNS),
        ("continuous", normal, 100_000, 1000),
    ]:
        yield label, f"{n:,}", f"{runs:,}", *measure(*pair, n, runs=runs)


def searches():
    for name in CASES:
        study = wmw.example(name)
        search = partial(
            wmw.smallest_design, study.reference, study.treatment, power=study.power, progress=False
        )
        row = [name]
        for allocation in (0.5, "optimal"):
            run = partial(search, allocation=allocation, rng=1)
            plan = run()
            row += [f"{plan.n1}/{plan.n2}", f"{seconds(run, 3):.2f}"]
        yield row


def planning():
    for size in (10**5, 10**6):
        x, y = np.random.default_rng(1).normal([[0], [0.3]], size=(2, size))
        ours = seconds(partial(wmw.sample_size, x, y), 5)
        peer = seconds(partial(stats.mannwhitneyu, x, y), 5)
        yield f"{size:,}", f"{1e3 * ours:.0f}", f"{1e3 * peer:.0f}", f"{ours / peer:.2f}"


if __name__ == "__main__":
    print_machine("numpy", "scipy")
    header = "study", "method", "SciPy ms", "ours ms", "speed-up", "goal", "power: SciPy / ours"
    print_table(header, against_scipy())
    print_table(["distinct values", "n per group", "runs", "ms", "peak MB"], growth())
    print_table(["smallest_design", "balanced", "s", "optimal", "s"], searches())
    print_table(["values per sample", "sample_size ms", "mannwhitneyu ms", "ratio"], planning())
