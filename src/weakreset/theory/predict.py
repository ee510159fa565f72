"""The theory table of a curve: every method that is solved, at every point."""

from collections.abc import Callable
from dataclasses import replace

from weakreset.errors import Unavailable
from weakreset.model.dynamics import Dynamics
from weakreset.model.system import THRESHOLDS
from weakreset.study.definition import Curve
from weakreset.study.methods import refusal
from weakreset.study.plan import SIMULATED, Plan, Point, Series, at_point
from weakreset.study.planner import thresholds
from weakreset.study.table import Table
from weakreset.theory import first_passage, in_time, pair_covariance, spectrum, stationary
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
    points = _points(curve, plan)
    for method in (method for method in study.methods if method not in SIMULATED):
        try:
            tables.append(_solve([Problem(study, plan, point, method) for point in points]))
        except Unavailable as error:
            if study.schema.methods:
                with study.document.blame():
                    raise refusal(study.system, study.kind, method, error.message) from None
            tables.append(Table.noting(f"no {method}: {error.message}"))
    return Table.joined(tables)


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


def _solve(problems: list[Problem]) -> Table:
    plan, method = problems[0].plan, problems[0].method
    tables, failures = [], []
    for group in _groups(problems):
        try:
            solver = _POINTWISE.get(plan.kind)
            found = [solver(group[0])] if solver else first_passage.predict(group)
        except Unavailable as error:
            failures.append((group[0].point.swept, error))
            continue
        for problem, series in zip(group, found, strict=True):
            swept = problem.point.swept
            table = Table.of(series, method, swept, plan.along)
            table.rows = table.rows.dropna(subset="y")
            if any(problem.point is point for point in plan.points):
                table.notes = [at_point(swept, f"{method}: {note}") for note in problem.notes]
            tables.append(table)
    if not tables:
        raise failures[0][1]
    table = Table.joined(tables)
    for swept, failure in failures[:1]:
        others = f" (and at {len(failures) - 1} more points)" if failures[1:] else ""
        table.notes.append(at_point(swept, f"no {method}: {failure.message}{others}"))
    return table
