"""The checks of checks.csv for any seed, in one process, with no Snakemake and no drawing."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd
from rich.progress import track

from tests.studies import ROOT
from weakreset.jobs.graph import StudyJobs
from weakreset.jobs.runners import InMemory
from weakreset.project.configuration import Configuration
from weakreset.study.definition import seed_of
from weakreset.workflow.pipeline import checks_of


class Trial:
    """The checks of a project, or those that need only some of its studies.

    The plans and the theory are made once, and serve every seed.
    """

    def __init__(
        self,
        only: Iterable[str] = (),
        preset: str | None = "smoke",
        config: Path = ROOT / "config.yaml",
    ) -> None:
        self.project = project = Configuration(config, [], {"preset": preset}).project
        self.studies = {name: StudyJobs(project.studies[name]) for name in only or project.studies}
        runner = InMemory()
        self.plans = {name: runner.result(jobs.plans) for name, jobs in self.studies.items()}
        self.theories = {
            name: jobs.solved and runner.result(jobs.solved) for name, jobs in self.studies.items()
        }

    def checks(self, seed: int, without: str = "claims.py") -> pd.DataFrame:
        """The rows that the workflow gives with this master seed, without those of one script."""
        runner, reseeded = InMemory(), {}
        for name, old in self.studies.items():
            reseeded[name] = jobs = StudyJobs(replace(old.study, seed=seed_of(name, seed)))
            runner.results |= {jobs.plans: self.plans[name], jobs.solved: self.theories[name]}
        job = checks_of(self.project, reseeded)
        assert job
        job.given = {s: names for s, names in job.given.items() if s.source.name != without}
        return runner.result(job).table()


def scores(trial: Trial, seeds: range) -> pd.DataFrame:
    rows = (trial.checks(seed).assign(seed=seed) for seed in track(seeds, "Seeds"))
    return pd.concat(rows).query("kind == 'code'")
