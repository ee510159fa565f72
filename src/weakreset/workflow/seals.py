"""Checksums beside the files of the store. What no longer has its own is discarded and made anew.

Shards are too many to read at each start. They hold checksums, which are tested as they are merged.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from weakreset.files import seal_of, write_bytes
from weakreset.jobs import layout
from weakreset.jobs.job import Job


def _seal(job: Job[Any]) -> Path | None:
    first = job.outputs[0]
    return Path(f"{first}.sha256") if first.startswith(layout.STORE) else None


@contextmanager
def sealing(job: Job[Any]) -> Iterator[None]:
    """The block writes the job's outputs."""
    if seal := _seal(job):
        seal.unlink(missing_ok=True)
    yield
    if seal:
        write_bytes(seal, seal_of(map(Path, job.outputs)))


def is_sound(job: Job[Any]) -> bool:
    """Whether its outputs are there, and as it wrote them."""
    paths, seal = list(map(Path, job.outputs)), _seal(job)
    if not all(path.exists() for path in paths):
        return False
    return seal is None or (seal.exists() and seal.read_bytes() == seal_of(paths))


def discard_damaged(jobs: Iterable[Job[Any]]) -> Iterator[str]:
    """Yields each file that was damaged."""
    for job in jobs:
        if not ((seal := _seal(job)) and seal.exists()):
            continue
        for path in map(Path, job.outputs):
            with suppress(FileNotFoundError):  # another run may be making it just now
                if seal_of([path]) not in seal.read_bytes():
                    path.unlink()
                    yield str(path)
