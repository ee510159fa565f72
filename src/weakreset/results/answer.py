"""The numbers that a study asks for, as a compact table with a column for each method."""

import math
from collections.abc import Iterator
from typing import Any

from weakreset.data.methods import FORMULA
from weakreset.data.notes import describe
from weakreset.data.outline import Outline
from weakreset.data.quantity import OPTIMA, Form
from weakreset.data.table import is_withheld
from weakreset.measures import quantities_in
from weakreset.results.gaps import Rows

_MAX_LINES = 24


def answer(rows: Rows, study: Outline) -> list[str]:
    """No lines if the study has only curves to show."""
    rows = _asked(rows, study)
    if rows.empty:
        return []
    columns = rows.method.where(rows.method != FORMULA, rows.get(FORMULA, FORMULA))
    keys = ["variable", "quantity", "x", *(name for name in rows if name.startswith("param."))]
    lines = rows.groupby(keys, sort=False, dropna=False).ngroup()
    names, printed = list(columns.unique()), rows[lines < _MAX_LINES]
    table = [["", *(name[:20] for name in names)]]
    for _, line in printed.groupby(lines):
        cells = {columns[i]: _cell(row) for i, row in line.iterrows()}
        table.append([_heading(line.iloc[0], study), *(cells.get(name, "") for name in names)])
    return [*aligned(table), *_remarks(printed, lines.max() + 1 - _MAX_LINES)]


def aligned(table: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]


def _asked(rows: Rows, study: Outline) -> Rows:
    """Single numbers, and what follows time at its last one. Theory's finer grid is left out."""
    wanted = [
        q
        for q in quantities_in(study).values()
        if (q.compared or q.main or q.is_derived) and q.form is Form.CURVE and q.name not in OPTIMA
    ]
    rows = rows[rows.y.notna() | is_withheld(rows)]
    swept = [one[study.along] for c in study.curves for one in c.identity["swept"] if study.along]
    single = rows.quantity.isin([q.name for q in wanted if not q.axis])
    single &= rows.x.isna() | rows.x.isin(swept)
    timed = rows.quantity.isin([q.name for q in wanted if q.symbol == "t"])
    timed &= (rows.x == rows.x[timed].max()) & ("times" in study.settings)
    return rows[single | timed].reset_index(drop=True)


def _heading(row: Any, study: Outline) -> str:
    at = {n.removeprefix("param."): v for n, v in row.dropna().items() if n.startswith("param.")}
    if not math.isnan(row.x):
        at[quantities_in(study)[row.quantity].symbol or study.along or "x"] = row.x
    name = row.quantity + (f" of {row.variable}" if len(study.variables) > 1 else "")
    return f"{name} at {describe(at)}" if at else name


def _cell(row: Any) -> str:
    """The error has two digits, and the value ends where that does."""
    if math.isnan(row.y):
        return "withheld"
    mark = " ?" if row.warning else ""
    if not (1e-10 * abs(row.y) < row.error < math.inf):
        return f"{row.y:.5g}{mark}"
    last = math.floor(math.log10(row.error)) - 1
    if -7 < last < 5:
        value, error = (f"{round(v, -last):.{max(-last, 0)}f}" for v in (row.y, row.error))
    else:
        decimals = math.floor(math.log10(max(abs(row.y), row.error))) - last
        value, error = f"{row.y:.{decimals}e}", f"{row.error:.1e}"
    return f"{value} ± {error}{mark}"


def _remarks(rows: Rows, more: int) -> Iterator[str]:
    if (rows.warning[rows.y.notna()] != "").any():
        yield "A number with ? is flagged. A note says why."
    if more > 0:
        yield f"The table has {more} more such lines."
