"""What a feature costs, as a ratio of CPU time for the same steps of a double well with kicks."""

import argparse
from collections.abc import Callable
from typing import Any

import weakreset
from benchmarks.timing import interleaved, one_core, ratio
from tests.studies import plans_of
from weakreset.simulate.ensemble import Ensemble

RUNS, COPIES, DURATION, DT = 4096, 256, 100, 0.01
KICK = {"kick": {"rate": 1, "draw": {"z": "normal(0, 0.3)"}, "set": {"x": "x + z"}}}
ALARM = {"alarm": {"when": "x >= 2.5", "set": {"x": 0}}}
REST = {"rest": {"at": [20, 60], "pause": 0.01, "set": {"x": 1}}}


def well(events: dict[str, Any], pull: str = "0", copies: int | None = None) -> Callable[[], Any]:
    x = {"start": 1, "drift": f"x - x^3 + {pull}", "diffusion": 0.1}
    model = {"variables": {"x": x}, "events": KICK | events, "copies": copies}
    measure = {"kind": "snapshot", "times": [DURATION], "dt": DT}
    study = weakreset.load_study({"model": model, "measure": measure, "methods": "jump"})
    (plan,), programs = plans_of(study)  # so that no pilot run is timed
    arguments = programs["jump"], plan, plan.points[0], 1, "jump", range(RUNS // (copies or 1))
    return lambda: Ensemble(*arguments).states()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    one_core()
    entrants = {
        "single runs": well({}),
        "with a 'when' that rarely fires": well(ALARM),
        "with an 'at' and a 'pause'": well(REST),
        f"{COPIES} copies that see their mean": well({}, "0.1*mean(x)", COPIES),
        f"{COPIES} independent copies": well({}, copies=COPIES),
    }
    seconds, _ = interleaved(entrants, parser.parse_args().rounds)
    for name, times in seconds.items():
        each = 1e9 * min(times) * DT / (RUNS * DURATION)
        print(f"{name}: {each:.1f} ns a step, {ratio(times, seconds['single runs'])}")


if __name__ == "__main__":
    main()
