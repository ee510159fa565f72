"""Writes checks.csv. A failed check is a row here, and fails the run only in `verify`."""

from pathlib import Path

from weakreset.files import write_json
from weakreset.paper.checks import run_checks
from weakreset.paper.checks.evidence import Evidence
from weakreset.stages.aggregate import runs_of
from weakreset.stages.common import Request, curve_of, plan_of
from weakreset.study.table import read_table, write_csv


def run(request: Request, checks: Path, skipped: Path) -> None:
    def evidence(curve: Request) -> Evidence:
        runs = {ensemble["method"]: runs_of(ensemble) for ensemble in curve["ensembles"]}
        theory = read_table(Path(curve["theory"])).rows if curve["theory"] else None
        return Evidence(curve_of(curve), plan_of(curve), runs, theory)

    studies = {name: list(map(evidence, curves)) for name, curves in request["studies"].items()}
    rows, reasons = run_checks(studies)
    write_json(skipped, reasons)
    write_csv(checks, rows)
