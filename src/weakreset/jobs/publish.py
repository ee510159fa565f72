"""Copies finished files from the store to where people look for them, if they differ."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weakreset.files import damaged, same_bytes, write_bytes
from weakreset.jobs.job import Job, Runner

_ENDINGS = {  # how the last so many bytes of a whole file begin
    ".pdf": (b"%%EOF\n", 6),
    ".png": (b"IEND", 8),
    ".csv": (b"\n", 1),
    ".tex": (b"\n", 1),
    ".parquet": (b"PAR1", 4),
    ".zip": (b"PK\5\6", 22),
}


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
            ending, length = _ENDINGS[source.suffix]
            if not source.read_bytes()[-length:].startswith(ending):
                raise damaged(source)
        return lambda: None

    def save(self, result: None) -> None:
        for public, source in self.sources.items():
            if not same_bytes(Path(source), Path(public)):
                write_bytes(Path(public), Path(source).read_bytes())
