"""dy/dt = slope(t, y) by LSODA, in any units, without passing over a pulse or a grazed boundary.

An adaptive solver takes long steps where nothing happens, so it can miss a short pulse altogether.
Each step is therefore searched for zeros of the model's switches (see switches.py). If the slope
at one is not what the step assumed, the step is taken again, and ends there.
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

_ESCAPED = 1e150
_CRAWL, _MAX_RESTARTS = 200, 30
_WITHIN_STEP = np.linspace(0, 1, 33)
_MAX_SWITCHES_IN_STEP = 4  # with more, a step may also hide pairs of zeros


class Path(NamedTuple):
    y: Array  # (component, time), for the times before the end
    sizes: Array  # the largest magnitude of each component
    end: float
    last: Array
    boundary: int | None  # the gap that closed at the end


class _Stuck(Unavailable):
    """The steps have shrunk to nothing, perhaps since the tolerance is too fine for `speeds`."""

    speeds: Array


@dataclass(frozen=True)
class Equation:
    slope: Field
    switches: Field | None = None
    gaps: Field | None = None  # the path ends when one of these falls to zero
    tolerance: float = 1e-12
    evaluations: int = 400_000

    def solve(self, start: Array, times: Array, sizes: Array, *, rough: bool = False) -> Path:
        """The path at `times`. `sizes` are typical magnitudes, corrected unless it is `rough`."""
        try:
            path = self._integrate(start, times, sizes)
        except _Stuck as stuck:
            sizes = np.maximum(sizes, stuck.speeds * times[-1])
            path = self._integrate(start, times, sizes)
        for _ in range(0 if rough else 4):
            # A component that decays should keep its digits, if its rounding allows that.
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

    def _integrate(self, start: Array, times: Array, sizes: Array) -> Path:
        end, atol = float(times[-1]), self.tolerance * sizes
        budget, speeds = iter(range(self.evaluations)), np.zeros(len(start))

        def slope(t: float, y: Array) -> Array:
            rate = self.slope(t, y)
            if next(budget, None) is None or not np.abs(rate).max() < _ESCAPED:
                raise Unavailable(f"the mean path cannot be followed beyond t = {t:.4g}")
            np.maximum(speeds, np.abs(rate), out=speeds)
            return rate

        def solver_from(t: float, y: Array, stop: float, first_step: float | None = None) -> Any:
            options = {"rtol": self.tolerance, "atol": atol, "first_step": first_step}
            return integrate.LSODA(slope, t, y, stop, **options)

        t, y, largest = 0.0, np.array(start, float), np.abs(start)
        found = [np.tile(y[:, None], np.count_nonzero(times <= 0))]
        solver = solver_from(t, y, end)
        recent: deque[float] = deque(maxlen=_CRAWL)  # the ends of the latest steps
        restarts = 0
        while t < end:
            recent.append(t)
            if len(recent) == _CRAWL and t - recent[0] < 1e-6 * t:
                # After an edge LSODA may keep its tiny steps. Sliding along one has no cure.
                solver, restarts = solver_from(t, y, end), restarts + 1
                recent.clear()
            if solver.status == "finished":  # at a switch, which it must leave with care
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
            grid = np.union1d(
                grid, zeros
            )  # a narrow zone beyond a boundary lies about one of these
            stop, boundary = _closing(self.gaps, curve, grid) if self.gaps else (solver.t, None)
            restarts *= solver.t - t < 1e-6 * t
            found.append(curve(times[slice(*np.searchsorted(times, [t, stop], "right"))]))
            t, y = stop, solver.y.copy() if boundary is None else curve(stop)
            largest = np.maximum(largest, np.abs(y))
            if boundary is not None:
                return Path(np.hstack(found), largest, t, y, boundary)
        return Path(np.hstack(found), largest, t, y, None)

    def _missed_switch(
        self, zeros: list[float], crowded: bool, curve: Any, grid: Array, atol: Array
    ) -> float | None:
        """The first time within a step at which a switch hides what the step did not see."""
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
            zeros.append(_zero(partial(_along, switches, curve, row), grid[i], grid[i + 1]))
    inside = sorted(t for t in zeros if min(t - grid[0], grid[-1] - t) > 1e-10 * t)
    return inside, bool(np.bincount(flips[:, 1]).max(initial=0) > _MAX_SWITCHES_IN_STEP)


def _closing(gaps: Field, curve: Any, grid: Array) -> tuple[float, int | None]:
    """When a gap first closes within a step, and which. Otherwise the end of the step."""
    found: list[tuple[float, int | None]] = []
    for row, values in enumerate(gaps(grid, curve(grid))):
        gap = partial(_along, gaps, curve, row)
        closed, i = np.flatnonzero(values <= 0), values.argmin()
        if len(closed):
            i = closed[0]
            found.append((_zero(gap, grid[i - 1], grid[i]) if i else grid[0], row))
        elif 0 < i < len(grid) - 1 and 2 * values[i] < values[i - 1 : i + 2].max():
            # It comes so close that it may graze the boundary between two points of the grid.
            around = (grid[i - 1], grid[i + 1])
            options = {"xatol": 1e-6 * (grid[1] - grid[0])}
            if (nearest := optimize.minimize_scalar(gap, bounds=around, options=options)).fun <= 0:
                found.append((_zero(gap, grid[i - 1], nearest.x), row))
    return min(found, key=lambda closing: closing[0], default=(grid[-1], None))


def _along(field: Field, curve: Any, row: int, t: float) -> float:
    return field(t, curve(t))[row]


def _zero(function: Callable[[float], float], low: float, high: float) -> float:
    return optimize.brentq(function, low, high, xtol=1e-300, rtol=1e-15, disp=False)
