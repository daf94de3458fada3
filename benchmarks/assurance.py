"""How often a plan from a pilot is large enough for the truth, and what assurance costs.

python benchmarks/assurance.py [PILOTS]   the tables of docs/validation.md; 400 pilots a cell
python benchmarks/assurance.py real       real data sets as the truths; needs statsmodels
python benchmarks/assurance.py speed      the time that assurance takes
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from operator import methodcaller as effect

import numpy as np
from scipy import stats
from timing import print_machine, print_table, seconds

import wmwssp_widgets as wmw
from wmwssp_widgets.compute.cautions.pilot import pilot_cautions

law, shares = wmw.Distribution.from_scipy, wmw.Distribution.from_counts
ODDS = effect("odds_ratio", 2.7)
# Each truth with effects of every kind that suits it, most sized to need about 100 subjects.
TRUTHS = {
    "normal": (law(stats.norm(10, 2)), [effect("shift", 1.1), effect("scale", 1.12), ODDS]),
    "log-normal": (law(stats.lognorm(1)), [effect("shift", 0.45), effect("scale", 1.75), ODDS]),
    "t, 3 df": (law(stats.t(3, 10)), [effect("shift", 0.7), effect("scale", 1.07), ODDS]),
    "counts": (
        law(stats.nbinom(1.5, 1.5 / 9.5)),
        [
            effect("shift", 3),
            effect("scale", 0.6, rounding="unbiased"),
            effect("move", 1, steps=3),
            ODDS,
        ],
    ),
    "Poisson": (
        law(stats.poisson(3)),
        [effect("shift", 1), effect("scale", 0.7, rounding="round"), effect("move", 0.8), ODDS],
    ),
    "five scores": (shares([0.1, 0.2, 0.35, 0.25, 0.1]), [effect("move", 0.6), ODDS]),
    "yes or no": (shares([0.7, 0.3]), [effect("move", 0.35), ODDS]),
    "80 % at the floor": (
        shares([0.8, 0.15, 0.05, 0]),
        [effect("move", 0.3), effect("move", -0.8), ODDS],
    ),
    "70 % zeros": (
        shares([0.7, *(0.3 * stats.poisson.pmf(range(15), 4))]),
        [effect("scale", 0.3, rounding="round"), effect("move", 0.35), ODDS],
    ),
}
TWO_PILOTS = ("normal", "log-normal", "five scores")  # under their first effect
PILOT_SIZES = (8, 15, 30, 60, 200)
REAL_PILOT_SIZES = (15, 30, 60)
MEASURED = ("food expenditure", "strike duration")  # real data without a scale to state
TOLERANCE = 0.005  # as for smallest_design: a power of 0.795 counts as reached


@cache
def real_truths():
    """Held-out truths, from the data that statsmodels ships. Nothing may be tuned on them."""
    from statsmodels import datasets

    def column(source, name):
        return getattr(datasets, source).load_pandas().data[name].to_numpy()

    def whole_scale(source, name):
        values = column(source, name).astype(int)
        return shares(
            np.bincount(values)[values.min() :], values=range(min(values), max(values) + 1)
        )

    measured = wmw.Distribution.from_sample
    return {
        "food expenditure": (
            measured(column("engel", "foodexp")),
            [effect("shift", 120), effect("scale", 1.25), ODDS],
        ),
        "strike duration": (
            measured(column("strikes", "duration")),
            [effect("shift", 12), effect("scale", 0.5), ODDS],
        ),
        "doctor visits": (
            whole_scale("randhie", "mdvis"),
            [effect("shift", 1), effect("scale", 0.4, rounding="unbiased"), ODDS],
        ),
        "TV news": (whole_scale("anes96", "TVnews"), [effect("move", 0.7, steps=2), ODDS]),
        "marriage rating": (whole_scale("fair", "rate_marriage"), [effect("move", -0.5), ODDS]),
    }


def draw(truth, size, rng, measured=False):
    """A pilot; from a discrete truth with the whole scale stated, as a careful user would."""
    if truth.is_continuous or measured:
        return wmw.Distribution.from_sample(truth.sample(size, rng=rng))
    counts = rng.multinomial(size, truth.probabilities)
    shown = np.flatnonzero(counts)[-1] + 5
    return shares(counts[:shown], values=truth.values[:shown])


def judge_pilot(reference, treatment):
    """The published size per group, ours, the interval, and whether ours has a caution."""
    published = assured = math.inf
    interval, warned = (0, math.inf), True
    try:
        published = wmw.sample_size(reference, treatment).n1
        plan = wmw.sample_size(reference, treatment, assurance=0.8)
        spread = wmw.pilot_uncertainty(reference, treatment, n_resamples=20)
        assured, interval = plan.n1, (spread.lower, spread.upper or math.inf)
        warned = any(pilot_cautions(plan.claim))
    except wmw.InputError:  # the product gives no size, and says why
        pass
    return published, assured, *interval, warned


@cache
def true_size(truth, treated):
    """The subjects per group at which the real power is reached."""
    return wmw.smallest_design(truth, treated, power=0.8 - TOLERANCE, rng=1, progress=False).n1


def cell(name, which, size, pilots, two=False):
    """One truth, effect and pilot size: the percentages that the tables show, and the cost."""
    truth, effects = TRUTHS.get(name) or real_truths()[name]
    treated, rng = effects[which](truth), np.random.default_rng([len(name), which, size, two])
    true_total = wmw.sample_size(truth, treated).unrounded_total
    needed = true_size(truth, treated)
    results = []
    for _ in range(pilots):
        pilot = draw(truth, size, rng, name in MEASURED)
        results.append(
            judge_pilot(pilot, draw(treated, size, rng) if two else effects[which](pilot))
        )
    published, assured, lower, upper, warned = np.array(results).T
    planned = np.isfinite(assured)
    return {
        "needed": needed,
        "published": 100 * np.mean(published[np.isfinite(published)] >= needed),
        "assured": 100 * np.mean(assured[planned] >= needed),
        "covers": 100 * np.mean(((lower <= true_total) & (true_total <= upper))[planned]),
        "published cost": np.median(published[np.isfinite(published)]) / needed,
        "cost": np.median(assured[planned]) / needed,
        "refused": 100 * np.mean(~planned),
        "warned": 100 * np.mean(warned[planned]),
    }


def in_words(change):
    """Such as "shift 1.1"."""
    return (
        repr(change)
        .removeprefix("operator.methodcaller(")
        .translate(str.maketrans("_", " ", "',)"))
        .replace("rounding=", "")
    )


def tables(truths, sizes, pilots, two_pilots=()):
    cases = [
        (name, which, False)
        for name, (_, effects) in truths.items()
        for which in range(len(effects))
    ]
    cases += [(name, 0, True) for name in two_pilots]
    with ProcessPoolExecutor() as pool:
        jobs = {
            (name, which, two): [
                pool.submit(cell, name, which, size, pilots, two) for size in sizes
            ]
            for name, which, two in cases
        }
        found = {case: [job.result() for job in row] for case, row in jobs.items()}
    rows = []
    for (name, which, two), cells in found.items():
        texts = [
            "{published:.0f} → **{assured:.0f}** ({covers:.0f}) {cost:.1f}×".format(**each)
            + (" †" if each["warned"] >= 50 else "")
            for each in cells
        ]
        change = "second pilot" if two else in_words(truths[name][1][which])
        rows.append((name, change, cells[0]["needed"], *texts))
    print_table(("truth", "effect", "n", *(f"m = {size}" for size in sizes)), rows)

    one = [cells for (_, _, two), cells in found.items() if not two]
    both = [cells for (_, _, two), cells in found.items() if two]
    lines = {
        "published plan is enough, %": (one, "published", np.mean, 0),
        "its size over the true one": (one, "published cost", np.median, 2),
        "plan at 80 % assurance is enough, %": (one, "assured", np.mean, 0),
        "its size over the true one, with assurance": (one, "cost", np.median, 2),
        "90 % interval covers, %": (one, "covers", np.mean, 0),
        "no size given, %": (one, "refused", np.mean, 0),
        "no size given from two pilots, %": (both, "refused", np.mean, 0),
    }
    print_table(
        ("pilot size m", *map(str, sizes)),
        [
            (
                label,
                *(
                    f"{average([each[key] for each in column]):.{digits}f}"
                    for column in zip(*part, strict=True)
                ),
            )
            for label, (part, key, average, digits) in lines.items()
            if part
        ],
    )


def speed():
    """Assurance beside 10,000 simulated trials of the design, and beside sorting the pilot."""
    rng, rows = np.random.default_rng(1), []

    def assure(values):
        pilot = wmw.Distribution.from_sample(values + rng.random())  # new, so nothing is remembered
        return wmw.sample_size(pilot, pilot.shift(0.55), assurance=0.8)

    for size in (100, 10**3, 10**4, 10**5, 10**6):
        values = rng.normal(size=size)
        plan, repeats = assure(values), 9 if size < 10**5 else 1
        pair = plan.reference, plan.treatment
        simulate = partial(wmw.power, *pair, plan.n1, plan.n2, method="simulation", progress=False)
        ours, peer = seconds(partial(assure, values), repeats), seconds(simulate, repeats)
        per_value = 1e9 * ours / (size * math.log2(size))
        rows.append(
            (
                f"{size:,}",
                f"{1e3 * ours:,.0f}",
                f"{1e3 * peer:,.0f}",
                f"{ours / peer:.1f}",
                f"{per_value:,.0f}",
            )
        )
    print_table(("pilot size m", "assurance ms", "simulation ms", "ratio", "ns per m·log₂ m"), rows)


if __name__ == "__main__":
    print_machine("NumPy", "SciPy")
    if sys.argv[1:] == ["speed"]:
        speed()
    elif sys.argv[1:] == ["real"]:
        tables(real_truths(), REAL_PILOT_SIZES, 200)
    else:
        tables(TRUTHS, PILOT_SIZES, int(sys.argv[1]) if sys.argv[1:] else 400, TWO_PILOTS)
