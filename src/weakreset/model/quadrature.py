"""Definite integrals over arrays, by the double-exponential rule.

The substitution makes the integrand fall off as exp(−exp|s|), so the trapezoidal rule in s
converges fast, also with a singular end, an infinite range and any scale. See Takahasi and Mori,
Double exponential formulas for numerical integration (1974).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

INFINITE = 1e300  # an end beyond this counts as infinite
_REACH, _FEWEST, _MOST = 4.0, 2**11, 2**16  # the largest s, and the limits on the nodes
_TOLERANCE = 1e-8


def integral(f: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """NaN where it does not converge. `f` may close over arrays, and the ends may be arrays."""
    if np.all(low <= -INFINITE) and np.all(high >= INFINITE):
        return integral(f, low, 0.0) + integral(f, 0.0, high)
    if np.all(high <= -INFINITE) or np.all(low >= INFINITE):
        return -integral(f, high, low)
    if np.all(low <= -INFINITE):
        return integral(lambda u: f(-u), -high, INFINITE)
    with np.errstate(all="ignore"):
        axes, count = np.ndim(f(low + np.zeros(np.shape(high)))), _FEWEST
        while True:
            s = np.linspace(-_REACH, _REACH, count + 1).reshape(-1, *[1] * max(axes, np.ndim(low)))
            u, slope = _substituted(s, low, high)
            value, is_sure = _summed(f(u) * slope * (2 * _REACH / count))
            if np.all(is_sure) or (count := 4 * count) > _MOST:
                return np.where(is_sure, value, np.nan)


def _substituted(s: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """u(s) and its slope."""
    growth, rate = np.exp(np.pi * np.sinh(s)), np.pi * np.cosh(s)
    if np.all(high >= INFINITE):
        return low + growth, growth * rate
    width = high - low
    u = np.where(s < 0, low + width * growth / (1 + growth), high - width / (1 + growth))
    return u, width * rate / (2 + growth + 1 / growth)


def _summed(terms: Any) -> tuple[Any, Any]:
    """The sum, and whether every second term gives the same.

    Far out, the integrand may overflow or round onto a pole. That is harmless beside tiny terms.
    """
    is_lost = ~np.isfinite(terms)
    terms = np.where(is_lost, 0, terms)
    total, size = terms.sum(axis=0), np.abs(terms).sum(axis=0)
    beside_lost = np.abs(np.diff(terms, axis=0)) * (is_lost[1:] != is_lost[:-1])
    edges = np.abs(terms[[0, -1]]).sum(axis=0) + beside_lost.sum(axis=0)
    error = np.abs(total - 2 * terms[::2].sum(axis=0)) + edges
    return total, (error <= _TOLERANCE * size) & ~is_lost.all(axis=0)
