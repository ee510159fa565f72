"""Packs the deposit of a project."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from weakreset.data.provenance import libraries, origin_of_study
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.results.deposit import TABLE, write_deposit


@dataclass(eq=False)
class Deposit(FromResults[dict[str, bytes]]):
    STAGE, OUTPUTS = "deposit", (layout.DEPOSIT,)
    config: dict[str, Any]
    files: dict[str, str]  # the source of each script and data file, by its name in the deposit
    made: dict[str, str]  # likewise for what other jobs make: the checks and the numbers

    @property
    def label(self) -> str:
        return "deposit"

    @property
    def identity(self) -> Any:
        files = {
            name: hashlib.sha256(Path(source).read_bytes()).hexdigest()
            for name, source in self.files.items()
        }
        return [self.inputs, self.config, files]

    @property
    def inputs(self) -> list[str]:
        return [*super().inputs, *self.made.values()]

    def start(self, runner: Runner) -> Callable[[], dict[str, bytes]]:
        from weakreset.data.table import Table, write_table

        files = {
            name: Path(source).read_bytes() for name, source in (self.files | self.made).items()
        }
        with TemporaryDirectory() as folder:
            for jobs in self.studies:
                table = Table.joined(map(runner.result, jobs.tables))
                write_table(file := Path(folder, "table"), table, origin_of_study(jobs.study))
                files[TABLE.format(study=jobs.study.name)] = file.read_bytes()
        return lambda: files

    def save(self, result: dict[str, bytes]) -> None:
        versions = {version for job in self.needs for version in job.stored.libraries}
        write_deposit(Path(self.outputs[0]), self.config, result, sorted({*versions, *libraries()}))
