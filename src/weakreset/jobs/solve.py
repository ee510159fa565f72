"""Solves every theory of a study."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from weakreset.data.notes import worded
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan
from weakreset.jobs import layout
from weakreset.jobs.aggregate import Aggregate
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import Plans, PlanStudy
from weakreset.jobs.tables import TableJob
from weakreset.measures import module_of

if TYPE_CHECKING:
    from weakreset.data.table import Table

_WORK = 3e7  # of one curve, as if it were a simulation


@dataclass(eq=False)
class Solve(TableJob):
    STAGE, OUTPUTS = "theory", (layout.THEORY,)
    study: Outline
    plans: PlanStudy

    @property
    def identity(self) -> Any:
        study, points = self.study, [curve.theory_points for curve in self.study.curves]
        return [
            self.plans.key,
            study.solved,
            study.optional,
            worded(study.notes),
            study.measured_optimum,
            points,
        ]

    @property
    def needs(self) -> list[Job[Any]]:
        return [self.plans, *self.plans.needs]

    @property
    def modules(self) -> list[str]:
        return [module_of(self.study.kind, "theory")]

    def work(self, runner: Runner) -> float:
        return _WORK * len(self.study.curves)

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        return self._solved(runner.result(self.plans), runner, _WORK)

    def _solved(self, plans: Plans, runner: Runner, work: float) -> Callable[[], "Table"]:
        from weakreset.data.table import Table
        from weakreset.study.maps import mapped
        from weakreset.study.prediction import checked, predict

        study = self.plans.outline(runner)
        notes = Table(notes=[*study.notes, *plans.notes()])
        if study.is_map:
            calls = [runner.submit(mapped, study, work=work * len(plans.curves))]
        else:
            curves = enumerate(plans.curves)
            calls = [runner.submit(predict, study, *curve, work=work) for curve in curves]
        return lambda: checked(study, Table.joined([notes, *(call.result() for call in calls)]))


@dataclass(eq=False)
class SolveAgain(Solve):
    """Theory is solved beside the runs. If settling then moves their bins or times, it follows."""

    first: Solve
    merged: Aggregate

    @property
    def identity(self) -> Any:
        return [self.first.key, self.merged.key]

    @property
    def needs(self) -> list[Job[Any]]:
        return [*super().needs, self.first, self.merged]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        plans = runner.result(self.plans)
        curves = [replace(plan, points=list(plan.points)) for plan in plans.curves]
        moved = [
            one
            for one in runner.result(self.merged).settled
            if one.method == self.study.simulated[0] and one.plan["chosen"].keys() - {"dt"}
        ]
        for one in moved:
            (curves[one.curve].points[one.point],) = Plan.from_json(one.plan).points
        if not moved:
            return lambda: runner.result(self.first)
        return self._solved(plans._replace(curves=curves), runner, 0.0)
