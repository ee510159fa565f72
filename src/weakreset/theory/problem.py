"""The input of a solver, the grids on which it answers, and functions that build its output."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product
from typing import Any

import numpy as np
import sympy

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array, centres, tidy
from weakreset.data.methods import Method
from weakreset.data.notes import Note
from weakreset.data.plan import Plan, Point, Regime
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Series
from weakreset.dynamics.deterministic import Dynamics, coefficients
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.expressions import CORNERS, STEPS, TIME, Floor
from weakreset.model.process import PROCESSES, Process
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import changes_sign, switches_in
from weakreset.model.system import System, is_collective
from weakreset.theory.expansions.linear_noise import LinearNoise

READS_TIME = "it is not solved for an observable that depends on t"
FINE = 400  # the least number of points on a smooth curve
_FAR_COUNTS = 200  # how far a step is sought, in counts or in quarters of a typical distance
HEAVY_TAILED = (
    "a moment of a jump, wait or start is infinite, or too heavy-tailed or rough to average"
)


@dataclass
class Problem:
    """One model at one point of a parameter sweep, to be solved by one method."""

    system: System
    observables: dict[str, sympy.Expr]  # all that the study observes, by name
    plan: Plan
    point: Point
    method: Method
    recorded: dict[str, sympy.Expr] = field(default_factory=dict)  # wanted at a passage
    named: bool = True  # whether the study names the method, and so accepts a costly solve
    solves: int = 1  # at how many points the study solves it
    notes: list[Note] = field(default_factory=list)
    omitted: dict[str, str] = field(
        default_factory=dict
    )  # the note on a variable, if it gets no rows

    def note(self, *texts: str) -> None:
        self.notes += [Note(text, [self.method.name], [self.point.swept]) for text in texts]

    @property
    def process(self) -> Process:
        return PROCESSES[self.method.process](self.system)

    @property
    def is_noiseless(self) -> bool:
        """Whether every run is the same, as for `mean_drift` without a `diffusion`."""
        values = {p: self.point.values[p.name] for p in self.system.parameters}
        fixed = all(law == "choice" and len(options) == 1 for law, options in self.point.starts)
        noise = self.process.covariance.xreplace(values)
        return fixed and not self.process.events and not any(noise)

    def require_finite_averages(self) -> None:
        """Raise `Unavailable` if a jump's mean or variance at the start cannot be computed."""
        formulas, at_start = coefficients(self.process), (self.dynamics.start, self.point.values)
        if any(np.isnan(f(*at_start)).any() for f in (formulas.drift, formulas.variances)):
            raise Unavailable(HEAVY_TAILED)

    @cached_property
    def dynamics(self) -> Dynamics:
        own = None
        if self.method.process == "diffusion":
            with suppress(Unavailable):  # which its solve reports
                own = self.process
        return Dynamics(self.system, self.point.values, own, self.point.starts)

    @property
    def is_planned(self) -> bool:
        """False at a point that only serves to make the line along a sweep smooth."""
        return any(point.swept == self.point.swept for point in self.plan.points)

    @property
    def observes_time(self) -> bool:
        return sympy.Tuple(*self.observables.values(), *self.recorded.values()).has(TIME)

    @property
    def observed(self) -> dict[str, sympy.Expr]:
        """The observables of a single copy or site, leaving out reductions over all of them."""
        single = {name: e for name, e in self.observables.items() if not is_collective(e)}
        if not single:
            raise Unavailable("it describes one copy, and not a reduction over all of them")
        return single

    @property
    def functions_of_state(self) -> dict[str, sympy.Expr]:
        """Those of the `observed` that do not read the time."""
        return {name: e for name, e in self.observed.items() if not e.has(TIME)}

    @property
    def steady_observables(self) -> dict[str, sympy.Expr]:
        """The `functions_of_state`, for a stationary state. The others are noted as omitted."""
        steady = self.functions_of_state
        if not steady:
            raise Unavailable(READS_TIME)
        self.omitted |= {name: "it depends on t" for name in self.observed if name not in steady}
        return steady

    def function(self, name: str) -> Callable[[Array], Array]:
        """An observable, as a function of states that are given as (variable, ...)."""
        formula = _formula(self.system, self.observables[name])
        return partial(formula, values=self.point.values)

    @cached_property
    def linear_noise(self) -> LinearNoise:
        return LinearNoise(self.dynamics, self.process)

    @cached_property
    def typical_distance(self) -> Array:
        """How far each variable typically moves. Tolerances are relative to this distance."""
        time = self.point.burn_in + self.point.duration
        passage = self.plan.is_passage
        return self.dynamics.typical_distance(
            min(self.point.fastest if passage else time, self.dynamics.feedback_time)
        )

    @cached_property
    def steps_of_observables(self) -> Array:
        """The nearest counts along each axis at which an observable has a step or a kink.

        A domain that misses them would settle without ever seeing a rare indicator.
        """
        state, start = self.system.state, self.dynamics.start
        corners = sympy.Tuple(*self.functions_of_state.values()).atoms(*CORNERS)
        corners = sorted((part for part in corners if part.func is not Floor), key=str)
        switches, found = ArrayFunction(switches_in(corners, state), state), [start]
        if corners:
            for i, side in product(range(len(state)), (-1, 1)):
                way = np.tile(start[:, None], _FAR_COUNTS)
                way[i] += side * np.arange(_FAR_COUNTS) * max(1, self.typical_distance[i] / 4)
                flips = changes_sign(switches(way, self.point.values))
                found += list(way.T[flips.argmax(axis=1)[flips.any(axis=1)] + 1])
        return np.transpose(found)

    @property
    def linear_observables(self) -> dict[str, sympy.Expr]:
        """The observables of one copy that are linear in the state.

        The others are noted as omitted.
        """
        state = self.system.state
        for name, e in self.observed.items():
            if e.has(*STEPS) or any(derivative(e, x).has(*state) for x in state):
                self.omitted[name] = "it is not linear in the variables"
        if not (linear := {n: e for n, e in self.observed.items() if n not in self.omitted}):
            raise Unavailable("it is solved for the variables and their linear combinations only")
        return linear

    def times(self) -> Array:
        """A fine grid that contains the sample times."""
        return finer(self.point.sample_times())

    def grid(self, variable: str, *, integer: bool = False) -> Array:
        """A fine grid that contains the centres of the bins."""
        edges = self.point.edges(variable)
        if integer:
            return np.union1d(np.arange(math.ceil(edges[0]), edges[-1]), centres(edges))
        if len(edges) > FINE and self.plan.regime is Regime.TRANSIENT:  # there are many times
            return centres(edges)
        half = math.ceil(FINE / 2 / (len(edges) - 1))
        grid = finer(edges, 2 * half * (len(edges) - 1))
        grid[half :: 2 * half] = centres(edges)
        return grid


