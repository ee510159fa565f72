"""Draws one figure, and writes the CSV of what it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.data.provenance import GRAPHICAL, origin_of_figure
from weakreset.files import read_json, write_json
from weakreset.jobs import layout
from weakreset.jobs.graph import FromResults
from weakreset.jobs.job import Runner
from weakreset.project.keys import FigureInputs
from weakreset.scripts.script import Script, checksums

if TYPE_CHECKING:
    from weakreset.results.result import Result


@dataclass(eq=False)
class Draw(FromResults["dict[str, Result]"]):
    STAGE, OUTPUTS = "plot", (*layout.DRAWN, layout.NOTES)
    LIBRARIES = GRAPHICAL
    figure: FigureInputs

    @property
    def label(self) -> str:
        return self.figure.name

    @property
    def identity(self) -> Any:
        origin = origin_of_figure(self.label, [jobs.study for jobs in self.studies])
        keys = self.figure.keys.plain(exclude={"caption", "group", "script", "files"})
        return [origin, self.inputs, keys]

    def current_scripts(self) -> list[str]:
        """A data file counts like a script, so that an edit during the run is noticed too."""
        return [*super().current_scripts(), *checksums(self.figure.sheets).values()]

    @property
    def scripts(self) -> list[Script]:
        return [self.figure.script] if self.figure.script else []

    def start(self, runner: Runner) -> Callable[[], "dict[str, Result]"]:
        return lambda: self.results(runner)

    def save(self, result: "dict[str, Result]") -> None:
        from weakreset.project.figures import draw_and_save

        *paths, notes = map(Path, self.outputs)
        draw_and_save(self.figure, result, paths)
        write_json(notes, [f"{name}: {n}" for name, one in result.items() for n in one.notes])

    def notes(self) -> list[str]:
        path = Path(self.outputs[-1])
        return read_json(path) if path.exists() else []
