"""What a theory is asked at one point of a curve, and the grids on which it answers."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from weakreset.errors import Unavailable
from weakreset.model.dynamics import Dynamics
from weakreset.model.process import Process, process_of
from weakreset.model.system import System, is_collective
from weakreset.study.definition import Definition
from weakreset.study.plan import Array, Plan, Point, Series, centres, tidy
from weakreset.study.table import AS_MEASURED, SOLVER_ERROR

FINE = 400  # points on a smooth line


@dataclass
class Problem:
    study: Definition
    plan: Plan
    point: Point
    method: str
    notes: list[str] = field(default_factory=list)

    @property
    def system(self) -> System:
        return self.study.system

    @property
    def process(self) -> Process:
        return process_of(self.system, self.method)

    @cached_property
    def dynamics(self) -> Dynamics:
        return Dynamics(self.system, self.point.values)

    @property
    def observed(self) -> dict[str, sympy.Expr]:
        """The observables that belong to one copy or site."""
        single = {name: e for name, e in self.study.observed.items() if not is_collective(e)}
        if not single:
            raise Unavailable("it describes one copy, and not a reduction over all of them")
        return single

    def longest_stride(self, span: float) -> float:
        """For an ODE solver, which would otherwise pass over a pulse without seeing it."""
        forced, dt = self.system.forced, self.point.dt
        smooth = not forced and all(f.is_polynomial(*self.system.state) for f in self.process.drift)
        return math.inf if smooth else max(40 * dt, span / 50_000)

    def times(self) -> Array:
        """A fine grid that contains the sample times."""
        return finer(self.point.sample_times())

    def grid(self, variable: str, *, whole: bool = False) -> Array:
        """A fine grid that contains the centres of the bins."""
        edges = self.point.edges(variable)
        if whole:
            return np.union1d(np.arange(math.ceil(edges[0]), edges[-1]), centres(edges))
        half = math.ceil(FINE / 2 / (len(edges) - 1))
        grid = tidy(np.linspace(edges[0], edges[-1], 2 * half * (len(edges) - 1) + 1))
        grid[half :: 2 * half] = centres(edges)
        return grid


def finer(x: Array, count: int = FINE) -> Array:
    """x with points added evenly between its own."""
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
    error: float = 0.0,
    **columns: Any,
) -> Series:
    """A series. `measured` is the x and y that a simulation would report, where they differ."""
    seen = y = np.atleast_1d(y)
    if x is not None and measured is not None:
        seen = np.full(len(x), np.nan)
        seen[np.searchsorted(x, measured[0])] = measured[1]
    return Series(quantity, variable, y, x, {AS_MEASURED: seen, SOLVER_ERROR: error, **columns})


def binned(edges: Array, cumulative: Array) -> tuple[Array, Array]:
    """The centres of bins and the mean density in each, from a distribution at their edges."""
    return centres(edges), np.maximum(np.diff(cumulative), 0) / np.diff(edges)


def shape_of(raw: list[float]) -> dict[str, float]:
    """Mean, variance, skewness and kurtosis, from as many of ⟨x⟩ to ⟨x⁴⟩ as are given."""
    m1, m2, m3, m4 = np.array([*raw, *[np.nan] * (4 - len(raw))])
    with np.errstate(all="ignore"):
        variance = m2 - m1**2 if not m2 - m1**2 < 1e-13 * m2 else np.float64(0)
        skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    if variance == 0:
        skewness = kurtosis = np.nan
    shape = {"mean": m1, "variance": variance, "skewness": skewness, "kurtosis": kurtosis}
    return {
        name: math.inf if math.isinf(moment) else float(value)
        for (name, value), moment in zip(shape.items(), raw, strict=False)
    }
