"""The base class of all estimators, which turn the samples of simulated runs into results.

Every result is a function of means over independent realisations, g(⟨s₁⟩, ⟨s₂⟩, ...). A variance,
for example, is ⟨x²⟩ − ⟨x⟩². An estimator defines the summands s and the function g, in five steps:

    record     reduces one chunk of a run's samples to the numbers worth keeping
    combine    merges the records of successive chunks
    finish     gives the run's row in a shard, the file that stores a range of realisations
    summands   turns stored rows into the s that are averaged
    estimate   computes g from their means

Error bars come from the jackknife in runs.py, which calls `estimate` again with each run left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from weakreset.data.grids import Array, centres, is_even, widths
from weakreset.data.plan import Plan, Point
from weakreset.data.series import Series
from weakreset.measures import estimators_at

Fields = dict[str, Array]  # named arrays, each of the shape (realisation, value)


@dataclass(frozen=True)
class BaseEstimator:
    """The estimator of one observed variable, at one point of a plan."""

    plan: Plan
    point: Point
    variable: str

    # Moments about 0 lose their digits if the mean is large, so they are taken about a `centre`.
    # This names the field that supplies it: the first finite value among the realisations.
    LOCATION: ClassVar[str | None] = None

    @classmethod
    def of(cls, plan: Plan, point: Point, variable: str) -> "BaseEstimator":
        """Create the estimator. A measure with several of them overrides this to choose one."""
        return cls(plan, point, variable)

    @property
    def width(self) -> int:
        """Roughly how many numbers one realisation stores."""
        return 3 * self.point.count

    @property
    def holds_all_samples(self) -> bool:
        """Whether `combine` keeps the samples of every chunk."""
        return False

    def table_rows(self, realisations: int) -> int:
        """The number of rows in the result table, or 0 if the table is always small."""
        return 0

    def record(self, samples: Array, first: int) -> Fields:
        """Reduce a chunk of samples (realisation, time, site) that begins at sample `first`."""
        raise NotImplementedError

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        """Merge the records of two successive chunks."""
        return {name: np.hstack([earlier[name], later[name]]) for name in later}

    def finish(self, fields: Fields) -> Fields:
        """What a shard stores, from the record of all chunks."""
        return fields

    def summands(self, fields: Fields, centre: Array) -> Fields:
        """The quantities to average over realisations, computed from the stored rows."""
        return fields

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        """The results, from the means of the summands over n realisations.

        The means may have leading axes, so that one call serves a whole jackknife.
        """
        raise NotImplementedError

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        """The results with warnings attached, and without any series that was only a diagnostic."""
        return series

    def notes(self, series: list[Series]) -> Iterator[str]:
        """Remarks for the reader that do not flag any row as unreliable."""
        for one in series:
            if one.quantity == "density" and (inside := one.y @ one.columns["x_width"]) < 0.98:
                yield f"{1 - inside:.0%} of {one.variable} lies outside the bins"
            if one.quantity == "censored" and (share := one.y[-1]) > 0:
                yield f"{share:.2%} of the runs were absorbed: results are those of the survivors"

    @property
    def bin_count(self) -> int:
        """The number of bins, or its upper limit if the bins have not been chosen yet."""
        return max((count for _, _, count in self.point.bins.values()), default=125)

    @property
    def edges(self) -> Array:
        return self.point.edges(self.variable)

    def series(self, quantity: str, y: Array, x: Array | None = None, **columns: Any) -> Series:
        return Series(quantity, self.variable, y, x, columns)

    def density(self, quantity: str, shares: Array, **columns: Any) -> Series:
        """A probability density, from the fraction of the samples in each bin."""
        width = widths(self.edges)
        return self.series(quantity, shares / width, centres(self.edges), x_width=width, **columns)

    def censored(self, alive: Array, times: Array | None = None) -> list[Series]:
        """The fraction of runs that have been absorbed, if the model has an absorbing boundary."""
        return [self.series("censored", 1 - alive, times)] if self.plan.absorbing else []


def histogram(values: Array, edges: Array) -> Array:
    """Counts along the last axis, in equal or geometric bins that include their lower edge."""
    bins, rows = len(edges) - 1, values.reshape(-1, values.shape[-1])
    if not is_even(edges):
        edges, rows = np.log(edges), np.log(np.where(rows > 0, rows, np.nan))
    position = (rows - edges[0]) * (bins / (edges[-1] - edges[0])) + (1 + 1e-9)
    # An extra bin at each end collects NaNs and values out of range, and is dropped below.
    index = np.fmin(np.fmax(position, 0), bins + 1).astype(int)
    index += (bins + 2) * np.arange(len(rows))[:, None]
    counts = np.bincount(index.ravel(), minlength=len(rows) * (bins + 2))
    return counts.reshape(*values.shape[:-1], bins + 2)[..., 1:-1].astype(float)


def variance(mean: Array, mean_square: Array) -> Array:
    """⟨x²⟩ − ⟨x⟩², or 0 if that is only rounding. x must be measured from a point near its mean."""
    difference = mean_square - mean * mean
    return np.where(difference < 1e-13 * mean_square, 0.0, difference)


def survivors(samples: Array) -> tuple[Array, Array]:
    """1 or 0 for whether each run is alive at each time, and the samples with 0 after its end."""
    ended = np.isnan(samples[..., :1])
    return 1.0 - ended[..., 0], np.where(ended, 0.0, samples) if ended.any() else samples


def by_column(plan: Plan, index: int, method: str) -> dict[str, BaseEstimator]:
    """The estimators at one point, keyed by their column prefix in a shard: 'POINT/VARIABLE/'."""
    point = plan.points[index].seen_by(method)
    return {f"{index}/{e.variable}/": e for e in estimators_at(plan, point, method)}
