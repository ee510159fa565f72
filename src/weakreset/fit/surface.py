"""The log-likelihood as a surface over coordinates u, in which a step of 1 is a large one.

u is the logarithm of a parameter whose bounds are positive, and else an inverse hyperbolic sine.
"""

from typing import NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import WeakresetError
from weakreset.fit.likelihoods import Likelihood, Terms
from weakreset.fit.question import Question
from weakreset.model.system import Values

_PULL = 0.25  # a curvature for directions that have none, so that a step along them is finite


class Point(NamedTuple):
    u: Array
    level: int
    height: float  # −∞ if the model has no likelihood there
    rows: Array
    terms: Terms | None  # as a smooth function nearby


class Surface:
    def __init__(self, question: Question, likelihood: Likelihood) -> None:
        self.question, self.likelihood, self.names = question, likelihood, list(question.bounds)
        self._bounds = low, high = np.reshape(list(question.bounds.values()), (-1, 2)).T
        written = question.system.values()
        guess = np.clip([written[name] for name in self.names], low, high)
        self.is_logarithmic = low > 0
        self._units = np.where(low < 0, (high - low) / 20, np.where(guess > 0, guess, high) / 100)
        self.low, self.high, self.guess = map(self._coordinates, (low, high, guess))
        self.obstacle = "it gives these data no chance at any values that were tried"
        self.shifts = np.full(len(self.names), 1e-5)  # for derivatives

    def _coordinates(self, values: Array) -> Array:
        logarithms = np.log(np.where(self.is_logarithmic, values, 1))
        return np.where(self.is_logarithmic, logarithms, np.arcsinh(values / self._units))

    def parameters(self, u: Array) -> Array:
        values = np.where(self.is_logarithmic, np.exp(u), self._units * np.sinh(u))
        return np.clip(values, *self._bounds)

    def values(self, u: Array) -> Values:
        return self.question.values(dict(zip(self.names, self.parameters(u).tolist(), strict=True)))

    def at(self, u: Array, level: int = 0) -> Point:
        u = np.clip(u, self.low, self.high)
        try:
            terms = self.likelihood.near(values := self.values(u), level)
            rows = terms(values)
        except WeakresetError as error:
            self.obstacle = error.message
            return Point(u, level, -np.inf, np.zeros(0), None)
        return Point(
            u, level, float(rows.sum()) if np.isfinite(rows).all() else -np.inf, rows, terms
        )

    def slopes(self, point: Point, free: Array) -> Array:
        """Those of each row along the free coordinates, as (row, coordinate)."""
        assert point.terms
        found = np.zeros((len(point.rows), len(free)))
        for column, j in enumerate(free):
            shift = self.shifts[j] * (1 if point.u[j] + self.shifts[j] <= self.high[j] else -1)
            try:
                rows = point.terms(self.values(point.u + shift * (np.arange(len(point.u)) == j)))
            except WeakresetError:
                continue
            if np.isfinite(rows).all():
                found[:, column] = (rows - point.rows) / shift
        # A small part of a standard error is large against rounding, and small against curvature.
        self.shifts[free] = np.clip(1e-4 / np.sqrt(np.diag(information(found))), 1e-9, 3e-5)
        return found


def information(slopes: Array) -> Array:
    """The curvature that the scatter of the rows' slopes suggests."""
    centred = slopes - slopes.mean(axis=0) * (len(slopes) > 4 * slopes.shape[1])
    return centred.T @ centred + _PULL * np.eye(slopes.shape[1])
