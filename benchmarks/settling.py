"""Whether settled error bars are honest over many seeds, and what settling costs an easy model."""

import argparse
import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd
from ruamel.yaml import YAML
from scipy import integrate

import weakreset
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.runners import InMemory
from weakreset.startup import tune_process


def _in_wells(order: int) -> float:
    def weight(x: float, k: int) -> float:
        return x**k * math.exp((x**2 / 2 - x**4 / 4 - 0.05 * x) / 0.06)

    return integrate.quad(weight, -3, 3, (order,))[0] / integrate.quad(weight, -3, 3, (0,))[0]


# For each model, its study and the true value of each quantity.
HARD = {
    "a slow queue": (
        """
        model:
          variables: {n: {integer: true}}
          events:
            arrive: {rate: 0.9, set: {n: n + 1}}
            serve: {rate: "min(n, 1)", set: {n: n - 1}}
        measure: {kind: stationary}""",
        {"mean": 9, "variance": 90},
    ),
    "a tilted double well": (
        """
        model: {variables: {x: {start: 1, drift: x - x^3 - 0.05, diffusion: 0.06}}}
        measure: {kind: stationary}""",
        {"mean": _in_wells(1), "variance": _in_wells(2) - _in_wells(1) ** 2},
    ),
    "a rare earthquake": (
        """
        model:
          variables: {x: {}}
          events:
            claim: {rate: 10, set: {x: x + 1}}
            quake: {rate: 0.002, draw: {z: exponential(2000)}, set: {x: x + z}}
        measure: {kind: moments, times: [1]}""",
        {"mean": 14, "sd": math.sqrt(16010)},
    ),
    "a repairable pair": (
        """
        model:
          variables: {down: {integer: true}}
          events:
            fail: {rate: 0.001*(2 - down), set: {down: down + 1}}
            repair: {rate: "min(down, 1)", set: {down: down - 1}}
        measure: {kind: first_passage, above: 2}""",
        {"mean_time": 501500},
    ),
    "a hidden switch": (
        """
        model:
          variables: {g: {start: 1, integer: true}, n: {integer: true}}
          events:
            wake: {rate: 0.001*(1 - g), set: {g: 1}}
            sleep: {rate: 0.003*g, set: {g: 0}}
            make: {rate: 4 + 8*g, set: {n: n + 1}}
            decay: {rate: n, set: {n: n - 1}}
        measure: {kind: stationary, variable: n, duration: 100}""",
        {"mean": 6, "variance": 6 + 12 / 1.004},
    ),
    "a wide box": (
        """
        model: {variables: {x: {start: 10, diffusion: 1, reflect: {below: 0, above: 100}}}}
        measure: {kind: stationary, duration: 100}""",
        {"mean": 50, "variance": 10**4 / 12},
    ),
    "part of a period": (
        """
        model:
          variables: {x: {drift: -x}}
          events: {intake: {wait: 24, set: {x: x + 10}}}
        measure: {kind: stationary, duration: 100}""",
        {"mean": 10 / 24, "variance": 100 / 48 - (10 / 24) ** 2},
    ),
    "a lognormal tail": (
        """
        model: {variables: {x: {start: 1, diffusion: x^2/2}}}
        measure: {kind: moments, times: [1]}""",
        {"mean": 1, "sd": math.sqrt(math.e - 1)},
    ),
    "a precision of 1%": (
        """
        model: {variables: {x: {start: 1, drift: -x, diffusion: 1}}}
        measure: {kind: stationary, duration: 20}
        precision: {variance: 1%}""",
        {"mean": 0, "variance": 1},
    ),
}
EASY = {
    "Fig. 2a": "{model: linear, parameters: {s: 0.01}, measure: {kind: stationary, duration: 400}}",
    "a population": "{model: population, measure: {kind: stationary, duration: 200}}",
    "a spectrum": """{model: lotka_volterra, start: fixed_point,
        measure: {kind: spectrum, variable: x, duration: 2000}}""",
    "a sweep of passages": """{model: search, along: {lambda: [1, 2, 4, 8]},
        measure: {kind: first_passage, below: 0}}""",
    "a sweep, simulated only": """{model: logistic, along: {s: [0.02, 0.05, 0.1, 0.2]},
        measure: {kind: stationary, duration: 200}, methods: [jump]}""",
    "moments": "{model: logistic, measure: {kind: moments, times: [1, 5, 20]}}",
}


def coverage(name: str, seeds: int) -> list[dict]:
    text, truths = HARD[name]
    study = weakreset.load_study(YAML(typ="safe").load(text) | {"methods": "jump"})
    outline = study._definition.outline
    plans, tables = InMemory().result(StudyJobs(outline).plans), []
    for seed in range(seeds):  # the plan depends on no seed
        jobs, runner = StudyJobs(replace(outline, seed=seed)), InMemory()
        runner.results[jobs.plans] = plans
        tables.append(jobs.result(runner).table)
    found = []
    for quantity, truth in truths.items():
        rows = pd.concat(tables).query("quantity == @quantity").dropna(subset="y")
        found.append(
            {
                "model": name,
                "quantity": quantity,
                "shown": len(rows) / seeds,
                "covered": np.mean(abs(rows.y - truth) <= 2 * rows.error),
                "error/scatter": np.sqrt((rows.error**2).mean()) / rows.y.std(),
                "bias/error": (rows.y.mean() - truth) / rows.error.mean(),
            }
        )
    return found


def cost(name: str) -> dict:
    """An easy model pays only for the rehearsal, so it is timed with that and without."""

    def seconds() -> float:
        start = time.process_time()
        result = weakreset.load_study(YAML(typ="safe").load(EASY[name])).run()
        assert not result._raw.settled, f"{name} is no easy model."
        return time.process_time() - start

    def bare() -> float:
        with patch("weakreset.study.pilot._rehearsed", lambda pilot, stepping, *_: stepping):
            return seconds()

    seconds()  # to compile
    rehearsed, plain = np.min([(seconds(), bare()) for _ in range(3)], axis=0)
    return {"model": name, "CPU seconds": rehearsed, "ratio": rehearsed / plain}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--only", default="", help="a part of the name of a model")
    options = parser.parse_args()
    hard, easy = ([name for name in names if options.only in name] for names in (HARD, EASY))
    with ProcessPoolExecutor(initializer=tune_process) as pool:
        found = pool.map(partial(coverage, seeds=options.seeds), hard if options.seeds else [])
        for table in ([row for rows in found for row in rows], list(pool.map(cost, easy))):
            print(pd.DataFrame(table).to_string(index=False, float_format="%.2f"), flush=True)


if __name__ == "__main__":
    main()
