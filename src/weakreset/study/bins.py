"""Round bins, for a study that states none."""

import math

import numpy as np

from weakreset.study.plan import Array, rounded_down

_BINS = 50  # at least; a round width gives up to 2.5 times as many


def around(values: Array, whole: bool) -> tuple[float, float, int]:
    """Bins that hold nearly all of these samples."""
    if not len(values):
        return covering(0.0, 1.0, whole)
    low, q1, q3, high = np.quantile(values, [0.0005, 0.25, 0.75, 0.9995])
    if q3 > q1:  # a heavy tail must not squeeze the bulk into one bin
        low, high = max(low, q1 - 12 * (q3 - q1)), min(high, q3 + 12 * (q3 - q1))
    margin = 0.1 * (high - low) if high - low > 1e-11 * abs(high) else 0.1 * (abs(high) or 1)
    return covering(
        max(low - margin, 0) if low > 0 or low == 0 < high else low - margin, high + margin, whole
    )


def covering(low: float, high: float, whole: bool) -> tuple[float, float, int]:
    """Bins of a round width. Whole numbers get an odd width, with edges between them."""
    width, shift = rounded_down((high - low) / _BINS), 0.0
    if whole:
        width, shift = float(int(width) | 1), -0.5
    first, last = math.floor(low / width), math.floor(high / width) + 1
    return (
        float(f"{first * width + shift:.15g}"),
        float(f"{last * width + shift:.15g}"),
        last - first,
    )
