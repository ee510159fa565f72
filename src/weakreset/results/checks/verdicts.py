"""checks.csv in words: for the end of a run, and for the report."""

import csv
import re
from collections import Counter
from pathlib import Path

from weakreset.data.cells import from_cell
from weakreset.data.notes import counted

Row = dict[str, str]

_VERBS = {  # for one check with this verdict, and for several
    "pass": ("passes", "pass"),
    "fail": ("fails", "fail"),
    "holds": ("holds", "hold"),
    "partly": ("holds in part", "hold in part"),
    "differs": ("does not hold", "do not hold"),
}


def read_checks(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{k: from_cell(cell) for k, cell in row.items()} for row in csv.DictReader(file)]


def summary(checks: list[Row]) -> str:
    lines = []
    for kind, noun in (("code", "code check"), ("formula", "formula check"), ("claim", "claim")):
        if counts := Counter(row["verdict"] for row in checks if row["kind"] == kind):
            *first, last = (
                f"{n} {verbs[n > 1]}" for v, verbs in _VERBS.items() if (n := counts[v])
            )
            found = f"{', '.join(first)} and {last}" if first else last
            lines.append(f"Of {counted(counts.total(), noun)}, {found}.")
    for row in checks:
        if row["verdict"] in ("fail", "differs"):
            numbers = f"{short(row['value'])} against {short(row['reference'])}"
            lines.append(f"  {row['verdict']}: {row['figure']}, {row['check']} ({numbers})")
    return "\n".join(lines)


def short(cell: str) -> str:
    return f"{float(cell):.4g}" if cell else ""


def as_text(text: str) -> str:
    """Text that reStructuredText takes for no markup."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def as_rst(checks: list[Row]) -> str:
    """A list in reStructuredText. The report's sidebar is too narrow for a table."""

    def item(row: Row) -> str:
        error = f" ± {float(row['error']):.2g}" if row["error"] else ""
        numbers = f"{short(row['value'])}{error} against {short(row['reference'])}"
        return f"- **{row['verdict']}** ({row['kind']}) {as_text(row['check'])}: {numbers}"

    return "\n".join(map(item, checks))