@cached_on_owner
def _formula(system: System, observable: sympy.Expr) -> ArrayFunction:
    return ArrayFunction(observable, system.state)


def finer(x: Array, count: int = FINE) -> Array:
    """The grid x, with each interval divided evenly to give at least `count` points in all."""
    if len(x) < 2 or len(x) >= count:
        return x
    parts = math.ceil(count / (len(x) - 1))
    grid = tidy(np.interp(np.arange((len(x) - 1) * parts + 1) / parts, np.arange(len(x)), x))
    grid[::parts] = x
    return grid


def prediction(
    quantity: str,
    variable: str,
    y: Any,
    x: Array | None = None,
    measured: tuple[Array, Array] | None = None,
    error: Any = 0.0,
    **columns: Any,
) -> Series:
    """A `Series` of predicted values y, over x if it is a curve, with the solver's relative error.

    `measured` holds the x and y that a simulation would report, if they differ from the exact
    curve, as averages over bins do. Its x must be among the points of the curve.
    """
    as_measured = y = np.atleast_1d(y)
    if x is not None and measured is not None:
        as_measured = np.full(len(x), np.nan)
        as_measured[np.searchsorted(x, measured[0])] = measured[1]
    return Series(
        quantity, variable, y, x, {AS_MEASURED: as_measured, SOLVER_ERROR: error, **columns}
    )


def binned(edges: Array, cumulative: Array) -> tuple[Array, Array]:
    """The centres of the bins and the mean density in each, from the CDF at their edges."""
    return centres(edges), np.maximum(np.diff(cumulative), 0) / np.diff(edges)


def shape_of(centre: float, raw: Array | list[float]) -> dict[str, float]:
    """Mean, variance, skewness and kurtosis, from up to four moments of x − centre."""
    m1, m2, m3, m4 = np.array([*raw, *[np.nan] * (4 - len(raw))])
    with np.errstate(all="ignore"):
        variance = m2 - m1**2 if not m2 - m1**2 < 1e-13 * m2 else np.float64(0)
        skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    if variance == 0:
        skewness = kurtosis = np.nan
    shape = {"mean": centre + m1, "variance": variance, "skewness": skewness, "kurtosis": kurtosis}
    return {
        name: math.inf if math.isinf(moment) else float(value)
        for (name, value), moment in zip(shape.items(), raw, strict=False)
    }
