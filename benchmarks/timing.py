"""Ratios of times within one run. The entrants take turns, so a slow spell hits them all."""

import os
import statistics
import subprocess
import sys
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
    """The CPU seconds of each entrant in each round, and its answer. A first call compiles it."""
    answers = {name: entrant() for name, entrant in entrants.items()}
    seconds: dict[str, list[float]] = {name: [] for name in entrants}
    for _ in range(rounds):
        for name, entrant in entrants.items():
            start = time.process_time()
            entrant()
            seconds[name].append(time.process_time() - start)
    return seconds, answers


def ratio(tops: Sequence[float], bottoms: Sequence[float]) -> str:
    """The median over the rounds, and the range."""
    ratios = [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]
    return f"{statistics.median(ratios):.3g}× ({min(ratios):.3g} to {max(ratios):.3g})"


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # of the largest process


# A child starts with its parent's peak of memory, so a small process has to stand in between.
_METER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
sys.exit(status)
"""


def cost(command: Sequence[str | Path], folder: Path) -> Cost:
    """Run a command with its kernel cache in `folder`. The cost includes all its children."""
    start, log = time.perf_counter(), folder / "output.log"
    environment = os.environ | {"WEAKRESET_CACHE": str(folder / "kernels")}
    metered = [sys.executable, "-S", "-c", _METER, *command]
    with log.open("w") as output:
        done = subprocess.run(
            metered, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=output
        )
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{log.read_text()[-3000:]}")
    return Cost(time.perf_counter() - start, *map(float, done.stdout.split()))
