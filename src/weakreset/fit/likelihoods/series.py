"""What the likelihoods of a series of one variable share: its states, and its forecasts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from weakreset.data.grids import Array
from weakreset.fit.likelihoods import BAND, FLOOR, Forecast
from weakreset.fit.likelihoods.discretised import (
    bins_of,
    scalar_of,
)
from weakreset.fit.likelihoods.mesh import stays_positive
from weakreset.fit.observation import Observation
from weakreset.fit.question import Question
from weakreset.model.process import Process
from weakreset.model.system import Values
from weakreset.theory.scalar.basis import Basis

BLOCK = 4096  # rows whose laws are held at once

Laws = Iterator[tuple[Array, Basis, Array]]  # some entries of the data, and the law before each


class Series(ABC):
    def __init__(self, question: Question, process: Process) -> None:
        self.question, self.process, times = question, process, question.data.times
        self.z, self.stretch = question.straightened
        self.span = times[-1] - times[0]
        # A stationary start is like a very long gap.
        self.gaps = np.diff(times, prepend=times[0] - 1e3 * self.span * question.is_stationary)
        self.typical = float(np.quantile(np.diff(np.unique(times)), 0.5, method="nearest"))
        scalar = scalar_of(process, question.values({}))
        self.is_count = scalar.integer
        self.is_positive = scalar.ends[0].position >= 0 or stays_positive(scalar, 1.0)

    def states(self, values: Values) -> tuple[Array, Array, Array]:
        """Where each entry puts the variable, the sd of that, and the slope of its observation."""
        x, sds, slopes = np.empty((3, len(self.z)))
        for observation, rows in self.question.of_columns:
            z = self.z[rows] + 0.5 * (observation.noise == "poisson")
            x[rows] = observation.inverse(z, values, self.is_positive)
            _, variance, slopes[rows] = observation.linearised(x[None, rows], values)
            sds[rows] = np.sqrt(np.abs(variance)) / np.abs(slopes[rows])
        return x, sds, slopes

    def floor(self, x: Array) -> float:
        return FLOOR if self.is_count else FLOOR / extent_of(x)

    @abstractmethod
    def laws(self, values: Values, level: int) -> Laws: ...

    def forecast(self, values: Values, level: int) -> Forecast:
        found = np.zeros((2 + len(BAND), len(self.z)))
        for rows, basis, laws in self.laws(values, level):
            x, chances = bins_of(basis)
            for i, observation in enumerate(self.question.observations):
                own = self.question.data.columns[rows] == i
                arguments = observation, self.z[rows[own]], x, laws[own] @ chances, values
                found[:, rows[own]] = _forecast(*arguments, is_count=self.is_count)
        below, up_to, *band = found[:, self.question.counts]
        return Forecast(below, up_to, np.array(band))


def extent_of(x: Array) -> float:
    return float(np.ptp(x) or np.abs(x).max() or 1.0)


def _forecast(
    observation: Observation, z: Array, x: Array, chances: Array, values: Values, *, is_count: bool
) -> Array:
    """The fields of a `Forecast` as rows, from the chances (entry, bin) of the bins at x."""
    is_whole = observation.noise == "poisson" or (is_count and not observation.noise)
    smaller = z - 1e-6 * np.maximum(np.abs(z), 1e-3) * is_whole
    below, up_to = (
        (chances * observation.cumulative(y[:, None], x[None], values)).sum(1) for y in (smaller, z)
    )
    centre, variance, _ = observation.linearised(x[None], values)
    grid = centre + np.outer([-3, -1.5, 0, 1.5, 3], np.sqrt(np.abs(variance)))
    grid = np.unique(grid[np.isfinite(grid)])
    grid = np.unique(np.round(grid)) if observation.noise == "poisson" else grid
    cumulative = chances @ observation.cumulative(grid[None], x[:, None], values)
    band = [grid[(cumulative < level).sum(axis=1).clip(0, len(grid) - 1)] for level in BAND]
    return np.array([below, up_to, *observation.restored(np.array(band))])
