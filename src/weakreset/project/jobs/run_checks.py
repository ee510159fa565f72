"""Writes checks.csv. A failed check is a row there, and fails the run only in `Verify`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.errors import WeakresetError
from weakreset.files import read_json, write_bytes, write_json
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Job, Runner
from weakreset.results.checks.verdicts import read_checks, summary
from weakreset.scripts.script import Script

if TYPE_CHECKING:
    from weakreset.results.checks.checklist import Checklist


@dataclass(eq=False)
class RunChecks(FromResults["Checklist"]):
    STAGE, OUTPUTS = "check", (layout.CHECKS, layout.SKIPPED)
    listed: dict[str, list[str]]  # for each study that is checked, the figure of each of its curves
    given: dict[Script, list[str]]  # for each script, the studies that it may ask for

    @property
    def label(self) -> str:
        return "checks"

    @property
    def identity(self) -> Any:
        return [self.inputs, self.listed, list(self.given.values())]

    @property
    def needs(self) -> list[Job[Any]]:
        """The test of a whole curve reads the shards again."""
        shards = (shard for jobs in self.studies for shard in jobs.shards)
        plans = (jobs.plans for jobs in self.studies if jobs.shards)
        return [*super().needs, *plans, *shards]

    @property
    def scripts(self) -> list[Script]:
        return list(self.given)

    def start(self, runner: Runner) -> Callable[[], "Checklist"]:
        from weakreset.results.checks.checklist import Checklist

        def finish() -> Checklist:
            checklist, results = Checklist(), self.results(runner)
            for name, figures in self.listed.items():
                for figure, curve in zip(figures, results[name].curves, strict=True):
                    checklist.add_curve(figure, curve)
            for script, names in self.given.items():
                checklist.add_script(script, {name: results.get(name) for name in names})
            return checklist

        return finish

    def save(self, result: "Checklist") -> None:
        from weakreset.data.table import write_csv

        checks, skipped = map(Path, self.outputs)
        write_json(skipped, list(dict.fromkeys(result.skipped)))
        write_csv(checks, result.table())


@dataclass(eq=False)
class Verify(Job[None]):
    """Ends the run with a summary of the verdicts, and fails it if a check failed."""

    STAGE, OUTPUTS = "verify", (layout.VERIFIED,)
    checks: list[str]  # the outputs of `RunChecks`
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
