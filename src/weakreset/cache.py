"""The folder that holds compiled kernels, and the locks that our processes share there."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from weakreset.errors import WeakresetError

_temporary = cache(TemporaryDirectory)


def cache_folder() -> Path:
    if chosen := os.environ.get("WEAKRESET_CACHE"):
        return Path(chosen).absolute()
    from platformdirs import user_cache_path

    with suppress(OSError):
        if os.access(folder := user_cache_path("weakreset", ensure_exists=True), os.W_OK):
            return folder
    return Path(_temporary().name)  # with a read-only home, each process compiles anew


@contextmanager
def locked(name: str) -> Iterator[None]:
    from filelock import FileLock

    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / f"{name}.lock").acquire()
    except (NotImplementedError, OSError) as error:
        raise WeakresetError(
            f"The cache {folder} cannot be locked ({error}). Set WEAKRESET_CACHE to a folder that "
            "you can write, on a file system that has flock."
        ) from None
    with lock:
        yield
