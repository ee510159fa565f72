"""What the Snakefile asks: targets, and each job's inputs, resources and description."""

import fcntl
import os
import pickle
import time
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from textwrap import fill, indent
from typing import IO, Any

from weakreset import fingerprints
from weakreset.errors import WeakresetError
from weakreset.files import write_bytes
from weakreset.jobs import layout
from weakreset.jobs.check import Check, Verify
from weakreset.jobs.draw import Draw
from weakreset.jobs.graph import StudyJobs, with_needs
from weakreset.jobs.job import Job
from weakreset.jobs.publish import Publish
from weakreset.paper.catalogue import FIGURES, GROUPS, STUDIES
from weakreset.results.verdicts import as_rst, read_checks
from weakreset.workflow import provenance
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.resources import needs

Wildcards = Any


class Pipeline:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration, paper = configuration, configuration.paper
        self.figures, self.tables = configuration.figures, f"{configuration.folder}/tables"
        self.checks = f"{self.figures}/checks.csv"
        self.studies = {name: StudyJobs(study) for name, study in configuration.studies.items()}
        used = {name: figure.studies for name, figure in FIGURES.items() if paper}
        used |= {name: (name,) for name in configuration.own}
        self.drawn = {
            name: Draw(name, [self.studies[study] for study in studies], paper and name in FIGURES)
            for name, studies in used.items()
        }
        self.check = Check([self.studies[name] for name in STUDIES]) if paper else None
        self.published = {job.name: job for job in self._publications()}
        self.verify: Verify | None = None
        self._stale: list[str] | None = None  # the figures that were out of date when the run began
        self.targets = self._targets()
        last = filter(None, [*self.drawn.values(), self.check, self.verify])
        merged = (jobs.merged for jobs in self.studies.values() if jobs.merged)
        everything = with_needs(*last, *merged, *self.published.values())
        self.jobs = {job.outputs[0]: job for job in everything}

    def _publications(self) -> list[Publish]:
        found = []
        for name, figure in self.drawn.items():
            paths = (f"{self.figures}/{name}.{suffix}" for suffix in layout.FIGURE_TYPES)
            found.append(Publish(name, dict(zip(paths, figure.outputs, strict=False))))
        for name, jobs in self.studies.items():
            if jobs.merged:
                file = f"{name}.parquet"
                found.append(Publish(file, {f"{self.tables}/{file}": jobs.merged.outputs[0]}))
        if self.check:
            found.append(Publish("checks", {self.checks: self.check.outputs[0]}))
        return found

    def _targets(self) -> dict[str, list[str]]:
        def files(*figures: str) -> list[str]:
            tables = (f"{j.study.name}.parquet" for f in figures for j in self.drawn[f].studies)
            names = (name for name in dict.fromkeys([*figures, *tables]) if name in self.published)
            return [path for name in names for path in self.published[name].outputs]

        targets = {name: files(name) for name in self.drawn}
        targets["all"] = files(*self.configuration.own)
        if self.check:
            targets |= {group: files(*names) for group, names in GROUPS.items()}
            self.verify = Verify(self.check.outputs, [*files(*FIGURES), self.checks])
            targets["checks"] = [*self.verify.published, *self.verify.outputs]
            targets["all"] += [] if self.configuration.only_own else targets["checks"]
        return targets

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

    def outdated(self, name: str, dry_run: bool) -> list[str]:
        """A file that is newer than what is published, if that is not what is current.

        Snakemake leaves an existing output alone unless an input is newer. Bytes decide here.
        """
        job = self.published[name]
        if job.is_current and (name not in self.drawn or self._is_recorded(name)):
            return []
        for path in (path for path in map(Path, job.outputs) if path.exists() and not dry_run):
            if path.stat().st_mtime <= 0:  # as from an archive. Snakemake would not compare that
                os.utime(path, (1, 1))
        return [self._newest.name]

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
        if not self.published[name := wildcards.key].is_current:
            return "**Out of date.** Run the workflow with these settings, and then the report."
        # A literal block, so that no name in a note is taken for markup.
        listed = "".join(f"\n\n{indent(fill(n, 44), '  ')}" for n in self.drawn[name].about().notes)
        notes = f"\n\nNotes::{listed}" if listed else ""
        if name not in FIGURES or not self.check:
            return f"A study of your own.{notes}"
        checks = Path(self.check.outputs[0])
        rows = (
            [row for row in read_checks(checks) if row["figure"] == name] if checks.exists() else []
        )
        return f"**{name}.** {FIGURES[name].caption}{notes}\n\n{as_rst(rows)}"

    def section(self, wildcards: Wildcards) -> str:
        groups = (group for group, names in GROUPS.items() if wildcards.key in names)
        return next(groups, "own").capitalize() + " figures"

    def start(self) -> None:
        """Take the directory for this run, and tell every job what to do."""
        Path(layout.STORE).mkdir(parents=True, exist_ok=True)
        self._lock = Path(layout.STORE, "lock").open("w")  # noqa: SIM115 (held until the process ends)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise WeakresetError(
                "Another run is using this directory. Wait for it to end, or stop it."
            ) from None
        os.utime(self._newest.name, (1, 1))  # or Snakemake would take it for a skewed clock
        self._stale = [name for name in self.drawn if not self.published[name].is_current]
        for leftover in Path(self.figures).glob(".*.partial"):
            leftover.unlink()
        by_stage: dict[str, dict[str, Job[Any]]] = defaultdict(dict)
        for output, job in self.jobs.items():
            by_stage[job.STAGE][output] = job
        checksum = fingerprints.checksum()
        for stage, jobs in by_stage.items():
            write_bytes(Path(layout.JOBS.format(stage=stage)), pickle.dumps((checksum, jobs)))

    def finish(self) -> None:
        """Record the origin of the current figures. Repeat the notes of those that are new."""
        if self._stale is None:  # another run has the directory
            return
        current = [figure for name, figure in self.drawn.items() if self.published[name].is_current]
        provenance.update(Path(self.figures), current)
        notes = (note for f in current if f.name in self._stale for note in f.about().notes)
        for note in dict.fromkeys(notes):
            print(f"Note on {note}")
