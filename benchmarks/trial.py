"""The checks of checks.csv for any seed, in one process, with no Snakemake and no drawing."""

from collections.abc import Iterable

import pandas as pd

from benchmarks.studies import ROOT, piloted_plan
from weakreset.measure.programs import program_for
from weakreset.measure.record import record
from weakreset.measure.reduce import Runs
from weakreset.paper.checks import run_checks
from weakreset.paper.checks.evidence import Evidence
from weakreset.study.definition import Curve, Definition
from weakreset.study.plan import Plan
from weakreset.theory.predict import predict
from weakreset.workflow.configuration import Configuration

CHECKED = (
    *("logistic_law", "density", "search", "population", "cycles", "faint_cycles", "cycle_means"),
    *("faint_spectrum", "faint_plane", "weak_density", "exit_times", "exit_density"),
    *("correlations", "late_correlations", "one_history", "pattern_balance"),
)


class Trial:
    """Some studies of the paper. Their theory is solved once, and serves every seed."""

    def __init__(self, names: Iterable[str] = CHECKED, preset: str | None = "smoke") -> None:
        studies = Configuration(ROOT / "config.yaml", [], {"preset": preset}).studies
        curves = [curve for name in names for curve in studies[name].curves]
        self.plans = [(curve, piloted_plan(curve)) for curve in curves]
        self.theories = [predict(curve, plan).rows for curve, plan in self.plans]

    def checks(self, seed: int) -> pd.DataFrame:
        """The code and formula checks, as the workflow gives them with this master seed."""
        evidence: dict[str, list[Evidence]] = {}
        for (curve, plan), theory in zip(self.plans, self.theories, strict=True):
            runs = {method: _runs(curve, plan, method, seed) for method in curve.study.simulated}
            evidence.setdefault(curve.study.name, []).append(Evidence(curve, plan, runs, theory))
        return run_checks(evidence, ("code", "formula"))[0]


def _runs(curve: Curve, plan: Plan, method: str, master_seed: int) -> Runs:
    study = curve.study
    seed = Definition(study.document, study.name, master_seed).seed
    records = record(program_for(study, method), plan, seed, method, range(study.realisations))
    return Runs(plan, method, lambda: [records])
