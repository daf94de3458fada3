"""The design of a trial, and what is to be found."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Design:
    """What a `DesignPanel` holds. Most fields are the options of `sample_size` and `power`.

    Attributes:
        solve: What to find: the "size", the "power" of `n1` and `n2`, or the smallest "effect"
            that they can detect.
        verified: For the size, take `smallest_design` instead of the formula.
        seed: The `rng` of every simulation.
        assurance: For the size. It is passed over if the groups rest on no pilot.
        p0: A margin other than ½ brings the Brunner-Munzel test with it.
        software: "r", "r-4.5", "coin", "scipy", "sas", "stata", "spss" or "prism": take that
            package's default test for the sizes at hand, in place of `test`.
    """

    solve: Literal["size", "power", "effect"] = "size"
    alpha: float = 0.05
    power: float = 0.8
    allocation: float | str = 0.5
    dropout: float = 0.0
    alternative: str = "two-sided"
    test: str = "asymptotic"
    n1: int = 30
    n2: int = 30
    verified: bool = False
    method: str = "happ"
    pool: str = "equal"
    n_sim: int = 10_000
    seed: int = 1
    assurance: float | None = None
    p0: float = 0.5
    software: str | None = None
