"""The linear-noise approximation (LNA), and tests of whether it is valid.

The deviation δ from a stable fixed point is taken to be an Ornstein–Uhlenbeck process,

    dδ = J δ dt + noise of covariance B dt,

where J is the Jacobian of the drift. Its stationary covariance Σ solves Lyapunov's equation,

    J Σ + Σ Jᵀ + B = 0.

On a lattice each Fourier mode is solved separately, with J + λ diag(hopping) in place of J, where λ
is the mode's eigenvalue of the lattice Laplacian. See van Kampen, Stochastic Processes in Physics
and Chemistry, on the system-size expansion.
"""

from functools import lru_cache

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.data.series import Doubt
from weakreset.dynamics.deterministic import Dynamics, coefficients
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.distributions import central_moments
from weakreset.model.draws import Average
from weakreset.model.expressions import STEPS, TIME
from weakreset.model.process import Process
from weakreset.model.source import ArrayFunction

_MAX_MODES = 1100  # a larger lattice has its modes grouped
_LONG_WAVES = 0.02  # the relative width of a group, since the longest waves may hold most variance
_CLEARANCE = 2.5  # standard deviations from a boundary, beyond which 0.6% of a Gaussian lies


class LinearNoise:
    """The fluctuations about the stable fixed point `centre`.

    `jacobian` is J and `covariance` is B. Both measure each variable in units of its entry in
    `scales`, as do the covariances and gradients that the methods return.
    """

    def __init__(self, dynamics: Dynamics, process: Process) -> None:
        self.dynamics = dynamics
        if dynamics.system.forced:
            raise Unavailable("a model that depends on t has no fixed point")
        if dynamics.fixed_point is None or dynamics.relaxation_time is None:
            raise Unavailable("no stable fixed point was found")
        if dynamics.stranded is not None:
            raise Unavailable(
                "the path from the start comes to rest away from any stable fixed point"
            )
        self.centre, self.scales = dynamics.fixed_point, dynamics.scales
        self.jacobian = dynamics.jacobian(self.centre) * self.scales / self.scales[:, None]
        noise = coefficients(process).covariance(self.centre, dynamics.values)
        self.covariance = noise / np.outer(self.scales, self.scales)

    def jacobians(self, laplacians: Array) -> Array:
        """J for the modes with these eigenvalues of the lattice Laplacian."""
        # A conserved sum of variables gives J a zero eigenvalue. No noise acts along it, so an
        # artificial damping there makes J invertible without changing any result.
        rate = np.abs(self.dynamics.eigenvalues(self.centre)).max()
        jacobians, conserved = self._modes(laplacians)
        return jacobians - jacobians @ conserved - rate * conserved

    def _modes(self, laplacians: Array) -> tuple[Array, Array]:
        """For each mode, the plain J and the projection on the sums that the mode conserves."""
        basis, hopping = self.dynamics.directions / self.scales[:, None], self.dynamics.hopping
        hops = np.eye(len(hopping))[:, hopping != 0]
        uniform, wave = (linalg.null_space(moves.T) for moves in (basis, np.hstack([basis, hops])))
        conserved = np.where((laplacians == 0)[:, None, None], uniform @ uniform.T, wave @ wave.T)
        return self.jacobian + np.multiply.outer(laplacians, np.diag(hopping)), conserved

    def variances(self, jacobians: Array) -> Array:
        """Σ for each mode, from JΣ + ΣJᵀ + B = 0."""
        return np.array([linalg.solve_continuous_lyapunov(j, -self.covariance) for j in jacobians])

    def observe(self, observable: sympy.Expr) -> tuple[float, Array]:
        """An observable's value and gradient at the fixed point."""
        if observable.has(TIME):
            raise Unavailable("it is not solved for an observable that depends on t")
        formula = linearisation(observable, self.dynamics.system.state)
        value, *gradient = formula(self.centre, self.dynamics.values)
        if not np.isfinite([value, *gradient]).all():
            raise Unavailable(f"{observable} is not smooth at the fixed point")
        return value, self.scales * gradient

    def doubts(self, observable: sympy.Expr, covariance: Array | float = 0.0) -> list[Doubt]:
        """Warnings that a Gaussian of this covariance at the fixed point is a poor description."""
        if others := self.dynamics.other_stable_states:
            note = f"it describes only one of the model's {len(others) + 1} stable states. "
            return [Doubt("invalid", note + "Rely on exact, or on a long run of jump.")]
        covariance = np.outer(self.scales, self.scales) * covariance
        gaussian = self.centre[:, None], covariance[None], np.zeros(1)
        doubts = gaussian_doubts(self.dynamics, *gaussian)
        doubts += curvature_doubts(self.dynamics, observable, *gaussian)
        return [doubt._replace(rows=True) for doubt in doubts]

    def site_covariance(self, shape: list[int]) -> Array:
        """The stationary covariance at one site, which is the average of Σ over all modes."""
        laplacians, weights = lattice_modes(shape, self.dynamics.system.dimensions)
        moving = np.tensordot(weights, self.variances(self.jacobians(laplacians)), 1)
        return moving + self.frozen(shape)

    def frozen(self, shape: list[int]) -> Array:
        """The covariance that a random start leaves for ever, through what the model conserves."""
        starts = np.array([central_moments(*law, 2)[2] for law in self.dynamics.starts])
        laplacians, weights = lattice_modes(shape, self.dynamics.system.dimensions)
        jacobians, conserved = self._modes(laplacians)
        if not (conserved.any() and starts.any()):
            return np.zeros_like(self.covariance)
        # How a mode comes to rest: J δ = 0, with its conserved sums as they began.
        equations = np.concatenate([jacobians / np.abs(jacobians).max(), conserved], axis=1)
        shifts = np.linalg.pinv(equations)[..., len(starts) :] @ conserved
        with np.errstate(all="ignore"):
            spreads = np.where(np.abs(shifts) > 1e-12, shifts * np.sqrt(starts) / self.scales, 0)
        return np.einsum("k,kij,klj->il", weights, spreads, spreads)


