"""The linear-noise approximation: dδ = J δ dt + noise of covariance B."""

from functools import cache

import numpy as np
import sympy
from scipy import linalg

from weakreset.errors import Unavailable
from weakreset.model.dynamics import Dynamics
from weakreset.model.expressions import derivative
from weakreset.model.source import Formula
from weakreset.study.plan import Array

_MAX_MODES = 1100  # a larger lattice has its modes grouped


class LinearNoise:
    """The fluctuations about the stable fixed point."""

    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        if dynamics.system.forced:
            raise Unavailable("a model that depends on t has no fixed point")
        if dynamics.fixed_point is None or dynamics.relaxation_time is None:
            raise Unavailable("no stable fixed point was found")
        self.centre = dynamics.fixed_point
        self.jacobian = dynamics.jacobian(self.centre)
        self.covariance = dynamics.covariance(self.centre)

    def jacobians(self, laplacians: Array) -> Array:
        """J for the modes with these eigenvalues of the lattice Laplacian."""
        # A conserved sum gets no noise, so damping it changes nothing but makes J invertible.
        moving = self.dynamics.directions @ self.dynamics.directions.T
        uniform = self.jacobian @ moving - (np.eye(len(moving)) - moving)
        waves = self.jacobian + np.multiply.outer(laplacians, np.diag(self.dynamics.hopping))
        conserved = (laplacians == 0) | (not self.dynamics.hopping.any())
        return np.where(conserved[:, None, None], uniform, waves)

    def variances(self, jacobians: Array) -> Array:
        """Σ for each mode, from JΣ + ΣJᵀ + B = 0."""
        return np.array([linalg.solve_continuous_lyapunov(j, -self.covariance) for j in jacobians])

    def observe(self, observable: sympy.Expr) -> tuple[float, Array]:
        """An observable's value and gradient at the fixed point."""
        formula = linearisation(observable, self.dynamics.system.state)
        value, *gradient = formula(self.centre, self.dynamics.values)
        if not np.isfinite([value, *gradient]).all():
            raise Unavailable(f"{observable} is not smooth at the fixed point")
        return value, np.array(gradient)


@cache
def linearisation(observable: sympy.Expr, state: tuple[sympy.Symbol, ...]) -> Formula:
    return Formula([observable, *(derivative(observable, x) for x in state)], state)


def laplacian(k: Array) -> Array:
    return 2 * (np.cos(k) - 1)


def lattice_modes(shape: list[int], dimensions: int) -> tuple[Array, Array]:
    """The eigenvalues of the lattice Laplacian, and the share of the modes that has each."""
    axes = [laplacian(2 * np.pi * np.fft.fftfreq(length)) for length in shape[:dimensions]]
    values = np.ravel(sum(np.meshgrid(*axes), np.zeros(())))
    _, groups = np.unique(values.round(12), return_inverse=True)
    if groups.max() >= _MAX_MODES:
        _, groups = np.unique(np.ceil(np.sqrt(-values / 8) * _MAX_MODES), return_inverse=True)
    sizes = np.bincount(groups)
    return np.bincount(groups, values) / sizes, sizes / len(values)
