"""The value of a curve between its points, and whether those are close enough to tell.

They are, if each of the two nearest is foreseen by its neighbours. For a smooth curve that test is
some seven times stricter than the interpolation itself, and at a kink it is about as strict.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt

UNRESOLVED = Doubt(
    "unresolved",
    "lies between points that are too far apart to tell. Put more of them near it.",
    withholds=True,
)
_EXACT, _NOISY = 0.0025, 0.2  # the largest relative miss. A simulation adds it to its error


class Axes(NamedTuple):
    """Linear or logarithmic ones, on which x is u and y is v."""

    is_geometric: bool
    side: float  # the sign of y, if its logarithm is taken, and else 0

    def u(self, x: Array) -> Array:
        return np.log(x) if self.is_geometric else x

    def v(self, y: Array) -> Array:
        return self.side * np.log(self.side * y) if self.side else y

    def spreads(self, y: Array, errors: Array) -> Array:
        """The errors of v."""
        return errors / np.abs(y) if self.side else errors

    def x(self, u: Array) -> Array:
        return np.exp(u) if self.is_geometric else u

    def y(self, v: Array) -> Array:
        return self.side * np.exp(self.side * v) if self.side else v


class Points(NamedTuple):
    """Of a curve, sorted by x. Those of a theory have errors of 0."""

    x: Array
    y: Array
    errors: Array
    are_binned: bool = False  # whether each is an average over the stretch around it

    @property
    def side(self) -> float:
        """The sign that all of y clearly has, or else 0."""
        sign = np.sign(self.y[0])
        return float(sign * np.all(sign * self.y > 5 * self.errors))

    def around(self, place: float, count: int) -> Array:
        """The indices of so many points, as far as possible with half of them on either side."""
        first = min(np.searchsorted(self.x, place) - count // 2, len(self.x) - count)
        return np.arange(len(self.x))[max(first, 0) :][:count]

    def straightest(self, place: float, usual: Axes) -> tuple[Axes, float]:
        """The axes with the least miss near a place, and that miss."""
        allowed = product({False, bool(self.x[0] > 0)}, {0.0, self.side})
        misses = {axes: self._miss(place, axes) for axes in (usual, *map(Axes._make, allowed))}
        return min(misses.items(), key=lambda found: found[1])

    def blur(self, place: float) -> float:
        """How far the average over a bin lies from the value at its centre."""
        if not self.are_binned:
            return 0.0
        y = self.y[self.around(place, 3)]
        return abs(np.diff(y, 2).item()) / 24 if len(y) == 3 else np.inf

    def allow(self, miss: float, place: float) -> bool:
        """Whether a miss is small against the curve's values there."""
        size = np.abs(self.y[self.around(place, 2)]).max()
        return bool(miss <= (_NOISY if self.errors.any() else _EXACT) * size)

    def _miss(self, place: float, axes: Axes) -> float:
        """How far the two nearest points lie from what their neighbours foresee, beyond noise."""
        if len(self.x) < 3:
            return np.inf
        u, v, misses = axes.u(self.x), axes.v(self.y), [0.0]
        spreads = axes.spreads(self.y, self.errors)
        for i in np.clip(self.around(place, 2), 1, len(u) - 2):
            others = np.setdiff1d(self.around(self.x[i], 5), i)
            weights = _weights(u[others], u[i])
            foreseen = weights @ v[others]
            noise = np.linalg.norm([spreads[i], *(weights * spreads[others])])
            if not abs(foreseen - v[i]) <= 3 * noise:
                misses.append(abs(axes.y(foreseen) - self.y[i]))
        return float(np.nan_to_num(np.max(misses), nan=np.inf, posinf=np.inf))


class Value:
    """A point itself, or else a cubic through four. Beyond the ends it is NaN.

    As for a `Minimum`, `doubt` and `refitted` hold a position and a value.
    """

    def __init__(self, points: Points, place: float) -> None:
        x, self._place = points.x, place
        self._axes, miss = Axes(False, 0.0), 0.0
        self.used = np.flatnonzero(np.isclose(x, place, 1e-9, 0))[:1]
        self._weights = np.ones(1)
        is_beyond = not (len(self.used) or x[0] < place < x[-1])
        if is_beyond:
            self.used, self._weights = points.around(place, 1), np.full(1, np.nan)
        elif not len(self.used):
            near = points.around(place, 6)
            local = Points(x[near], points.y[near], points.errors[near])
            self._axes, miss = local.straightest(place, self._axes)
            self.used = points.around(place, 4)
            self._weights = _weights(self._axes.u(x[self.used]), self._axes.u(np.array(place)))
        self.doubt = np.array([0, miss + points.blur(place)])
        self.is_resolved = is_beyond or points.allow(self.doubt[1], place)

    def refitted(self, y: Array) -> Array:
        """For some curves (curve, point) close to the first."""
        values = self._axes.y((self._axes.v(y[:, self.used]) * self._weights).sum(axis=1))
        return np.array([np.full(len(y), self._place), values])


def _weights(u: Array, wanted: Array) -> Array:
    """Lagrange's."""
    return np.array([np.prod([(wanted - b) / (a - b) for b in u if b != a]) for a in u])