def gaussian_doubts(
    dynamics: Dynamics, means: Array, covariances: Array, t: Array, *, exact_moments: bool = False
) -> list[Doubt]:
    """The linearised equation knows of no `trespasses`, so each counts from its first time on."""
    found = trespasses(dynamics, means, covariances, t, exact_moments=exact_moments)
    return [
        Doubt("invalid", f"{reason}. Rely on jump or exact.", np.logical_or.accumulate(times))
        for reason, times in found.items()
        if times.any()
    ]


def trespasses(
    dynamics: Dynamics, means: Array, covariances: Array, t: Array, *, exact_moments: bool = False
) -> dict[str, Array]:
    """When the Gaussian comes near each boundary, extinction and corner of the drift.

    With `exact_moments`, only its mean and variance are wanted, and extinction cannot change those.
    `means` is (variable, time) and `covariances` is (time, variable, variable).
    """
    state, (low, high) = dynamics.system.state, dynamics.bounds.T[..., None]
    sds = np.sqrt(np.abs(np.einsum("tii->it", covariances)))
    outside = (means - _CLEARANCE * sds < low) | (means + _CLEARANCE * sds > high)
    violations = {
        f"it lets {x} pass a wall or an absorbing level": row
        for x, row in zip(state, outside, strict=True)
    }
    if not exact_moments:
        for x, row in zip(state, _may_die_out(dynamics, means, sds, t), strict=True):
            violations[f"it reaches {x} = 0, from which no run returns"] = row
    drift = dynamics.process.drift.replace(Average, lambda *_: sympy.Dummy())

    def distance_and_sd(gap: sympy.Expr) -> tuple[Array, Array]:
        distance, *gradient = linearisation(gap, state)(means, dynamics.values, t)
        return distance, np.sqrt(np.abs(np.einsum("it,tij,jt->t", gradient, covariances, gradient)))

    written = dynamics.system.dynamic_expressions.atoms(sympy.Abs, sympy.Min, sympy.Max)
    for kink in sorted(filter(drift.has, written), key=str):
        gap = kink.args[0] - sum(kink.args[1:2])
        distance, sd = distance_and_sd(gap)
        # A path that only passes through a kink takes no harm.
        rests = np.abs(dynamics.drift(means, t)) * t <= sds
        near = (np.abs(distance) < _CLEARANCE * sd) & rests.all(axis=0)
        violations[f"it ignores the kink of the drift at {gap} = 0"] = near
    for edge in sorted(drift.atoms(sympy.Heaviside, sympy.sign), key=str):
        distance, sd = distance_and_sd(edge.args[0])
        crossed = (np.abs(distance) < _CLEARANCE * sd) | ((distance * distance[0] < 0) & (sd > 0))
        violations[f"it ignores the jump of the drift at {edge.args[0]} = 0"] = crossed
    return violations


