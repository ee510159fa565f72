"""The theory table of a curve: every method that is solved, at every point."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from weakreset.data.methods import METHODS
from weakreset.data.notes import absence
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan, Point
from weakreset.data.series import Series, doubted
from weakreset.data.table import Found, Table
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable
from weakreset.measures import module_of, solvers_of
from weakreset.model.system import Values, is_collective
from weakreset.study.cost import oversized
from weakreset.study.definition import Definition
from weakreset.study.methods import refusal
from weakreset.study.optimum import with_optimum
from weakreset.study.planner import with_approximations
from weakreset.theory.bins import bins_for
from weakreset.theory.moments.equations import NOT_CLOSED
from weakreset.theory.problem import Problem
from weakreset.theory.solver import Solver


def predict(outline: Outline, curve: int, plan: Plan) -> Table:
    """A method that fails is an error if the study names it, and otherwise gets a note."""
    study, tables = Definition.of(outline), []

    def problem(point: Point, method: str) -> Problem:
        effort = method not in outline.optional, sum(len(c.theory_points) for c in outline.curves)
        arguments = plan, point.seen_by(method), METHODS[method], study.recorded, *effort
        return Problem(study.system, study.observed, *arguments)

    def value_at(method: str, variable: str, along: float) -> float:
        """What the optimum minimises, at another value of the swept parameter."""
        assert outline.optimum and plan.along
        point = _point(study, plan, points[0].swept | {plan.along: along})
        (series,) = solvers_of(plan.kind)[method].solve([problem(point, method)])
        wanted = outline.optimum.quantity, variable
        found = (one.y[0] for one in series if (one.quantity, one.variable) == wanted)
        return outline.optimum.sign * next(found, np.nan)

    def with_bins(point: Point) -> Point:
        spreads = import_module(module_of(plan.kind, "theory")).spreads
        return replace(point, bins=bins_for([problem(point, m) for m in outline.solved], spreads))

    if plan.lacks_bins:
        plan = replace(plan, points=list(map(with_bins, plan.points)))
    points = [_point(study, plan, swept) for swept in outline.curves[curve].theory_points]
    for method in outline.solved:
        if method in outline.optional and (note := oversized(plan, method, 1)):
            tables.append(Table(notes=[note]))
            continue
        try:
            problems = [problem(point, method) for point in points]
            table = solved(solvers_of(plan.kind)[method], problems)
            if outline.measured_optimum:
                solve = partial(value_at, method) if study.curves[curve].is_continuous else None
                table = with_optimum(table, outline, curve, solve)
            tables.append(table)
        except Unavailable as error:
            if outline.along and len(outline.curves) > 1:  # the other curves may have an answer
                swept = [point.swept for point in points]
                tables.append(Table(notes=[absence(method, error.message, swept)]))
                continue
            if method not in outline.optional:
                with study.document.blame():
                    raise refusal(method, error) from None
            tables.append(Table(notes=[absence(method, error.message)]))
    return Table.joined(tables)


def checked(outline: Outline, table: Table) -> Table:
    """The theory of a whole study, unless a method that it names has failed at every point."""
    absent = {
        m: note for note in table.notes[::-1] if note.verdict == "absent" for m in note.methods
    }
    for method in outline.solved:
        if method in absent.keys() - outline.optional and not (table.rows.method == method).any():
            with Definition.of(outline).document.blame():
                raise refusal(method, Unavailable(absent[method].text))
    return table


def _point(study: Definition, plan: Plan, swept: Values) -> Point:
    """The planned point with these values, or one between the planned ones, which has no bins."""
    along = plan.along
    nearest = min(plan.points, key=lambda p: abs(p.swept[along] - swept[along]) if along else 0)
    if nearest.swept == swept:
        return nearest
    values = study.values(swept)
    dynamics = Dynamics(study.system, values)
    point = replace(nearest, swept=swept, values=values, starts=dynamics.starts, bins={})
    return with_approximations(point, dynamics, plan.regime)


def solved(solver: Solver, problems: list[Problem]) -> Table:
    plan, method = problems[0].plan, problems[0].method.name
    groups: dict[Hashable, list[Problem]] = {}
    for problem in problems:
        groups.setdefault(solver.shared_by(problem), []).append(problem)
    found: list[Found] = []
    notes, failures = [], []
    for group in groups.values():
        try:
            group[0].require_finite_averages()
            answers = solver.solve(group)
        except Unavailable as error:
            failures.append((group[0].point.swept, error))
            continue
        for problem, series in zip(group, answers, strict=True):
            found.append((problem.point.swept, doubted(series, problem.point.doubts)))
            if problem.is_planned:
                problem.note(*_omissions(problem, series))
                notes += problem.notes
    if not found:
        raise failures[0][1]
    table = Table.of(found, method, plan.along)
    if failures:
        notes.append(absence(method, failures[0][1].message, [swept for swept, _ in failures]))
    return table.changed(table.rows.dropna(subset=["y", "unsettled"], how="all"), notes)


def _omissions(problem: Problem, series: list[Series]) -> Iterator[str]:
    """A note on each variable that has no rows, and on each curve that has holes."""
    answered = {one.variable for one in series}
    for name, observable in problem.observables.items():
        if name in answered or (not answered and problem.notes):
            continue
        if is_collective(observable):
            yield f"{name} is left out, since it reduces over all copies"
        elif problem.method.linearised:
            yield f"{name} is left out, since it has no spread"
        else:
            yield f"{name} is left out, since {problem.omitted.get(name, NOT_CLOSED)}"
    for one in series:
        holes = np.isnan(one.y) if one.x is not None and problem.point.times else False
        if np.any(holes) and np.any(
            holes & np.isin(np.asarray(one.x), problem.point.sample_times())
        ):
            yield f"the {one.quantity} of {one.variable} is left out where it is not accurate"
