"""Merges the shards of a study into its table, as a stream."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.data.outline import Outline
from weakreset.data.provenance import origin_of_study
from weakreset.data.storage import FailedRun, Records, libraries_of
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.simulate import Simulate
from weakreset.jobs.tables import TableJob

if TYPE_CHECKING:
    from weakreset.data.table import Table
    from weakreset.measures.runs import Runs


@dataclass(eq=False)
class Aggregate(TableJob):
    STAGE, OUTPUTS = "aggregate", (layout.TABLE,)
    study: Outline
    plans: PlanStudy
    ensembles: list[list[Simulate]]  # the shards of each curve and method

    @property
    def identity(self) -> Any:
        return [self.origin, self.study.optional, self.study.left_out, self.study.optimum]

    @property
    def origin(self) -> dict[str, Any]:
        own = {"methods": self.study.simulated, "code": self.ensembles[0][0].code}
        return origin_of_study(self.study) | own

    @property
    def needs(self) -> list[Job[Any]]:
        return [self.plans, *(shard for shards in self.ensembles for shard in shards)]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.data.table import Table

        def finish() -> Table:
            plans, study = runner.result(self.plans), self.study
            notes = Table.noting(
                *study.left_out, *plans.warnings(), *plans.costs(study.realisations)
            )
            return Table.joined(
                [notes, *(self._merged(shards, runner) for shards in self.ensembles)]
            )

        return finish

    def _merged(self, shards: list[Simulate], runner: Runner) -> "Table":
        from weakreset.data.table import Table
        from weakreset.study.optimum import with_optimum

        if note := shards[0].left_out(runner):
            return Table.noting(note)
        try:
            return with_optimum(runs_of(shards, runner).table(), self.study, shards[0].curve)
        except FailedRun:
            if (method := shards[0].method) not in self.study.optional:
                raise
        # The note names no run, since which one fails first depends on the shards.
        return Table.noting(
            f"no {method}: a run of it went wrong, as when an SDE strays past 0 and blows up. Add "
            f"'absorb' at such an edge, or name {method} in 'methods' to see where it happens."
        )

    def save(self, result: "Table") -> None:
        versions = {version for path in self.inputs[1:] for version in libraries_of(Path(path))}
        super().save(replace(result, libraries=list(versions)))


def runs_of(shards: list[Simulate], runner: Runner) -> "Runs":
    """All realisations of one curve and method."""
    from weakreset.measures.runs import Runs

    results = [runner.result(shard) for shard in shards]

    def read() -> Iterator[Records]:
        for result in results:
            yield from result

    return Runs(shards[0].plan(runner), shards[0].method, read)
