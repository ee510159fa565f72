"""The stable fixed points of a model at many parameter values at once, one for each cell of a map.

Newton's method tries a few guesses in every cell. Each stable zero that it finds is then tried in
the neighbouring cells, and so spreads along its branch, also where several branches overlap. If a
cell has a choice of them, or a wall, the path from its start is followed to see where it ends.
"""

import warnings
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import odeint

from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.roots import newton
from weakreset.model.runtime import Array
from weakreset.model.system import Values

_MOST = 4  # stable zeros that are kept for one cell
_GUESSES = 2  # at random, in each cell
_TOGETHER = 256  # paths that are integrated as one system
_SPAN = 50  # of a path, in relaxation times


class Landscape:
    """States are (variable, cell). The cells form rows of the length `width`.

    The units and the directions of motion are those of one `typical` cell.
    """

    def __init__(self, typical: Dynamics, cells: list[Values], width: int) -> None:
        self.typical, self.width, self.all = typical, width, np.arange(len(cells))
        columns = {name: np.array([cell[name] for cell in cells]) for name in cells[0]}
        self.swept = {name: column for name, column in columns.items() if np.ptp(column)}
        starts = [Dynamics(typical.system, cell, typical.process).written_start for cell in cells]
        self.start = np.transpose(starts)

    def at(self, cells: Array) -> Dynamics:
        """Its terms take states whose last axis runs over these cells."""
        values: Any = {name: column[cells] for name, column in self.swept.items()}
        return Dynamics(self.typical.system, self.typical.values | values, self.typical.process)

    def jacobians(self, x: Array, cells: Array) -> Array:
        """As (cell, row, column), along the directions of motion."""
        slopes = np.moveaxis(np.nan_to_num(self.at(cells).jacobian(x), posinf=0, neginf=0), -1, 0)
        return self.typical.coordinates @ slopes @ self.typical.directions

    @cached_property
    def wells(self) -> Array:
        """The stable zeros as (slot, variable, cell). NaN fills the slots that are left."""
        typical, rng = self.typical, np.random.default_rng(0)
        wells = np.full((_MOST, *self.start.shape), np.nan)
        cells = np.tile(self.all, 1 + _GUESSES)
        sizes = np.where(self.start == 0, typical.scales[:, None], self.start)[:, cells]
        shifts = sizes * np.expm1(2 * rng.normal(size=sizes.shape))
        shifts *= rng.choice([1, 1, 1, -1], sizes.shape)
        shifts[:, self.all] = 0
        guesses = self.start[:, cells] + shifts
        while len(cells):
            x, cells = self._kept(wells, *self._stable_zeros(guesses, cells))
            cells = np.add.outer([-1, 1, -self.width, self.width], cells).ravel()
            is_inside = (cells >= 0) & (cells < len(self.all))
            guesses, cells = np.tile(x, 4)[:, is_inside], cells[is_inside]
        return wells

    def _stable_zeros(self, guesses: Array, cells: Array) -> tuple[Array, Array]:
        """The index of its cell goes along with each guess, as a variable that never moves."""
        typical, start = self.typical, self.start[:, cells]
        guesses = start + typical.directions @ typical.coordinates @ (guesses - start)

        def drift(x: Array) -> Array:
            return np.concatenate([self.at(x[-1].astype(int)).drift(x[:-1]), 0 * x[-1:]])

        def jacobian(x: Array) -> Array:
            return np.pad(self.at(x[-1].astype(int)).jacobian(x[:-1]), [(0, 1), (0, 1), (0, 0)])

        directions, scales = np.pad(typical.directions, [(0, 1), (0, 0)]), [*typical.scales, 1]
        found = newton(drift, jacobian, np.vstack([guesses, cells]), directions, np.array(scales))
        zeros = np.reshape(found, (-1, len(scales))).T
        x, cells = zeros[:-1], zeros[-1].astype(int)
        rates = np.linalg.eigvals(self.jacobians(x, cells))
        is_stable = rates.real.max(axis=1) < -1e-10 * np.abs(rates).max(axis=1)
        return x[:, is_stable], cells[is_stable]

    def _kept(self, wells: Array, x: Array, cells: Array) -> tuple[Array, Array]:
        """Put the zeros that are new into the free slots of their cells, and return those."""
        waiting, is_new = np.arange(len(cells)), np.zeros(len(cells), bool)
        while len(waiting):
            turn = waiting[np.unique(cells[waiting], return_index=True)[1]]
            known = wells[..., cells[turn]]
            slots = np.isfinite(known[:, 0]).sum(axis=0)
            is_new[turn] = new = ~self.are_near(known, x[:, turn], 1e-6).any(axis=0) & (
                slots < _MOST
            )
            wells[slots[new], :, cells[turn[new]]] = x[:, turn[new]].T
            waiting = np.setdiff1d(waiting, turn)
        return x[:, is_new], cells[is_new]

    def are_near(self, x: Array, y: Array, share: float) -> Array:
        return np.all(np.abs(x - y) <= share * self.typical.scales[:, None] + 1e-9 * np.abs(y), -2)

    @cached_property
    def counts(self) -> Array:
        return np.isfinite(self.wells[:, 0]).sum(axis=0)

    @cached_property
    def ends(self) -> Array:
        """Where the path from each start leads."""
        ends = self.wells[0].copy()
        unsure = np.flatnonzero(self.counts > (0 if self.typical.system.bounded else 1))
        for first in range(0, len(unsure), _TOGETHER):
            cells = unsure[first : first + _TOGETHER]
            ends[:, cells] = self._followed(cells)
        return ends

    def _followed(self, cells: Array) -> Array:
        """Each cell has its own unit of time, and slows down where it would blow up."""
        dynamics, scales = self.at(cells), self.typical.scales[:, None]
        low, high = self.typical.bounds.T[..., None]
        wells = np.where(np.isnan(self.wells), self.wells[0], self.wells)[..., cells]
        decay = np.min([-np.linalg.eigvals(self.jacobians(x, cells)).real.max(1) for x in wells], 0)
        sizes = scales + np.abs(wells - self.start[:, cells]).max(axis=0)

        def slope(y: Array, t: float) -> Array:
            x = y.reshape(len(cells), -1).T
            speed = dynamics.drift(np.clip(x, low, high)) / decay
            speed[((x <= low) & (speed < 0)) | ((x >= high) & (speed > 0))] = 0
            return (speed / (1 + np.abs(speed / sizes).sum(axis=0) / 1e3)).T.ravel()

        band, start = len(scales) - 1, self.start[:, cells].T.ravel()
        options = {"ml": band, "mu": band, "rtol": 1e-6, "atol": 1e-9 * sizes.T.ravel()}
        with warnings.catch_warnings(action="ignore"):
            y, about = odeint(slope, start, [0, _SPAN], mxstep=50_000, full_output=True, **options)
        ends = np.clip(y[-1].reshape(len(cells), -1).T, low, high)
        return ends if about["tcur"][-1] >= _SPAN else np.full(ends.shape, np.nan)

    @cached_property
    def centres(self) -> Array:
        """The stable zero that is nearest to the end of each path."""
        distances = (np.abs(self.wells - self.ends) / self.typical.scales[:, None]).sum(axis=1)
        return self.wells[np.nan_to_num(distances, nan=np.inf).argmin(axis=0), :, self.all].T

    @cached_property
    def is_unclear(self) -> Array:
        """Where a cell may have more wells than were kept, or its path has not chosen one."""
        has_arrived = self.are_near(self.ends, self.centres, 0.05)
        return (self.counts == _MOST) | ((self.counts > 1) & ~has_arrived)

    def traits(self) -> list[Array]:
        """Numbers for each cell. Where they are all the same, the motion is of the same kind."""
        low, high = self.typical.bounds.T[..., None]
        return [
            self.counts,
            np.all((low < self.wells) & (self.wells < high), axis=1).sum(axis=0),
            *(self.wells < 0).sum(axis=0),
            *(self.wells == 0).sum(axis=0),
            *(self.centres == 0),
            self.are_near(self.ends, self.centres, 0.05),
            np.any((self.ends <= low) | (self.ends >= high), axis=0),
            np.any((self.start < low) | (self.start > high), axis=0),
            *((self.start == 0) & (self.at(self.all).drift(self.start) == 0)),
            *(column == 0 for column in self.swept.values()),
        ]
