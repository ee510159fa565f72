"""Runs the jobs of one study in memory. It gives the numbers that the workflow gives."""

from collections.abc import Callable
from dataclasses import replace

from weakreset.data.plan import Plan
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.runners import InMemory
from weakreset.jobs.workers import workers
from weakreset.measures.sizes import check_memory
from weakreset.results.result import Result
from weakreset.study.definition import Definition
from weakreset.study.planner import plan_curve
from weakreset.study.programs import program_for


def planned(study: Definition) -> list[Plan]:
    """The plans without their pilot runs. Whatever can be refused quickly is refused here."""
    if study.fit:  # its values are not yet known
        return []
    plans = [plan_curve(curve) for curve in study.curves]
    with study.document.blame():
        if study.outline.simulated:
            for plan in plans:
                check_memory(plan, study.realisations, "realisations")
    return plans


def execute(
    study: Definition,
    cores: int | None,
    progress: Callable[[float], None],
    report: Callable[[str], None],
    warn: Callable[[str], None],
) -> Result:
    """`progress` is told of each further share of the work, and `report` of any settling after it.

    `warn` is told early of a long run, and of a precision that is out of reach.
    """
    planned(study)
    outline = replace(study.outline, shard_size=study.realisations, memory=[study])
    jobs = StudyJobs(outline)
    for method in study.outline.simulated:  # before the workers are forked, so that they inherit it
        program_for(study, method)
    with workers(cores, outline) as pool, study.document.blame():
        runner = InMemory(pool, cores, report, warn)
        for note in runner.result(jobs.plans).costs(study.realisations) if study.kind else ():
            runner.warn(note)
        runner.expect(filter(None, [jobs.solved, *jobs.shards]), progress)
        result = jobs.result(runner)
    runner.pool = runner.cores = None  # a check of this result simulates its runs once more, here
    outline.memory.clear()  # so that a result keeps no algebra alive
    return result
