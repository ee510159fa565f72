"""The jobs of a study, and which needs which."""

from typing import TYPE_CHECKING, Any

from weakreset.data.grids import in_ranges
from weakreset.data.outline import Outline
from weakreset.jobs.aggregate import Aggregate
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.simulate import Simulate
from weakreset.jobs.solve import Solve

if TYPE_CHECKING:
    from weakreset.results.result import Result


class StudyJobs:
    def __init__(self, study: Outline) -> None:
        self.study, self.plans = study, (plans := PlanStudy(study))
        ranges = in_ranges(study.realisations, study.shard_size)
        self.ensembles = [
            [Simulate(study, plans, curve, method, indices) for indices in ranges]
            for curve in range(len(study.curves))
            for method in study.simulated
        ]
        self.merged = Aggregate(study, plans, self.ensembles) if study.simulated else None
        self.solved = Solve(study, plans) if study.solved else None

    @property
    def tables(self) -> list[Aggregate | Solve]:
        return [job for job in (self.merged, self.solved) if job]

    @property
    def shards(self) -> list[Simulate]:
        return [shard for shards in self.ensembles for shard in shards]

    def result(self, runner: Runner) -> "Result":
        from weakreset.results.result import Result

        # Theory goes first, since its refusal should not have to wait for the simulations.
        tables = [runner.result(job) for job in reversed(self.tables)]
        return Result(self.study, tables[::-1])


def with_needs(*jobs: Job[Any]) -> list[Job[Any]]:
    """These jobs, and all that they need, directly or not."""
    found: dict[Job[Any], None] = {}
    waiting = list(jobs)
    while waiting:
        if (job := waiting.pop()) not in found:
            found[job] = None
            waiting += job.needs
    return list(found)
