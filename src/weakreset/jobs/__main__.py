"""python -m weakreset.jobs STAGE OUTPUTS runs the job of the latest run that makes these files."""

import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from weakreset import fingerprints
from weakreset.errors import WeakresetError
from weakreset.jobs import layout
from weakreset.jobs.job import Job
from weakreset.jobs.runners import OnFiles
from weakreset.startup import tune_process


def main(stage: str, output: str) -> int:
    tune_process()
    os.environ["WEAKRESET_CACHE"] = layout.KERNELS
    file = Path(layout.JOBS.format(stage=stage))
    checksum, jobs = pickle.loads(file.read_bytes()) if file.exists() else ("", dict[str, Any]())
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
    may_differ = job.scripts or fingerprints.checksum() != checksum
    if may_differ and job.current_code() != job.code:
        raise WeakresetError("the source has changed since the run began. Start it again.")


if __name__ == "__main__":
    status = main(*sys.argv[1:3])
    sys.stdout.flush()
    os._exit(status)  # taking the libraries apart would last as long as many a job
