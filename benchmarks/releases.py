"""The cost of the same work, cold, now and at an earlier commit.

The two run at once, a core each.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.timing import Cost, cost, ratio
from tests.studies import ROOT

FIRST_RELEASE = "c59da20"


def chain(species: int) -> dict[str, Any]:
    """A study of a chain of species, each of which is made from the one before, and decays."""
    names = [f"n{i}" for i in range(species)]
    events = {}
    for source, name in zip([None, *names], names, strict=False):
        events[f"make_{name}"] = {"rate": source or 50, "set": {name: f"{name} + 1"}}
        events[f"lose_{name}"] = {"rate": name, "set": {name: f"{name} - 1"}}
    variables = {name: {"start": 50, "integer": True} for name in names}
    return {
        "model": {"variables": variables, "events": events},
        "measure": {"kind": "paths", "duration": 10, "variable": names[-1]},
        "methods": ["jump"],
    }


def cold(source: Path, core: int, arguments: list[str]) -> Cost:
    """The cost of the command `weakreset` of the project in `source`, in an empty folder."""
    pinned = ["taskset", "--cpu-list", str(core), "env", f"PYTHONPATH={source / 'src'}"]
    with TemporaryDirectory() as folder:
        return cost([*pinned, sys.executable, "-m", "weakreset", *arguments], Path(folder))


def compare(title: str, earlier: Path, arguments: list[str], rounds: int) -> list[list[Cost]]:
    """The costs now and then, in each round."""
    cores = sorted(os.sched_getaffinity(0))
    with ThreadPoolExecutor(2) as pool:
        pairs = [
            list(pool.map(cold, (ROOT, earlier), (cores[0], cores[-1]), [arguments] * 2))
            for _ in range(rounds)
        ]
    now, then = ([pair[i] for pair in pairs] for i in (0, 1))
    print(f"{title}: {ratio([c.cpu for c in now], [c.cpu for c in then])} the CPU time")
    for name, costs in (("now", now), ("then", then)):
        seconds, peak = statistics.median(c.cpu for c in costs), max(c.megabytes for c in costs)
        print(f"  {name}: {seconds:.1f} s, and {peak:.0f} MB in the largest process", flush=True)
    return [now, then]


def main() -> None:
    works = ["fishery", "species", "paper"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default=FIRST_RELEASE)
    parser.add_argument("--only", nargs="+", choices=works, default=works)
    parser.add_argument("--rounds", type=int, default=5, help="of the short runs")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        earlier = Path(folder)
        archive = subprocess.check_output(["git", "archive", options.commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=earlier, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", earlier / "src"], check=True)
        if "fishery" in options.only:
            study = str(earlier / "examples/fishery.yaml")
            compare("the fishery", earlier, ["run", study], options.rounds)
        if "species" in options.only:
            costs = []
            for species in (2, 50):
                (file := earlier / f"chain{species}.yaml").write_text(json.dumps(chain(species)))
                costs += [
                    compare(f"{species} species", earlier, ["run", str(file)], options.rounds)
                ]
            for name, few, many in zip(("now", "then"), *costs, strict=True):
                print(f"50 against 2, {name}: {ratio([c.cpu for c in many], [c.cpu for c in few])}")
        if "paper" in options.only:
            compare("the eleven figures", earlier, ["workflow", "main", "supplement"], 1)


if __name__ == "__main__":
    main()
