"""The mean motion of a model at given parameter values: its path, fixed point and stability."""

from contextlib import suppress
from functools import cache, cached_property

import numpy as np
from scipy import integrate, linalg, optimize

from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.distributions import FAMILIES, nodes
from weakreset.model.expressions import evaluate
from weakreset.model.process import Process, kramers_moyal, process_of
from weakreset.model.runtime import Array
from weakreset.model.source import Formula
from weakreset.model.system import FIXED_POINT, System, Values, at

_ESCAPED = 1e100
_MAX_EVALUATIONS = 20_000


class Coefficients:
    """The drift, Jacobian and noise covariance of a process, as functions of arrays."""

    def __init__(self, process: Process) -> None:
        state = process.system.state
        self.drift = Formula(list(process.drift), state)
        self.jacobian = Formula(process.jacobian, state)
        self.covariance = Formula(process.covariance, state)


coefficients = cache(Coefficients)


class Dynamics:
    """dx/dt = mean drift, for one copy or for a uniform lattice."""

    def __init__(self, system: System, values: Values) -> None:
        self.system = system
        self.values = values
        try:
            self.process = kramers_moyal(system)
        except Unavailable:  # what can be said without averaging over the events
            self.process = process_of(system, "jump")
        self.coefficients = coefficients(self.process)

    def drift(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.drift(x, self.values, t)

    def jacobian(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.jacobian(x, self.values, t)

    def covariance(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.covariance(x, self.values, t)

    def amplitudes(self, x: Array, t: float | Array = 0.0) -> Array:
        """How far the noise moves each variable in unit time."""
        variances = np.einsum("ii...->i...", self.covariance(x, t))
        return np.sqrt(np.maximum(np.nan_to_num(variances), 0))

    @cached_property
    def hopping(self) -> Array:
        return np.array([evaluate(v.hopping, self.values) for v in self.system.variables])

    @cached_property
    def bounds(self) -> Array:
        """For each variable, the walls or absorbing levels below and above it."""
        bounds = np.tile([-np.inf, np.inf], (len(self.system.state), 1))
        for row, variable in zip(bounds, self.system.variables, strict=True):
            for side, level in (variable.absorb | variable.reflect).items():
                with at("variables", variable.symbol.name):
                    row[int(side == "above")] = evaluate(level, self.values)
        return bounds

    @cached_property
    def starts(self) -> list[tuple[str, list[float]]]:
        """For each variable, the distribution that it starts from and that one's arguments."""
        starts = list(self._written_starts)
        for i, (name, schema) in enumerate(self.system.schema.variables.items()):
            if schema.start != FIXED_POINT:
                continue
            if self.fixed_point is None:
                raise WeakresetError(
                    "is a fixed point, but none was found. Give a number instead.",
                    ("variables", name, "start"),
                )
            value = float(self.fixed_point[i])
            starts[i] = ("choice", [float(round(value)) if schema.integer else value])
        return starts

    @cached_property
    def start(self) -> Array:
        """The mean starting state."""
        return _means(self.starts)

    @cached_property
    def _written_starts(self) -> list[tuple[str, list[float]]]:
        starts = []
        for variable in self.system.variables:
            with at("variables", variable.symbol.name, "start"):
                arguments = [evaluate(a, self.values) for a in variable.start.arguments]
                family = FAMILIES[variable.start.name]
                if not family.allows(*arguments):
                    raise WeakresetError(f"cannot be drawn. It needs {family.domain}.")
            starts.append((variable.start.name, arguments))
        return starts

    def path(self, times: Array, start: Array | None = None) -> Array | None:
        """A rough path, as (variable, time), held inside the bounds. None if it escapes."""
        evaluations = iter(range(_MAX_EVALUATIONS))

        def slope(t: float, x: Array) -> Array:
            drift = self.drift(np.clip(x, *self.bounds.T), t)
            if next(evaluations, None) is None or not np.all(np.abs(drift) < _ESCAPED):
                raise OverflowError
            return drift

        start = self.start if start is None else start
        with suppress(OverflowError):
            span = (0.0, float(times[-1]))
            solution = integrate.solve_ivp(slope, span, start, "LSODA", times, rtol=1e-5, atol=1e-9)
            if solution.success:
                return np.clip(solution.y.T, *self.bounds.T).T
        return None

    @cached_property
    def fixed_point(self) -> Array | None:
        """The fixed point that the start is drawn to; failing that, any other that is near."""
        x = _means(self._written_starts)
        rate = np.abs(np.linalg.eigvals(np.nan_to_num(self.jacobian(x)))).max()
        span, found = 5 / (rate or 1.0), None
        for _ in range(8):
            path = self.path(np.linspace(0, span, 33), x)
            root = self.root(x if path is None else path[:, 16:].mean(axis=1))
            found = found if root is None else root
            if path is None:
                break
            x, span = path[:, -1], 3 * span
            reach = 0.05 * (np.abs(path).max() + 1e-300)
            if root is not None and self.stable(root) and np.abs(x - root).max() <= reach:
                break
        if found is not None and not self.stable(found):
            # A start on an unstable point, such as an empty population, needs a nudge.
            nearby = (self.root(found + shift) for shift in (1.0, 10.0, 1e3, -1.0))
            return next((x for x in nearby if x is not None and self.stable(x)), found)
        return found

    @cached_property
    def directions(self) -> Array:
        """An orthonormal basis of the directions in which the state can move.

        It leaves out conserved sums, such as the total of a closed population.
        """
        count = len(self.system.state)
        probes = np.random.default_rng(0).uniform(0.1, 2, (count, 4 * count))
        spans = np.hstack([self.drift(probes), self.covariance(probes).reshape(count, -1)])
        spans = np.nan_to_num(spans, posinf=0, neginf=0)
        basis = linalg.orth(spans / (np.abs(spans).max(axis=0) + 1e-300), rcond=1e-12)
        return basis if 0 < basis.shape[1] < count else np.eye(count)

    def root(self, guess: Array) -> Array | None:
        """The zero of the drift that Newton's method finds from `guess`."""
        basis = self.directions
        solution = optimize.root(
            lambda u: basis.T @ self.drift(guess + basis @ u),
            np.zeros(basis.shape[1]),
            jac=lambda u: basis.T @ self.jacobian(guess + basis @ u) @ basis,
            method="lm",
            tol=1e-15,
        )
        x = guess + basis @ solution.x
        size = max(np.abs(x).max(), np.abs(guess).max(), 1e-12)
        if not np.abs(self.drift(x)).max() <= 1e-10 * size * np.abs(self.jacobian(x)).max():
            return None
        x = np.where(np.abs(x) < 1e-13 * size, 0.0, x)
        return np.array([float(f"{value:.13g}") for value in x])

    def eigenvalues(self, x: Array, laplacians: Array | None = None) -> Array:
        """Those of the Jacobian at x, for each of the given eigenvalues of the Laplacian."""
        laplacians = np.zeros(1) if laplacians is None else laplacians
        jacobians = np.nan_to_num(self.jacobian(x)) + np.multiply.outer(
            laplacians, np.diag(self.hopping)
        )
        return np.linalg.eigvals(self.directions.T @ jacobians @ self.directions).ravel()

    def stable(self, x: Array, laplacians: Array | None = None) -> bool:
        rates = self.eigenvalues(x, laplacians)
        return bool(rates.real.max() < -1e-10 * np.abs(rates).max())

    @cached_property
    def relaxation_time(self) -> float | None:
        """The slowest decay time at the fixed point, over all wavelengths. None unless stable."""
        laplacians = laplacians_of(self.system)
        if self.fixed_point is None or not self.stable(self.fixed_point, laplacians):
            return None
        return float(-1 / self.eigenvalues(self.fixed_point, laplacians).real.max())


def laplacians_of(system: System) -> Array:
    """Eigenvalues of the Laplacian that span all wavelengths. Without a lattice they are 0."""
    return -(np.linspace(0, 2 * system.dimensions**0.5, 400) ** 2)


def _means(starts: list[tuple[str, list[float]]]) -> Array:
    return np.array([np.vdot(*nodes(name, arguments, 32)) for name, arguments in starts])
