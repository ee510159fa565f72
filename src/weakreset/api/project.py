"""A project in a notebook: its results and its figures, as its files are just now."""

from collections.abc import Iterator, Mapping
from contextlib import chdir
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from weakreset.errors import WeakresetError, suggestion
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.job import Job, T
from weakreset.jobs.runners import InMemory
from weakreset.project.configuration import Configuration
from weakreset.project.project import Project as Contents
from weakreset.results.result import Result
from weakreset.workflow.seals import is_sound

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def load_project(folder: str | PathLike[str] = ".", *, preset: str | None = None) -> "Project":
    """The project whose config.yaml is in this folder."""
    return Project(Path(folder).absolute(), preset)


class Project:
    """Get one from `load_project`."""

    def __init__(self, folder: Path, preset: str | None) -> None:
        self._folder, self._overrides = folder, {"preset": preset} if preset else {}
        self._known: dict[tuple[str, ...], Result] = {}  # by the keys of their tables
        self._read()

    def __repr__(self) -> str:
        return f"<Project in {self._folder}: {', '.join(self._read().figures)}>"

    @property
    def results(self) -> Mapping[str, Result]:
        """By study. Each is read, or else computed, when it is first asked for."""
        return _Results(self, self._read())

    def figure(self, name: str) -> "Figure":
        """The matplotlib figure, as the workflow would draw it."""
        from weakreset.project.figures import drawn

        contents = self._read()
        if name not in contents.figures:
            raise WeakresetError(f"'{name}' is no figure. {suggestion(name, contents.figures)}")
        results = {study: self._result(contents, study) for study in contents.figures[name].used}
        with drawn(contents.inputs_of(name), results) as figure:
            return figure

    def _read(self) -> Contents:
        return Configuration(self._folder / "config.yaml", (), self._overrides).project

    def _result(self, contents: Contents, study: str) -> Result:
        jobs = StudyJobs(contents.studies[study])
        keys = tuple(table.key for table in jobs.tables)
        if keys not in self._known:
            with contents.definitions[study].document.blame():
                self._known[keys] = jobs.result(_FromStore(self._folder))
        return self._known[keys]


class _Results(Mapping[str, Result]):
    def __init__(self, project: Project, contents: Contents) -> None:
        self._project, self._contents = project, contents

    def __getitem__(self, study: str) -> Result:
        return self._project._result(self._contents, study)

    def __contains__(self, study: object) -> bool:
        return study in self._contents.studies

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents.studies)

    def __len__(self) -> int:
        return len(self._contents.studies)

    def __repr__(self) -> str:
        return f"<Results of {', '.join(self)}>"


class _FromStore(InMemory):
    """Runs only the jobs whose outputs the workflow has not stored."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    def result(self, job: Job[T]) -> T:
        with chdir(self._folder):
            if job not in self.results and is_sound(job):
                return job.stored
        if job.is_kept:
            return super().result(job)
        return job.start(self)()
