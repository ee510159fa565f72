"""Writes checks.csv. A failed check is a row there, and fails the run only in `Verify`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weakreset.errors import WeakresetError
from weakreset.files import read_json, write_bytes, write_json
from weakreset.jobs import layout
from weakreset.jobs.aggregate import runs_of
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.job import Job, Runner
from weakreset.results.verdicts import read_checks, summary


@dataclass(eq=False)
class Check(Job[Any]):
    STAGE, OUTPUTS = "check", (layout.CHECKS, layout.SKIPPED)
    studies: list[StudyJobs]
    kinds: tuple[str, ...] = ("code", "formula", "claim")

    @property
    def label(self) -> str:
        return "checks"

    @property
    def identity(self) -> Any:
        return [table.key for jobs in self.studies for table in jobs.tables]

    @property
    def needs(self) -> list[Job[Any]]:
        found = (job for jobs in self.studies for job in (jobs.plans, jobs.solved, *jobs.shards))
        return [job for job in found if job]

    def start(self, runner: Runner) -> Callable[[], Any]:
        from weakreset.data.table import select
        from weakreset.paper.checks import run_checks
        from weakreset.paper.checks.evidence import Evidence
        from weakreset.study.definition import Definition

        def evidence(jobs: StudyJobs, i: int) -> Evidence:
            curve = Definition.of(jobs.study).curves[i]
            runs = {s[0].method: runs_of(s, runner) for s in jobs.ensembles if s[0].curve == i}
            theory = select(runner.result(jobs.solved).rows, **curve.swept) if jobs.solved else None
            return Evidence(curve, runner.result(jobs.plans).curves[i], runs, theory)

        found = {
            jobs.study.name: [evidence(jobs, i) for i in range(len(jobs.study.curves))]
            for jobs in self.studies
        }
        return lambda: run_checks(found, self.kinds)

    def save(self, result: Any) -> None:
        from weakreset.data.table import write_csv

        (rows, reasons), (checks, skipped) = result, map(Path, self.outputs)
        write_json(skipped, reasons)
        write_csv(checks, rows)


@dataclass(eq=False)
class Verify(Job[None]):
    """Ends the run with a summary of the verdicts, and fails it if a check failed."""

    STAGE, OUTPUTS = "verify", (layout.VERIFIED,)
    checks: list[str]  # the outputs of `Check`
    published: list[str]  # the figures, which should be there to look at, and last checks.csv

    @property
    def label(self) -> str:
        return "checks"

    @property
    def identity(self) -> Any:
        return self.checks

    @property
    def inputs(self) -> list[str]:
        return [*self.published, *self.checks]

    def start(self, runner: Runner) -> Callable[[], None]:
        rows = read_checks(Path(self.checks[0]))
        print(summary(rows))
        for reason in read_json(Path(self.checks[1])):
            print(f"Skipped {reason}")
        print(f"All rows are in {self.published[-1]}.", flush=True)
        if failed := [
            f"{row['figure']}: {row['check']}" for row in rows if row["verdict"] == "fail"
        ]:
            raise WeakresetError("these checks failed:\n  " + "\n  ".join(failed))
        return lambda: None

    def save(self, result: None) -> None:
        write_bytes(Path(self.outputs[0]), b"")
