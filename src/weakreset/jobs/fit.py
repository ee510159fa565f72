"""Fits a study's model to its data. Any measure is then planned at the estimates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from weakreset.data.notes import worded
from weakreset.data.outline import Outline
from weakreset.jobs import layout
from weakreset.jobs.job import Runner
from weakreset.jobs.plan import modules_to_simulate
from weakreset.jobs.tables import TableJob

if TYPE_CHECKING:
    from weakreset.data.table import Table


@dataclass(eq=False)
class Fit(TableJob):
    STAGE, OUTPUTS = "fit", (layout.FIT,)
    study: Outline

    @property
    def identity(self) -> Any:
        assert self.study.fit
        return [self.origin, worded(self.study.fit.notes)]

    @property
    def origin(self) -> dict[str, Any]:
        assert self.study.fit
        return {"fit": self.study.fit.identity, "seed": self.study.seed, "code": self.code}

    @property
    def modules(self) -> list[str]:
        """The bias of an approximation is measured by simulation."""
        return [*modules_to_simulate("moments"), *modules_to_simulate("first_passage")]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.study.fitting import fit_table

        return lambda: fit_table(self.study, runner.report)
