"""A process in one variable, as numbers: its coefficients, its jumps and its two ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
from scipy import optimize

from weakreset.errors import Unavailable
from weakreset.model.distributions import quantile
from weakreset.model.expressions import derivative, evaluate
from weakreset.model.process import Process, hit_chance
from weakreset.model.source import Formula
from weakreset.model.system import THRESHOLDS
from weakreset.study.plan import Array, Point
from weakreset.theory.linear_noise import LinearNoise
from weakreset.theory.problem import Problem

Function = Callable[[Array], Array]  # of rows: x, and then the draws made so far


@dataclass(frozen=True)
class End:
    position: float
    kind: Literal["passed", "absorbed", "wall", "open"]

    @property
    def exits(self) -> bool:
        return self.kind in ("passed", "absorbed")


@dataclass(frozen=True)
class Jump:
    rate: Function
    draws: list[tuple[str, Function]]  # each distribution's name and arguments
    after: Function


@dataclass(frozen=True)
class Line:
    """The backward operator a f′ + κ f″ + Σ rate (E f(after) − f)."""

    coefficients: Function  # a, κ and κ′
    jumps: list[Jump]
    ends: tuple[End, End]
    integer: bool
    core: tuple[float, float]  # the range of all that is known to matter
    time: float  # a short time in the process

    def singular_points(self) -> list[float]:
        """Where drift or noise vanishes. The solution may be rough there, or be cut in two."""
        low, high = self.core
        x = (low + high) / 2 + (high - low) * np.sinh(np.linspace(-5, 5, 2001))
        values, found = self.coefficients(x[None]), [0.0]
        for row in range(3):
            for i in np.flatnonzero(np.diff(values[row] > 0))[:8]:
                root = optimize.brentq(
                    lambda u, row=row: np.nan_to_num(self.coefficients(np.array([u]))[row]),
                    x[i],
                    x[i + 1],
                    xtol=1e-15 * (high - low),
                    disp=False,  # a multiple root is approached slowly, and near is enough
                )
                found.append(round(root, 12 - math.ceil(math.log10(high - low))))
        return found


def start_of(point: Point) -> Jump:
    """The starting law, as a jump from nowhere."""
    ((name, arguments),) = point.starts
    return Jump(
        np.ones_like,
        [(name, lambda rows: np.outer(arguments, np.ones(rows.shape[1])))],
        lambda rows: rows[1],
    )


def line_of(problems: list[Problem]) -> Line:
    """The line for problems that differ at most in their starts."""
    problem = problems[0]
    system, values = problem.system, problem.point.values
    if len(system.state) > 1 or system.dimensions:
        raise Unavailable("it is solved for models of one variable only")
    if system.forced:
        raise Unavailable("it is not solved for a model that depends on t")
    if system.has_copies and (system.absorbing or problem.plan.kind == "first_passage"):
        raise Unavailable("it describes one copy, and a run ends with any of them")
    if system.state[0] not in problem.study.observed.values():
        raise Unavailable("it is solved for the variable itself, and not for an observable")

    def bound(formula: Formula) -> Function:
        return lambda rows: formula(rows, values)

    coefficients, events = _formulas(problem.process)
    jumps = [
        Jump(bound(rate), [(name, bound(f)) for name, f in draws], bound(after))
        for rate, draws, after in events
    ]
    integer = system.variables[0].integer and problem.method == "exact"
    ends = _end(problem, "below", integer), _end(problem, "above", integer)
    motion = _linearised(problem) if problem.method == "lna" else bound(coefficients)
    line = Line(motion, jumps, ends, integer, _core(problems, ends), problem.point.dt)
    if jumps:
        return line
    starts = np.concatenate([_likely_starts(problem) for problem in problems])
    ends = _natural_end(line, 0, starts.min()), _natural_end(line, 1, starts.max())
    return replace(line, ends=ends, core=_core(problems, ends))


def _natural_end(line: Line, side: int, start: float) -> End:
    """An open end closes where a noise like √x gives out, if the drift points back from there."""
    out = 2 * side - 1
    points = line.singular_points() if line.ends[side].kind == "open" else []
    for x in sorted((x for x in points if out * (x - start) >= 0), key=lambda x: out * x):
        a, kappa, slope = line.coefficients(np.array([x]))
        if out * a < 0 and abs(kappa) < -1e-9 * out * slope * np.ptp(line.core):
            return End(x, "wall")
    return line.ends[side]


def _likely_starts(problem: Problem) -> Array:
    return quantile(*problem.point.starts[0], np.array([0.001, 0.999]))


@cache
def _formulas(
    process: Process,
) -> tuple[Formula, list[tuple[Formula, list[tuple[str, Formula]], Formula]]]:
    (x,) = process.system.state
    kappa, events = process.covariance[0] / 2, []
    for event in process.events:
        known, draws = [x], []
        for draw in event.shared_draws + event.draws:
            draws.append((draw.name, Formula(list(draw.arguments), known)))
            known = [*known, draw.symbol]
        rate = Formula(event.rate * hit_chance(event, 1), [x])
        events.append((rate, draws, Formula(event.after[0], known)))
    return Formula([process.drift[0], kappa, derivative(kappa, x)], [x]), events


def _linearised(problem: Problem) -> Function:
    noise = LinearNoise(problem.dynamics)
    slope, kappa = noise.jacobian.item(), noise.covariance.item() / 2
    return lambda x: np.array([slope * (x[0] - noise.centre[0]), kappa + 0 * x[0], 0 * x[0]])


def _end(problem: Problem, side: str, integer: bool) -> End:
    """The nearest boundary on one side. For integers, the edge beyond the last allowed value."""
    variable, values = problem.system.variables[0], problem.point.values
    out = 1 if side == "above" else -1
    ends = []
    if (threshold := values.get(THRESHOLDS[side].name)) is not None:
        ends.append(End(threshold, "passed"))
    if side in variable.absorb:
        ends.append(End(evaluate(variable.absorb[side], values), "absorbed"))
    if side in variable.reflect:
        ends.append(End(evaluate(variable.reflect[side], values), "wall"))
    end = min(ends, key=lambda end: out * end.position, default=End(out * math.inf, "open"))
    if not integer or not ends:
        return end
    last = math.ceil(out * end.position) - 1 if end.exits else math.floor(out * end.position)
    return End(out * (last + 0.5), end.kind)


def _core(problems: list[Problem], ends: tuple[End, End]) -> tuple[float, float]:
    marks = [end.position for end in ends if end.kind != "open"]
    for problem in problems:
        marks += list(_likely_starts(problem))
        if problem.plan.kind != "first_passage":
            marks += [edge for bins in problem.point.bins.values() for edge in bins[:2]]
    if len(ends) > sum(end.kind != "open" for end in ends):
        dynamics = problems[0].dynamics
        if dynamics.fixed_point is not None and dynamics.relaxation_time is not None:
            marks += list(dynamics.fixed_point)
    marks = list(np.clip(marks, ends[0].position, ends[1].position))
    low, high = float(min(marks)), float(max(marks))
    return (low, high) if high > low else (low - 0.5, high + 0.5)
