"""The deterministic path, and the linear noise that travels with it (van Kampen)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate

from weakreset.errors import Unavailable
from weakreset.model.distributions import nodes
from weakreset.model.dynamics import coefficients
from weakreset.model.expressions import evaluate
from weakreset.model.source import Formula
from weakreset.model.system import THRESHOLDS
from weakreset.study.plan import Array
from weakreset.theory.problem import Problem

_MAX_EVALUATIONS = 200_000


def path(problem: Problem, times: Array) -> Array:
    """The state as (variable, time). It ends early if it is absorbed."""
    times = problem.point.burn_in + times
    return _solve(problem, _slope(problem), problem.dynamics.start, times, _exits(problem)).y


def passage(problem: Problem) -> tuple[float, bool]:
    """When the path meets a threshold, and whether that is the upper one."""
    if problem.system.has_copies:
        raise Unavailable("it describes one copy, and a run ends with any of them")
    values, start = problem.point.values, problem.dynamics.start
    watched = Formula(next(iter(problem.observed.values())), problem.system.state)
    sides = [side for side, name in THRESHOLDS.items() if name.name in values]
    gaps = [_gap(lambda t, x: watched(x, values, t), s, values[THRESHOLDS[s].name]) for s in sides]
    for side, gap in zip(sides, gaps, strict=True):
        if gap(0.0, start) <= 0:
            return 0.0, side == "above"
    times = np.array([problem.point.duration])
    solution = _solve(problem, slope := _slope(problem), start, times, gaps + _exits(problem))
    for side, gap, found, states in zip(
        sides, gaps, solution.t_events, solution.y_events, strict=False
    ):
        for t, x in zip(found, states, strict=True):
            # A path that only creeps up to the threshold would cross it by rounding.
            if gap(1.001 * t, x + 0.001 * t * slope(t, x)) < -1e-9 * gap(0.0, start):
                return t, side == "above"
    raise Unavailable("the mean path meets no threshold")


def with_noise(problem: Problem, times: Array) -> tuple[Array, Array]:
    """The state as (variable, time), and the covariance as (time, variable, variable)."""
    if problem.system.dimensions:
        raise Unavailable("it is not followed in time on a lattice")
    dynamics, count = problem.dynamics, len(problem.system.state)
    linear, values = coefficients(problem.process), problem.point.values
    laws = [nodes(name, arguments, 200) for name, arguments in problem.point.starts]
    spread = [(w * (x - m) ** 2).sum() for (x, w), m in zip(laws, dynamics.start, strict=True)]

    def slope(t: float, y: Array) -> Array:
        x, product = y[:count], linear.jacobian(y[:count], values, t) @ y[count:].reshape(count, -1)
        growth = product + product.T + linear.covariance(x, values, t)
        return np.append(linear.drift(x, values, t), growth)

    start = np.append(dynamics.start, np.diag(spread))
    y = _solve(problem, slope, start, problem.point.burn_in + times, []).y
    return y[:count], y[count:].T.reshape(-1, count, count)


def _slope(problem: Problem) -> Callable[[float, Array], Array]:
    drift, (low, high) = coefficients(problem.process).drift, problem.dynamics.bounds.T
    walls = np.array([[side in v.reflect for v in problem.system.variables] for side in THRESHOLDS])

    def slope(t: float, x: Array) -> Array:
        a = drift(np.clip(x, low, high), problem.point.values, t)
        blocked = (walls[0] & (x <= low) & (a < 0)) | (walls[1] & (x >= high) & (a > 0))
        return np.where(blocked, 0.0, a)

    return slope


def _gap(value: Callable[[float, Array], Any], side: str, level: float) -> Any:
    def gap(t: float, x: Array) -> float:
        return float(value(t, x) - level) * (1 if side == "below" else -1)

    gap.terminal = True  # type: ignore[attr-defined]
    return gap


def _exits(problem: Problem) -> list[Any]:
    return [
        _gap(lambda t, x, i=i: x[i], side, evaluate(level, problem.point.values))  # type: ignore[misc]
        for i, variable in enumerate(problem.system.variables)
        for side, level in variable.absorb.items()
    ]


def _solve(
    problem: Problem,
    slope: Callable[[float, Array], Array],
    start: Array,
    times: Array,
    events: Any,
) -> Any:
    budget = iter(range(_MAX_EVALUATIONS))

    def guarded(t: float, x: Array) -> Array:
        if next(budget, None) is None or not np.all(np.abs(rate := slope(t, x)) < 1e100):
            raise Unavailable(f"the mean path cannot be followed beyond t = {t:.4g}")
        return rate

    span = (0.0, max(times[-1], 1e-300))
    solution = integrate.solve_ivp(
        guarded,
        span,
        start,
        "LSODA",
        times,
        events=events,
        rtol=1e-10,
        atol=1e-13,
        max_step=problem.longest_stride(span[1]),
    )
    if not solution.success:
        raise Unavailable("the mean path cannot be followed")
    solution.y = np.reshape(solution.y, (len(start), -1))
    return solution
