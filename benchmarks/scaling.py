"""How long one waits, and how time and memory grow with the work."""

import argparse
import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.timing import Cost, cost, interleaved, ratio
from tests.studies import ROOT, paper_keys, paper_study
from tests.survey.fits import gompertz

ROUNDS = 3


def run(folder: Path, keys: dict[str, Any], cores: int) -> Cost:
    (folder / "study.yaml").write_text(json.dumps(keys))
    return cost(["weakreset", "run", "study.yaml", f"--cores={cores}"], folder)


def waiting(folder: Path) -> None:
    print(f"--help: {min(cost(['weakreset', '--help'], folder).wall for _ in range(ROUNDS)):.2f} s")
    for cache in ("cold", "warm"):
        seconds = cost(["weakreset", "run", ROOT / "examples/fishery.yaml"], folder).wall
        print(f"examples/fishery.yaml, {cache}: {seconds:.1f} s")


def cores(folder: Path) -> None:
    keys = paper_keys("pattern_spectrum")
    run(folder, keys | {"realisations": 1}, 1)
    one, two = zip(
        *([run(folder, keys, n).wall for n in (1, 2)] for _ in range(ROUNDS)), strict=True
    )
    print(f"two cores against one, with start-up: {ratio(one, two)}")


def growth(folder: Path) -> None:
    population = paper_study("population", methods=["jump"])
    chain = paper_study("pattern_spectrum", methods=["jump"], realisations=2)
    for name, study, larger in (
        ("realisations", population, {"realisations": 2560}),
        ("duration", population, {"measure": {"duration": 2000, "burn_in": 150}}),
        ("sites", chain, {"lattice": [20_480]}),
    ):
        seconds, _ = interleaved({"1": study.run, "10": study.updated(**larger).run}, ROUNDS)
        print(f"time at ten times the {name}: {ratio(seconds['10'], seconds['1'])}")


def memory(folder: Path) -> None:
    keys = paper_keys("pattern_spectrum") | {"realisations": 2, "methods": ["jump"]}
    longer = keys | {"measure": keys["measure"] | {"duration": 20_000}}
    _, short, long = (run(folder, each, 1).megabytes for each in (keys, keys, longer))
    print(f"memory at ten times the duration: {long / short:.2f}× ({short:.0f} MB)")

    earlier: set[Path] = set()

    def merging(scale: int) -> float:
        """The workflow makes the shards, and then its job that merges them runs alone."""
        table = "results/custom/tables/correlations.parquet"
        settings = ["--config", f"scale={scale}"]
        cost(["weakreset", "workflow", table, *settings], folder)
        (merged,) = (stored := set(folder.glob("results/store/tables/*"))) - earlier
        earlier.update(stored)
        job = ["python", "-m", "weakreset.workflow", "aggregate", merged.relative_to(folder)]
        return cost(job, folder).megabytes

    usual, tenfold = merging(1), merging(10)
    print(f"memory to merge Fig. S5a at scale=10: {tenfold / usual:.2f}× ({usual:.0f} MB)")


def planning(folder: Path) -> None:
    command = ["weakreset", "workflow", "figS4", "--dry-run", "--config"]
    few, many = (cost([*command, f"scale={scale}"], folder) for scale in (1, 5000))
    print(f"planning 10,000 shards: {many.wall:.0f} s and {many.megabytes:.0f} MB", end=", ")
    print(f"{many.wall / few.wall:.1f}× the time for 2")


def maps(folder: Path) -> None:
    def cpu(points: int) -> float:
        keys = {
            "model": str(ROOT / "examples/noisy_cycles/populations.yaml"),
            "along": {"d": {"from": 0.1, "to": 0.9, "points": points}},
            "curves": {"p": {"from": 2, "to": 4, "points": points}},
        }
        return run(folder, keys | {"measure": {"kind": "stationary"}, "methods": ["lna"]}, 1).cpu

    few, many = cpu(2), cpu(100)
    print(f"lna on 100 × 100 points: {many:.0f} CPU-seconds, {many / few:.1f}× those of 2 × 2")


def fits(folder: Path) -> None:
    def fitting(rows: int) -> Callable[[], Any]:
        kind = gompertz(0.1, 0.47, rows)
        keys = {"parameters": {"r": 0.5, "K": 100}, "fit": {"r": None, "K": None}}
        return partial(replace(kind, keys=keys).fit, 0)

    seconds, _ = interleaved({str(rows): fitting(rows) for rows in (200, 10_000, 100_000)}, 1)
    print(f"three parameters and 200 rows, with profiles: {seconds['200'][0]:.1f} CPU-seconds")
    print(f"100,000 rows against 10,000: {ratio(seconds['100000'], seconds['10000'])}")
    print(f"100,000 rows: {seconds['100000'][0]:.0f} CPU-seconds")


PARTS: list[Callable[[Path], None]] = [waiting, cores, growth, memory, planning, maps, fits]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[part.__name__ for part in PARTS])
    only = parser.parse_args().only
    for part in (part for part in PARTS if not only or part.__name__ in only):
        with TemporaryDirectory() as folder:
            part(Path(folder))


if __name__ == "__main__":
    main()
