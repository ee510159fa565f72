"""The best value of a swept parameter: the rows `optimum` and `optimum_value` of one curve.

A theory is solved again around its best point, by Brent's method, or else is interpolated. A
simulation has only its noisy points, which are independent, and is fitted: see extrema.py.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.notes import Note
from weakreset.data.outline import Outline
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Doubt, Series
from weakreset.data.table import Table, select
from weakreset.study.between import UNRESOLVED, Points
from weakreset.study.extrema import Minimum

Solve = Callable[[str, float], float]  # what is minimised, for a variable and a parameter value
_AT_THE_END = Doubt(
    "invalid", "lies at the end of its range, or may do so. Widen the range under 'along'."
)


def with_optimum(table: Table, study: Outline, curve: int, solve: Solve | None = None) -> Table:
    """`table` has one method's results for one curve. A theory may offer to `solve` any point."""
    if study.optimum is None or table.rows.empty:
        return table
    (quantity, sign), method = study.optimum, table.rows.method.iloc[0]
    rows, series = select(table.rows, quantity=quantity), []
    rows = rows.assign(y=rows.y.fillna(rows.unsettled))
    rows = rows[np.isfinite(rows.y)].sort_values("x")
    for variable, own in rows.groupby("variable", observed=True, sort=False):
        x, y, name = own.x.to_numpy(), sign * own.y.to_numpy(), str(variable)
        if len(x) < 3:
            continue
        if method in study.simulated:
            spreads = own.error.fillna(own.unsettled.abs()).fillna(0).to_numpy()
            best, errors, doubts = fitted(x, y, spreads)
            columns = [{"error": error} for error in errors]
        else:
            again = partial(solve, name) if solve else None
            best, doubts = _refined(Points(x, y, 0 * y), again, study.curves[curve].is_count)
            columns = [{SOLVER_ERROR: 1e-4, AS_MEASURED: value} for value in best * [1, sign]]
        near = own.iloc[np.argsort(np.abs(x - best[0]))[:3]]
        doubts = [one._replace(note=f"the optimum of {study.along} {one.note}") for one in doubts]
        words: Any = dict.fromkeys(" ".join(near.warning).split())
        lost = bool(near.unsettled.notna().any())
        doubts += [Doubt(word, "its optimum rests on such rows.", withholds=lost) for word in words]
        parts = zip(("optimum", "optimum_value"), best * [1, sign], columns, strict=True)
        series += [Series(q, name, value, None, own, doubts) for q, value, own in parts]
    if not series:
        return table.changed(
            table.rows, [Note("there are too few values for an optimum", [method])]
        )
    return Table.joined([table, Table.of([(study.curves[curve].swept, series)], method, None)])


def _refined(
    points: Points, solve: Callable[[float], float] | None, is_count: bool
) -> tuple[Array, list[Doubt]]:
    from scipy.optimize import minimize_scalar  # slow to import

    x, y = points.x, points.y
    if (i := int(y.argmin())) in (0, len(x) - 1) or min(y[0], y[-1]) - y[i] < 1e-9 * abs(y[i]):
        return np.array([x[i], y[i]]), [_AT_THE_END]
    low, width = x[i - 1], x[i + 1] - x[i - 1]
    if is_count and x[i].is_integer() and x[i] - low == x[i + 1] - x[i] == 1:
        return np.array([x[i], y[i]]), []
    if solve is None:
        minimum = Minimum(points)
        return minimum.found, [] if minimum.is_resolved else [UNRESOLVED]
    found = minimize_scalar(
        lambda u: solve(low + u * width), bounds=(0, 1), options={"xatol": 1e-4}
    )
    return np.array([low + found.x * width, found.fun] if found.fun <= y[i] else [x[i], y[i]]), []


def fitted(x: Array, y: Array, errors: Array) -> tuple[Array, Array, list[Doubt]]:
    """The position and the value of the minimum, their standard errors, and the doubts."""
    minimum = Minimum(Points(x, y, errors))
    errors, is_at_end = minimum.redrawn()
    doubts = [_AT_THE_END] if is_at_end else []
    if len(x) < 5:
        doubts.append(Doubt("invalid", "rests on under five values. Sweep more under 'along'."))
    elif not minimum.is_resolved:
        doubts.append(UNRESOLVED)
    return minimum.found, errors, doubts
