"""Draws one figure, and writes the CSV of what it shows."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from weakreset.data.provenance import libraries, origin_of_figure
from weakreset.files import read_json, write_json
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.model.document import Document
from weakreset.results.keys import FigureKeys
from weakreset.scripts import files_read

if TYPE_CHECKING:
    from weakreset.results.result import Result


class About(NamedTuple):
    """What is kept beside a figure, and not in it."""

    notes: list[str]
    libraries: list[str]


@dataclass(eq=False)
class Draw(FromResults["dict[str, Result]"]):
    STAGE, OUTPUTS = "plot", (*layout.DRAWN, layout.ABOUT)
    name: str
    keys: FigureKeys
    written: Document  # where the keys stand, for errors

    @property
    def label(self) -> str:
        return self.name

    @property
    def identity(self) -> Any:
        origin = origin_of_figure(self.name, [jobs.study for jobs in self.studies])
        files = [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in self.keys.files]
        return [
            origin,
            self.inputs,
            self.keys.plain(exclude={"caption", "group", "script", "files"}),
            files,
        ]

    @property
    def scripts(self) -> list[Path]:
        return [Path(self.keys.script)] if self.keys.script else []

    def start(self, runner: Runner) -> Callable[[], "dict[str, Result]"]:
        return lambda: self.results(runner)

    def save(self, result: "dict[str, Result]") -> None:
        from weakreset.results.figures import draw_and_save

        *paths, about = map(Path, self.outputs)
        with files_read() as read:
            draw_and_save(self.name, self.keys, self.written, result, paths)
        notes = [f"{name}: {note}" for name, one in result.items() for note in one.notes]
        for file in sorted(read - {Path(file).absolute() for file in self.keys.files}):
            notes += [
                f"{self.name}: its script reads {file.relative_to(Path.cwd())}. List that under "
                "'files', or a change will not redraw the figure, and the deposit will lack it."
            ] * bool(self.keys.script and file.is_file())
        versions = {version for one in result.values() for version in one._table.libraries}
        write_json(about, About(notes, sorted({*versions, *libraries()})))

    def about(self) -> About:
        path = Path(self.outputs[-1])
        return About(*read_json(path)) if path.exists() else About([], [])
