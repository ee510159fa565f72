"""The deterministic path, and the covariance of the linear noise around it.

    dx/dt = a(x, t),    dΣ/dt = J Σ + Σ Jᵀ + B

Here a is the drift with each event replaced by its mean effect, J is its Jacobian, and B is the
noise covariance per unit time, all evaluated on the path. The equations are integrated by LSODA
(see dynamics/ode.py). See van Kampen, Stochastic Processes in Physics and Chemistry, on the
system-size expansion.
"""

from dataclasses import replace

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.dynamics.deterministic import coefficients
from weakreset.dynamics.ode import Equation, Field
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.distributions import central_moments, first_missing_moment
from weakreset.model.draws import Average
from weakreset.model.expressions import TIME
from weakreset.model.process import Matrix
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import switches_in
from weakreset.model.system import THRESHOLDS, distance_to
from weakreset.theory.problem import HEAVY_TAILED, Problem

_RAMP = 1e-8  # its width, in typical distances
_ROUNDED = 1e-10  # of a wall's position. The solver could not resolve a narrower ramp there


def path(problem: Problem, times: Array) -> Array:
    """The state at times after the burn-in, as (variable, time). It ends early if absorbed."""
    arguments = problem.dynamics.start, problem.point.burn_in + times, problem.typical_distance
    equation = _equation(problem, [])
    try:
        solved = equation.solve(*arguments)
    except Unavailable:
        if (drift := _sliding_drift(problem)) == problem.process.drift:
            raise
        slope = _slope(problem, ArrayFunction(list(drift), problem.system.state))
        solved = replace(equation, slope=slope, switches=None).solve(*arguments, rough=True)
    return np.clip(solved.y.T, *problem.dynamics.bounds.T).T


def _sliding_drift(problem: Problem) -> Matrix:
    """The drift with each step in the state, and the halt at each wall, made a very steep ramp.

    A path that both sides push towards a step, as dry friction does, then slides along it. See
    Filippov, Differential Equations with Discontinuous Righthand Sides (1988).
    """
    state, drift, ramps = problem.system.state, problem.process.drift, {}
    if not drift.has(Average):
        for step in drift.atoms(sympy.Heaviside, sympy.sign):
            slopes = (sympy.Abs(derivative(step.args[0], x)) for x in state)
            width = _RAMP * sum(
                a * b for a, b in zip(slopes, problem.typical_distance, strict=True)
            )
            if width != 0:
                sign = sympy.tanh(step.args[0] / width, evaluate=False)
                ramps[step] = sign if isinstance(step, sympy.sign) else (1 + sign) / 2
    speeds = list(drift.xreplace(ramps))
    for i, variable in enumerate(problem.system.variables):
        for side, level in variable.reflect.items():
            width = _RAMP * problem.typical_distance[i] + _ROUNDED * sympy.Abs(level)
            gap = distance_to(variable.symbol, side, level) / width
            inwards = 1 if side == "below" else -1
            push = sympy.Min(inwards * speeds[i], 0, evaluate=False)
            speeds[i] -= inwards * push * (1 - sympy.tanh(gap, evaluate=False))
    return Matrix(speeds)


def passage(problem: Problem) -> tuple[float, bool]:
    """The time at which the path first reaches a threshold, and whether that is the upper one."""
    if problem.system.has_copies:
        raise Unavailable("it describes one copy, and a run ends with any of them")
    (watched,), start = problem.observed.values(), problem.dynamics.start
    sides = [side for side, name in THRESHOLDS.items() if name.name in problem.point.values]
    equation = _equation(problem, [distance_to(watched, side, THRESHOLDS[side]) for side in sides])
    assert equation.gaps
    at_start = equation.gaps(0.0, start)
    for side in (side for side, distance in zip(sides, at_start, strict=False) if distance <= 0):
        return 0.0, side == "above"
    solved = equation.solve(start, np.array([problem.point.duration]), problem.typical_distance)
    t, x, boundary = solved.end, solved.last, solved.boundary
    if boundary is not None and boundary < len(sides):
        # A path that approaches the threshold asymptotically can cross it by rounding alone, so
        # require it to be clearly beyond a little later.
        x = np.clip(x, *problem.dynamics.bounds.T)
        slope = coefficients(problem.process).drift(x, problem.point.values, t)  # as if no wall
        beyond = equation.gaps(1.001 * t, x + 0.001 * t * slope)[boundary]
        if not beyond > -1e-9 * at_start[boundary]:
            return t, sides[boundary] == "above"
    raise Unavailable("the mean path meets no threshold before max_time")


