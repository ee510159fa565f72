"""Solves every theory of a study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from weakreset.data.outline import Outline
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import PlanStudy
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
        return [self.plans.key, study.solved, study.optional, study.left_out, study.optimum, points]

    @property
    def needs(self) -> list[Job[Any]]:
        return [self.plans]

    @property
    def modules(self) -> list[str]:
        return [module_of(self.study.kind, "theory")]

    def work(self, runner: Runner) -> float:
        return _WORK * len(self.study.curves)

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.data.table import Table
        from weakreset.study.prediction import predict

        plans = runner.result(self.plans)
        notes = Table.noting(*self.study.left_out, *plans.warnings())
        calls = [
            runner.submit(predict, self.study, *curve, work=_WORK)
            for curve in enumerate(plans.curves)
        ]
        return lambda: Table.joined([notes, *(call.result() for call in calls)])
