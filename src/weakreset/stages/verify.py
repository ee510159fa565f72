"""Ends the run with a summary of the verdicts, and fails it if a check failed."""

from pathlib import Path
from typing import Any

from weakreset.errors import WeakresetError
from weakreset.files import read_json, write_bytes
from weakreset.workflow.verdicts import read_checks, summary


def run(request: dict[str, Any], output: Path) -> None:
    checks = read_checks(Path(request["checks"]))
    print(summary(checks))
    for reason in read_json(Path(request["skipped"])):
        print(f"Skipped {reason}")
    print(f"All rows are in {request['published']}.", flush=True)
    if failed := [f"{row['figure']}: {row['check']}" for row in checks if row["verdict"] == "fail"]:
        raise WeakresetError("these checks failed:\n  " + "\n  ".join(failed))
    write_bytes(output, b"")