def with_noise(problem: Problem, times: Array) -> tuple[Array, Array, Array]:
    """Times, the state as (variable, time), and the covariance as (time, variable, variable).

    The solver's own times are among those returned, so that no brief episode is missed.
    """
    if problem.system.dimensions:
        raise Unavailable("it is not followed in time on a lattice")
    dynamics, count = problem.dynamics, len(problem.system.state)
    linear, values = coefficients(problem.process), problem.point.values
    drift = _slope(problem, linear.drift)
    _require_moment(problem, 2)
    variances = [central_moments(*law, 2)[2] for law in problem.point.starts]

    def slope(t: float, y: Array) -> Array:
        x = np.clip(y[:count], *dynamics.bounds.T)
        product = linear.jacobian(x, values, t) @ y[count:].reshape(count, -1)
        return np.append(drift(t, y[:count]), product + product.T + linear.covariance(x, values, t))

    start = np.append(dynamics.start, np.diag(variances))
    sizes = np.append(
        problem.typical_distance, np.outer(problem.typical_distance, problem.typical_distance)
    )
    solved = Equation(slope, _switches(problem, [])).solve(start, times, sizes)
    grid, order = np.unique(np.append(times, solved.knots[0]), return_index=True)
    y = np.hstack([solved.y, solved.knots[1:]])[:, order]
    return grid, np.clip(y[:count].T, *dynamics.bounds.T).T, y[count:].T.reshape(-1, count, count)


def _require_moment(problem: Problem, order: int) -> None:
    if min(first_missing_moment(*law) for law in problem.point.starts) <= order:
        raise Unavailable(HEAVY_TAILED)


def _equation(problem: Problem, thresholds: list[sympy.Expr]) -> Equation:
    """The ODE of the path, which stops at a threshold or an absorbing level."""
    _require_moment(problem, 1)
    system = problem.system
    levels = [
        distance_to(v.symbol, side, level)
        for v in system.variables
        for side, level in v.absorb.items()
    ]
    distances = _field(problem, [*thresholds, *levels])
    slope = _slope(problem, coefficients(problem.process).drift)
    return Equation(slope, _switches(problem, thresholds), distances)


def _slope(problem: Problem, drift: ArrayFunction) -> Field:
    """The drift, with any component that pushes into a wall set to zero."""
    low, high = problem.dynamics.bounds.T
    walls = np.array([[side in v.reflect for v in problem.system.variables] for side in THRESHOLDS])
    if not problem.system.bounded:
        return lambda t, x: drift(x, problem.point.values, t)

    def slope(t: float, x: Array) -> Array:
        a = drift(np.clip(x, low, high), problem.point.values, t)
        blocked = (walls[0] & (x <= low) & (a < 0)) | (walls[1] & (x >= high) & (a > 0))
        return np.where(blocked, 0.0, a)

    return slope


def _switches(problem: Problem, distances: list[sympy.Expr]) -> Field | None:
    """Functions whose zeros mark where a term may change abruptly: see model/switches.py."""
    terms = [*problem.process.drift, *problem.process.covariance.diagonal(), *distances]
    switches = switches_in(terms, [*problem.system.state, TIME])
    # A path on a wall hides its drift from the solver. If it is let go, the drift has a peak.
    motion = {**dict(zip(problem.system.state, problem.process.drift, strict=True)), TIME: 1}
    for wall in (v.symbol for v in problem.system.variables if v.reflect):
        change = sympy.Add(
            *(derivative(motion[wall], x) * a for x, a in motion.items() if x != wall)
        )
        switches += [change] if change.has(*motion) else []
    return _field(problem, switches)


def _field(problem: Problem, expressions: list[sympy.Expr]) -> Field | None:
    """The expressions as one numerical function of (t, x), or None if there are none."""
    formula = ArrayFunction(expressions, problem.system.state)
    return (lambda t, y: formula(y, problem.point.values, t)) if expressions else None
