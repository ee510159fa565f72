"""What the Snakefile asks: targets, and each job's inputs, resources and description."""

import fcntl
import json
import os
import time
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from textwrap import fill, indent
from typing import Any

from weakreset.errors import WeakresetError
from weakreset.files import CODE_OF_JOB, fingerprint, read_json, same_bytes, write_bytes
from weakreset.paper.catalogue import FIGURES, GROUPS
from weakreset.workflow import layout
from weakreset.workflow.configuration import Configuration
from weakreset.workflow.graph import Graph, Task
from weakreset.workflow.resources import needs
from weakreset.workflow.verdicts import as_rst, read_checks

Wildcards = Any


class Pipeline:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration, self.graph = configuration, (graph := Graph(configuration))
        self.figures, self.tables = configuration.figures, f"{configuration.folder}/tables"
        self.checks = f"{self.figures}/checks.csv"
        self.published: dict[str, dict[str, str]] = {}  # by label: each public path's source
        for name, key in graph.figures.items():
            drawn = [path.format(key=key) for path in layout.DRAWN]
            self._publish(name, [f"{self.figures}/{name}.{s}" for s in layout.FIGURE_TYPES], drawn)
        for name, table in graph.tables.items():
            self._publish(f"{name}.parquet", [f"{self.tables}/{name}.parquet"], [table])
        if graph.checks:
            self._publish("checks", [self.checks], [layout.CHECKS.format(key=graph.checks)])
        self.targets = self._targets()

    def _publish(self, label: str, paths: list[str], sources: list[str]) -> None:
        self.published[label] = dict(zip(paths, sources, strict=True))
        self.graph.tasks["publish"][label] = Task({"label": label, "sources": sources}, sources)

    def _targets(self) -> dict[str, list[str]]:
        def files(*figures: str) -> list[str]:
            studies = [s for f in figures for s in (FIGURES[f].studies if f in FIGURES else [f])]
            labels = [*figures, *(f"{study}.parquet" for study in studies)]
            return [
                path for label in dict.fromkeys(labels) for path in self.published.get(label, ())
            ]

        targets = {name: files(name) for name in self.graph.figures}
        targets["all"] = files(*self.configuration.own)
        if key := self.graph.checks:
            targets |= {group: files(*names) for group, names in GROUPS.items()}
            # The verdict comes last, so that the figures are there to look at if it is a failure.
            finished = [*files(*FIGURES), self.checks]
            read = {
                "checks": layout.CHECKS.format(key=key),
                "skipped": layout.SKIPPED.format(key=key),
            }
            request = read | {"label": "the checks", "published": self.checks}
            self.graph.tasks["verify"][key] = Task(request, [*finished, *read.values()])
            targets["checks"] = [*finished, layout.VERIFIED.format(key=key)]
            targets["all"] += [] if self.configuration.only_own else targets["checks"]
        return targets

    def inputs(self, stage: str, key: str) -> list[str]:
        return self.graph.tasks[stage][key].inputs

    def shard_inputs(self, wildcards: Wildcards) -> list[str]:
        """A shard that is there asks for nothing, or a lost plan would have it simulated again."""
        made = Path(layout.SHARD.format(**wildcards)).exists()
        inputs = self.inputs("simulate", wildcards.key)
        return [path for path in inputs if not made or Path(path).exists()]

    def label(self, stage: str) -> Callable[[Wildcards], str]:
        return lambda wildcards: self.graph.tasks[stage][wildcards.key].request["label"]

    def memory(self, stage: str) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: self._needs(stage, wildcards, attempt)[0]

    def minutes(self, stage: str) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: self._needs(stage, wildcards, attempt)[1]

    def _needs(self, stage: str, wildcards: Wildcards, attempt: int) -> tuple[int, int]:
        size = int(wildcards.get("stop", 0)) - int(wildcards.get("first", 0))
        return needs(stage, self.graph.tasks[stage][wildcards.key].request, size, attempt)

    def outdated(self, label: str) -> list[str]:
        """A file that is newer than everything, if what is published is not what is current.

        Snakemake leaves an existing output alone unless an input is newer. Bytes decide here.
        """
        if self._is_current(label):
            return []
        now = self._now.stat().st_mtime
        for path in map(Path, self.published[label]):
            # Another machine's clock may have dated it ahead, and an archive at 0.
            if path.exists() and not 0 < path.stat().st_mtime < now:
                os.utime(path, (now - 60, now - 60))
        return [str(self._now)]

    def _is_current(self, label: str) -> bool:
        return all(same_bytes(Path(a), Path(b)) for a, b in self.published[label].items())

    @cached_property
    def _now(self) -> Path:
        write_bytes(path := Path(layout.STORE, "now"), str(time.time_ns()).encode())
        return path

    def caption(self, wildcards: Wildcards) -> str:
        """A figure's caption and its checks, for the report."""
        if not self._is_current(name := wildcards.key):
            return "**Out of date.** Run the workflow with these settings, and then the report."
        # A literal block, so that no name in a note is taken for markup.
        listed = "".join(f"\n\n{indent(fill(note, 44), '  ')}" for note in self._notes(name))
        notes = f"\n\nNotes::{listed}" if listed else ""
        if name not in FIGURES:
            return f"A study of your own.{notes}"
        checks = Path(layout.CHECKS.format(key=self.graph.checks))
        rows = (
            [row for row in read_checks(checks) if row["figure"] == name] if checks.exists() else []
        )
        return f"**{name}.** {FIGURES[name].caption}{notes}\n\n{as_rst(rows)}"

    def _notes(self, figure: str) -> list[str]:
        path = Path(layout.NOTES.format(key=self.graph.figures[figure]))
        return read_json(path) if path.exists() else []

    def finish(self) -> None:
        """Repeat the notes of the figures that this run has published, which have scrolled away."""
        fresh = (name for name in self._stale if self._is_current(name))
        for note in dict.fromkeys(note for name in fresh for note in self._notes(name)):
            print(f"Note on {note}")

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
        self._stale = [name for name in self.graph.figures if not self._is_current(name)]
        for leftover in Path(self.figures).glob(".*.partial"):
            leftover.unlink()
        for stage, tasks in self.graph.tasks.items():
            code = {"code": fingerprint(CODE_OF_JOB[stage])} if stage in CODE_OF_JOB else {}
            for key, task in tasks.items():
                path = Path(layout.request_path(stage, key))
                content = json.dumps(task.request | code)
                if not path.exists() or path.read_text() != content:
                    write_bytes(path, content.encode())
