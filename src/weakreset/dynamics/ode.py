"""Integration of dy/dt = slope(t, y) that misses neither a short pulse nor a grazed boundary.

The solver is SciPy's LSODA, which changes between Adams and BDF methods as the stiffness requires.
Its absolute tolerance is scaled to the size of each component, so the units do not matter.

An adaptive solver takes long steps where nothing happens, and can step over a short pulse. Each
step's interpolant is therefore searched for zeros of the model's switching functions (see
switches.py). If the true slope at such a zero differs from the interpolant's, the step is taken
again and ends there. The interpolant is also searched for the first contact with a boundary. See
Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, on dense output and
discontinuities.
"""

import warnings
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, optimize

from weakreset.errors import Unavailable
from weakreset.model.runtime import Array
from weakreset.model.switches import changes_sign

Field = Callable[[Any, Array], Array]  # of one time and state, or of arrays of them

_DEEPEST = 1e-200  # of its size. Down to this, a component that may regrow keeps its digits
_MAX_SLOPE = 1e150  # beyond this, the solution is taken to have blown up
# The solver is restarted when `_STALL_STEPS` steps in a row make almost no progress.
_STALL_STEPS, _MAX_RESTARTS = 200, 30
_WITHIN_STEP = np.linspace(0, 1, 33)  # the fractions of a step at which its interpolant is searched
_MAX_SWITCHES_IN_STEP = 4  # if one switch has more zeros, the grid may have missed some


class Path(NamedTuple):
    y: Array  # (component, time), for the times before the end
    sizes: Array  # the largest magnitude of each component
    end: float  # the last time requested, or the time at which a boundary was reached
    last: Array  # the state at that time
    boundary: int | None  # the index in `Equation.gaps` of the boundary reached, if any
    knots: Array  # the time and the state at the end of each of the solver's own steps, as columns


class _Stuck(Unavailable):
    """The step size has collapsed, perhaps because the absolute tolerance is too tight."""

    speeds: Array  # the largest |dy/dt| seen for each component, from which to choose a looser one


@dataclass(frozen=True)
class Equation:
    slope: Field
    switches: Field | None = None  # the slope may change abruptly where one of these is zero
    gaps: Field | None = None  # the distances to the boundaries; the path ends when one reaches 0
    tolerance: float = 1e-12  # relative
    evaluations: int = 400_000  # the most evaluations of `slope` in one integration

    def solve(self, start: Array, times: Array, sizes: Array, *, rough: bool = False) -> Path:
        """The solution at `times`, from the state `start` at t = 0.

        `sizes` are typical magnitudes of the components, which set the absolute tolerance. Unless
        `rough` is set, the integration is repeated with smaller sizes if a component turns out to
        be far smaller.
        """
        try:
            path = self._integrate(start, times, sizes)
        except _Stuck as stuck:
            sizes = np.maximum(sizes, stuck.speeds * times[-1])
            path = self._integrate(start, times, sizes)
        if not rough and (deep := self._dives(path, sizes)).any():
            sizes = np.where(deep, _DEEPEST * sizes, sizes)
            path = self._integrate(start, times, sizes)
        for _ in range(0 if rough else 4):
            # A decaying component should keep its relative accuracy, down to 10⁻²⁰ of its peak.
            smallest = np.abs(path.y).min(axis=1, where=path.y != 0, initial=np.inf)
            needed = np.where(
                path.sizes > 0, np.clip(smallest, 1e-20 * path.sizes, path.sizes), sizes
            )
            if np.all((needed > 1e5 * self.tolerance * sizes) | (needed > sizes / 100)):
                break
            sizes = np.minimum(sizes, needed)
            with suppress(Unavailable):
                path = replace(self, evaluations=20_000)._integrate(start, times, sizes)
                continue
            break
        return path

    def _dives(self, path: Path, sizes: Array) -> Array:
        """Which components get lost in the tolerance, and would then grow in proportion to that."""
        t, y = path.knots[0], path.knots[1:]
        lost = np.abs(y) < 1e5 * self.tolerance * sizes[:, None]
        deep = np.zeros(len(y), bool)
        for i in np.flatnonzero(lost.any(axis=1) & (y[:, 0] != 0)):
            since, unit = np.arange(lost[i].argmax(), len(t)), np.arange(len(y)) == i
            for k in since[np.linspace(0, len(since) - 1, 16).astype(int)]:
                at_zero, beside = (
                    self.slope(t[k], np.where(unit, value, y[:, k]))[i]
                    for value in (0.0, self.tolerance * y[i, 0])
                )
                deep[i] |= at_zero == 0 and beside * y[i, 0] > 0
        return deep

    def _integrate(self, start: Array, times: Array, sizes: Array) -> Path:
        end, atol = float(times[-1]), self.tolerance * sizes
        budget, speeds = iter(range(self.evaluations)), np.zeros(len(start))

        def slope(t: float, y: Array) -> Array:
            rate = self.slope(t, y)
            if next(budget, None) is None or not np.abs(rate).max() < _MAX_SLOPE:
                raise Unavailable(f"the mean path cannot be followed beyond t = {t:.4g}")
            np.maximum(speeds, np.abs(rate), out=speeds)
            return rate

        def solver_from(t: float, y: Array, stop: float, first_step: float | None = None) -> Any:
            options = {"rtol": self.tolerance, "atol": atol, "first_step": first_step}
            return integrate.LSODA(slope, t, y, stop, **options)

        t, y, largest = 0.0, np.array(start, float), np.abs(start)
        found = [np.tile(y[:, None], np.count_nonzero(times <= 0))]
        solver = solver_from(t, y, end)
        recent: deque[float] = deque(maxlen=_STALL_STEPS)  # the ends of the latest steps
        restarts, knots = 0, [np.append(t, y)]
        while t < end:
            recent.append(t)
            if len(recent) == _STALL_STEPS and t - recent[0] < 1e-6 * t:
                # LSODA may keep its tiny steps after a discontinuity, and a restart cures that. It
                # cannot cure a path that slides along a discontinuity, so restarts are limited.
                solver, restarts = solver_from(t, y, end), restarts + 1
                recent.clear()
            if solver.status == "finished":  # it stopped at a switch, so go on with a tiny step
                solver = solver_from(t, y, end, min(1e-11 * t, end - t))
            with warnings.catch_warnings(action="ignore"):
                solver.step()
            if solver.status == "failed" or solver.t == t or restarts > _MAX_RESTARTS:
                stuck = _Stuck(f"the mean path cannot be followed beyond t = {t:.4g}")
                stuck.speeds = speeds
                raise stuck
            curve, grid = solver.dense_output(), t + (solver.t - t) * _WITHIN_STEP
            zeros, crowded = _zeros(self.switches, curve, grid) if self.switches else ([], False)
            if missed := self._missed_switch(zeros, crowded, curve, grid, atol):
                solver = solver_from(t, y, missed)
                continue
            # A very brief crossing of a boundary would lie around the zero of a switch.
            grid = np.union1d(grid, zeros)
            stop, boundary = _contact(self.gaps, curve, grid) if self.gaps else (solver.t, None)
            restarts *= solver.t - t < 1e-6 * t  # a step of normal length resets the count
            found.append(curve(times[slice(*np.searchsorted(times, [t, stop], "right"))]))
            t, y = stop, solver.y.copy() if boundary is None else curve(stop)
            largest = np.maximum(largest, np.abs(y))
            knots.append(np.append(t, y))
            if boundary is not None:
                return Path(np.hstack(found), largest, t, y, boundary, np.transpose(knots))
        return Path(np.hstack(found), largest, t, y, None, np.transpose(knots))

    def _missed_switch(
        self, zeros: list[float], crowded: bool, curve: Any, grid: Array, atol: Array
    ) -> float | None:
        """The first of `zeros` at which the true slope differs from the interpolant's, or None.

        If the step is `crowded` with zeros, the first is returned in any case.
        """
        step = grid[-1] - grid[0]
        for t in zeros:
            y, assumed = curve(t), (curve(t + 1e-4 * step) - curve(t - 1e-4 * step)) / 2e-4
            true = np.array([self.slope(u, curve(u)) for u in (t * (1 - 1e-12), t * (1 + 1e-12))])
            allowed = 1e3 * (atol + self.tolerance * np.abs(y)) + 1e-6 * np.abs(assumed)
            if crowded or np.any(np.abs(step * true - assumed) > allowed):
                return t
        return None


