"""What the Snakefile asks: targets, and each job's inputs, resources and description."""

import fcntl
import os
import pickle
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from textwrap import fill, indent
from typing import IO, Any

from weakreset import fingerprints
from weakreset.errors import WeakresetError
from weakreset.files import write_bytes
from weakreset.jobs import layout
from weakreset.jobs.check import RunChecks, Verify
from weakreset.jobs.deposit import Deposit
from weakreset.jobs.draw import Draw
from weakreset.jobs.graph import StudyJobs, with_needs
from weakreset.jobs.job import Job
from weakreset.jobs.numbers import WriteNumbers
from weakreset.jobs.publish import Publish
from weakreset.jobs.server import serving
from weakreset.results.verdicts import as_rst, as_text, read_checks
from weakreset.workflow import provenance
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.deposit import contents
from weakreset.workflow.project import Project
from weakreset.workflow.resources import needs

Wildcards = Any


def checks_of(project: Project, studies: dict[str, StudyJobs]) -> RunChecks | None:
    """The job that runs a project's checks, as far as they concern these studies."""
    listed = {
        name: [project.figure_of(name, curve.swept) for curve in project.studies[name].curves]
        for name in project.checked
        if name in studies
    }
    given = {
        keys.script: [name for name in keys.studies or studies if name in studies]
        for keys in project.scripts
    }
    used = dict.fromkeys([*listed, *(name for names in given.values() for name in names)])
    return RunChecks([studies[name] for name in used], listed, given) if used else None


