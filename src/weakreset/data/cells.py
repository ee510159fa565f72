"""Text in a CSV file stays text: a spreadsheet would run a cell that starts like a formula."""

import re
from typing import Any

_NUMBER = re.compile(r"[-+](\d+\.?\d*(e[-+]?\d+)?|inf)")


def is_formula(cell: Any) -> bool:
    if not isinstance(cell, str) or _NUMBER.fullmatch(cell):
        return False
    return cell.lstrip().startswith(("=", "+", "-", "@"))


def as_cell(value: Any) -> Any:
    return f"'{value}" if is_formula(value) else value


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and is_formula(cell[1:]) else cell
