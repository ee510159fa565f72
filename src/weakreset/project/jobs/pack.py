"""Packs the deposit of a project."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from weakreset.data.provenance import GRAPHICAL, libraries, origin_of_study
from weakreset.errors import WeakresetError
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.project.deposit import TABLE, write_deposit
from weakreset.scripts.script import checksums


@dataclass(eq=False)
class Deposit(FromResults[dict[str, bytes]]):
    STAGE, OUTPUTS = "deposit", (layout.DEPOSIT,)
    LIBRARIES = GRAPHICAL  # which its manifest lists
    config: dict[str, Any]
    files: dict[str, Path]  # each script and data file, by its name in the project
    made: dict[str, str]  # likewise for what other jobs make: the checks and the numbers
    verified: list[str]  # the file that exists only if no check has failed

    @property
    def label(self) -> str:
        return "deposit"

    @property
    def identity(self) -> Any:
        return [self.inputs, self.config, self.checksums]

    @cached_property
    def checksums(self) -> dict[str, str]:
        return checksums(self.files)

    @property
    def inputs(self) -> list[str]:
        return [*super().inputs, *self.made.values(), *self.verified]

    def start(self, runner: Runner) -> Callable[[], dict[str, bytes]]:
        from weakreset.data.table import Table, write_table

        files = {name: Path(source).read_bytes() for name, source in self.made.items()}
        with TemporaryDirectory() as folder:
            for jobs in self.studies:
                table = Table.joined(map(runner.result, jobs.tables))
                write_table(file := Path(folder, "table"), table, origin_of_study(jobs.study))
                files[TABLE.format(study=jobs.study.name)] = file.read_bytes()
        return lambda: files

    def save(self, result: dict[str, bytes]) -> None:
        theirs = {name: source.read_bytes() for name, source in self.files.items()}
        if checksums(self.files) != self.checksums:
            raise WeakresetError("a file has changed since the run began. Start it again.")
        write_deposit(Path(self.outputs[0]), self.config, result, theirs, libraries())
