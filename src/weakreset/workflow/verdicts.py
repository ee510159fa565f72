"""checks.csv in words: for the end of a run, and for the report."""

import csv
from collections import Counter
from pathlib import Path

Row = dict[str, str]


def read_checks(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def summary(checks: list[Row]) -> str:
    lines = []
    for kind, title in (("code", "Code checks"), ("formula", "Formulas"), ("claim", "Claims")):
        counts = Counter(row["verdict"] for row in checks if row["kind"] == kind)
        order = [v for v in ("pass", "fail", "holds", "partly", "differs") if counts[v]]
        lines.append(f"{title}: " + ", ".join(f"{counts[verdict]} {verdict}" for verdict in order))
    for row in (row for row in checks if row["verdict"] in ("fail", "differs")):
        numbers = f"{short(row['value'])} against {short(row['reference'])}"
        lines.append(f"  {row['verdict']}: {row['figure']}, {row['check']} ({numbers})")
    return "\n".join(lines)


def short(cell: str) -> str:
    return f"{float(cell):.4g}" if cell else ""


def as_rst(checks: list[Row]) -> str:
    """A table in reStructuredText."""
    header = ["check", "kind", "value", "error", "reference", "z", "verdict"]
    rows = [
        [short(row[name]) if name in header[2:6] else row[name] for name in header]
        for row in checks
    ]
    lines = (
        f"   {' ' if i else '*'} - {cell}" for row in (header, *rows) for i, cell in enumerate(row)
    )
    return ".. list-table::\n   :header-rows: 1\n\n" + "\n".join(lines) if checks else ""
