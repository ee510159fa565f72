"""Progress with the time left: a bar on a terminal, and a line now and then in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_LOG_EVERY = 5.0  # seconds before the first line; later ones come further apart


@contextmanager
def progress_bar(title: str) -> Iterator[tuple[Callable[[float], None], Callable[[str], None]]]:
    """Yields a function that is told of each further share of the work, and one for a status."""
    console, lock = Console(stderr=True), threading.Lock()
    columns = TextColumn("{task.description}", markup=False), BarColumn()
    # It has no thread of its own, since workers are forked while it is shown.
    bar = Progress(*columns, console=console, auto_refresh=False, transient=True)
    task = bar.add_task(f"{title}: compiling", total=1)
    start = logged = time.monotonic()

    def advance(share: float) -> None:
        with lock:
            bar.advance(task, share)
            (state,) = bar.tasks
        status = f"{state.completed:.0%}"
        if state.time_remaining and state.completed < 0.99:
            report(f"{status}, about {timedelta(seconds=state.time_remaining)} left")
        elif console.is_terminal:
            report(status)

    def report(status: str) -> None:
        nonlocal logged
        with lock:
            now = time.monotonic()
            if console.is_terminal:
                bar.update(task, description=f"{title}: {status}", refresh=True)
            elif now - logged > max(_LOG_EVERY, (now - start) / 5):
                print(f"{title}: {status}", file=sys.stderr, flush=True)
                logged = now

    if console.is_terminal:
        bar.start()
    try:
        yield advance, report
    finally:
        with lock:
            if console.is_terminal:
                bar.stop()
