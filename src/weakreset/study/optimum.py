"""The best value of a swept parameter: the rows `optimum` and `optimum_value` of one curve.

A theory is solved again around its best point, by Brent's method. A simulation has only its noisy
points, which are independent. A polynomial is fitted to the widest window around the best of them
that it describes, by χ². The estimate then uses one degree more, so that its bias is small against
its error, which comes from drawing the coefficients anew from their covariance.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from weakreset.data.grids import Array
from weakreset.data.outline import Outline
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Doubt, Series
from weakreset.data.table import Table, select

Solve = Callable[[str, float], float]  # what is minimised, for a variable and a parameter value

_DRAWS, _GRID = 400, 4001
_FITS = 0.1  # the least p-value of a polynomial that describes the points


def with_optimum(table: Table, study: Outline, curve: int, solve: Solve | None = None) -> Table:
    """`table` has one method's results for one curve. A theory may offer to `solve` any point."""
    if study.optimum is None or table.rows.empty:
        return table
    (quantity, sign), method = study.optimum, table.rows.method.iloc[0]
    rows, series = select(table.rows, quantity=quantity), []
    rows = rows[np.isfinite(rows.y)].sort_values("x")
    for variable, own in rows.groupby("variable", observed=True, sort=False):
        x, y, name = own.x.to_numpy(), sign * own.y.to_numpy(), str(variable)
        if len(x) < 3:
            continue
        if method in study.simulated:
            best, errors, notes = fitted(x, y, own.error.fillna(0).to_numpy())
            columns = [{"error": error} for error in errors]
        else:
            again = partial(solve, name) if solve else None
            (best, notes), columns = _refined(x, y, again), [{SOLVER_ERROR: 1e-4}] * 2
            columns = [c | {AS_MEASURED: v} for c, v in zip(columns, best * [1, sign], strict=True)]
        near = own.warning.iloc[np.argsort(np.abs(x - best[0]))[:3]]
        doubts = [Doubt("invalid", f"the optimum of {study.along} {note}") for note in notes]
        words: Any = dict.fromkeys(" ".join(near).split())
        doubts += [Doubt(word, "its optimum rests on flagged rows.") for word in words]
        parts = zip(("optimum", "optimum_value"), best * [1, sign], columns, strict=True)
        series += [Series(q, name, value, None, own, doubts) for q, value, own in parts]
    if not series:
        return Table.joined([table, Table.noting(f"{method} has too few values for an optimum")])
    return Table.joined([table, Table.of([(study.curves[curve].swept, series)], method, None)])


_AT_THE_END = "lies at the end of its range, or may do so. Widen the range under 'along'."


def _refined(x: Array, y: Array, solve: Callable[[float], float] | None) -> tuple[Array, list[str]]:
    from scipy.optimize import minimize_scalar  # slow to import

    if (i := int(y.argmin())) in (0, len(x) - 1) or min(y[0], y[-1]) - y[i] < 1e-9 * abs(y[i]):
        return np.array([x[i], y[i]]), [_AT_THE_END]
    if solve is None:  # the parameter is a count
        return np.array([x[i], y[i]]), []
    low, width = x[i - 1], x[i + 1] - x[i - 1]
    found = minimize_scalar(
        lambda u: solve(low + u * width), bounds=(0, 1), options={"xatol": 1e-4}
    )
    return np.array([low + found.x * width, found.fun] if found.fun <= y[i] else [x[i], y[i]]), []


def fitted(x: Array, y: Array, errors: Array) -> tuple[Array, Array, list[str]]:
    """The position and the value of the minimum, their standard errors, and notes of doubt."""
    geometric = x[0] > 0 and np.median(x) < 0.4 * (x[0] + x[-1])
    u, errors = np.log(x) if geometric else x, np.maximum(errors, 1e-9 * np.abs(y).max() + 1e-300)
    side = np.sign(y[0]) * np.all(y * np.sign(y[0]) > 5 * errors)  # if so, ln|y| is smoother
    v, spreads = (side * np.log(side * y), errors / np.abs(y)) if side else (y, errors)
    described = (
        fit for fit in _windows(int(y.argmin()), len(x)) if _chance(u, v, spreads, *fit) > _FITS
    )
    first = min(max(int(y.argmin()) - 2, 0), max(len(x) - 5, 0))
    window, degree = next(described, (slice(first, first + 5), None))
    grid = np.linspace(u[window][0], u[window][-1], _GRID)

    def minima(degree: int) -> tuple[Array, Array]:
        """The first is that of the best fit, and the others are drawn."""
        coefficients, root, _ = _fit(u[window], v[window], spreads[window], degree)
        normals = np.random.default_rng(0).normal(size=(degree + 1, _DRAWS + 1)) * (
            np.arange(_DRAWS + 1) > 0
        )
        curves = polynomial.polyval(
            np.linspace(-1, 1, _GRID), coefficients[:, None] + root @ normals
        )
        at, least = grid[curves.argmin(axis=1)], curves.min(axis=1)
        found = np.array(
            [np.exp(at) if geometric else at, side * np.exp(side * least) if side else least]
        )
        return found, at

    top = len(u[window]) - 1 if degree is None else degree + 1
    found, at = minima(top)
    # If no polynomial fits, the points are interpolated, and a lower degree shows how far to trust
    # it.
    doubt = found[:, 0] - minima(max(top - 1, 2))[0][:, 0] if degree is None else 0
    notes = [_AT_THE_END] * bool(np.isin(at, u[[0, -1]]).mean() > 0.05 or at[0] in u[[0, -1]])
    notes += ["rests on under five values. Sweep more under 'along'."] * (len(x) < 5)
    return found[:, 0], np.hypot(found[:, 1:].std(axis=1), doubt), notes


def _windows(best: int, count: int) -> Iterator[tuple[slice, int]]:
    """Windows around a point from the widest down, each with the degrees that it can test."""
    for size in range(count, 4, -1):
        first = min(max(best - size // 2, 0), count - size)
        yield from ((slice(first, first + size), degree) for degree in (2, 3) if size >= degree + 3)


def _fit(u: Array, v: Array, spreads: Array, degree: int) -> tuple[Array, Array, float]:
    """The coefficients over the interval [−1, 1], a square root of their covariance, and χ²."""
    design = polynomial.polyvander(2 * (u - u[0]) / np.ptp(u) - 1, degree) / spreads[:, None]
    orthogonal, triangle = np.linalg.qr(design)
    coefficients = (root := np.linalg.inv(triangle)) @ orthogonal.T @ (v / spreads)
    return coefficients, root, float(((design @ coefficients - v / spreads) ** 2).sum())


def _chance(u: Array, v: Array, spreads: Array, window: slice, degree: int) -> float:
    misfit = _fit(u[window], v[window], spreads[window], degree)[2]
    return float(special.chdtrc(len(u[window]) - degree - 1, misfit))