class Pipeline:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration, self.project = configuration, (project := configuration.project)
        self.figures, self.tables = configuration.figures, f"{configuration.folder}/tables"
        self.checks = f"{self.figures}/checks.csv"
        self.studies = {name: StudyJobs(study) for name, study in project.studies.items()}
        self.drawn = {
            name: Draw(self._of(keys.used), name, keys, project.written("figures", name))
            for name, keys in project.figures.items()
        }
        self.check = checks_of(project, self.studies)
        used = self._of(keys.study for keys in project.numbers.values())
        self.numbers = (
            WriteNumbers(used, project.numbers, project.written("numbers")) if used else None
        )
        self.published: dict[str, Publish] = {}  # by the first path that each makes
        self._made: list[Job[Any]] = []
        self._stale: list[str] | None = None  # the figures that were out of date when the run began
        self._running = ExitStack()
        self.targets = self._targets()
        self.jobs = {
            job.outputs[0]: job for job in with_needs(*self._made, *self.published.values())
        }

    def __getstate__(self) -> dict[str, Any]:
        """The jobs are plain data. The algebra and the open files stay behind."""
        kept = vars(self).keys() - {"configuration", "project", "_lock", "_newest", "_running"}
        return {name: vars(self)[name] for name in kept}

    @staticmethod
    def of_latest_run() -> "Pipeline":
        """A job on a cluster reads the Snakefile anew, and must not see what has been edited
        since."""
        return pickle.loads(Path(layout.RUN).read_bytes())

    def _of(self, names: Iterable[str]) -> list[StudyJobs]:
        return [self.studies[name] for name in dict.fromkeys(names)]

    def _publish(self, job: Job[Any], *paths: str) -> list[str]:
        """Have the first outputs of a job copied to these paths."""
        self._made.append(job)
        self.published[paths[0]] = Publish(job.label, dict(zip(paths, job.outputs, strict=False)))
        return list(paths)

    def _targets(self) -> dict[str, list[str]]:
        """A figure's name wins over that of a target which the workflow adds."""
        tables = {
            name: self._publish(jobs.merged, f"{self.tables}/{name}.parquet") if jobs.merged else []
            for name, jobs in self.studies.items()
        }
        own = {
            name: self._publish(
                figure, *(f"{self.figures}/{name}.{s}" for s in layout.FIGURE_TYPES)
            )
            + [path for study in figure.keys.used for path in tables[study]]
            for name, figure in self.drawn.items()
        }

        def files(names: Iterable[str]) -> list[str]:
            return list(dict.fromkeys(path for name in names for path in own[name]))

        targets, made, paper = {}, {}, self.configuration.paper
        if self.numbers:
            targets["numbers"] = self._publish(self.numbers, f"{self.figures}/numbers.tex")
            made["figures/numbers.tex"] = self.numbers.outputs[0]
        everything = [*files(own), *targets.get("numbers", ())]
        if self.check:
            # The verdict comes last, so that the figures are there to look at if it is a failure.
            verify = Verify(self.check.outputs, everything + self._publish(self.check, self.checks))
            everything = targets["checks"] = [*verify.published, *verify.outputs]
            made["figures/checks.csv"] = self.check.outputs[0]
            self._made.append(verify)
        deposit = Deposit(list(self.studies.values()), *contents(self.configuration), made)
        self.deposit = (
            f"{self.configuration.folder if self.configuration.name else 'results'}/deposit.zip"
        )
        targets["deposit"] = everything + self._publish(deposit, self.deposit)
        if paper and self.configuration.only_own:
            everything = files(name for name in own if name not in paper.figures)
        targets["all"] = everything
        return targets | {group: files(names) for group, names in self.project.groups.items()} | own

    def keys(self, stage: str) -> set[str]:
        return {job.key for job in self.jobs.values() if stage == job.STAGE}

    def inputs(self, output: str, wildcards: Wildcards) -> list[str]:
        """A file that is there asks for no missing input, or a new plan would remake each shard."""
        job = self.jobs[output.format(**wildcards)]
        made = job.STAGE == "simulate" and Path(job.outputs[0]).exists()
        return [path for path in job.inputs if not made or Path(path).exists()]

    def label(self, output: str) -> Callable[[Wildcards], str]:
        return lambda wildcards: self.jobs[output.format(**wildcards)].label

    def memory(self, output: str) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: needs(self.jobs[output.format(**wildcards)], attempt)[0]

    def minutes(self, output: str) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: needs(self.jobs[output.format(**wildcards)], attempt)[1]

    def outdated(self, job: Publish, dry_run: bool) -> list[str]:
        """A file that is newer than what is published, if that is not what is current.

        Snakemake leaves an existing output alone unless an input is newer. Bytes decide here.
        """
        if job.is_current and (not job.outputs[0].endswith(".pdf") or self._is_recorded(job.name)):
            return []
        for path in (path for path in map(Path, job.outputs) if path.exists() and not dry_run):
            if path.stat().st_mtime <= 0:  # as from an archive. Snakemake would not compare that
                os.utime(path, (1, 1))
        return [self._newest.name]

    def _is_current(self, figure: str) -> bool:
        return self.published[f"{self.figures}/{figure}.pdf"].is_current

    def _is_recorded(self, name: str) -> bool:
        return provenance.read(Path(self.figures)).get(name) == provenance.entry_of(
            self.drawn[name]
        )

    @cached_property
    def _newest(self) -> IO[bytes]:
        """A temporary file, dated far ahead in case another machine's clock has dated an output."""
        file = NamedTemporaryFile(prefix="weakreset-outdated-")  # noqa: SIM115 (kept until the end)
        os.utime(file.name, (time.time() + 1e8,) * 2)
        return file

    def caption(self, wildcards: Wildcards) -> str:
        """A figure's caption and its checks, for the report."""
        if not self._is_current(name := wildcards.key):
            return "**Out of date.** Run the workflow with these settings, and then the report."
        # A literal block, so that no name in a note is taken for markup.
        listed = "".join(f"\n\n{indent(fill(n, 44), '  ')}" for n in self.drawn[name].about().notes)
        notes = f"\n\nNotes::{listed}" if listed else ""
        checks = Path(self.check.outputs[0]) if self.check else None
        rows = (
            [row for row in read_checks(checks) if row["figure"] == name]
            if checks and checks.exists()
            else []
        )
        return (
            f"**{as_text(name)}.** "
            f"{as_text(self.drawn[name].keys.caption)}{notes}\n\n{as_rst(rows)}"
        )

    def section(self, wildcards: Wildcards) -> str:
        return (self.drawn[wildcards.key].keys.group or "own").capitalize() + " figures"

    def start(self, local: bool = False) -> None:
        """Take the directory, and tell every job what to do. `local` if all run on this machine."""
        Path(layout.STORE).mkdir(parents=True, exist_ok=True)
        self._lock = Path(layout.STORE, "lock").open("w")  # noqa: SIM115 (held until the process ends)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise WeakresetError(
                "Another run is using this directory. Wait for it to end, or stop it."
            ) from None
        except OSError as error:
            raise WeakresetError(
                f"The file system of {layout.STORE} has no flock ({error.strerror}). "
                "Work in another "
                "folder, or have this one mounted with locks."
            ) from None
        os.utime(self._newest.name, (1, 1))  # or Snakemake would take it for a skewed clock
        self._stale = [name for name in self.drawn if not self._is_current(name)]
        for leftover in Path(self.figures).glob(".*.partial"):
            leftover.unlink()
        by_stage: dict[str, dict[str, Job[Any]]] = defaultdict(dict)
        for output, job in self.jobs.items():
            by_stage[job.STAGE][output] = job
        checksum = fingerprints.checksum()
        for stage, jobs in by_stage.items():
            write_bytes(Path(layout.JOBS.format(stage=stage)), pickle.dumps((checksum, jobs)))
        write_bytes(Path(layout.RUN), pickle.dumps(self))
        if local and sys.platform == "linux":  # elsewhere, the system's libraries cannot be forked
            self._running.enter_context(serving())

    def finish(self) -> None:
        """Record the origin of the current figures. Repeat the notes of those that are new."""
        if self._stale is None:  # another run has the directory
            return
        self._running.close()
        for shard in (path for path, job in self.jobs.items() if job.STAGE == "simulate"):
            if Path(shard).exists():
                Path(shard + layout.SPARE).unlink(missing_ok=True)
        current = [figure for name, figure in self.drawn.items() if self._is_current(name)]
        provenance.update(Path(self.figures), current)
        notes = (note for f in current if f.name in self._stale for note in f.about().notes)
        for note in dict.fromkeys(notes):
            print(f"Note on {note}")