def _zeros(switches: Field, curve: Any, grid: Array) -> tuple[list[float], bool]:
    """The times within a step at which a switch is zero, and whether there may be more of them."""
    flips, zeros = np.argwhere(changes_sign(switches(grid, curve(grid))).T), []
    for i, row in flips[: 4 * _MAX_SWITCHES_IN_STEP]:
        with suppress(ValueError):  # rounding can move a zero just out of its interval
            zeros.append(_zero(partial(_component_at, switches, curve, row), grid[i], grid[i + 1]))
    inside = sorted(t for t in zeros if min(t - grid[0], grid[-1] - t) > 1e-10 * t)
    return inside, bool(np.bincount(flips[:, 1]).max(initial=0) > _MAX_SWITCHES_IN_STEP)


def _contact(distances: Field, curve: Any, grid: Array) -> tuple[float, int | None]:
    """The time and index of the first boundary reached in a step, or else its end and None."""
    found: list[tuple[float, int | None]] = []
    for row, values in enumerate(distances(grid, curve(grid))):
        distance = partial(_component_at, distances, curve, row)
        reached, i = np.flatnonzero(values <= 0), values.argmin()
        if len(reached):
            i = reached[0]
            found.append((_zero(distance, grid[i - 1], grid[i]) if i else grid[0], row))
        elif 0 < i < len(grid) - 1 and 2 * values[i] < values[i - 1 : i + 2].max():
            # It comes so close that it may graze the boundary between two points of the grid.
            around = (grid[i - 1], grid[i + 1])
            options = {"xatol": 1e-6 * (grid[1] - grid[0])}
            nearest = optimize.minimize_scalar(distance, bounds=around, options=options)
            if nearest.fun <= 0:
                found.append((_zero(distance, grid[i - 1], nearest.x), row))
    return min(found, key=lambda contact: contact[0], default=(grid[-1], None))


def _component_at(field: Field, curve: Any, row: int, t: float) -> float:
    return field(t, curve(t))[row]


def _zero(function: Callable[[float], float], low: float, high: float) -> float:
    return optimize.brentq(function, low, high, xtol=1e-300, rtol=1e-15, disp=False)
