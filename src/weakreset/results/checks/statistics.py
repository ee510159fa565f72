"""Tests of a simulation against what it should give, and of a formula against a theory.

One number is judged by Student's t. A whole curve is summed into a few bands, which are judged
together by Hotelling's T², with their covariance from the jackknife.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.data.methods import FORMULA, METHODS
from weakreset.data.quantity import Form
from weakreset.data.table import is_withheld, select
from weakreset.errors import WeakresetError
from weakreset.measures.runs import Estimates, Runs
from weakreset.results.checks.check import Check, Skip
from weakreset.results.comparison import Comparison, step_bias
from weakreset.results.gaps import Rows
from weakreset.results.result import Result

LIMIT = 4.5  # normal standard deviations, which chance passes in 7 of a million checks
TOLERANCE = 1e-5  # between a formula and a theory, relative to the largest value
MIN_RUNS = 24
_BANDS = 6
_QUANTILES = np.array([0.03, 0.15, 0.38, 0.62, 0.85, 0.97])


def number(
    result: Result,
    quantity: str,
    method: str = "jump",
    against: str | float | None = None,
    *,
    variable: str | None = None,
    allowance: float | None = None,
) -> Check:
    """One simulated number against a theory, by default that of its process, or against a value.

    `allowance` is a bias that it may have besides its error. By default it is that of a step.
    """
    subject = f"{quantity} of {variable}" if variable else quantity
    result._check_names({"method": method})
    against = METHODS[method].theory if against is None else against
    source = against if isinstance(against, str) else "a known value"
    name = f"{result.name}: {subject}, {method} against {source}"
    rows = rows_of(result, quantity, method, variable)
    reference = (
        rows.assign(y=against)
        if not isinstance(against, str)
        else rows_of(result, quantity, against, variable)
    )
    if len(rows) > 1:
        raise WeakresetError(
            f"{result.name} has {len(rows)} rows of {quantity}. Check it with curve()."
        )
    return tested(name, result, rows, reference, step_bias(result._study), allowance)


def curve(
    result: Result,
    quantity: str,
    method: str = "jump",
    against: str | None = None,
    *,
    variable: str | None = None,
    bias: float | None = None,
) -> Check:
    """A whole simulated curve against a theory. Its z is the normal score of T².

    So is its value if it passes. If it fails, the row shows the point that is furthest off.
    """
    result._check_names({"method": method})
    against = against or METHODS[method].theory or ""
    name = f"{result.name}: whole {quantity} curve, {method} against {against}"
    rows, reference = (rows_of(result, quantity, m, variable) for m in (method, against))
    return tested(name, result, rows, reference, step_bias(result._study) if bias is None else bias)


def equal(name: str, derived: Any, formula: Any, tolerance: float = TOLERANCE) -> Check:
    """Two sets of computed values. The row shows the point at which they differ most."""
    derived, formula = (np.ravel(np.asarray(a, dtype=float)) for a in (derived, formula))
    if np.isnan(formula).any():
        raise Skip(f"{name} has no value at these parameters")
    with np.errstate(invalid="ignore"):
        differences = np.where(derived == formula, 0, np.abs(derived - formula))
    worst, size = differences.argmax(), np.abs(formula[np.isfinite(formula)]).max(initial=0)
    agrees = differences[worst] <= tolerance * (size or 1e-3)
    return Check(name, "formula", "pass" if agrees else "fail", derived[worst], formula[worst])


def rows_of(result: Result, quantity: str, method: str, variable: str | None) -> Rows:
    """The rows as the method gave them, before any other method has cast doubt on them."""
    study = result._study
    variable = variable or study.variables[0]
    result._check_names({"quantity": quantity, "method": method or [], "variable": variable})
    if len(study.curves) > 1:
        raise WeakresetError(f"{study.name} has several curves. Check each of its `curves`.")
    if method not in (*study.methods, FORMULA):
        raise Skip(f"{study.name} does not use {method}")
    if method in study.simulated and study.realisations < MIN_RUNS:
        raise Skip(f"{study.name} has under {MIN_RUNS} realisations")
    return select(result._raw.rows, quantity=quantity, method=method, variable=variable)


def tested(
    name: str,
    result: Result,
    rows: Rows,
    reference: Rows,
    bias: float,
    allowance: float | None = None,
) -> Check:
    """The code check of some simulated rows. It fails if a row has nothing to be compared with.

    Withheld rows are left out, but a conflict fails it.
    """
    final = result._table.rows.loc[rows.index]
    for row in final[final.warning.str.contains("conflict")][:1].itertuples():
        return Check(f"{name} is in conflict", "code", "fail", row.unsettled)
    if len(rows) and (rows := rows[~is_withheld(final)]).empty:
        raise Skip(f"the {final.quantity.iloc[0]} of {result.name} is withheld")
    comparison = Comparison.of(rows, reference, result._study)
    if len(pair := comparison.pairs) < max(len(rows), 1):  # a check must never pass by not looking
        return Check(f"{name} lacks values to compare", "code", "fail", math.nan)
    if np.isinf(pair.y_ref).any():
        raise Skip(f"the {rows.quantity.iloc[0]} of {result.name} does not exist")
    if len(pair) > 1 and result._quantities[rows.quantity.iloc[0]].is_derived:
        # Bonferroni's limit holds however the points correlate.
        excess = comparison.excess(2 * special.ndtr(-LIMIT) / len(pair), bias * pair.y_ref.abs())
        row, is_off = pair.loc[excess.idxmax()], excess.max() > 1e-9 * pair.y_ref.abs().max()
        return Check(name, "code", "fail" if is_off else "pass", row.y, row.y_ref, row.error)
    if len(pair) > 1:
        score = _score(result, pair, bias)
        if score <= LIMIT:
            return Check(name, "code", "pass", score, 0.0, 1.0, score)
        row = pair.loc[
            ((pair.y - pair.y_ref).abs() / (pair.error + bias * pair.y_ref.abs()))
            .where(pair.y != 0, 0)
            .fillna(0)
            .idxmax()
        ]
        return Check(name, "code", "fail", row.y, row.y_ref, row.error, score)
    row = pair.iloc[0]
    allowance = bias * abs(row.y_ref) if allowance is None else allowance
    excess = comparison.excess(2 * special.ndtr(-LIMIT), allowance).item()
    verdict = "pass" if excess <= 1e-9 * _size(result, row) else "fail"
    z = (row.y - row.y_ref) / row.error if row.error else math.nan
    return Check(name, "code", verdict, row.y, row.y_ref, row.error, z)


def _size(result: Result, row: Any) -> float:
    """Against this a theory's rounding counts, where every run gives exactly 0."""
    rows = select(result._raw.rows, quantity=row.quantity, variable=row.variable)
    return rows.y[np.isfinite(rows.y)].abs().max() if row.error or row.y else 1.0


