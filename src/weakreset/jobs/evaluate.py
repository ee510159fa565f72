"""Evaluates the formulas of a study. It comes last, so that changing one reruns nothing else."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from weakreset.data.outline import Outline
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.tables import TableJob
from weakreset.measures import module_of
from weakreset.scripts.script import Script

if TYPE_CHECKING:
    from weakreset.data.table import Table


@dataclass(eq=False)
class Evaluate(TableJob):
    STAGE, OUTPUTS = "formulas", (layout.FORMULAS,)
    study: Outline
    others: list[TableJob]  # whose grids it uses

    @property
    def identity(self) -> Any:
        # A script counts as a part of its code.
        formulas = [f._replace(script=None) for f in self.study.formulas]
        return [
            formulas,
            self.inputs,
            self.origin,
            [curve.theory_points for curve in self.study.curves],
        ]

    @property
    def needs(self) -> list[Job[Any]]:
        return list(self.others)

    @property
    def modules(self) -> list[str]:
        return [module_of(self.study.kind, "plot")]

    @property
    def scripts(self) -> list[Script]:
        return [formula.script for formula in self.study.formulas if formula.script]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.data.table import stacked
        from weakreset.results.formulas import evaluated
        from weakreset.study.estimates import at_estimates

        def finish() -> "Table":
            rows = stacked(runner.result(job).rows for job in self.others)
            return evaluated(at_estimates(self.study, rows), rows)

        return finish
