"""Copies finished files from the store to where people look for them, if they differ."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weakreset.files import damaged, same_bytes, write_bytes
from weakreset.jobs.job import Job, Runner

_ENDINGS = {".pdf": b"%%EOF\n", ".png": b"IEND\xaeB`\x82", ".csv": b"\n", ".parquet": b"PAR1"}


@dataclass(eq=False)
class Publish(Job[None]):
    STAGE, OUTPUTS = "publish", ()
    name: str
    sources: dict[str, str]  # by the public path

    @property
    def label(self) -> str:
        return self.name

    @property
    def identity(self) -> Any:
        return self.sources

    @property
    def inputs(self) -> list[str]:
        return list(self.sources.values())

    @property
    def outputs(self) -> list[str]:
        return list(self.sources)

    @property
    def is_current(self) -> bool:
        return all(same_bytes(Path(a), Path(b)) for a, b in self.sources.items())

    def start(self, runner: Runner) -> Callable[[], None]:
        for source in map(Path, self.inputs):
            if not source.read_bytes().endswith(_ENDINGS[source.suffix]):
                raise damaged(source)
        return lambda: None

    def save(self, result: None) -> None:
        for public, source in self.sources.items():
            if not same_bytes(Path(source), Path(public)):
                write_bytes(Path(public), Path(source).read_bytes())
