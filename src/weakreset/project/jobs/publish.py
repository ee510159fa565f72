"""Copies finished files from the store to where people look for them, if they differ."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weakreset import ownership
from weakreset.files import same_bytes, write_bytes
from weakreset.jobs.job import Job, Runner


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

    def check_replaceable(self) -> None:
        """A file with a twin in the store is ours, whichever commit it was checked out from."""
        unknown = [p for p in map(Path, self.outputs) if p.is_file() and not ownership.is_ours(p)]
        ownership.adopt([path for path in unknown if self._has_twin(path)])
        ownership.check_replaceable(list(map(Path, self.outputs)))

    def _has_twin(self, public: Path) -> bool:
        source = Path(self.sources[str(public)])
        name, _ = source.stem.rsplit(".", 1)
        versions = source.parent.glob(f"{name}.*{source.suffix}")
        return not public.is_symlink() and any(same_bytes(public, one) for one in versions)

    def start(self, runner: Runner) -> Callable[[], None]:
        return self.check_replaceable

    def save(self, result: None) -> None:
        with ownership.replacing(list(map(Path, self.outputs))):
            for public, source in self.sources.items():
                if not same_bytes(Path(source), Path(public)):
                    write_bytes(Path(public), Path(source).read_bytes())
