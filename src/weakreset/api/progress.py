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
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that is told of each further share of the work that is done."""
    console, lock = Console(stderr=True), threading.Lock()
    columns = TextColumn("{task.description}", markup=False), BarColumn()
    # It has no thread of its own, since workers are forked while it is shown.
    bar = Progress(*columns, console=console, auto_refresh=False, transient=True)
    task = bar.add_task(f"{title}: compiling", total=1)
    start = logged = time.monotonic()
    done, first = 0.0, (start, 0.0)

    def advance(share: float) -> None:
        nonlocal done, first, logged
        with lock:
            now, done = time.monotonic(), done + share
            first = first if first[1] else (now, done)  # the pace counts from after compiling
            text = f"{title}: {done:.0%}"
            if done > first[1]:
                left = max(1 - done, 0) * (now - first[0]) / (done - first[1])
                text += f", about {timedelta(seconds=round(left))} left"
            if console.is_terminal:
                bar.update(task, description=text, completed=done, refresh=True)
            elif now - logged > max(_LOG_EVERY, (now - start) / 5) and first[1] < done < 0.99:
                print(text, file=sys.stderr, flush=True)
                logged = now

    if console.is_terminal:
        bar.start()
    try:
        yield advance
    finally:
        with lock:
            if console.is_terminal:
                bar.stop()
