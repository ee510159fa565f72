"""The CPU time of the eleven figures, cold, against plain numba at the paper's steps."""

import re
import statistics
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks import plain
from benchmarks.timing import cost, interleaved
from tests.studies import ROOT

FINE, USUAL = 1e-4, 1e-3  # the paper's two steps; where it states none, we grant it the coarser


def _total_time(figure: str, method: str) -> float:
    """The mean passage times of all simulated points of a figure, added up."""
    rows = pd.read_csv(ROOT / "figures" / f"{figure}.csv")
    return float(rows[(rows.quantity == "mean_time") & (rows.method == method)].y.sum())


def plain_steps() -> dict[str, float]:
    """How many steps of each plain loop the figures take. Small parts are left out."""
    exits = {
        method: 1000 * _total_time("figS3", method) / FINE
        + 10_000 * _total_time("figS4", method) / USUAL
        for method in ("jump", "sde")
    }
    densities = 2 * 20_000 / USUAL + 2 * 20_000 / FINE
    return {
        "resets with noise": densities + 50_000 * _total_time("fig2", "jump") / USUAL,
        "resets without noise": exits["jump"] + 3 * 500 * 2248 / USUAL,
        "SDE": exits["sde"],
        "particles": (4 * 5000 * 1000 * 10 + 10 * 1000 * 200 * 20) / FINE,
        "lattice": (300 * 2048 * 3000 + 2048 * 1000 + 256**2 * 40) / USUAL,
    }


def plain_seconds(rounds: int) -> list[float]:
    """The plain loops' time for the whole paper, scaled up from each round of short runs."""
    rng, n = np.random.default_rng(1), 2048 * 10_000
    loops = {
        "resets with noise": lambda: plain.linear_resets(rng, 1, n, USUAL, 0.1),
        "resets without noise": lambda: plain.linear_resets(rng, 1, n, USUAL, 0.0),
        "SDE": lambda: plain.linear_sde(rng, 1, n, USUAL),
        "particles": lambda: plain.linear_resets(rng, 1024, n // 1024, USUAL, 0.1),
        "lattice": lambda: plain.levin_segel(rng, 2048, n // 2048, USUAL),
    }
    seconds, steps = interleaved(loops, rounds)[0], plain_steps()
    for name, times in seconds.items():
        each = statistics.median(times) / n
        print(f"  plain {name}: {1e9 * each:.1f} ns a step, {each * steps[name] / 3600:.2f} h")
    return [sum(seconds[name][i] / n * steps[name] for name in loops) for i in range(rounds)]


def time_by_rule(log: str) -> dict[str, tuple[int, float]]:
    """The jobs of each rule and their seconds, from Snakemake's log of a run on one core."""
    stamps = re.findall(r"^\[(.*)\]\n(?:Finished jobid: \d+ \(Rule: (\w+)\))?", log, re.MULTILINE)
    rules: dict[str, tuple[int, float]] = {}
    for (start, _), (end, rule) in pairwise(stamps):
        if "_" in rule:
            jobs, seconds = rules.get(rule, (0, 0.0))
            rules[rule] = jobs + 1, seconds + (pd.Timestamp(end) - pd.Timestamp(start)).seconds
    return rules


def compare(rounds: int) -> str:
    """Our one run lies between plain numba's rounds, so the ratio is that to its best one."""
    theirs = plain_seconds(rounds)
    with TemporaryDirectory() as folder:
        command = ["weakreset", "workflow", "main", "supplement", "--printshellcmds"]
        ours, log = cost(command, Path(folder)), Path(folder, "output.log").read_text()
        again = cost(command, Path(folder))
    print(f"  weakreset: {ours.cpu:.0f} CPU-s, at most {ours.megabytes:.0f} MB in a process")
    for rule, (jobs, seconds) in time_by_rule(log).items():
        print(f"    {rule}: {jobs} jobs, {seconds:.0f} s")
    print(f"  once more, with nothing to do: {again.wall:.1f} s")
    theirs += plain_seconds(rounds)
    return f"{min(theirs) / ours.cpu:.3g}× (up to {max(theirs) / ours.cpu:.3g})"
