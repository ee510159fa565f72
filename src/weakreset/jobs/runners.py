"""The two ways to run jobs: all of them in memory, or one at a time on files."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Any

from weakreset.data.notes import Note
from weakreset.jobs.job import Job, T

_REPORT_EVERY = 10.0  # seconds


class OnFiles:
    """Runs one job in this process. What it needs has been stored by earlier jobs."""

    cores: int | None = None

    def __init__(self) -> None:
        self._folder = Path.cwd()
        self._quiet_until = time.monotonic() + _REPORT_EVERY

    def result(self, job: Job[T]) -> T:
        with chdir(self._folder):  # a script that asks for it runs in another
            return job.stored

    def submit(self, function: Callable[..., T], *arguments: Any, work: float = 0) -> Future[T]:
        return _Deferred(partial(function, *arguments))

    def report(self, status: str) -> None:
        if time.monotonic() > self._quiet_until:
            print(status, flush=True)
            self._quiet_until = time.monotonic() + _REPORT_EVERY

    def warn(self, note: Note) -> None:
        print(f"Warning: {note}", flush=True)


class InMemory:
    """Runs each job when its result is first wanted, here or in a pool of so many `cores`."""

    def __init__(
        self,
        pool: Executor | None = None,
        cores: int | None = None,
        report: Callable[[str], None] = lambda status: None,
        warn: Callable[[str], None] = lambda warning: None,
    ) -> None:
        self.pool, self.cores, self._report, self._warn = pool, cores, report, warn
        self.results: dict[Job[Any], Any] = {}
        self._started: dict[Job[Any], Callable[[], Any]] = {}
        self._upcoming: deque[Job[Any]] = deque()
        self._progress: Callable[[float], None] = lambda work: None

    def report(self, status: str) -> None:
        self._report(status)

    def warn(self, note: Note) -> None:
        self._warn(str(note))

    def expect(self, jobs: Iterable[Job[Any]], progress: Callable[[float], None]) -> None:
        """These jobs will be wanted in this order, so workers can go ahead with them.

        `progress` is told of each further share of their work that is done.
        """
        works = {job: job.work(self) for job in jobs}
        self._upcoming.extend(job for job, work in works.items() if work)
        self._progress = lambda work: progress(work / sum(works.values()))

    def result(self, job: Job[T]) -> T:
        if job in self.results:
            return self.results[job]
        if job not in self._started and job not in self._upcoming:
            return self.results.setdefault(job, job.start(self)())
        # Only a few are under way at a time, and no shard is kept, so memory does not grow with
        # them.
        while self._upcoming and (
            job not in self._started or len(self._started) <= (self.cores or 0)
        ):
            upcoming = self._upcoming.popleft()
            self._started[upcoming] = upcoming.start(self)
        result = self._started.pop(job)()
        return self.results.setdefault(job, result) if job.is_kept else result

    def submit(self, function: Callable[..., T], *arguments: Any, work: float = 0) -> Future[T]:
        call = partial(function, *arguments)
        future = self.pool.submit(call) if self.pool else _Deferred(call)
        if work:
            future.add_done_callback(lambda _: self._progress(work))
        return future


class _Deferred(Future[Any]):
    """A call that is made when its result is wanted, so that none follows one that has failed."""

    def __init__(self, call: Callable[[], Any]) -> None:
        super().__init__()
        self.call = call

    def result(self, timeout: float | None = None) -> Any:
        if not self.done():
            self.set_result(self.call())
        return super().result()
