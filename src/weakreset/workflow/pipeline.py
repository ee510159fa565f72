"""What the Snakefile asks: targets, and each job's inputs, resources and description."""

import fcntl
import os
import pickle
import sys
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import ExitStack
from functools import cached_property
from itertools import chain
from pathlib import Path
from tempfile import NamedTemporaryFile
from textwrap import fill, indent
from typing import IO, Any

from weakreset import fingerprints, ownership
from weakreset.data.notes import worded
from weakreset.errors import WeakresetError
from weakreset.files import write_bytes
from weakreset.jobs import layout
from weakreset.jobs.graph import StudyJobs, with_needs
from weakreset.jobs.job import Job
from weakreset.jobs.simulate import Simulate
from weakreset.project import outputs, provenance
from weakreset.project.configuration import Configuration
from weakreset.project.jobs.draw import Draw
from weakreset.project.jobs.pack import Deposit
from weakreset.project.jobs.publish import Publish
from weakreset.project.jobs.run_checks import RunChecks, Verify
from weakreset.project.jobs.write_numbers import WriteNumbers
from weakreset.project.project import Project
from weakreset.results.checks.verdicts import as_rst, as_text, read_checks
from weakreset.workflow import seals
from weakreset.workflow.resources import needs
from weakreset.workflow.server import serving
from weakreset.workflow.workarounds import one_of

Wildcards = Any


def checks_of(project: Project, studies: dict[str, StudyJobs]) -> RunChecks | None:
    """The job that runs a project's checks, as far as they concern these studies."""
    listed = {
        name: [project.figure_of(name, curve.swept) for curve in project.studies[name].curves]
        for name in project.checked
        if name in studies
    }
    given = {
        project.scripts[keys.script]: keys.studies or list(project.studies)
        for keys in project.check_scripts
    }
    used = [name for name in dict.fromkeys(chain(listed, *given.values())) if name in studies]
    return RunChecks([studies[name] for name in used], listed, given) if used else None


