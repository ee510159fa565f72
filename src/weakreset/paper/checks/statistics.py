"""Tests of a simulation against what it should give, for one number or a whole curve."""

import math

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.measures.runs import Estimates
from weakreset.paper.checks.evidence import Evidence, Inapplicable, Missing, Result
from weakreset.results.gaps import STEP_BIAS, paired

LIMIT = 4.5  # normal standard deviations, which chance passes in 7 of a million checks
_MIN_RUNS = 24
_BANDS = 6
_QUANTILES = np.array([0.03, 0.15, 0.38, 0.62, 0.85, 0.97])


def number(
    data: Evidence,
    method: str,
    quantity: str,
    against: str,
    reference: float | None = None,
    *,
    variable: str | None = None,
    allowance: float | None = None,
) -> Result:
    """One number, against the theory named by `against` or else a given reference."""
    _require_runs(data, method)
    row = data.rows(method, quantity, variable).iloc[0]
    reference = data.number(against, quantity) if reference is None else reference
    if math.isinf(reference):
        raise Inapplicable(f"the {quantity} of {data.name} does not exist")
    # The error is itself an estimate, so the limit comes from Student's t.
    limit = special.stdtrit(data.runs[method].count - 1, special.ndtr(LIMIT))
    allowance = STEP_BIAS * abs(reference) if allowance is None else allowance
    verdict = "pass" if abs(row.y - reference) <= limit * row.error + allowance else "fail"
    subject = f"{quantity} of {variable}" if variable else quantity
    name = f"{data.name}: {subject}, {method} against {against}"
    return Result(name, verdict, row.y, reference, row.error, (row.y - reference) / row.error)


def curve(
    data: Evidence, method: str, quantity: str, against: str, bias: float = STEP_BIAS
) -> Result:
    """A whole curve, by Hotelling's T² over a few bands, with their jackknife covariance.

    The value is the normal score of T², which is standard normal if all is well.
    """
    _require_runs(data, method)
    runs, simulated = data.runs[method], data.rows(method, quantity)
    pair = paired(simulated.assign(position=range(len(simulated))), data.rows(against, quantity))
    complete = len(pair) == len(simulated) >= len(data.plan.points)
    if not complete or not np.isfinite(pair.y_ref).all():
        raise Missing(f"{data.name} has no {quantity} at some points")
    reference = pair.sort_values("position").y_ref.to_numpy()
    weights = _cumulative(reference) if quantity.endswith("density") else _ratios(reference)

    def banded(estimates: Estimates) -> Array:
        series = (one for found in estimates.values() for one in found)
        wanted = (quantity, data.plan.variables[0])
        values = np.concatenate(
            [s.y for s in series if (s.quantity, s.variable) == wanted], axis=-1
        )
        return np.einsum("...i,bi->...b", values, weights)

    value, covariance = runs.jackknife(banded)
    expected, bands, n = weights @ reference, len(weights), runs.count
    slack = np.minimum(expected, 1 - expected) if quantity.endswith("density") else expected
    gap = value - expected
    t2 = gap @ np.linalg.solve(covariance + np.diag((bias * slack) ** 2), gap)
    chance = special.fdtrc(bands, n - bands, t2 * (n - bands) / (bands * (n - 1)))
    score = float(-special.ndtri(np.clip(chance, 1e-300, 1 - 1e-16)))
    name = f"{data.name}: whole {quantity} curve, {method} against {against}"
    return Result(name, "pass" if score <= LIMIT else "fail", score, 0.0, 1.0, score)


def _require_runs(data: Evidence, method: str) -> None:
    if method not in data.runs or data.runs[method].count < _MIN_RUNS:
        raise Inapplicable(f"{data.name} has under {_MIN_RUNS} realisations of {method}")


def _cumulative(density: Array) -> Array:
    """Rows that give the probability up to about each of the quantiles."""
    cumulative = np.cumsum(density) / density.sum()
    cuts = np.unique(np.abs(cumulative[:, None] - _QUANTILES).argmin(axis=0))
    cuts = cuts[(cumulative[cuts] > 0.005) & (cumulative[cuts] < 0.995)]
    return (np.arange(len(density)) <= cuts[:, None]) / density.sum()


def _ratios(reference: Array) -> Array:
    """Rows that give the mean ratio to the reference, over successive runs of points."""
    points = np.flatnonzero(reference)
    weights = np.zeros((min(_BANDS, len(points)), len(reference)))
    for row, band in zip(weights, np.array_split(points, len(weights)), strict=True):
        row[band] = 1 / (len(band) * reference[band])
    return weights
