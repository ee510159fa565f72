"""Draws one figure, and writes the CSV of what it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from weakreset.data.provenance import libraries, origin_of_figure
from weakreset.files import read_json, write_json
from weakreset.jobs import layout
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.job import Job, Runner
from weakreset.measures import module_of, quantities_of


class About(NamedTuple):
    """What is kept beside a figure, and not in it."""

    notes: list[str]
    libraries: list[str]


@dataclass(eq=False)
class Draw(Job[Any]):
    STAGE, OUTPUTS = "plot", (*layout.DRAWN, layout.ABOUT)
    name: str
    studies: list[StudyJobs]
    of_paper: bool

    @property
    def label(self) -> str:
        return self.name

    @property
    def origin(self) -> dict[str, Any]:
        return origin_of_figure(self.name, [jobs.study for jobs in self.studies])

    @property
    def identity(self) -> Any:
        return [self.origin, self.inputs]

    @property
    def needs(self) -> list[Job[Any]]:
        return [table for jobs in self.studies for table in jobs.tables]

    @property
    def modules(self) -> list[str]:
        own = [f"weakreset.paper.figures.{self.name}"] if self.of_paper else []
        return [*own, *(module_of(jobs.study.kind, "plot") for jobs in self.studies)]

    def start(self, runner: Runner) -> Callable[[], Any]:
        return lambda: {jobs.study.name: jobs.result(runner) for jobs in self.studies}

    def save(self, result: Any) -> None:
        from weakreset.data.table import drawn_rows, public, stacked, write_csv
        from weakreset.plot.default import Drawing
        from weakreset.plot.style import journal, save

        pdf, png, csv, about = map(Path, self.outputs)
        tables = {name: one._table.rows for name, one in result.items()}
        with journal():
            if self.of_paper:
                values = {
                    j.study.name: j.study.curves[0].identity["values"][0] for j in self.studies
                }
                figure, panels = import_module(self.modules[0]).draw(tables, values)
                rows = stacked(part.assign(panel=panel) for panel, part in panels.items())
            else:
                (rows,), study = tables.values(), self.studies[0].study
                figure, rows = Drawing(study, quantities_of(study)).figure(rows), drawn_rows(rows)
            save(figure, pdf, png, self.origin)
        write_csv(csv, public(rows))
        notes = [f"{name}: {note}" for name, one in result.items() for note in one.notes]
        versions = {version for one in result.values() for version in one._table.libraries}
        write_json(about, About(notes, sorted({*versions, *libraries()})))

    def about(self) -> About:
        path = Path(self.outputs[-1])
        return About(*read_json(path)) if path.exists() else About([], [])
