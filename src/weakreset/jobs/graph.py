"""The jobs of a study, and which needs which."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from weakreset.data.grids import in_ranges
from weakreset.data.outline import Outline
from weakreset.jobs.aggregate import Aggregate
from weakreset.jobs.derive import Derive, result_of
from weakreset.jobs.evaluate import Evaluate
from weakreset.jobs.fit import Fit
from weakreset.jobs.job import Job, Runner, T
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.simulate import Simulate
from weakreset.jobs.solve import Solve, SolveAgain
from weakreset.jobs.tables import TableJob
from weakreset.measures import module_of

if TYPE_CHECKING:
    from weakreset.results.result import Result


class StudyJobs:
    def __init__(self, study: Outline) -> None:
        self.study, self.fit = study, Fit(study) if study.fit else None
        self.plans = plans = PlanStudy(study, self.fit)
        ranges = in_ranges(study.realisations, study.shard_size)
        self.ensembles = [
            [Simulate(study, plans, curve, method, indices) for indices in ranges]
            for curve in range(len(study.curves))
            for method in study.simulated
        ]
        self.merged = Aggregate(study, plans, self.ensembles) if study.simulated else None
        self.solved = Solve(study, plans) if study.solved else None
        theory = self.solved
        if self.solved and self.merged and set(study.open_keys) - {"dt"}:
            theory = SolveAgain(study, plans, self.solved, self.merged)
        self.tables: list[TableJob] = [job for job in (self.fit, self.merged, theory) if job]
        if study.derived:
            self.tables.append(Derive(study, list(self.tables), self.merged))
        if study.formulas:
            self.tables.append(Evaluate(study, list(self.tables)))

    @property
    def shards(self) -> list[Simulate]:
        return [shard for shards in self.ensembles for shard in shards]

    def result(self, runner: Runner) -> "Result":
        if self.solved:  # first, since its refusal should not have to wait for the simulations
            runner.result(self.solved)
        return result_of(self.study, self.tables, self.merged, runner)


@dataclass(eq=False)
class FromResults(Job[T]):
    """A job that works on the results of some studies."""

    studies: list[StudyJobs]

    @property
    def needs(self) -> list[Job[Any]]:
        return [table for jobs in self.studies for table in jobs.tables]

    @property
    def modules(self) -> list[str]:
        return [module_of(jobs.study.kind, "plot") for jobs in self.studies if jobs.study.kind]

    def results(self, runner: Runner) -> "dict[str, Result]":
        return {jobs.study.name: jobs.result(runner) for jobs in self.studies}


def with_needs(*jobs: Job[Any]) -> list[Job[Any]]:
    """These jobs, and all that they need, directly or not."""
    found: dict[Job[Any], None] = {}
    waiting = list(jobs)
    while waiting:
        if (job := waiting.pop()) not in found:
            found[job] = None
            waiting += job.needs
    return list(found)
