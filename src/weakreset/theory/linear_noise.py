"""The linear-noise approximation: dδ = J δ dt + noise of covariance B."""

from functools import lru_cache

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.data.series import Doubt
from weakreset.errors import Unavailable
from weakreset.model.draws import Average
from weakreset.model.dynamics import Dynamics, coefficients
from weakreset.model.expressions import derivative
from weakreset.model.process import Process
from weakreset.model.source import Formula

_MAX_MODES = 1100  # a larger lattice has its modes grouped
_CLEAR = 2.5  # standard deviations from a boundary, beyond which 0.6% of a Gaussian lies


class LinearNoise:
    """The fluctuations about the stable fixed point, with each variable in its own scale."""

    def __init__(self, dynamics: Dynamics, process: Process) -> None:
        self.dynamics = dynamics
        if dynamics.system.forced:
            raise Unavailable("a model that depends on t has no fixed point")
        if dynamics.fixed_point is None or dynamics.relaxation_time is None:
            raise Unavailable("no stable fixed point was found")
        self.centre, self.scales = dynamics.fixed_point, dynamics.scales
        self.jacobian = dynamics.jacobian(self.centre) * self.scales / self.scales[:, None]
        noise = coefficients(process).covariance(self.centre, dynamics.values)
        self.covariance = noise / np.outer(self.scales, self.scales)

    def jacobians(self, laplacians: Array) -> Array:
        """J for the modes with these eigenvalues of the lattice Laplacian."""
        # A conserved sum gets no noise, so damping it changes nothing but makes J invertible.
        basis = self.dynamics.directions / self.scales[:, None]
        moving, rate = basis @ basis.T, np.abs(self.dynamics.eigenvalues(self.centre)).max()
        uniform = self.jacobian @ moving - rate * (np.eye(len(moving)) - moving)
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
        return value, self.scales * gradient

    def doubts(self, observable: sympy.Expr, covariance: Array | float = 0.0) -> list[Doubt]:
        """Whether the fixed point, with a Gaussian of this covariance, can stand for the model."""
        if others := self.dynamics.other_stable_states:
            note = f"it describes only one of the model's {len(others) + 1} stable states. "
            return [Doubt("invalid", note + "Rely on exact, or on a long run of jump.")]
        covariance = np.outer(self.scales, self.scales) * covariance
        gaussian = self.centre[:, None], covariance[None], np.zeros(1)
        doubts = gaussian_doubts(self.dynamics, *gaussian)
        doubts += curvature_doubts(self.dynamics, observable, *gaussian)
        return [doubt._replace(rows=True) for doubt in doubts]

    def site_covariance(self, shape: list[int]) -> Array:
        laplacians, shares = lattice_modes(shape, self.dynamics.system.dimensions)
        return np.tensordot(shares, self.variances(self.jacobians(laplacians)), 1)


def gaussian_doubts(dynamics: Dynamics, means: Array, covariances: Array, t: Array) -> list[Doubt]:
    """From which time on a Gaussian meets what its linear equation cannot see."""
    state, (low, high) = dynamics.system.state, dynamics.bounds.T[..., None]
    sds = np.sqrt(np.abs(np.einsum("tii->it", covariances)))
    outside = (means - _CLEAR * sds < low) | (means + _CLEAR * sds > high)
    met = {
        f"it lets {x} pass a wall or an absorbing level": row
        for x, row in zip(state, outside, strict=True)
    }
    drift = dynamics.process.drift.replace(Average, lambda *_: sympy.Dummy())
    for edge in sorted(drift.atoms(sympy.Heaviside, sympy.sign), key=str):
        gap, *gradient = linearisation(edge.args[0], state)(means, dynamics.values, t)
        sd = np.sqrt(np.abs(np.einsum("it,tij,jt->t", gradient, covariances, gradient)))
        crossed = (np.abs(gap) < _CLEAR * sd) | ((gap * gap[0] < 0) & (sd > 0))
        met[f"it ignores the jump of the drift at {edge.args[0]} = 0"] = crossed
    return [
        Doubt("invalid", f"{seen}. Rely on jump or exact.", np.logical_or.accumulate(times))
        for seen, times in met.items()
        if times.any()
    ]


def curvature_doubts(
    dynamics: Dynamics, observable: sympy.Expr, means: Array, covariances: Array, t: Array
) -> list[Doubt]:
    """At which times an observable is far from linear over the Gaussian, as x² is about 0."""
    state = dynamics.system.state
    if not any(derivative(observable, x).has(*state) for x in state) and not observable.has(
        sympy.Heaviside, sympy.sign
    ):
        return []
    sds = np.sqrt(np.abs(np.einsum("tii->ti", covariances)))[..., None] + 1e-300
    values, vectors = np.linalg.eigh(covariances / sds / sds.transpose(0, 2, 1))
    normals = np.random.default_rng(0).normal(size=(len(state), 64))
    shifts = np.moveaxis(sds * (vectors * np.sqrt(np.abs(values))[:, None]) @ normals, 1, 0)
    formula = linearisation(observable, state)
    value, *gradient = formula(means, dynamics.values, t)
    linear = np.einsum("it,itn->tn", gradient, shifts)
    rest = (
        formula(means[..., None] + shifts, dynamics.values, t[:, None])[0] - value[:, None] - linear
    )
    curved = (
        np.nan_to_num(rest**2).mean(axis=1) > (linear**2).mean(axis=1) / 2 + (1e-12 * value) ** 2
    )
    if observable.has(sympy.Heaviside, sympy.sign):  # a flat indicator has no linear part at all
        curved |= ~linear.any(axis=1) & np.any(covariances, axis=(1, 2))
    note = f"{observable} is far from linear over the spread of the state. Rely on jump."
    return [Doubt("invalid", note, curved)] if curved.any() else []


@lru_cache(maxsize=256)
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
