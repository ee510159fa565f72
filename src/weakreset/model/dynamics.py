"""The mean motion of a model at given parameter values: its path, fixed points and stability.

Nothing here may depend on the units. So each variable is measured in its own `scales`, and time
in the model's own `pace`.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np
from scipy import linalg

from weakreset.caching import cached_on_owner
from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.distributions import FAMILIES, nodes, quantile
from weakreset.model.expressions import evaluate
from weakreset.model.ode import Equation
from weakreset.model.process import Process, kramers_moyal, real_process
from weakreset.model.roots import newton
from weakreset.model.runtime import Array
from weakreset.model.source import Formula
from weakreset.model.switches import changes_sign
from weakreset.model.system import FIXED_POINT, System, Values, at

_TIMES = 10.0 ** np.linspace(-48, 48, 96 * 8 + 1)  # from which a time scale is picked, in any unit


class Coefficients:
    """The drift, Jacobian and noise covariance of a process, as functions of arrays."""

    def __init__(self, process: Process) -> None:
        state = process.system.state
        self.drift = Formula(list(process.drift), state)
        self.jacobian = Formula(process.jacobian, state)
        self.covariance = Formula(process.covariance, state)
        self.variances = Formula(list(process.covariance.diagonal()), state)
        self.linear = not process.jacobian.has(*state)


@cached_on_owner
def coefficients(process: Process) -> Coefficients:
    return Coefficients(process)


class Dynamics:
    """dx/dt = mean drift, for one copy or for a uniform lattice."""

    def __init__(self, system: System, values: Values) -> None:
        self.system = system
        self.values = values
        try:
            self.process = kramers_moyal(system)
        except Unavailable:  # what can be said without averaging over the events
            self.process = real_process(system)
        self.coefficients = coefficients(self.process)

    def drift(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.drift(x, self.values, t)

    def jacobian(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.jacobian(x, self.values, t)

    def covariance(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.covariance(x, self.values, t)

    def amplitudes(self, x: Array, t: float | Array = 0.0) -> Array:
        """How far the noise moves each variable in unit time."""
        variances = self.coefficients.variances(x, self.values, t)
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
    def typical_start(self) -> Array:
        """A state that a run can start from, which the mean of a drawn count need not be."""
        return np.array([quantile(*start, np.array([0.5])).item() for start in self.starts])

    @cached_property
    def _written_starts(self) -> list[tuple[str, list[float]]]:
        starts = []
        for variable in self.system.variables:
            with at("variables", variable.symbol.name, "start"):
                arguments = [evaluate(a, self.values) for a in variable.start.arguments]
                family = FAMILIES[variable.start.name]
                if not family.allows(*arguments):
                    raise WeakresetError(f"cannot be drawn. It needs {family.domain}.")
            if variable.integer:  # (1 − 0.999) × 1000 means 1
                arguments = [
                    round(a) if abs(a - round(a)) < 1e-9 * abs(a) else a for a in arguments
                ]
            starts.append((variable.start.name, list(map(float, arguments))))
        return starts

    def excursion(self, times: Array, push: float = 1.0) -> Array:
        """Roughly where a run is at each time, if its noise pushes it one way by one deviation."""
        parts = min(len(self.system.state) + 2, 8)  # each lets motion pass to one more variable
        x = np.tile(_means(self._written_starts)[:, None], len(times))
        with np.errstate(all="ignore"):
            for t in np.outer((np.arange(parts) + 0.5) / parts, times):
                move = self.drift(x, t) * times + push * self.amplitudes(x, t) * np.sqrt(times)
                x = x + move / parts
        return x

    def first_time(self, happens: Callable[[Array, Array], Array]) -> float:
        """Roughly when a condition on states and times first holds on an excursion, or infinity."""

        def first(times: Array) -> int:
            with np.errstate(all="ignore"):
                held = [happens(self.excursion(times, push), times) for push in (1, -1)]
            return int(np.append(held[0] | held[1], True).argmax())

        if (decade := first(_TIMES[::8])) == len(_TIMES[::8]):
            return np.inf
        finer = _TIMES[max(8 * decade - 7, 0) : 8 * decade + 1]
        return float(finer[first(finer)])

    @cached_property
    def feedback_time(self) -> float:
        """The time after which the state's feedback on itself is felt. Infinity if it never is."""

        def felt(x: Array, t: Array) -> Array:
            # An excursion can stride over the stiff part, so the start is asked too.
            rates = []
            for state in (x, np.tile(_means(self._written_starts)[:, None], len(t))):
                slopes = np.moveaxis(self.jacobian(state, t), -1, 0)
                rates.append(np.abs(np.linalg.eigvals(np.nan_to_num(slopes, posinf=0, neginf=0))))
            return t * np.max(rates, axis=(0, 2)) >= 1

        return self.first_time(felt)

    def typical_distance(self, time: float) -> Array:
        """A typical distance for each variable to move in this time. It is never zero."""
        start = _means(self._written_starts)
        ends = np.hstack([self.excursion(np.array([time]), push) for push in (1, -1)])
        distances = np.nan_to_num(np.abs(ends - start[:, None]), posinf=0).max(axis=1)
        moved = distances > 1e-14 * np.abs(start)
        # For a variable that rests at 0, any unit is as good as another.
        return np.where(moved, distances, np.where(start != 0, np.abs(start), 1.0))

    @cached_property
    def scales(self) -> Array:
        return self.typical_distance(self.feedback_time if np.isfinite(self.feedback_time) else 1.0)

    def path(
        self, times: Array, start: Array | None = None, since: float = 0.0, *, precise: bool = False
    ) -> Array | None:
        """A rough path, as (variable, time), held inside the bounds. None if it escapes."""
        start, (low, high) = self.start if start is None else start, self.bounds.T
        sizes = self.typical_distance(min(self.feedback_time, times[-1]))
        equation = Equation(
            lambda t, x: self.drift(np.clip(x, low, high), since + t),
            tolerance=max(1e-6 * (sizes / np.maximum(np.abs(start), sizes)).min(), 1e-13),
            evaluations=20_000,
        )
        with suppress(Unavailable):
            return np.clip(equation.solve(start, times, sizes, rough=not precise).y.T, low, high).T
        return None

    @cached_property
    def fixed_point(self) -> Array | None:
        """The fixed point that the start is drawn to; failing that, any other that is near."""
        if np.isinf(self.feedback_time) and self.coefficients.linear:
            return next(iter(self.roots(_means(self._written_starts)[:, None])), None)
        x, found = _means(self._written_starts), None
        for span in (
            5
            * (self.feedback_time if np.isfinite(self.feedback_time) else 1.0)
            * 3.0 ** np.arange(8)
        ):
            path = self.path(np.linspace(0, span, 33), x)
            roots = self.roots(x[:, None] if path is None else path[:, 16:].mean(1, keepdims=True))
            found = roots[0] if roots else found
            if path is None:
                break
            x, near = path[:, -1], 0.05 * (np.ptp(path, axis=1) + self.scales)
            if roots and self.stable(roots[0]) and np.all(np.abs(x - roots[0]) <= near):
                break
        if found is None or not self.stable(found):
            # A start on an unstable point, such as an empty population, needs a nudge.
            nearby = sorted(self.zeros, key=lambda root: (np.any(root < x), np.abs(root - x).sum()))
            return next((root for root in nearby if self.stable(root)), found)
        return found

    @cached_property
    def zeros(self) -> list[Array]:
        """The isolated zeros of the drift that Newton's method finds from many guesses."""
        start, basis = _means(self._written_starts)[:, None], self.directions
        rng, count = np.random.default_rng(0), 96 if len(start) <= 10 else 24
        if basis.shape[1] == 1:  # along a line, every change of sign can be found
            shifts = basis * np.sinh(np.linspace(-40, 40, 4001))
            brackets = np.flatnonzero(changes_sign(self.coordinates @ self.drift(start + shifts)))
            shifts = shifts[:, brackets[np.argsort(np.abs(brackets - 2000))][:count]]
        else:
            shifts = (
                basis @ rng.normal(size=(basis.shape[1], count)) * np.geomspace(0.3, 1e4, count)
            )
        factors = np.expm1(3 * rng.normal(size=(len(start), count // 2)))
        rescaled = (
            basis @ self.coordinates @ (np.where(start == 0, self.scales[:, None], start) * factors)
        )
        found: list[Array] = []
        for x in self.roots(start + np.hstack([0 * start, shifts, rescaled])):
            rates = np.abs(self.eigenvalues(x))
            if rates.min() > 1e-12 * rates.max() and not any(self.same(x, y) for y in found):
                found.append(x)
        return found

    def same(self, x: Array, y: Array) -> bool:
        return bool(np.all(np.abs(x - y) <= 1e-6 * self.scales + 1e-11 * np.abs(x)))

    @cached_property
    def other_stable_states(self) -> list[Array]:
        """The stable fixed points, apart from `fixed_point`, to which the noise can carry a run."""
        home, (low, high) = self.fixed_point, self.bounds.T
        if home is None or self.coefficients.linear or self.system.forced:
            return []
        return [
            x
            for x in self.zeros
            if self.stable(x) and not self.same(x, home) and np.all((low < x) & (x < high))
            if self._connected(home, x)
        ]

    def _connected(self, home: Array, other: Array) -> bool:
        """False if the way leads through a state that no noise can pass, such as a count of 0."""
        way = home[:, None] + np.outer(other - home, np.linspace(0, 1, 513))
        noise = self.coefficients.variances(way, self.values)
        if not noise.any() or np.any(noise.min(axis=1) < 1e-3 * noise[:, [0, -1]].min(axis=1)):
            return False
        for i in np.flatnonzero(home * other < 0):
            x = home + (other - home) * home[i] / (home[i] - other[i])
            x += 0.3 * self.scales  # away from where it might vanish by chance
            x[i] = 0
            if self.amplitudes(x)[i] == 0 and self.drift(x)[i] == 0:
                return False
        return True

    @cached_property
    def directions(self) -> Array:
        """A basis of the directions in which the state can move, orthonormal in `scales`.

        It leaves out conserved sums, such as the total of a closed population.
        """
        count, scales = len(self.system.state), self.scales[:, None]
        shifts = scales * np.random.default_rng(0).uniform(0.1, 2, (count, 4 * count))
        probes = _means(self._written_starts)[:, None] + shifts
        spans = np.hstack([self.drift(probes), self.covariance(probes).reshape(count, -1)])
        spans = np.nan_to_num(spans / scales, posinf=0, neginf=0)
        basis = linalg.orth(spans / (np.abs(spans).max(axis=0) + 1e-300), rcond=1e-12)
        return scales * (basis if 0 < basis.shape[1] < count else np.eye(count))

    @cached_property
    def coordinates(self) -> Array:
        """The matrix that takes a shift of the state to its components along `directions`."""
        return self.directions.T / self.scales**2

    def roots(self, guesses: Array) -> list[Array]:
        """The zeros of the drift that Newton's method finds from the columns of `guesses`."""
        return newton(self.drift, self.jacobian, guesses, self.directions, self.scales)

    def eigenvalues(self, x: Array, laplacians: Array | None = None) -> Array:
        """Those of the Jacobian at x, for each of the given eigenvalues of the Laplacian."""
        laplacians = np.zeros(1) if laplacians is None else laplacians
        jacobians = np.nan_to_num(self.jacobian(x), posinf=0, neginf=0) + np.multiply.outer(
            laplacians, np.diag(self.hopping)
        )
        return np.linalg.eigvals(self.coordinates @ jacobians @ self.directions).ravel()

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
    """Eigenvalues of the Laplacian that span all wavelengths. Without a lattice there is just 0."""
    return -(np.linspace(0, 2 * system.dimensions**0.5, 400 if system.dimensions else 1) ** 2)


def _means(starts: list[tuple[str, list[float]]]) -> Array:
    return np.array([_mean(name, tuple(arguments)) for name, arguments in starts])


@lru_cache(maxsize=256)
def _mean(name: str, arguments: tuple[float, ...]) -> float:
    return float(np.vdot(*nodes(name, arguments, 32)))
