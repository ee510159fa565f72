"""Worker processes that never outlive this one."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

from weakreset.errors import WeakresetError


@contextmanager
def workers(cores: int | None) -> Iterator[Executor | None]:
    """So many processes, or none for None. Libraries get one thread, to fix their rounding."""
    with threadpool_limits(1):
        if cores is None:
            yield None
            return
        others = set(multiprocessing.active_children())
        # A forked worker starts with all the imports and algebra of its parent.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        pool = ProcessPoolExecutor(cores, context, _prepare)
        try:
            yield pool
        except BrokenExecutor:
            raise WeakresetError(
                "A worker process was killed, probably for lack of memory. Use fewer cores."
            ) from None
        finally:
            # A kernel cannot be interrupted, so this is the only way to stop at once.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
