"""How samples become results: the steps that every estimator fills in.

A run's samples come in chunks. `record` reduces each chunk, `combine` joins the chunks of a run and
`finish` gives the row that a shard stores. The `summands` of all rows are then averaged, and
`estimate` turns those means into results. Error bars come from the jackknife in runs.py, which
calls `estimate` again with each run left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from weakreset.data.grids import Array, centres
from weakreset.data.plan import Plan, Point
from weakreset.data.series import Series
from weakreset.measures import estimators_at

Fields = dict[str, Array]  # by name, as (realisation, value)


@dataclass(frozen=True)
class BaseEstimator:
    """The estimator of one observed variable, at one point of a plan."""

    plan: Plan
    point: Point
    variable: str

    # Powers of a large number cancel. So they are taken about a `centre`: the first value that
    # this field has in any realisation.
    LOCATION: ClassVar[str | None] = None

    @classmethod
    def of(cls, plan: Plan, point: Point, variable: str) -> "BaseEstimator":
        """A measure with several estimators chooses among them here."""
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
        """How many rows it adds to the table, if they can run into millions."""
        return 0

    def record(self, samples: Array, first: int) -> Fields:
        """What to keep of a chunk of samples (realisation, time, site) that begins at `first`."""
        raise NotImplementedError

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        """The record of two successive chunks."""
        return {name: np.hstack([earlier[name], later[name]]) for name in later}

    def finish(self, fields: Fields) -> Fields:
        """What a shard stores, from the record of all chunks."""
        return fields

    def summands(self, fields: Fields, centre: Array) -> Fields:
        """What is averaged over realisations, from what a shard stores."""
        return fields

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        """The results, from the means of the summands over n realisations.

        The means may have leading axes, so that one call serves a whole jackknife.
        """
        raise NotImplementedError

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        """The results with their doubts, and without the series that only served to find those."""
        return series

    def notes(self, series: list[Series]) -> Iterator[str]:
        """What a reader should know about the results, short of a doubt."""
        for one in series:
            if (
                one.quantity == "density"
                and (inside := one.y.sum() * one.columns["x_width"]) < 0.98
            ):
                yield f"{1 - inside:.0%} of {one.variable} lies outside the bins"
            if one.quantity == "censored" and (share := one.y[-1]) > 0:
                yield f"{share:.2%} of the runs were absorbed: results are those of the survivors"

    @property
    def bin_count(self) -> int:
        """Before the bins are chosen, it is the most that there can be."""
        return max((count for _, _, count in self.point.bins.values()), default=125)

    @property
    def edges(self) -> Array:
        return self.point.edges(self.variable)

    def series(self, quantity: str, y: Array, x: Array | None = None, **columns: Any) -> Series:
        return Series(quantity, self.variable, y, x, columns)

    def density(self, quantity: str, shares: Array, **columns: Any) -> Series:
        low, high, count = self.point.bins[self.variable]
        width = float(f"{(high - low) / count:.12g}")
        return self.series(quantity, shares / width, centres(self.edges), x_width=width, **columns)

    def censored(self, alive: Array, times: Array | None = None) -> list[Series]:
        return [self.series("censored", 1 - alive, times)] if self.plan.absorbing else []


def histogram(values: Array, edges: Array) -> Array:
    """Counts along the last axis, in equal bins that include their lower edge."""
    bins, rows = len(edges) - 1, values.reshape(-1, values.shape[-1])
    position = (rows - edges[0]) * (bins / (edges[-1] - edges[0])) + (1 + 1e-9)
    index = np.fmin(np.fmax(position, 0), bins + 1).astype(int)  # the ends: outside, and NaN
    index += (bins + 2) * np.arange(len(rows))[:, None]
    counts = np.bincount(index.ravel(), minlength=len(rows) * (bins + 2))
    return counts.reshape(*values.shape[:-1], bins + 2)[..., 1:-1].astype(float)


def variance(mean: Array, mean_square: Array) -> Array:
    """⟨x²⟩ − ⟨x⟩², for an x that is measured from a centre within its spread."""
    difference = mean_square - mean * mean
    return np.where(difference < 1e-13 * mean_square, 0.0, difference)


def survivors(samples: Array) -> tuple[Array, Array]:
    """Whether each run lives at each time, and the samples with zeros after its end."""
    ended = np.isnan(samples[..., :1])
    return 1.0 - ended[..., 0], np.where(ended, 0.0, samples) if ended.any() else samples


def by_column(plan: Plan, index: int) -> dict[str, BaseEstimator]:
    """The estimators at one point, by the start of their columns in a shard: 'POINT/VARIABLE/'."""
    return {f"{index}/{e.variable}/": e for e in estimators_at(plan, plan.points[index])}
