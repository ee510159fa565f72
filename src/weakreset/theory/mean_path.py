"""The deterministic path, and the linear noise that travels with it (van Kampen)."""

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.model.distributions import nodes
from weakreset.model.dynamics import coefficients
from weakreset.model.expressions import TIME
from weakreset.model.ode import Equation, Field
from weakreset.model.source import Formula
from weakreset.model.switches import switches_in
from weakreset.model.system import THRESHOLDS, distance_to
from weakreset.theory.problem import Problem


def path(problem: Problem, times: Array) -> Array:
    """The state as (variable, time). It ends early if it is absorbed."""
    equation = _equation(problem, [])
    solved = equation.solve(
        problem.dynamics.start, problem.point.burn_in + times, problem.typical_distance
    )
    return np.clip(solved.y.T, *problem.dynamics.bounds.T).T


def passage(problem: Problem) -> tuple[float, bool]:
    """When the path meets a threshold, and whether that is the upper one."""
    if problem.system.has_copies:
        raise Unavailable("it describes one copy, and a run ends with any of them")
    (watched,), start = problem.observed.values(), problem.dynamics.start
    sides = [side for side, name in THRESHOLDS.items() if name.name in problem.point.values]
    equation = _equation(problem, [distance_to(watched, side, THRESHOLDS[side]) for side in sides])
    assert equation.gaps
    at_start = equation.gaps(0.0, start)
    for side in (side for side, gap in zip(sides, at_start, strict=False) if gap <= 0):
        return 0.0, side == "above"
    solved = equation.solve(
        start, np.array([problem.point.duration]), problem.typical_distance, rough=True
    )
    t, x, gap = solved.end, solved.last, solved.boundary
    if gap is not None and gap < len(sides):
        # A path that only creeps up to the threshold would cross it by rounding.
        beyond = equation.gaps(1.001 * t, x + 0.001 * t * equation.slope(t, x))[gap]
        if not beyond > -1e-9 * at_start[gap]:
            return t, sides[gap] == "above"
    raise Unavailable("the mean path meets no threshold before max_time")


def with_noise(problem: Problem, times: Array) -> tuple[Array, Array]:
    """The state as (variable, time), and the covariance as (time, variable, variable)."""
    if problem.system.dimensions:
        raise Unavailable("it is not followed in time on a lattice")
    dynamics, count = problem.dynamics, len(problem.system.state)
    linear, values, drift = coefficients(problem.process), problem.point.values, _slope(problem)
    laws = [nodes(name, arguments, 200) for name, arguments in problem.point.starts]
    spread = [(w * (x - m) ** 2).sum() for (x, w), m in zip(laws, dynamics.start, strict=True)]

    def slope(t: float, y: Array) -> Array:
        x = np.clip(y[:count], *dynamics.bounds.T)
        product = linear.jacobian(x, values, t) @ y[count:].reshape(count, -1)
        return np.append(drift(t, y[:count]), product + product.T + linear.covariance(x, values, t))

    start = np.append(dynamics.start, np.diag(spread))
    sizes = np.append(
        problem.typical_distance, np.outer(problem.typical_distance, problem.typical_distance)
    )
    y = Equation(slope, _switches(problem, [])).solve(start, times, sizes).y
    return np.clip(y[:count].T, *dynamics.bounds.T).T, y[count:].T.reshape(-1, count, count)


def _equation(problem: Problem, thresholds: list[sympy.Expr]) -> Equation:
    system = problem.system
    levels = [
        distance_to(v.symbol, side, level)
        for v in system.variables
        for side, level in v.absorb.items()
    ]
    gaps = _field(problem, [*thresholds, *levels])
    return Equation(_slope(problem), _switches(problem, thresholds), gaps)


def _slope(problem: Problem) -> Field:
    """The mean drift, which stops at a wall."""
    drift, (low, high) = coefficients(problem.process).drift, problem.dynamics.bounds.T
    walls = np.array([[side in v.reflect for v in problem.system.variables] for side in THRESHOLDS])
    if not problem.system.bounded:
        return lambda t, x: drift(x, problem.point.values, t)

    def slope(t: float, x: Array) -> Array:
        a = drift(np.clip(x, low, high), problem.point.values, t)
        blocked = (walls[0] & (x <= low) & (a < 0)) | (walls[1] & (x >= high) & (a > 0))
        return np.where(blocked, 0.0, a)

    return slope


def _switches(problem: Problem, gaps: list[sympy.Expr]) -> Field | None:
    terms = [*problem.process.drift, *problem.process.covariance.diagonal(), *gaps]
    return _field(problem, switches_in(terms, [*problem.system.state, TIME]))


def _field(problem: Problem, expressions: list[sympy.Expr]) -> Field | None:
    formula = Formula(expressions, problem.system.state)
    return (lambda t, y: formula(y, problem.point.values, t)) if expressions else None
