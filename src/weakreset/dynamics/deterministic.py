"""The deterministic dynamics of a model at given parameter values: paths, fixed points, stability.

    dx/dt = A(x, t),   where A is the Kramers–Moyal drift of process.py.

Paths are integrated by ode.py, and fixed points are found by Newton's method in roots.py. A fixed
point is stable if every eigenvalue of the Jacobian J has a negative real part. On a lattice, the
same must hold for J + λ diag(hopping) at each eigenvalue λ of the Laplacian. See Strogatz,
Nonlinear Dynamics and Chaos, for linear stability analysis.

No result may depend on the choice of units. So each variable is measured in units of its entry in
`scales`, and time in units of `feedback_time`, both of which are estimated from the model itself.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy import linalg

from weakreset.caching import cached_on_owner
from weakreset.dynamics.ode import Equation
from weakreset.dynamics.roots import newton
from weakreset.errors import Unavailable, WeakresetError, at
from weakreset.model.distributions import FAMILIES, quantile
from weakreset.model.expressions import evaluate
from weakreset.model.process import Process, kramers_moyal, real_process
from weakreset.model.runtime import Array
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import changes_sign
from weakreset.model.system import FIXED_POINT, System, Values

# Candidate time scales, eight to a decade, over a range wide enough for any choice of units.
_TIMES = 10.0 ** np.linspace(-48, 48, 96 * 8 + 1)
_FAR_PROBES = -1.0, 30.0, -30.0, 1e3, -1e3, 1e6, -1e6
_SMALL_LATTICE = 4096  # sites
_SPANS, _SPANS_IF_STIFF = 8, 32  # of the mean path, each three times as long as the last


class Coefficients:
    """The drift, Jacobian and noise covariance of a process, as functions of arrays."""

    def __init__(self, process: Process) -> None:
        state = process.system.state
        self.drift = ArrayFunction(list(process.drift), state)
        self.jacobian = ArrayFunction(process.jacobian, state)
        self.covariance = ArrayFunction(process.covariance, state)
        self.variances = ArrayFunction(list(process.covariance.diagonal()), state)
        self.linear = not process.jacobian.has(*state)


@cached_on_owner
def coefficients(process: Process) -> Coefficients:
    return Coefficients(process)


class Dynamics:
    """The equation dx/dt = mean drift, for one copy or for a spatially uniform lattice."""

    def __init__(
        self,
        system: System,
        values: Values,
        process: Process | None = None,
        starts: list[tuple[str, list[float]]] | None = None,
    ) -> None:
        """By default every clock counts as a Poisson one, and the starts are the model's.

        Collectives keep their first values.
        """
        self._given_starts = starts
        self.system = system
        self.values = values
        try:
            self.process = process or kramers_moyal(system)
        except Unavailable:  # the events cannot be averaged, so use the motion between them
            self.process = real_process(system)
        self.coefficients = coefficients(self.process)
        for name, term in system.if_copies_agree.items():
            at_start = ArrayFunction(term, system.state)(self.written_start, values)
            self.values = self.values | {name.name: float(at_start)}

    def drift(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.drift(x, self.values, t)

    def jacobian(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.jacobian(x, self.values, t)

    def covariance(self, x: Array, t: float | Array = 0.0) -> Array:
        return self.coefficients.covariance(x, self.values, t)

    def amplitudes(self, x: Array, t: float | Array = 0.0) -> Array:
        """The noise amplitude of each variable: the square root of its variance per unit time."""
        variances = self.coefficients.variances(x, self.values, t)
        return np.sqrt(np.maximum(np.nan_to_num(variances), 0))

    @cached_property
    def hopping(self) -> Array:
        return np.array([evaluate(v.hopping, self.values) for v in self.system.variables])

    @cached_property
    def bounds(self) -> Array:
        """The reflecting or absorbing levels as (variable, lower/upper). Missing ones are ∓∞."""
        bounds = np.tile([-np.inf, np.inf], (len(self.system.state), 1))
        for row, variable in zip(bounds, self.system.variables, strict=True):
            for side, level in (variable.absorb | variable.reflect).items():
                with at("variables", variable.symbol.name):
                    row[int(side == "above")] = evaluate(level, self.values)
        return bounds

    @cached_property
    def starts(self) -> list[tuple[str, list[float]]]:
        """The initial distribution of each variable, as its name and its arguments."""
        if self._given_starts is not None:
            return self._given_starts
        starts = list(self._written_starts)
        for i, (name, schema) in enumerate(self.system.schema.variables.items()):
            if schema.start != FIXED_POINT:
                continue
            if self.fixed_point is None or self.system.collectives:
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
        """The median starting state. Unlike the mean, it is an integer for an integer variable."""
        return np.array([quantile(*start, np.array([0.5])).item() for start in self.starts])

    @cached_property
    def written_start(self) -> Array:
        """Where the search for a fixed point begins."""
        return _means(self._written_starts)

    @cached_property
    def _written_starts(self) -> list[tuple[str, list[float]]]:
        """The initial distributions, with the initial guess 1 in place of any `fixed_point`."""
        starts = []
        for variable in self.system.variables:
            with at("variables", variable.symbol.name, "start"):
                arguments = [evaluate(a, self.values) for a in variable.start.arguments]
                family = FAMILIES[variable.start.name]
                if not family.allows(*arguments):
                    raise WeakresetError(f"cannot be drawn. It needs {family.domain}.")
            if variable.integer:  # undo rounding errors, so that (1 − 0.999) × 1000 is 1
                arguments = [
                    round(a) if abs(a - round(a)) < 1e-9 * abs(a) else a for a in arguments
                ]
            starts.append((variable.start.name, list(map(float, arguments))))
        return starts

    def excursion(self, times: Array, push: float | Array = 1.0) -> Array:
        """A crude estimate of where a run is at each time, as (variable, time).

        It takes a few Euler steps, with the noise replaced by a steady push of `push` standard
        deviations. It is good only for orders of magnitude.
        """
        # Each Euler step lets the motion spread to one more variable in a chain of couplings.
        steps = min(len(self.system.state) + 2, 8)
        x = np.tile(self.written_start[:, None], len(times))
        with np.errstate(all="ignore"):
            for t in np.outer((np.arange(steps) + 0.5) / steps, times):
                move = self.drift(x, t) * times + push * self.amplitudes(x, t) * np.sqrt(times)
                x = x + move / steps
        return x

    def first_time(self, happens: Callable[[Array, Array], Array]) -> float:
        """Roughly the first time at which `happens(x, t)` holds on an `excursion`, or infinity.

        The noise pushes up and down, and also unevenly, so that a difference of two variables moves
        too. The decade is found first, and then the time within it.
        """
        uneven = np.cos(2.4 * np.arange(len(self.system.state)))[:, None]
        pushes = (1.0, -1.0, uneven, -uneven) if len(uneven) > 1 else (1.0, -1.0)

        def first(times: Array) -> int:
            with np.errstate(all="ignore"):
                held = [happens(self.excursion(times, push), times) for push in pushes]
            return int(np.append(np.any(held, axis=0), True).argmax())

        if (decade := first(_TIMES[::8])) == len(_TIMES[::8]):
            return np.inf
        finer = _TIMES[max(8 * decade - 7, 0) : 8 * decade + 1]
        return float(finer[first(finer)])

    @cached_property
    def feedback_time(self) -> float:
        """The time after which the drift's dependence on the state matters, or infinity.

        It is the first t with t |λ| ≥ 1 for an eigenvalue λ of the Jacobian. For dx/dt = −γx it is
        about 1/γ.
        """

        def matters(x: Array, t: Array) -> Array:
            # An excursion can step over a stiff region, so the starting state is tested as well.
            rates = []
            for state in (x, np.tile(self.written_start[:, None], len(t))):
                slopes = np.moveaxis(self.jacobian(state, t), -1, 0)
                rates.append(np.abs(np.linalg.eigvals(np.nan_to_num(slopes, posinf=0, neginf=0))))
            return t * np.max(rates, axis=(0, 2)) >= 1

        return self.first_time(matters)

    def typical_distance(self, time: float) -> Array:
        """How far drift and noise typically move each variable in this time. It is never zero."""
        start = self.written_start
        ends = np.hstack([self.excursion(np.array([time]), push) for push in (1, -1)])
        distances = np.nan_to_num(np.abs(ends - start[:, None]), posinf=0).max(axis=1)
        moved = distances > 1e-14 * np.abs(start)
        # For a variable that rests at 0, any unit is as good as another.
        return np.where(moved, distances, np.where(start != 0, np.abs(start), 1.0))

    @cached_property
    def scales(self) -> Array:
        """The natural unit of each variable: the distance that it moves in one `feedback_time`."""
        return self.typical_distance(self.feedback_time if np.isfinite(self.feedback_time) else 1.0)

    def path(
        self, times: Array, start: Array | None = None, since: float = 0.0, *, precise: bool = False
    ) -> Array | None:
        """The mean path as (variable, time), clipped to the bounds, or None if integration fails.

        `times` are counted from the time `since`, at which the state is `start`. The tolerance is
        loose. With `precise`, a variable that decays to a small value keeps its relative accuracy.
        """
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
        """The fixed point that attracts the starting state, or else a stable one nearby.

        The result can be unstable if no stable point is found, and is None if none is found at all.
        """
        if np.isinf(self.feedback_time) and self.coefficients.linear:
            return next(iter(self.roots(self.written_start[:, None])), None)
        x, found, _ = self._fate
        if found is None or not self.stable(found):
            # A path never leaves an unstable point, such as an empty population. Take the nearest
            # stable zero instead, preferring those at which no variable is smaller.
            nearby = sorted(self.zeros, key=lambda root: (np.any(root < x), np.abs(root - x).sum()))
            return next((root for root in nearby if self.stable(root)), found)
        return found

    @cached_property
    def stranded(self) -> Array | None:
        """Where the path rests, if that is not the `fixed_point` and no slight push leads there.

        A population that starts empty rests so, as does one that is pressed against a wall.
        """
        is_placed = any(v.start == FIXED_POINT for v in self.system.schema.variables.values())
        if self.fixed_point is None or self.coefficients.linear or is_placed:
            return None
        x, _, rests = self._fate
        if not rests or self._is_near(x, self.fixed_point):
            return None
        is_drawn = [law != "choice" or len(set(options)) > 1 for law, options in self.starts]
        push = 0.01 * self.scales * ((self.amplitudes(x) > 0) | is_drawn)
        pushed = (np.clip(x + sign * push, *self.bounds.T) for sign in (1, -1))
        return x if all(self._is_near(self._followed(y)[0], x) for y in pushed) else None

    def _is_near(self, x: Array, y: Array) -> bool:
        return bool(np.all(np.abs(x - y) <= 0.05 * self.scales))

    @cached_property
    def _fate(self) -> tuple[Array, Array | None, bool]:
        return self._followed(self.written_start)

    def _followed(self, x: Array) -> tuple[Array, Array | None, bool]:
        """Where the path from x ends, the last zero found on the way, and whether the path rests.

        The path is followed for longer and longer, and each time Newton's method starts from the
        mean of its second half.
        """
        found, rests = None, False
        time_unit = self.feedback_time if np.isfinite(self.feedback_time) else 1.0
        for n, span in enumerate(5 * time_unit * 3.0 ** np.arange(_SPANS_IF_STIFF)):
            if n >= _SPANS and not self._is_slow(x, span):
                break
            path = self.path(np.linspace(0, span, 33), x)
            roots = self.roots(x[:, None] if path is None else path[:, 16:].mean(1, keepdims=True))
            found = roots[0] if roots else found
            if path is None:
                break
            x, near = path[:, -1], 0.05 * (np.ptp(path, axis=1) + self.scales)
            if roots and self.stable(roots[0]) and np.all(np.abs(x - roots[0]) <= near):
                return roots[0], roots[0], True
            rests = self.same(path[:, 16], x) and self.same(path[:, 25], x)
        return x, found, rests

    def _is_slow(self, x: Array, time: float) -> bool:
        """Whether some mode at x needs over a hundredth of this time, so the path may go on."""
        rates = np.abs(self.eigenvalues(x))
        return bool(np.any((rates > 0) & (rates * time < 100)))

    @cached_property
    def zeros(self) -> list[Array]:
        """The isolated zeros of the drift that Newton's method finds from many guesses."""
        start, basis = self.written_start[:, None], self.directions
        rng, count = np.random.default_rng(0), 96 if len(start) <= 10 else 24
        if basis.shape[1] == 1:  # in one dimension, a scan for sign changes gives the guesses
            shifts = basis * np.sinh(np.linspace(-40, 40, 4001))
            brackets = np.flatnonzero(changes_sign(self.coordinates @ self.drift(start + shifts)))
            shifts = shifts[:, brackets[np.argsort(np.abs(brackets - 2000))][:count]]
        else:
            shifts = (
                basis @ rng.normal(size=(basis.shape[1], count)) * np.geomspace(0.3, 1e4, count)
            )
        # Further guesses multiply each variable by a random factor, to try other magnitudes.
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
        """Whether two states agree to within the accuracy of a fixed point."""
        return bool(np.all(np.abs(x - y) <= 1e-6 * self.scales + 1e-11 * np.abs(x)))

    @cached_property
    def other_stable_states(self) -> list[Array]:
        """The stable fixed points, apart from `fixed_point`, to which the noise can carry a run."""
        origin, (low, high) = self.fixed_point, self.bounds.T
        if origin is None or self.coefficients.linear or self.system.forced or self.system.protocol:
            return []
        return [
            x
            for x in self.zeros
            if self.stable(x) and not self.same(x, origin) and np.all((low < x) & (x < high))
            if self._connected(origin, x)
        ]

    def _connected(self, origin: Array, other: Array) -> bool:
        """Whether noise can carry a run along the straight line between two states.

        It cannot if the noise nearly vanishes on the way, or if the line crosses a plane xᵢ = 0 on
        which both the drift and the noise of xᵢ vanish, as they do for an extinct species.
        """
        segment = origin[:, None] + np.outer(other - origin, np.linspace(0, 1, 513))
        noise = self.coefficients.variances(segment, self.values)
        if not noise.any() or np.any(noise.min(axis=1) < 1e-3 * noise[:, [0, -1]].min(axis=1)):
            return False
        for i in np.flatnonzero(origin * other < 0):
            x = origin + (other - origin) * origin[i] / (origin[i] - other[i])
            x += 0.3 * self.scales  # move off the line, where they might vanish by coincidence
            x[i] = 0
            if self.amplitudes(x)[i] == 0 and self.drift(x)[i] == 0:
                return False
        return True

    @cached_property
    def directions(self) -> Array:
        """A basis of the directions in which the state can move, orthonormal in units of `scales`.

        It spans the drift and the noise at some random states, near the start and far from it. So
        it leaves out any direction that would change a conserved sum, such as the total of a closed
        population.
        """
        count, scales = len(self.system.state), self.scales[:, None]
        near = np.random.default_rng(0).uniform(0.1, 2, (count, 4 * count))
        shifts = scales * np.hstack([near, *(factor * near[:, :4] for factor in _FAR_PROBES)])
        probes = self.written_start[:, None] + shifts
        spans = np.hstack([self.drift(probes), self.covariance(probes).reshape(count, -1)]) / scales
        spans = np.where(np.isfinite(spans).all(axis=0), spans, 0)
        basis = linalg.orth(spans / (np.abs(spans).max(axis=0) + 1e-300), rcond=1e-12)
        return scales * (basis if 0 < basis.shape[1] < count else np.eye(count))

    @cached_property
    def coordinates(self) -> Array:
        """The matrix that takes a shift of the state to its components along `directions`."""
        return self.directions.T / self.scales / self.scales

    def roots(self, guesses: Array) -> list[Array]:
        """The zeros of the drift that Newton's method finds from the columns of `guesses`."""
        return newton(self.drift, self.jacobian, guesses, self.directions, self.scales)

    def eigenvalues(self, x: Array, laplacians: Array | None = None) -> Array:
        """The eigenvalues of the Jacobian at x, without the zeros that conserved sums cause.

        For each eigenvalue λ in `laplacians`, they are those of J + λ diag(hopping). All are
        returned in one flat array.
        """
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
        if self.system.protocol or self.fixed_point is None:
            return None
        # A small lattice may lack the waves that would be unstable.
        for laplacians in (laplacians_of(self.system), self._own_laplacians):
            if self.stable(self.fixed_point, laplacians):
                return float(-1 / self.eigenvalues(self.fixed_point, laplacians).real.max())
        return None

    @property
    def _own_laplacians(self) -> Array:
        lengths = self.system.shape(self.values)[: self.system.dimensions]
        if math.prod(lengths) > _SMALL_LATTICE:
            return laplacians_of(self.system)
        axes = (2 * np.cos(2 * np.pi * np.arange(n // 2 + 1) / n) - 2 for n in lengths)
        return np.ravel(sum(np.meshgrid(*axes), np.zeros(())))


def laplacians_of(system: System) -> Array:
    """A grid over the lattice Laplacian's eigenvalues, from 0 to −4d in d dimensions.

    Without a lattice it holds only 0.
    """
    return -(np.linspace(0, 2 * system.dimensions**0.5, 400 if system.dimensions else 1) ** 2)


def _means(starts: list[tuple[str, list[float]]]) -> Array:
    """The median stands in for a mean that is infinite."""
    means = np.array([FAMILIES[name].mean(*arguments) for name, arguments in starts], float)
    for i in np.flatnonzero(np.isinf(means)):
        means[i] = quantile(*starts[i], np.array([0.5])).item()
    return means
