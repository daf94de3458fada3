"""The distribution of the outcome in one group, and the effects that change it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wmwssp_widgets.compute.common import checks
from wmwssp_widgets.compute.common.checks import Floats, Seed, refuse
from wmwssp_widgets.compute.common.display import Result, Rows, counted
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.outcomes import continuous, scipy_laws
from wmwssp_widgets.compute.outcomes.arrays import as_floats, complete
from wmwssp_widgets.compute.outcomes.continuous import Continuous
from wmwssp_widgets.compute.outcomes.discrete import Discrete
from wmwssp_widgets.compute.outcomes.effects import Effect, Move, OddsRatio, Scale, Shift
from wmwssp_widgets.compute.outcomes.laws import Law, is_whole

Outcome: TypeAlias = Any  # a Distribution, a raw sample or a SciPy distribution (which has no type)
FEW_CATEGORIES = 8


@dataclass(frozen=True, repr=False)
class Distribution(Result):
    """How the outcome is distributed in one group. Make one with a `from_...` method.

    An effect (`shift`, `scale`, `move`, `odds_ratio`) returns the synthetic treatment group
    and leaves this distribution as it is.

    Attributes:
        labels: The name of each value, if the values are named categories.
        sample_size: The number of subjects behind a sample or whole counts, else None.
        missing: How many values `from_sample` left out as missing.

    >>> rats = wmw.Distribution.from_counts([64, 12, 4, 0])
    >>> rats.move(0.25).probabilities * 80
    array([48., 25.,  6.,  1.])
    """

    law: Law
    labels: tuple[str, ...] | None = None
    sample_size: int | None = None
    missing: int = 0
    # The group and the effect that made this one, so that it is not taken for a second pilot.
    made_from: "tuple[Distribution, Effect] | None" = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.law, Law):
            raise InputError("Make a Distribution with from_sample, from_counts or from_scipy.")

    @classmethod
    def from_sample(cls, values: object, *, nan_policy: str = "raise") -> Self:
        """Give each observation the same probability.

        `values` is a list, an array, a Series or an ordered Categorical, whose empty
        categories are kept. With `nan_policy="omit"`, missing values are counted and left out.
        """
        return cls._from_sample("values", values, nan_policy)

    @classmethod
    def _from_sample(cls, name: str, values: object, nan_policy: str) -> Self:
        """`from_sample`, with errors that call the argument `name`."""
        checks.choice("nan_policy", nan_policy, ("raise", "omit"))
        factor: Any = getattr(values, "array", values)  # a Series holds its Categorical there
        categories = getattr(factor, "categories", None)
        data = as_floats(name, values if categories is None else factor.codes)
        if categories is not None:
            data[data < 0] = np.nan
        if nan_policy == "raise":
            complete(name, data, "use Distribution.from_sample(..., nan_policy='omit')")
        seen = data[~np.isnan(data)]
        if not len(seen):
            raise InputError(f"{name} has only missing values: give at least one number.")
        if categories is None:
            distinct, counts = np.unique(seen, return_counts=True)
            made = cls(Discrete.collect(distinct, counts.astype(float)))
        else:
            made = cls._from_factor(name, factor, seen)
        return replace(made, sample_size=len(seen), missing=len(data) - len(seen))

    @classmethod
    def _from_factor(cls, name: str, factor: Any, codes: Floats) -> Self:
        """From a pandas Categorical, whose observed `codes` are positions of its categories."""
        categories = factor.categories
        counts = np.bincount(codes.astype(int), minlength=len(categories))
        numeric = categories.dtype.kind in "iuf"
        if numeric and (categories.is_monotonic_increasing or not factor.ordered):
            return cls.from_counts(counts, values=categories)
        if not factor.ordered:
            raise InputError(
                f"{name} has categories without an order: state it with "
                "pd.Categorical(..., categories=[lowest, ..., highest], ordered=True)."
            )
        return cls.from_counts(counts, labels=list(categories))

    @classmethod
    def from_counts(
        cls,
        counts: ArrayLike,
        *,
        values: ArrayLike | None = None,
        labels: Sequence[str] | None = None,
    ) -> Self:
        """Ordered categories, lowest first, with their counts, shares or percentages.

        Empty categories are kept, so that `move` can reach them. The values are 0, 1, 2, ...
        unless given. Whole numbers are taken as numbers of subjects (`sample_size`), so give
        percentages as shares where that matters.
        """
        weights = complete("counts", as_floats("counts", counts))
        if weights.min() < 0:
            raise refuse("counts", counts, f"{weights.min():g} is negative; give 0 or more.")
        if not 0 < weights.sum() < np.inf:
            raise refuse("counts", counts, "they must add up to a finite number above 0.")
        k = len(weights)
        scale = np.arange(k, dtype=float) if values is None else as_floats("values", values)
        if len(complete("values", scale)) != k:
            raise refuse("values", values, f"give {k} values, one for each count.")
        law = Discrete.collect(scale, weights)
        names = None if labels is None else tuple(str(label) for label in labels)
        if names is not None:
            if isinstance(labels, str) or len(names) != k or len(set(names)) != k:
                raise refuse("labels", labels, f"give {k} different labels, one for each count.")
            if len(law.values) != k:
                raise refuse("values", values, "give each label a value of its own.")
            names = tuple(names[i] for i in np.argsort(scale))
        subjects = (weights == np.rint(weights)).all() and weights.sum() > 1
        return cls(law, names, int(weights.sum()) if subjects else None)

    @classmethod
    def from_scipy(cls, distribution: object) -> Self:
        """A continuous or discrete SciPy distribution: frozen, or like `scipy.stats.Normal()`."""
        return cls(scipy_laws.read(distribution))

    @classmethod
    def from_quartiles(cls, q1: float, median: float, q3: float) -> Self:
        """A continuous distribution with exactly these quartiles.

        It is normal if they are symmetric, and otherwise a shifted log-normal with its long
        tail on the wider side. Its range may include values that the outcome cannot take.
        """
        return cls(continuous.from_quartiles(q1, median, q3))

    @classmethod
    def from_mean_sd(cls, mean: float, sd: float, *, family: str = "normal") -> Self:
        """The "normal", "lognormal" or "gamma" distribution with this mean and SD."""
        return cls(continuous.from_mean_sd(mean, sd, family))

    @property
    def is_continuous(self) -> bool:
        """Whether ties are impossible."""
        return isinstance(self.law, Continuous)

    @property
    def values(self) -> Floats:
        """The values of a discrete distribution, increasing. A continuous one has none."""
        return self.law.values if isinstance(self.law, Discrete) else np.empty(0)

    @property
    def probabilities(self) -> Floats:
        """The probability of each of `values`."""
        return self.law.probabilities if isinstance(self.law, Discrete) else np.empty(0)

    def cdf(self, x: ArrayLike, *, kind: str = "normalized") -> Any:
        """P(X < x) for "left", P(X ≤ x) for "right", and their average for "normalized"."""
        checks.choice("kind", kind, ("normalized", "left", "right"))
        try:
            points = np.asarray(x, dtype=float)
        except (TypeError, ValueError):
            raise refuse("x", x, "give a number or an array of numbers.") from None
        left, right = self.law.cdfs(complete("x", points.ravel()))
        cdf = {"left": left, "right": right, "normalized": (left + right) / 2}[kind]
        return cdf.reshape(points.shape) if points.ndim else float(cdf[0])

    def quantile(self, q: float) -> float:
        """The smallest x with P(X ≤ x) ≥ q."""
        return float(self.law.quantile(checks.share("q", q)))

    def sample(self, size: int, *, rng: Seed = None) -> Floats:
        """Draw `size` independent values."""
        return self.law.quantile(checks.generator(rng).random(checks.whole("size", size)))

    def shift(self, amount: float) -> Self:
        """Add `amount` to every value."""
        return self.under(Shift(amount))

    def scale(self, factor: float, *, rounding: str | None = None) -> Self:
        """Multiply every value by `factor`, then round to whole numbers if asked.

        `rounding` is None, "floor", "ceil" or "round" (halves go to the even number, as in R).
        """
        return self.under(Scale(factor, rounding))

    def move(self, share: float, *, steps: int = 1) -> Self:
        """Move that share of each category `steps` up (down if negative), stopping at the end.

        A negative share moves down too. The categories are `values`: a sample shows only those
        that occurred, so state the whole scale with `from_counts`.
        """
        return self.under(Move(share, steps))

    def odds_ratio(self, ratio: float) -> Self:
        """Multiply the odds of exceeding every value by `ratio` (proportional odds)."""
        return self.under(OddsRatio(ratio))

    # The rest serves the package's other modules, and is not part of the public API.

    def under(self, effect: Effect) -> Self:
        """The treatment group that an effect makes of this group."""
        if effect.changes_values and self.only_ordered:
            raise InputError(
                "Named categories have an order but no distances, so they cannot be shifted or "
                "scaled: use move or odds_ratio."
            )
        labels = None if effect.changes_values else self.labels
        law = effect.act(self.law)
        return replace(self, law=law, labels=labels, missing=0, made_from=(self, effect))

    @property
    def source(self) -> "Distribution":
        """The distribution that was given, before any effect."""
        return self.made_from[0].source if self.made_from else self

    def remade_from(self, source: "Distribution") -> "Distribution":
        """What the same effects make of another source."""
        if self.made_from is None:
            return source
        before, effect = self.made_from
        return before.remade_from(source).under(effect)

    def allows(self, effect: type[Effect]) -> bool:
        """Whether this kind of effect can act on this group."""
        if effect.changes_values:
            return not self.only_ordered
        return not (effect.needs_categories and self.is_continuous)

    @property
    def is_categorical(self) -> bool:
        """Whether the outcome has named categories, or is a short scale of scores."""
        short_scale = is_whole(self.law) and self.values[-1] < self.values[0] + FEW_CATEGORIES
        return self.labels is not None or bool(short_scale)

    @property
    def only_ordered(self) -> bool:
        """Whether the values are mere positions of named categories."""
        return self.labels is not None and np.array_equal(self.values, range(len(self.labels)))

    @property
    def counts(self) -> Floats:
        """The subjects at each value, to the nearest one; zeros without a sample size."""
        return np.rint(self.probabilities * (self.sample_size or 0))

    @property
    def quartiles_text(self) -> str:
        """As text. Where the CDF is flat at a quartile, the middle of that stretch is taken."""
        q = np.array([0.25, 0.5, 0.75])
        ends = self.law.quantile([q, q if self.is_continuous else q + 1e-10])
        return ", ".join(f"{x:.5g}" for x in (ends / 2).sum(axis=0))

    def summary(self) -> tuple[str, Rows]:
        if isinstance(self.law, Continuous):
            return f"Continuous distribution: {self.law}", [("quartiles", self.quartiles_text)]
        k = len(self.values)
        headline = f"Distribution on {counted(k, 'value')}"
        if self.sample_size:
            headline += f", based on {self.sample_size:,} subjects"
        if self.missing:
            headline += f" ({self.missing:,} missing left out)"
        if k > 10 and not self.labels:
            low, high = self.values[self.probabilities > 0][[0, -1]]
            return headline, [("range", f"{low:g} to {high:g}"), ("quartiles", self.quartiles_text)]
        names = self.labels or [f"{value:.15g}" for value in self.values]
        shares = (f"{100 * share:.4g} %" for share in self.probabilities)
        return headline, list(zip(names, shares, strict=True))


def as_distribution(name: str, outcome: Outcome) -> Distribution:
    """Wherever a distribution is expected, a raw sample or a SciPy distribution serves too."""
    if isinstance(outcome, Distribution):
        return outcome
    if scipy_laws.is_scipy(outcome):
        return Distribution.from_scipy(outcome)
    return Distribution._from_sample(name, outcome, "raise")


def as_pair(reference: Outcome, treatment: Outcome) -> tuple[Distribution, Distribution]:
    """Both groups as distributions on one scale."""
    first, second = as_distribution("reference", reference), as_distribution("treatment", treatment)
    if first.labels and second.labels:
        named = {
            *zip(first.labels, first.values, strict=True),
            *zip(second.labels, second.values, strict=True),
        }
        if not len(named) == len(dict(named)) == len({value for _, value in named}):
            raise InputError(
                f"reference has the labels {first.labels} and treatment {second.labels}: list "
                "the same categories in the same order for both, with 0 for an empty one."
            )
    return first, second


def can_tie(reference: Distribution, treatment: Distribution) -> bool:
    """Whether two subjects of a trial can have the same value."""
    return not (reference.is_continuous and treatment.is_continuous)
