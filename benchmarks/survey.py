"""Runs the whole survey of tests/survey, and prints its findings and its tally."""

import argparse
import re
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.survey import all_probes
from tests.survey.probe import Verdict, judged, worst
from weakreset.startup import tune_process

PROBES = {probe.name: probe for probe in all_probes()}


def timed(name: str) -> tuple[dict, float]:
    start = time.process_time()
    return judged(PROBES[name]), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN", help="in the names of the probes")
    parser.add_argument("--cores", type=int)
    options = parser.parse_args()
    names = [name for name in PROBES if re.search(options.only, name)]
    tally, total = Counter[Verdict](), 0.0
    with ProcessPoolExecutor(options.cores, initializer=tune_process) as pool:
        for name, (outcomes, seconds) in zip(names, pool.map(timed, names), strict=True):
            tally[worst(outcomes.values())] += 1
            total += seconds
            for method, (verdict, detail) in outcomes.items():
                if verdict is not Verdict.AGREES:
                    line = f"{verdict.value}: {name}, by {method} ({seconds:.0f} s): {detail}"
                    print(line, flush=True)
    print(f"{len(names)} models in {total / 60:.0f} CPU-minutes:")
    for verdict in Verdict:
        print(f"  {verdict.value}: {tally[verdict]}")
    raise SystemExit(tally[Verdict.FINDING] > 0)


if __name__ == "__main__":
    main()
