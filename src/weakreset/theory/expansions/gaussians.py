"""The linear noise of linear_noise.py, in all cells of a map at once."""

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.dynamics.landscape import Landscape
from weakreset.theory.expansions.linear_noise import curvature_doubts, linearisation, trespasses


class Gaussians:
    """One for each of some cells that have a stable fixed point.

    The matrices are (cell, row, column), along the directions in which the state can move.
    """

    def __init__(self, landscape: Landscape, cells: Array) -> None:
        self.dynamics, self.centres = landscape.at(cells), landscape.centres[:, cells]
        self.directions, along = landscape.typical.directions, landscape.typical.coordinates
        self.jacobians = landscape.jacobians(self.centres, cells)
        noise = np.nan_to_num(self.dynamics.covariance(self.centres))
        self.noises = along @ np.moveaxis(noise, -1, 0) @ along.T
        pairs = zip(self.jacobians, self.noises, strict=True)
        self.variances = np.array([linalg.solve_continuous_lyapunov(j, -b) for j, b in pairs])

    def observe(self, observable: sympy.Expr) -> tuple[Array, Array]:
        """An observable's value in each cell, and its gradient as (cell, direction)."""
        formula = linearisation(observable, self.dynamics.system.state)
        value, *gradient = formula(self.centres, self.dynamics.values)
        return value, np.transpose(gradient) @ self.directions

    def traits(self, observables: list[sympy.Expr]) -> list[Array]:
        """For each reason to doubt a Gaussian, the cells in which it holds."""
        covariances = self.directions @ self.variances @ self.directions.T
        gaussians = self.centres, covariances, np.zeros(len(covariances))
        found = [*trespasses(self.dynamics, *gaussians).values()]
        found += list(np.einsum("nii->in", covariances) < 0)
        for observable in observables:
            doubts = curvature_doubts(self.dynamics, observable, *gaussians)
            found += [np.asarray(doubt.rows) for doubt in doubts]
            found.append(np.isfinite(np.column_stack(self.observe(observable))).all(axis=1))
        return found
