"""How often each way of planning misses or overshoots its power, on random ordinal scenarios."""

import numpy as np
from timing import print_table

import wmwssp_widgets as wmw

SCENARIOS = 240
RUNS = 1_000_000  # where exact power is slow: a standard error of at most 0.0005


def scenarios(rng):
    """2 to 6 categories, an odds ratio or a move either way, 1:3 to 3:1, N from 30 to 600."""
    while True:
        reference = wmw.Distribution.from_counts(rng.dirichlet(np.ones(rng.integers(2, 7))))
        sign = rng.choice([-1, 1])
        if rng.random() < 0.5:
            treatment = reference.odds_ratio(rng.uniform(1.5, 5) ** sign)
        else:
            treatment = reference.move(sign * rng.uniform(0.15, 0.7))
        ratio = 3 ** rng.uniform(-1, 1)
        options = {"allocation": ratio / (1 + ratio), "power": float(rng.choice([0.8, 0.9]))}
        if 30 <= wmw.sample_size(reference, treatment, **options).total <= 600:
            yield (reference, treatment), options


def gaps():
    """For each way, the real power minus the target; the judge has random numbers of its own."""
    found = {"published formula": [], 'pool="allocation"': [], "smallest_design": []}
    for seed, (pair, options) in zip(
        range(SCENARIOS), scenarios(np.random.default_rng(1)), strict=False
    ):
        plans = [
            wmw.sample_size(*pair, **options),
            wmw.sample_size(*pair, pool="allocation", **options),
            wmw.smallest_design(*pair, rng=seed, progress=False, **options),
        ]
        for column, plan in zip(found.values(), plans, strict=True):
            real = wmw.power(*pair, plan.n1, plan.n2, n_sim=RUNS, rng=[1, seed], progress=False)
            column.append(real.power - plan.power)
    return {way: np.array(column) for way, column in found.items()}


if __name__ == "__main__":
    header = (
        "way",
        "short",
        "short by > 0.005",
        "short by > 0.02",
        "over by > 0.02",
        "worst",
        "most",
    )
    rows = (
        [
            way,
            *(x.sum() for x in (g < 0, g < -0.005, g < -0.02, g > 0.02)),
            f"{g.min():+.4f}",
            f"{g.max():+.4f}",
        ]
        for way, g in gaps().items()
    )
    print(f"{SCENARIOS} scenarios")
    print_table(header, rows)
