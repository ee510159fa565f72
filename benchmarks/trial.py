"""The checks of checks.csv for any seed, in one process, with no Snakemake and no drawing."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from benchmarks.studies import ROOT
from weakreset.jobs.check import Check
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.runners import InMemory
from weakreset.study.definition import seed_of
from weakreset.workflow.configuration import Configuration

CHECKED = (
    *("logistic_law", "density", "search", "population", "cycles", "faint_cycles", "cycle_means"),
    *("faint_spectrum", "faint_plane", "weak_density", "exit_times", "exit_density"),
    *("correlations", "late_correlations", "one_history", "pattern_balance"),
)


class Trial:
    """Some studies of the paper. Their plans and theory are made once, and serve every seed."""

    def __init__(self, names: Iterable[str] = CHECKED, preset: str | None = "smoke") -> None:
        studies = Configuration(ROOT / "config.yaml", [], {"preset": preset}).studies
        self.studies = [StudyJobs(studies[name]) for name in names]
        runner = InMemory()
        self.plans = [runner.result(jobs.plans) for jobs in self.studies]
        self.theories = [jobs.solved and runner.result(jobs.solved) for jobs in self.studies]

    def checks(self, seed: int, kinds: tuple[str, ...] = ("code", "formula")) -> pd.DataFrame:
        """The rows that the workflow gives with this master seed."""
        runner, reseeded = InMemory(), []
        for old, plans, theory in zip(self.studies, self.plans, self.theories, strict=True):
            jobs = StudyJobs(replace(old.study, seed=seed_of(old.study.name, seed)))
            runner.results |= {jobs.plans: plans, jobs.solved: theory}
            reseeded.append(jobs)
        return runner.result(Check(reseeded, kinds))[0]
