"""From a model of one variable to its `ScalarProcess`: its terms, ends, region and coordinate."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array, rounded_down
from weakreset.data.plan import Regime
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.distributions import quantile
from weakreset.model.expressions import CORNERS, evaluate
from weakreset.model.process import Process, hit_chance
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import switches_in
from weakreset.model.system import System, Values, Variable
from weakreset.theory.problem import READS_TIME, Problem
from weakreset.theory.scalar.process import End, Function, Jump, ScalarProcess
from weakreset.theory.scalar.spacing import grid_spacing
from weakreset.theory.scalar.thresholds import allowed_interval

_MAX_GRID = 20_000  # grid points in the region of interest; a finer grid is solved as a continuum


class _Event(NamedTuple):
    rate: ArrayFunction
    draws: list[tuple[str, ArrayFunction]]
    after: ArrayFunction
    switches: ArrayFunction


def scalar_process(problems: list[Problem]) -> ScalarProcess:
    """The `ScalarProcess` shared by problems that differ at most in their starts."""
    problem = problems[0]
    system, values = problem.system, problem.point.values
    if len(system.state) > 1 or system.dimensions:
        raise Unavailable("it is solved for models of one variable only")
    if system.forced:
        raise Unavailable("it is not solved for a model that depends on t")
    if system.has_copies and (system.absorbing or problem.plan.is_passage):
        raise Unavailable("it describes one copy, and a run ends with any of them")
    if not problem.functions_of_state:
        raise Unavailable(READS_TIME)

    thresholds = _thresholds(problems)
    ends = ends_of(system, values, thresholds)
    wells = _wells(problem)
    low, high = _region(problems, ends, wells)
    origin, unit, integer = _coordinates(problems, low, high)

    observed = tuple(f for f in problem.functions_of_state.values() if f not in system.state)
    scalar = replace(
        scalar_at(problem.process, values, ends, integer, origin, unit, observed),
        region=((low - origin) / unit, (high - origin) / unit),
        wells=[(x - origin) / unit for x in wells],
        time=problem.point.fastest / 40,
    )
    if problem.method.linearised:
        scalar = replace(scalar, coefficients=_per_unit(_linearised(problem, origin, unit), unit))
    if scalar.jumps:
        return scalar
    starts = scalar.coordinate(np.concatenate([_likely_starts(problem) for problem in problems]))
    lower, upper = _natural_end(scalar, 0, starts.min()), _natural_end(scalar, 1, starts.max())
    region = max(scalar.region[0], lower.position), min(scalar.region[1], upper.position)
    return replace(scalar, ends=(lower, upper), region=region)


def scalar_at(
    process: Process,
    values: Values,
    ends: tuple[End, End],
    integer: bool,
    origin: float = 0.0,
    unit: float = 1.0,
    observed: tuple[sympy.Expr, ...] = (),
) -> ScalarProcess:
    """Its terms at these parameter values, with `ends` in x. It has yet to get its region."""

    def in_u(formula: ArrayFunction) -> Function:
        def function(rows: Array) -> Array:
            x = origin + unit * rows[:1]
            if integer:  # a grid that holds 0 must do so exactly
                x = np.where(np.abs(x) < 1e-9 * unit, 0.0, x)
            return formula(np.concatenate([x, rows[1:]]), values)

        return function

    def jump(event: _Event) -> Jump:
        after = in_u(event.after)
        return Jump(
            in_u(event.rate),
            [(name, in_u(arguments)) for name, arguments in event.draws],
            lambda rows: (after(rows) - origin) / unit,
            in_u(event.switches) if event.switches.shape[0] else None,
        )

    coefficients, observables, switches, events = _formulas(process, observed)
    lower, upper = (replace(end, position=(end.position - origin) / unit) for end in ends)
    return ScalarProcess(
        _per_unit(in_u(coefficients), unit),
        list(map(jump, events)),
        in_u(observables),
        in_u(switches),
        (_between_integers(lower, -1), _between_integers(upper, 1)) if integer else (lower, upper),
        integer,
        origin,
        unit,
    )


def _per_unit(coefficients: Function, unit: float) -> Function:
    return lambda rows: (coefficients(rows).T / [unit, unit**2, unit]).T


def _natural_end(scalar: ScalarProcess, side: int, start: float) -> End:
    """The end on this side (0 or 1), with an open end replaced by a natural boundary if any.

    A noise like √x vanishes at a point. If the drift there points inwards, no run can pass that
    point, so it acts as a wall.
    """
    normal = 2 * side - 1
    points = scalar.singular_points if scalar.ends[side].kind == "open" else []
    for u in sorted((u for u in points if normal * (u - start) >= 0), key=lambda u: normal * u):
        a, kappa, slope = scalar.coefficients(np.array([u]))
        if normal * a < 0 and abs(kappa) < -1e-8 * normal * slope * np.ptp(scalar.region):
            return End(u, "wall")
    return scalar.ends[side]


def _likely_starts(problem: Problem) -> Array:
    return quantile(*problem.point.starts[0], np.array([0.001, 0.999]))


@cached_on_owner
def _formulas(
    process: Process, observed: tuple[sympy.Expr, ...]
) -> tuple[ArrayFunction, ArrayFunction, ArrayFunction, list[_Event]]:
    """The formulas for (a, κ, κ′), the observables, the switches and the events, all in x."""
    (x,) = process.system.state
    kappa, events = process.covariance[0] / 2, []
    terms = [process.drift[0], kappa]
    for event in process.events:
        known, draws = [x], []
        for draw in event.shared_draws + event.draws:
            draws.append((draw.name, ArrayFunction(list(draw.arguments), known)))
            known = [*known, draw.symbol]
        terms += [rate := event.clock.hazard * hit_chance(event, 1), event.after[0]]
        corners = event.after[0].atoms(*CORNERS)
        edges = switches_in(sorted(corners, key=str), known[-1:] if draws else [])
        events.append(
            _Event(
                ArrayFunction(rate, [x]),
                draws,
                *(ArrayFunction(e, known) for e in (event.after[0], edges)),
            )
        )
    own = {x, *process.system.parameters}
    switches = [part for part in switches_in([*terms, *observed], [x]) if part.free_symbols <= own]
    coefficients = [*terms[:2], derivative(kappa, x)]
    return (
        ArrayFunction(coefficients, [x]),
        ArrayFunction(observed, [x]),
        ArrayFunction(switches, [x]),
        events,
    )


def _linearised(problem: Problem, origin: float, unit: float) -> Function:
    """a, κ and κ′ of the Ornstein–Uhlenbeck process about the fixed point, in the units of x."""
    dynamics, centre = problem.dynamics, problem.linear_noise.centre
    slope, kappa = dynamics.jacobian(centre).item(), dynamics.covariance(centre).item() / 2
    return lambda u: np.array(
        [slope * (origin - centre[0] + unit * u[0]), kappa + 0 * u[0], 0 * u[0]]
    )


def _thresholds(problems: list[Problem]) -> dict[str, End]:
    """Where a passage ends on either side of the start, in x."""
    if not problems[0].plan.is_passage:
        return {}
    levels = allowed_interval(problems)
    return {side: End(x, "passed", way) for side, (x, way) in levels.items()}


def ends_of(system: System, values: Values, thresholds: dict[str, End]) -> tuple[End, End]:
    """The nearest boundary on either side, in x."""
    (variable,) = system.variables
    return _end(variable, values, "below", thresholds), _end(variable, values, "above", thresholds)


def _end(variable: Variable, values: Values, side: str, thresholds: dict[str, End]) -> End:
    normal = 1 if side == "above" else -1
    ends = [thresholds[side]] if side in thresholds else []
    if side in variable.absorb:
        ends.append(End(evaluate(variable.absorb[side], values), "absorbed"))
    if side in variable.reflect:
        ends.append(End(evaluate(variable.reflect[side], values), "wall"))
    return min(ends, key=lambda end: normal * end.position, default=End(normal * math.inf, "open"))


def _between_integers(end: End, normal: int) -> End:
    """The end, moved to the half-integer just beyond the last allowed state.

    A state within rounding error of an exit counts as having left.
    """
    if end.kind == "open":
        return end
    outward = normal * end.position
    last = math.ceil(outward - 1e-6) - 1 if end.exits else math.floor(outward + 1e-6)
    return replace(end, position=normal * (last + 0.5))


def _wells(problem: Problem) -> list[float]:
    dynamics, found = problem.dynamics, []
    if dynamics.fixed_point is None:
        return []
    others = [] if problem.method.linearised else dynamics.other_stable_states[:8]
    for x in (dynamics.fixed_point, *others):
        if dynamics.stable(x):
            sd = dynamics.amplitudes(x).item() / np.sqrt(-2 * dynamics.jacobian(x).item())
            # A drift that cancels leaves wells of rounding error, which are absurdly wide.
            if sd < 1e6 * problem.typical_distance.item():
                found += list(x + sd * np.array([-4, 0, 4] if others else [0]))
    return found


def _region(
    problems: list[Problem], ends: tuple[End, End], wells: list[float]
) -> tuple[float, float]:
    """The region of interest in x, which covers the finite ends, wells, likely starts and bins.

    If those lie close together, it is widened by the typical distance that the variable moves.
    """
    points = [end.position for end in ends if end.kind != "open"] + wells
    for problem in problems:
        points += list(_likely_starts(problem))
        if problem.method.is_real and problem.system.variables[0].integer:
            points += list(problem.steps_of_observables[0])
        for name, (first, last, _) in problem.point.bins.items():
            if not problem.plan.is_passage and problem.observables[name] in problem.system.state:
                points += [first, last]
    distance, dynamics = problems[0].typical_distance.item(), problems[0].dynamics
    noise, drift = dynamics.covariance(dynamics.start).item(), dynamics.drift(dynamics.start).item()
    if problems[0].plan.regime is Regime.STATIONARY and noise > 0 and drift:
        # In a stationary state something stops the drift, and the density then decays over a
        # length of about noise/|drift|.
        distance = min(distance, 10 * noise / abs(drift))
    if np.ptp(np.clip(points, ends[0].position, ends[1].position)) < distance / 4:
        points += [min(points) - distance, max(points) + distance]
    low, high = np.clip([min(points), max(points)], ends[0].position, ends[1].position)
    return (float(low), float(high)) if high > low else (low - distance, high + distance)


def _coordinates(problems: list[Problem], low: float, high: float) -> tuple[float, float, bool]:
    """The origin and the unit of u, and whether u is an integer."""
    first = problems[0]
    if first.method.is_real and first.system.variables[0].integer:
        return float(round(low)), 1.0, True
    if first.method.is_real and (spacing := grid_spacing(problems)) > (high - low) / _MAX_GRID:
        return first.point.starts[0][1][0], spacing, True
    return low if abs(low) > 100 * (high - low) else 0.0, rounded_down(high - low), False
