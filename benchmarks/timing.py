"""Ratios of times within one run. The entrants take turns, so a slow spell hits them all."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple


def one_core() -> None:
    """Hold this process, and all threads that it starts, to a single CPU."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def interleaved(
    entrants: Mapping[str, Callable[[], Any]], rounds: int
) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The seconds of each entrant in each round, and its answer. An untimed call compiles it."""
    answers = {name: entrant() for name, entrant in entrants.items()}
    seconds: dict[str, list[float]] = {name: [] for name in entrants}
    for _ in range(rounds):
        for name, entrant in entrants.items():
            start = time.perf_counter()
            entrant()
            seconds[name].append(time.perf_counter() - start)
    return seconds, answers


def ratio(tops: Sequence[float], bottoms: Sequence[float]) -> str:
    """The median over the rounds, and the range."""
    ratios = [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]
    return f"{statistics.median(ratios):.3g}× ({min(ratios):.3g} to {max(ratios):.3g})"


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # of the largest process


def cost(command: Sequence[str | Path], folder: Path) -> Cost:
    """Run a command with its kernel cache in `folder`. The cost includes all its children."""
    start, log = time.perf_counter(), folder / "output.log"
    environment = os.environ | {"WEAKRESET_CACHE": str(folder / "kernels")}
    with log.open("w") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{log.read_text()[-3000:]}")
    wall = time.perf_counter() - start
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
