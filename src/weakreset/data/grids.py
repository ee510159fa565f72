"""Round numbers, grids and histogram bins, shared so that simulation and theory use the same x."""

import math

import numpy as np

Array = np.ndarray
Bins = dict[str, tuple[float, float, int]]  # for each variable: from, to and count

_BINS = 50  # the least number of bins; rounding their width down gives up to 2.5 times as many


def in_ranges(count: int, size: int) -> list[range]:
    """Split range(count) into consecutive ranges of at most `size`."""
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def centres(edges: Array) -> Array:
    """The midpoints of bins, rounded so that simulation and theory give identical values."""
    return tidy((edges[:-1] + edges[1:]) / 2)


def widths(edges: Array) -> Array:
    """The widths of bins, rounded so that equal bins have equal widths."""
    mean = (edges[-1] - edges[0]) / (len(edges) - 1)
    exact = np.full(len(edges) - 1, mean) if is_even(edges) else np.diff(edges)
    return np.array([float(f"{width:.12g}") for width in exact])


def is_even(grid: Array) -> bool:
    """Whether a grid that is either even or geometric is even."""
    return bool(np.isclose(grid[1] - grid[0], grid[-1] - grid[-2], rtol=1e-4, atol=0))


def tidy(grid: Array) -> Array:
    """The grid rounded to 12 significant digits of its largest value, with −0 turned into 0.

    On a positive grid that spans many decades, each value keeps 12 digits of its own.
    """
    if 0 < 1e5 * grid.min(initial=np.inf) < grid.max(initial=0):
        return np.array([float(f"{value:.12g}") for value in grid])
    return np.round(grid, 12 - math.ceil(math.log10(np.abs(grid).max(initial=1e-290)))) + 0.0


def rounded_down(value: float) -> float:
    """The largest number of the form 1, 2 or 5 times a power of ten that is at most `value`."""
    exponent = int(np.floor(np.log10(value) + 1e-9))
    candidates = (float(f"{digit}e{exponent}") for digit in (5, 2, 1))
    return next(candidate for candidate in candidates if candidate <= value * (1 + 1e-8))


def around(values: Array, integer: bool) -> tuple[float, float, int]:
    """Bins that hold nearly all of these samples."""
    if not len(values):
        return covering(0.0, 1.0, integer)
    low, q1, q3, high = np.quantile(values, [0.0005, 0.25, 0.75, 0.9995])
    if q3 > q1:  # a heavy tail must not squeeze the bulk into one bin
        low, high = max(low, q1 - 12 * (q3 - q1)), min(high, q3 + 12 * (q3 - q1))
    margin = 0.1 * (high - low) if high - low > 1e-11 * abs(high) else 0.1 * (abs(high) or 1)
    return covering(
        max(low - margin, 0) if low > 0 or low == 0 < high else low - margin, high + margin, integer
    )


def covering(low: float, high: float, integer: bool) -> tuple[float, float, int]:
    """Bins of a round width that cover the range from `low` to `high`.

    For an `integer` variable the width is an odd integer, and the edges lie halfway between
    integers.
    """
    width, shift = rounded_down((high - low) / _BINS), 0.0
    if integer:
        width, shift = float(int(width) | 1), -0.5
    first, last = math.floor(low / width), math.floor(high / width) + 1
    return (
        float(f"{first * width + shift:.15g}"),
        float(f"{last * width + shift:.15g}"),
        last - first,
    )


def time_average(samples: Array) -> Array:
    """By Simpson's rule, for even samples along the last axis that include both ends."""
    from scipy.integrate import simpson  # slow to import

    return np.asarray(simpson(samples, dx=1 / (samples.shape[-1] - 1)))[..., None]