def _may_die_out(dynamics: Dynamics, means: Array, sds: Array, t: Array) -> Array:
    """Whether the Gaussian reaches 0 in each variable, and nothing would move it from there.

    Several may die out together, as the exposed and the infectious of an epidemic do.
    """
    extinct = (means >= 0) & (means < _CLEARANCE * sds)
    for _ in means:
        x = np.where(extinct, 0.0, means)
        extinct &= (dynamics.drift(x, t) == 0) & (dynamics.amplitudes(x, t) == 0)
    # A variable that only waits for its source to be switched on is not extinct.
    later = dynamics.drift(np.where(extinct, 0.0, means), np.full_like(t, t[-1]))
    counted = np.array([variable.integer for variable in dynamics.system.variables])
    return extinct & (later == 0) & counted[:, None]


def curvature_doubts(
    dynamics: Dynamics, observable: sympy.Expr, means: Array, covariances: Array, t: Array
) -> list[Doubt]:
    """A warning for the times at which an observable is far from linear, as x² is near x = 0.

    The observable is compared with its linearisation at 64 fixed samples of the Gaussian. It fails
    if the mean square of the remainder exceeds half that of the linear part.
    """
    state = dynamics.system.state
    if not any(derivative(observable, x).has(*state) for x in state) and not observable.has(*STEPS):
        return []
    sds = np.sqrt(np.abs(np.einsum("tii->ti", covariances)))[..., None] + 1e-300
    values, vectors = np.linalg.eigh(covariances / sds / sds.transpose(0, 2, 1))
    normals = np.random.default_rng(0).normal(size=(len(state), 64))
    shifts = (sds * (vectors * np.sqrt(np.abs(values))[:, None]) @ normals).transpose(1, 2, 0)
    formula = linearisation(observable, state)
    value, *gradient = formula(means, dynamics.values, t)
    linear = np.einsum("it,int->nt", gradient, shifts)
    rest = formula(means[:, None] + shifts, dynamics.values, t)[0] - value - linear
    allowed = (linear**2).mean(axis=0) / 2 + (1e-12 * value) ** 2
    curved = np.nan_to_num(rest**2).mean(axis=0) > allowed
    if observable.has(*STEPS):  # a flat indicator has no linear part at all
        curved |= ~linear.any(axis=0) & np.any(covariances, axis=(1, 2))
    note = f"{observable} is far from linear over the spread of the state. Rely on jump."
    return [Doubt("invalid", note, curved)] if curved.any() else []


@lru_cache(maxsize=256)
def linearisation(observable: sympy.Expr, state: tuple[sympy.Symbol, ...]) -> ArrayFunction:
    """A formula whose first entry is the observable, followed by its gradient."""
    return ArrayFunction([observable, *(derivative(observable, x) for x in state)], state)


def laplacian(k: Array) -> Array:
    """The eigenvalue of the one-dimensional lattice Laplacian at wavenumber k."""
    return 2 * (np.cos(k) - 1)


def lattice_modes(shape: list[int], dimensions: int) -> tuple[Array, Array]:
    """The distinct eigenvalues of the lattice Laplacian, and the fraction of modes with each.

    If there are more than `_MAX_MODES`, nearby eigenvalues are merged into their mean.
    """
    axes = [laplacian(2 * np.pi * np.fft.fftfreq(length)) for length in shape[:dimensions]]
    values = np.ravel(sum(np.meshgrid(*axes), np.zeros(())))
    _, groups = np.unique(values.round(12), return_inverse=True)
    if groups.max() >= _MAX_MODES:
        evenly = np.ceil(np.sqrt(-values / 8) * _MAX_MODES)
        relatively = np.ceil(np.log(1e-300 - values) / _LONG_WAVES)
        _, groups = np.unique(evenly + relatively, return_inverse=True)
    sizes = np.bincount(groups)
    return np.bincount(groups, values) / sizes, sizes / len(values)