def _score(result: Result, pair: Rows, bias: float) -> float:
    quantity, variable, method = pair.iloc[0][["quantity", "variable", "method"]]
    if result._runs is None:
        raise WeakresetError("A whole curve can be checked only where its runs are at hand.")
    reference = pair.y_ref.to_numpy()
    if result._quantities[quantity].form is Form.DENSITY and len(
        weights := _cumulative(reference, pair.x_width.to_numpy())
    ):
        slack = bias * np.minimum(weights @ reference, 1 - weights @ reference)
    else:
        rounding = 1e-9 * (np.abs([reference, pair.y]).max() or 1.0)
        weights = _ratios(
            np.abs([reference, pair.error.fillna(0), pair.y * (pair.error == 0)]).max(axis=0),
            rounding,
        )
        slack = weights @ (bias * np.abs(reference) + rounding)

    # Points are independent, so the parts add up.
    rows = rows_of(result, quantity, method, variable)
    spread = np.zeros((len(weights), len(rows)))
    spread[:, rows.index.get_indexer(pair.label)] = weights
    parts = [(runs, _banded(runs, rows, spread)) for runs in result._runs(0, method)]
    value, covariance = map(sum, zip(*(runs.jackknife(f) for runs, f in parts), strict=True))
    difference, bands, n = value - weights @ reference, len(weights), min(r.count for r, _ in parts)
    t2 = difference @ np.linalg.solve(covariance + np.diag(slack**2), difference)
    chance = special.fdtrc(bands, n - bands, t2 * (n - bands) / (bands * (n - 1)))
    return float(-special.ndtri(np.clip(chance, 1e-300, 1 - 1e-16)))


def _banded(runs: Runs, rows: Rows, weights: Array) -> Callable[[Estimates], Array]:
    """What these runs add to the bands. `weights` has a column for each row of the whole curve."""
    if along := runs.plan.along:
        values = [point.swept[along] for point in runs.plan.points]
        weights = weights[:, rows[f"param.{along}"].isin(values)]
    wanted, used = (rows.quantity.iloc[0], rows.variable.iloc[0]), weights.any(axis=0)

    def banded(estimates: Estimates) -> Array:
        values = runs.values_of(estimates, *wanted)
        return np.einsum("...i,bi->...b", values[..., used], weights[:, used])

    return banded


def _cumulative(density: Array, widths: Array) -> Array:
    """Rows that give the probability up to about each of the quantiles."""
    shares = widths / (density @ widths)
    cumulative = np.cumsum(density * shares)
    cuts = np.unique(np.abs(cumulative[:, None] - _QUANTILES).argmin(axis=0))
    cuts = cuts[(cumulative[cuts] > 0.005) & (cumulative[cuts] < 0.995)]
    return (np.arange(len(density)) <= cuts[:, None]) * shares


def _ratios(scales: Array, least: float) -> Array:
    """Rows that give the mean of the points over their scales, in successive bands."""
    points = np.flatnonzero(scales > least) if np.any(scales > least) else np.arange(len(scales))
    weights = np.zeros((min(_BANDS, len(points)), len(scales)))
    for row, band in zip(weights, np.array_split(points, len(weights)), strict=True):
        row[band] = 1 / (len(band) * np.maximum(scales[band], least))
    return weights
