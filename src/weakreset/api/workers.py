"""Runs calls in this process, or in worker processes that never outlive it."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from threadpoolctl import threadpool_limits

from weakreset.errors import WeakresetError


@contextmanager
def workers(cores: int | None) -> Iterator[Executor]:
    """So many processes, or this one for None. Libraries get one thread, to fix their rounding."""
    with threadpool_limits(1):
        if cores is None:
            yield _InProcess()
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


class _InProcess(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        return _Deferred(partial(function, *args, **keywords))


class _Deferred(Future[Any]):
    """A call that is made when its result is wanted, so that none follows one that has failed."""

    def __init__(self, call: Callable[[], Any]) -> None:
        super().__init__()
        self.call = call

    def result(self, timeout: float | None = None) -> Any:
        if not self.done():
            self.set_result(self.call())
        return super().result()


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
