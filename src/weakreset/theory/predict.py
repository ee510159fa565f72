"""The theory table of a curve: every method that is solved, at every point."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from weakreset.errors import Unavailable
from weakreset.model.dynamics import Dynamics
from weakreset.model.system import THRESHOLDS, is_collective
from weakreset.study.cost import oversized
from weakreset.study.definition import Curve
from weakreset.study.methods import refusal
from weakreset.study.plan import SIMULATED, Plan, Point, Series, at_point, doubted
from weakreset.study.planner import thresholds
from weakreset.study.table import Found, Table
from weakreset.theory import first_passage, in_time, pair_covariance, spectrum, stationary
from weakreset.theory.bins import bins_for
from weakreset.theory.closure import NOT_CLOSED
from weakreset.theory.problem import Problem

_POINTWISE: dict[str, Callable[[Problem], list[Series]]] = {
    "paths": in_time.paths,
    "moments": in_time.moments,
    "distribution": in_time.distribution,
    "stationary": stationary.predict,
    "spectrum": spectrum.predict,
    "pair_covariance": pair_covariance.predict,
}


def predict(curve: Curve, plan: Plan) -> Table:
    """A method that fails is an error if the study names it, and otherwise gets a note."""
    study, tables = curve.study, []
    methods = [method for method in study.methods if method not in SIMULATED]
    if methods and plan.lacks_bins:
        plan = replace(plan, points=[_with_bins(curve, plan, p, methods) for p in plan.points])
    points = _points(curve, plan)
    for method in methods:
        if study.is_optional(method) and (note := oversized(plan, method, 1)):
            tables.append(Table.noting(note))
            continue
        try:
            tables.append(_solve([Problem(study, plan, point, method) for point in points]))
        except Unavailable as error:
            if not study.is_optional(method):
                with study.document.blame():
                    raise refusal(method, error) from None
            tables.append(Table.noting(f"no {method}: {error.message}"))
    return Table.joined(tables)


def _with_bins(curve: Curve, plan: Plan, point: Point, methods: list[str]) -> Point:
    def moments(problem: Problem) -> list[Series]:
        return in_time.moments(problem) if plan.kind == "distribution" else _series([problem])[0]

    problems = [Problem(curve.study, plan, point, method) for method in methods]
    return replace(point, bins=bins_for(problems, moments))


def _points(curve: Curve, plan: Plan) -> list[Point]:
    """The planned points, and more between them if single numbers are drawn against `along`."""
    along, study = plan.along, curve.study
    if not along or not (plan.kind in ("stationary", "first_passage") or plan.over == "time"):
        return plan.points

    def point(swept: dict[str, float]) -> Point:
        nearest = min(plan.points, key=lambda p: abs(p.swept[along] - swept[along]))
        if nearest.swept == swept:
            return nearest
        values = study.system.values(swept)
        values |= thresholds(study, values)
        starts = Dynamics(study.system, values).starts
        return replace(nearest, swept=swept, values=values, starts=starts, bins={})

    return [point(swept) for swept in curve.theory_points()]


def _groups(problems: list[Problem]) -> list[list[Problem]]:
    """Passage problems that differ only in their starts share a solve."""
    if problems[0].plan.kind != "first_passage" or problems[0].method == "deterministic":
        return [[problem] for problem in problems]
    used = problems[0].system.dynamic_expressions.free_symbols | set(THRESHOLDS.values())
    names, groups = sorted(symbol.name for symbol in used), {}  # type: ignore[var-annotated]
    for problem in problems:
        centre = problem.dynamics.fixed_point if problem.method == "lna" else None
        key = repr([centre, *(problem.point.values.get(name) for name in names)])
        groups.setdefault(key, []).append(problem)
    return list(groups.values())


def _series(group: list[Problem]) -> list[list[Series]]:
    group[0].require_finite_averages()
    solver = _POINTWISE.get(group[0].plan.kind)
    return [solver(group[0])] if solver else first_passage.predict(group)


def _solve(problems: list[Problem]) -> Table:
    plan, method = problems[0].plan, problems[0].method
    found: list[Found] = []
    notes, failures = [], []
    for group in _groups(problems):
        try:
            solved = _series(group)
        except Unavailable as error:
            failures.append((group[0].point.swept, error))
            continue
        for problem, series in zip(group, solved, strict=True):
            found.append((swept := problem.point.swept, doubted(series, problem.point.doubts)))
            if any(problem.point is point for point in plan.points):
                own = [*problem.notes, *_omissions(problem, series)]
                notes += [at_point(swept, f"{method}: {note}") for note in own]
    if not found:
        raise failures[0][1]
    table = Table.of(found, method, plan.along)
    for swept, failure in failures[:1]:
        others = f" (and at {len(failures) - 1} more points)" if failures[1:] else ""
        notes.append(at_point(swept, f"no {method}: {failure.message}{others}"))
    return Table(table.rows.dropna(subset="y"), [*table.notes, *dict.fromkeys(notes)])


def _omissions(problem: Problem, series: list[Series]) -> Iterator[str]:
    """A note on each variable that has no rows, and on each curve that has holes."""
    answered = {one.variable for one in series}
    for name, observable in problem.study.observed.items():
        if name in answered or (not answered and problem.notes):
            continue
        if is_collective(observable):
            yield f"{name} is left out, since it reduces over all copies"
        elif problem.method == "lna":
            yield f"{name} is left out, since it has no spread"
        elif problem.plan.kind == "distribution":
            yield f"{name} is left out, since only the variable itself is solved for"
        else:
            yield f"{name} is left out, since {problem.omitted.get(name, NOT_CLOSED)}"
    for one in series:
        holes = np.isnan(one.y) if one.x is not None and problem.point.times else False
        if np.any(holes) and np.any(
            holes & np.isin(np.asarray(one.x), problem.point.sample_times())
        ):
            yield f"the {one.quantity} of {one.variable} is left out where it is not accurate"
