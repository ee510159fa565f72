"""How often the error bars of the weighted ensemble cover the exact time, on several models.

    ./run python -m benchmarks.coverage

Each model gets its own tuning from its pilot, and its replicas are split into independent groups.
"""

import numpy as np
from scipy import stats

import weakreset
from weakreset.jobs.plan import pilot
from weakreset.measures.record import record
from weakreset.measures.runs import Runs
from weakreset.model.document import Document
from weakreset.startup import tune_process
from weakreset.study.planner import completed, plan_curve
from weakreset.study.programs import program_for

METHOD, GROUPS, REPLICAS = "weighted_ensemble", 10, 16
STUDIES = {
    "a queue that overflows": """
        model:
          variables: {n: {integer: true}}
          events: {arrive: {rate: 5, set: {n: n + 1}}, leave: {rate: n, set: {n: n - 1}}}
        measure: {kind: first_passage, above: 28}""",
    "a quartic well": """
        model: {variables: {x: {start: -1, drift: x - x^3, diffusion: 0.0125}}}
        measure: {kind: first_passage, above: 0}""",
    "catastrophes": """
        model: population
        parameters: {Omega: 60, s: 0.3}
        start: {n: 54}
        measure: {kind: first_passage, below: 0}""",
    "bursts of a protein, from its messenger": """
        model:
          variables: {m: {integer: true}, p: {integer: true}}
          events:
            transcribe: {rate: 4, set: {m: m + 1}}
            decay: {rate: 4*m, set: {m: m - 1}}
            translate: {rate: 4*m, set: {p: p + 1}}
            dilute: {rate: p, set: {p: p - 1}}
        measure: {kind: first_passage, variable: p, above: 36}""",
}


def main() -> None:
    tune_process()
    print("| model | exact time | error of one group | withheld | others within 95% | mean ratio |")
    for name, text in STUDIES.items():
        study = weakreset.load_study(Document.parse(text, name).data | {"methods": "exact"})
        exact = study.run().row(quantity="mean_time").y
        definition = study.updated(methods=METHOD)._definition
        plan = plan_curve(definition.curves[0])
        plan = completed(plan, [{METHOD: pilot(definition.outline, plan, METHOD)}])
        rows = []
        for first in range(0, GROUPS * REPLICAS, REPLICAS):
            runs = record(
                program_for(definition, METHOD), plan, 1, METHOD, range(first, first + REPLICAS)
            )
            rows.append(Runs(plan, METHOD, lambda runs=runs: [runs]).table().rows.iloc[0])
        y, error = (np.array([row[column] for row in rows]) for column in ("y", "error"))
        sound = np.array([not row.warning for row in rows])
        covered = np.abs(np.log(y / exact)) < stats.t.isf(0.025, REPLICAS - 1) * error / y
        print(
            f"| {name} | {exact:.2g} | {np.nanmedian(error / y):.0%} | {np.sum(~sound)} | "
            f"{covered[sound].sum()} of {sound.sum()} | {1 / np.nanmean(exact / y):.3f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
