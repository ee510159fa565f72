"""Worker processes that never outlive this one."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from types import ModuleType

from threadpoolctl import threadpool_limits

from weakreset.data.outline import Outline, memory_of
from weakreset.errors import WeakresetError

# A forked worker starts with all the imports and algebra of its parent.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_starting = threading.Lock()


@contextmanager
def workers(cores: int | None, study: Outline) -> Iterator[Executor | None]:
    """So many processes, or none for None. Libraries get one thread, to fix their rounding."""
    with threadpool_limits(1):
        if cores is None:
            yield None
            return
        pool, own = _started(cores, study)
        try:
            yield pool
        except BrokenExecutor:
            raise WeakresetError(
                "A worker process was killed, probably for lack of memory. Use fewer cores."
            ) from None
        finally:
            # A kernel cannot be interrupted, so this is the only way to stop at once.
            for worker in own:
                worker.kill()
            pool.shutdown(cancel_futures=True)


def _started(cores: int, study: Outline) -> tuple[Executor, set[BaseProcess]]:
    """A pool whose workers all run, and those workers, as against any other thread's.

    A spawned worker would first run the user's script again. It needs nothing from there, so the
    script is hidden meanwhile, and needs no guard for its main part.
    """
    with _starting:
        others, script = set(multiprocessing.active_children()), sys.modules["__main__"]
        pool = ProcessPoolExecutor(
            cores, multiprocessing.get_context(START_METHOD), _prepare, (study,)
        )
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            for _ in range(cores):  # a pool starts a worker only for a call that finds none idle
                pool.submit(time.sleep, 0.05 if START_METHOD == "spawn" else 0)
        finally:
            sys.modules["__main__"] = script
        return pool, set(multiprocessing.active_children()) - others


def _prepare(study: Outline) -> None:
    """A forked worker gets this outline with its memory, but those of its calls without."""
    memory_of(study.document)[:] = study.memory
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
