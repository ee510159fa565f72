"""Whether a model describes its data: if it does, the residuals are independent standard normals.

A residual is Φ⁻¹ of the forecast's chance of a smaller value. That of a count or of a censored time
is drawn from its range, as in Dunn and Smyth, J. Comput. Graph. Stat. 5, 236 (1996).
"""

import math
import warnings
from collections.abc import Iterator

import numpy as np
from scipy import special, stats

from weakreset.data.grids import Array
from weakreset.fit.likelihoods import FLOOR, Forecast

FALSE_ALARM = 0.01  # for all tests together
_FEWEST = 8  # residuals, to judge their shape or their memory


def residuals_of(forecast: Forecast, rng: np.random.Generator) -> Array:
    below, up_to = forecast.below, forecast.up_to
    return special.ndtri(
        np.clip(below + rng.random(len(below)) * (up_to - below), FLOOR, 1 - FLOOR)
    )


def misfit(columns: dict[str, tuple[Array, Array]], *, in_order: bool) -> str:
    """What the times and residuals of some column show most clearly, if that is beyond chance."""
    tests = [
        (chance, f"the residuals of '{name}' {finding}. {_largest(times, residuals)}")
        for name, (times, residuals) in columns.items()
        if len(residuals)
        for chance, finding in _tests(times, residuals, in_order)
    ]
    chance, finding = min(tests)
    return finding if chance * len(tests) < FALSE_ALARM else ""


def _largest(times: Array, z: Array) -> str:
    worst = np.abs(z).argmax()
    return f"The largest is {z[worst]:.1f}, at the time {times[worst]:g}"


def _tests(times: Array, z: Array, in_order: bool) -> Iterator[tuple[float, str]]:
    """The p-value of each test, and what it would mean."""
    n = len(z)
    yield special.erfc(abs(z.mean()) * math.sqrt(n / 2)), f"have the mean {z.mean():.2g}, not 0"
    smaller = special.chdtr(n, z @ z)
    yield 2 * min(smaller, 1 - smaller), f"have the size {math.sqrt(z @ z / n):.2g}, not 1"
    yield n * special.erfc(np.abs(z).max() / math.sqrt(2)), "have an outlier"
    if n < _FEWEST or not np.ptp(z):
        return
    with warnings.catch_warnings(action="ignore"):
        shape = stats.shapiro(z) if n <= 5000 else stats.normaltest(z)
    yield shape.pvalue, f"are not normal, with the skewness {stats.skew(z):.2g}"
    if in_order:  # Ljung and Box
        centred, lags = z - z.mean(), np.arange(1, min(5, n // 5) + 1)
        correlations = np.array([centred[k:] @ centred[:-k] for k in lags]) / (centred @ centred)
        statistic = n * (n + 2) * (correlations**2 / (n - lags)).sum()
        yield special.chdtrc(len(lags), statistic), "are correlated from row to row"
