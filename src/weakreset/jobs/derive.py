"""Works out the derived quantities of a study. Changing one reruns no shard and no theory."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from weakreset.data.outline import Outline
from weakreset.jobs import layout
from weakreset.jobs.aggregate import Aggregate
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.tables import TableJob
from weakreset.measures import module_of

if TYPE_CHECKING:
    from weakreset.data.table import Table
    from weakreset.results.result import Result


def result_of(
    study: Outline, tables: list[TableJob], merged: Aggregate | None, runner: Runner
) -> "Result":
    from weakreset.data.table import Table
    from weakreset.results.result import Result

    runs = partial(merged.samples, runner=runner) if merged else None
    return Result._of(study, Table.joined(map(runner.result, tables)), runs)


@dataclass(eq=False)
class Derive(TableJob):
    STAGE, OUTPUTS = "derive", (layout.DERIVED,)
    study: Outline
    others: list[TableJob]
    merged: Aggregate | None  # whose runs give the errors

    @property
    def identity(self) -> Any:
        study, derived = self.study, [(q.name, text) for text, q in self.study.derived]
        return [derived, study.optimum, self.origin, [job.key for job in self.others]]

    @property
    def needs(self) -> list[Job[Any]]:
        return [*self.others, *(self.merged.needs if self.merged else ())]

    @property
    def modules(self) -> list[str]:
        return [module_of(self.study.kind, "plot")]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.results.derived import derived_rows

        return lambda: derived_rows(result_of(self.study, self.others, self.merged, runner))
