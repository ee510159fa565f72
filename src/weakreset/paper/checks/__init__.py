"""The rows of checks.csv. Each check is a function that is given the evidence of all studies."""

import math
from dataclasses import asdict

import pandas as pd

from weakreset.paper.checks import claims, code, printed
from weakreset.paper.checks.evidence import Evidence, Inapplicable, Missing, Result, Studies

_KINDS = {"code": code.CHECKS, "formula": printed.CHECKS, "claim": claims.CHECKS}
_COLUMNS = ["figure", "check", "kind", "value", "error", "reference", "z", "verdict"]


def run_checks(
    evidence: dict[str, list[Evidence]], kinds: tuple[str, ...] = tuple(_KINDS)
) -> tuple[pd.DataFrame, list[str]]:
    """The rows, and the reason for each check that a changed configuration leaves no room for."""
    rows, skipped, studies = [], [], Studies(evidence)
    for kind in kinds:
        for figure, check in _KINDS[kind]:
            results: list[Result] = []
            try:
                results.extend(check(studies))
            except Inapplicable as reason:
                if isinstance(reason, Missing) and kind == "code":  # never pass by not looking
                    results.append(Result(str(reason), "fail", math.nan))
                else:
                    skipped.append(f"some {kind} checks of {figure}: {reason}")
            rows += [{"figure": figure, "kind": kind, **asdict(result)} for result in results]
    rows.sort(key=lambda row: row["figure"])
    return pd.DataFrame(rows, columns=_COLUMNS), skipped
