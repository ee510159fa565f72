"""Runs one job of the latest run, on files."""

import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from weakreset import fingerprints
from weakreset.errors import WeakresetError
from weakreset.jobs import layout
from weakreset.jobs.job import Job
from weakreset.jobs.runners import OnFiles
from weakreset.workflow.seals import sealing


@cache
def jobs_of(stage: str) -> tuple[str, dict[str, Job[Any]]]:
    """The checksum of the source when the run began, and its jobs by their first outputs."""
    file = Path(layout.JOBS.format(stage=stage))
    return pickle.loads(file.read_bytes()) if file.exists() else ("", {})


def run_job(stage: str, output: str) -> int:
    """Make this file, and return the exit status."""
    os.environ["WEAKRESET_CACHE"] = str(Path(layout.KERNELS).absolute())
    checksum, jobs = jobs_of(stage)
    if (job := jobs.get(os.path.relpath(output))) is None:
        remedy = (
            "Start the workflow again. "
            "A Snakefile that has its own 'onstart' must call pipeline.start() there."
        )
        print(f"{output} is no part of the latest run. {remedy}", file=sys.stderr)
        return 2
    try:
        _check_code(job, checksum)
        if (spare := Path(output + layout.SPARE)).exists():
            os.link(spare, output)
            return 0
        result = job.start(OnFiles())()
        _check_code(job, checksum)
        with sealing(job):
            job.save(result)
        if stage == "simulate" and "SLURM_JOB_ID" in os.environ:
            with suppress(OSError):  # not every file system has hard links
                os.link(output, spare)
    except (WeakresetError, OSError) as error:
        print(f"Error in {job.label}: {error}", file=sys.stderr)
        return 2
    for message in job.messages(result):
        print(message)
    return 0


def _check_code(job: Job[Any], checksum: str) -> None:
    """An output's path names the code as it was when the run began, so no other may make it."""
    fingerprints.forget()
    may_differ = fingerprints.checksum() != checksum or job.current_scripts() != job.script_codes
    if may_differ and job.current_code() != job.code:
        raise WeakresetError(
            "the source has changed since the run began, or a data file has. Start it again."
        )
    if others := sorted({*job.current_versions()} - {*job.versions}):
        raise WeakresetError(
            f"it has {', '.join(others)}, with which the run did not begin. Start it again."
        )
