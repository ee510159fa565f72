"""What an approximate likelihood does to an estimate: it scatters more, and it may be biased.

With the curvature H and the slopes g of the rows, the scatter is H⁻¹(Σ g gᵀ)H⁻¹ in place of H⁻¹:
see White, Econometrica 50, 1 (1982). The bias is H⁻¹ times the mean slope of data that the real
process gives at the fitted values.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from weakreset.data.fit import Dataset
from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.fit.likelihoods.choice import likelihood_of
from weakreset.fit.surface import Point, Surface, information


class Sensitivity:
    """How the estimates answer to the data. Those that rest on a bound do not."""

    def __init__(self, surface: Surface, top: Point) -> None:
        self.surface, self.top = surface, top
        self.free = free = np.flatnonzero((surface.low < top.u) & (top.u < surface.high))
        slopes = surface.slopes(top, free)
        # In these directions the curvature is about 1, and so is measured equally well.
        values, vectors = np.linalg.eigh(information(slopes))
        directions, falls = vectors / np.sqrt(values), np.eye(len(free))
        for i, direction in enumerate(directions.T):
            u = top.u.copy()
            u[free] += 0.02 * direction
            if np.all((surface.low <= u) & (u <= surface.high)):
                near = top._replace(
                    u=u, rows=top.terms(surface.values(u)) if top.terms else top.rows
                )
                falls[i] = (slopes - surface.slopes(near, free)).sum(axis=0) @ directions / 0.02
        values, vectors = np.linalg.eigh(np.nan_to_num(falls + falls.T) / 2)
        root = directions @ vectors / np.sqrt(np.maximum(np.abs(values), 0.02))
        covariance = root @ root.T
        # From slopes to shifts of the estimates, in standard errors.
        self._influence = np.zeros((len(free), len(top.u)))
        self._influence[:, free] = covariance / np.sqrt(np.diag(covariance))
        self.widening = np.maximum(np.linalg.norm(slopes @ self._influence, axis=0), 1)

    def biases(self, method: str, replicates: Iterable[Dataset]) -> Array:
        """Of each estimate, in its widened standard errors."""
        shifts, tried = [], 0
        for tried, data in enumerate(replicates, 1):  # noqa: B007
            question = replace(self.surface.question, data=data)
            surface = Surface(question, likelihood_of(question, method))
            surface.shifts = self.surface.shifts.copy()
            if (point := surface.at(self.top.u, self.top.level)).height > -np.inf:
                shifts.append(surface.slopes(point, self.free).sum(axis=0) @ self._influence)
        if len(shifts) <= tried / 2:
            raise Unavailable("it cannot follow most runs of the real process")
        return np.mean(shifts, axis=0) / self.widening
