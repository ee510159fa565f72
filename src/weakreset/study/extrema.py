"""The minimum of a curve between its points, by a polynomial.

A polynomial is fitted to the widest window around the least point that it describes, by χ². The
estimate then uses one degree more, so that its bias is small against its error. If none describes
the points, or they have no errors, five of them are interpolated, and between.py judges that.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from weakreset.data.grids import Array
from weakreset.study.between import Axes, Points

_DRAWS, _GRID = 400, 4001
_FITS = 0.1  # the least p-value of a polynomial that describes the points
_PLACED = 0.005  # the largest relative doubt about the position, on a curve without errors


class Minimum:
    """`found` holds its position and its value, and `doubt` how far those may be off."""

    def __init__(self, points: Points) -> None:
        x, y, best = points.x, points.y, int(points.y.argmin())
        self._is_noisy = points.errors.any()
        errors = np.maximum(points.errors, 1e-9 * np.abs(y).max() + 1e-300)
        self._axes = Axes(x[0] > 0 and np.median(x) < 0.4 * (x[0] + x[-1]), points.side)

        def straightened() -> tuple[Array, Array, Array]:
            return self._axes.u(x), self._axes.v(y), self._axes.spreads(y, errors)

        windows, curve = _windows(best, len(x)) if self._is_noisy else (), straightened()
        described = (fit for fit in windows if _chance(*curve, *fit) > _FITS)
        first = min(max(best - 2, 0), max(len(x) - 5, 0))
        self.window: slice
        self.window, degree = next(described, (slice(first, first + 5), None))
        miss = 0.0
        if degree is None:
            self._axes, miss = points.straightest(x[best], self._axes)
        self._ends = self._axes.u(x[[0, -1]])
        self._u, self._v, self._spreads = (part[self.window] for part in straightened())
        self._degree = len(self._u) - 1 if degree is None else degree + 1
        self._coefficients, self._root, _ = _fit(self._u, self._v, self._spreads, self._degree)
        self._start = _least(self._coefficients[:, None])[0]
        self.found, self.doubt = self.refitted(y[None])[:, 0], np.zeros(2)
        place = self.found[0]
        self.used, self.is_resolved = np.argsort(np.abs(x - place))[:3], True
        if degree is None:  # a lower degree shows how far to trust an interpolation
            lower = _fit(self._u, self._v, self._spreads, max(self._degree - 1, 2))[0][:, None]
            self.doubt = self.found - self._at(_least(lower), lower)[:, 0]
        if not np.isclose(place, x[[0, -1]], 1e-9, 0).any():
            miss += points.blur(place)
            self.doubt[1] = max(abs(self.doubt[1]), miss)
            span = max(abs(place), np.ptp(x[self.used]))
            is_placed = self._is_noisy or abs(self.doubt[0]) < _PLACED * span
            self.is_resolved = is_placed and points.allow(miss, place)

    def refitted(self, y: Array) -> Array:
        """The positions and the values for some curves (curve, point) close to the first."""
        v = self._axes.v(y[:, self.window])
        coefficients, s = _fit(self._u, v, self._spreads, self._degree)[0], self._start
        slope, bend = (polynomial.polyder(coefficients, order) for order in (1, 2))
        for _ in range(4 if abs(s) < 1 else 0):  # Newton's method
            s = s - np.divide(*(polynomial.polyval(s, c, tensor=False) for c in (slope, bend)))
        return self._at(np.clip(np.nan_to_num(s), -1, 1) + np.zeros(len(y)), coefficients)

    def redrawn(self) -> tuple[Array, bool]:
        """The errors for independent points, and whether it may lie at an end of their range."""
        normals = np.random.default_rng(0).normal(size=(self._degree + 1, _DRAWS + 1))[:, 1:]
        normals = normals if self._is_noisy else 0 * normals[:, :1]
        drawn = self._coefficients[:, None] + self._root @ normals
        s = np.append(self._start, _least(drawn))
        at_end = (np.abs(s) == 1) & np.isin(np.where(s < 0, *self._u[[0, -1]]), self._ends)
        errors = np.hypot(self._at(s[1:], drawn).std(axis=1), self.doubt)
        return errors, bool(at_end[0] or at_end.mean() > 0.05)

    def _at(self, s: Array, coefficients: Array) -> Array:
        u, v = np.interp(s, [-1, 1], self._u[[0, -1]]), polynomial.polyval(s, coefficients, False)
        return np.array([self._axes.x(u), self._axes.y(v)])


def _least(coefficients: Array) -> Array:
    """Where each polynomial is least on [−1, 1]."""
    grid = np.linspace(-1, 1, _GRID)
    return grid[polynomial.polyval(grid, coefficients).argmin(axis=1)]


def _windows(best: int, count: int) -> Iterator[tuple[slice, int]]:
    """Windows around a point from the widest down, each with the degrees that it can test."""
    for size in range(count, 4, -1):
        first = min(max(best - size // 2, 0), count - size)
        yield from ((slice(first, first + size), degree) for degree in (2, 3) if size >= degree + 3)


def _fit(u: Array, v: Array, spreads: Array, degree: int) -> tuple[Array, Array, float]:
    """The coefficients over the interval [−1, 1], a square root of their covariance, and χ²."""
    design = polynomial.polyvander(2 * (u - u[0]) / np.ptp(u) - 1, degree) / spreads[:, None]
    orthogonal, triangle = np.linalg.qr(design)
    coefficients = (root := np.linalg.inv(triangle)) @ orthogonal.T @ (v / spreads).T
    return coefficients, root, float(((design @ coefficients - (v / spreads).T) ** 2).sum())


def _chance(u: Array, v: Array, spreads: Array, window: slice, degree: int) -> float:
    misfit = _fit(u[window], v[window], spreads[window], degree)[2]
    return float(special.chdtrc(len(u[window]) - degree - 1, misfit))