class Pipeline:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration, self.project = configuration, (project := configuration.project)
        self.figures, self.tables = configuration.figures, f"{configuration.folder}/tables"
        self.checks = f"{self.figures}/checks.csv"
        self.studies = {name: StudyJobs(study) for name, study in project.studies.items()}
        self.drawn = {
            name: Draw(self._of(keys.used), project.inputs_of(name))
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
        self._missing: set[str] = set()  # the outputs that were not there then
        self._running = ExitStack()
        self.targets = self._targets()
        self.jobs = {
            job.outputs[0]: job for job in with_needs(*self._made, *self.published.values())
        }
        public = {path for job in self.published.values() for path in job.outputs}
        outputs.check_not_read(configuration, public)
        self._leftovers = outputs.leftovers(configuration, public)
        self._due: list[Publish] = []  # those of this run's targets that have work to do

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
            + [path for study in figure.figure.keys.used for path in tables[study]]
            for name, figure in self.drawn.items()
        }

        def files(names: Iterable[str]) -> list[str]:
            return list(dict.fromkeys(path for name in names for path in own[name]))

        targets, made, verified, paper = {}, {}, [], self.configuration.paper
        if self.numbers:
            targets["numbers"] = self._publish(self.numbers, f"{self.figures}/numbers.tex")
            made["figures/numbers.tex"] = self.numbers.outputs[0]
        everything = [*files(own), *targets.get("numbers", ())]
        if self.check:
            # The verdict comes last, so that the figures are there to look at if it is a failure.
            verify = Verify(self.check.outputs, everything + self._publish(self.check, self.checks))
            everything = targets["checks"] = [*verify.published, *verify.outputs]
            made["figures/checks.csv"] = self.check.outputs[0]
            verified = verify.outputs
            self._made.append(verify)
        deposit = Deposit(list(self.studies.values()), *self.project.deposited(), made, verified)
        self.deposit = (
            f"{self.configuration.folder if self.configuration.name else 'results'}/deposit.zip"
        )
        targets["deposit"] = everything + self._publish(deposit, self.deposit)
        if paper and self.configuration.only_own:
            everything = files(name for name in own if name not in paper.figures)
        targets["all"] = everything
        return targets | {group: files(names) for group, names in self.project.groups.items()} | own

    @property
    def keys(self) -> str:
        """Those of all jobs in the store, as a pattern."""
        return one_of({key for key, _ in self._stored})

    @cached_property
    def _stored(self) -> dict[tuple[str, str], Job[Any]]:
        """Each job by its key. The shards of an ensemble share one, and differ in their ranges."""
        jobs = (job for job in self.jobs.values() if not isinstance(job, Publish))
        return {
            (job.key, Path(job.outputs[0]).stem if isinstance(job, Simulate) else ""): job
            for job in jobs
        }

    def _job(self, wildcards: Wildcards) -> Job[Any]:
        runs = f"{wildcards.first}-{wildcards.stop}" if wildcards.get("first") else ""
        return self._stored[wildcards.key, runs]

    def inputs(self, wildcards: Wildcards) -> list[str]:
        """A file that is there asks for no missing input, or a new plan would remake each shard."""
        job = self._job(wildcards)
        made = isinstance(job, Simulate) and Path(job.outputs[0]).exists()
        return [path for path in job.inputs if not made or Path(path).exists()]

    def stage(self, wildcards: Wildcards) -> str:
        return self._job(wildcards).STAGE

    def label(self, wildcards: Wildcards) -> str:
        return self._job(wildcards).label

    def memory(self, wildcards: Wildcards, attempt: int) -> int:
        return needs(self._job(wildcards), attempt)[0]

    def minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return needs(self._job(wildcards), attempt)[1]

    def outdated(self, job: Publish, dry_run: bool) -> list[str]:
        """A file that is newer than what is published, if that is not what is current.

        Snakemake leaves an existing output alone unless an input is newer. Bytes decide here.
        """
        is_recorded = not job.outputs[0].endswith(".pdf") or self._is_recorded(job.name)
        if job.is_current and is_recorded and not self._leftovers:
            return []
        self._due.append(job)
        for path in map(Path, job.outputs):
            # Snakemake would not compare a date of 0, as a file from an archive may have.
            if not dry_run and path.exists() and path.stat().st_mtime <= 0:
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
        listed = "".join(f"\n\n{indent(fill(n, 44), '  ')}" for n in self.drawn[name].notes())
        notes = f"\n\nNotes::{listed}" if listed else ""
        checks = Path(self.check.outputs[0]) if self.check else None
        rows = (
            [row for row in read_checks(checks) if row["figure"] == name]
            if checks and checks.exists()
            else []
        )
        return (
            f"**{as_text(name)}.** "
            f"{as_text(self.drawn[name].figure.keys.caption)}{notes}\n\n{as_rst(rows)}"
        )

    def section(self, wildcards: Wildcards) -> str:
        return (self.drawn[wildcards.key].figure.keys.group or "own").capitalize() + " figures"

    def start(self, local: bool = False) -> None:
        """Take the directory, and tell every job what to do. `local` if all run on this machine."""
        ownership.check_writable(Path(layout.STORE))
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
        self._clear_the_way()
        os.utime(self._newest.name, (1, 1))  # or Snakemake would take it for a skewed clock
        self._stale = [name for name in self.drawn if not self._is_current(name)]
        self._missing = {output for output in self.jobs if not Path(output).exists()}
        by_stage: dict[str, dict[str, Job[Any]]] = defaultdict(dict)
        for output, job in self.jobs.items():
            by_stage[job.STAGE][output] = job
        checksum = fingerprints.checksum()
        for stage, jobs in by_stage.items():
            write_bytes(Path(layout.JOBS.format(stage=stage)), pickle.dumps((checksum, jobs)))
        write_bytes(Path(layout.RUN), pickle.dumps(self))
        if local and sys.platform == "linux":  # elsewhere, the system's libraries cannot be forked
            self._running.enter_context(serving())

    def _clear_the_way(self) -> None:
        """Refuse now if a file of the user's is in the way. Remove those of ours that are stale."""
        folder = Path(self.figures)
        for job in self._due:
            job.check_replaceable()
        ownership.check_replaceable([folder / provenance.FILE])
        for path in ownership.remove_ours(self._leftovers):
            print(f"Removed {path}, which the configuration no longer makes.")
        if not self.configuration.has_overrides:
            provenance.update(folder, [], gone=provenance.read(folder).keys() - self.drawn.keys())
        for partial in folder.glob(f".*.{'[0-9a-f]' * 8}.partial"):
            partial.unlink()

    def discard_damaged(self) -> None:
        """Before Snakemake looks at what exists."""
        for path in seals.discard_damaged(self.jobs.values()):
            print(f"{path} is damaged. It is made again.", file=sys.stderr)

    def finish(self) -> None:
        """Record the origin of the current figures. Print the notes on what is new."""
        if self._stale is None:  # another run has the directory
            return
        self._running.close()
        for shard in (path for path, job in self.jobs.items() if job.STAGE == "simulate"):
            if Path(shard).exists():
                Path(shard + layout.SPARE).unlink(missing_ok=True)
        current = [figure for name, figure in self.drawn.items() if self._is_current(name)]
        provenance.update(Path(self.figures), current)
        for note in self._new_notes([f for f in current if f.label in self._stale]):
            print(f"Note on {note}")

    def _new_notes(self, figures: list[Draw]) -> list[str]:
        """Each once, and none that a plan has given as a warning in this run."""

        def is_new(job: Job[Any]) -> bool:
            return job.outputs[0] in self._missing and Path(job.outputs[0]).exists()

        notes, warned = [note for figure in figures for note in figure.notes()], set()
        drawn = {jobs for figure in self.drawn.values() for jobs in figure.studies}
        for name, jobs in self.studies.items():
            if is_new(jobs.plans):
                warned |= {f"{name}: {note}" for note in worded(jobs.plans.load().notes())}
            for table in filter(is_new, [] if jobs in drawn else jobs.tables):
                notes += [f"{name}: {note}" for note in worded(table.load().notes)]
        return [note for note in dict.fromkeys(notes) if note not in warned]
