"""The frequencies, wavenumbers and taper of a spectrum, which its estimator and theory share."""

from typing import Any

import numpy as np

from weakreset.data.grids import Array, tidy
from weakreset.data.plan import Point

# The key in `Point.extras` of the highest frequency to report, if sampling goes beyond it.
TOP_FREQUENCY = "top_frequency"


def in_space(settings: dict[str, Any]) -> bool:
    """Whether the spectrum is over wavenumber rather than frequency."""
    return settings.get("over") == "wavenumber"


def wavenumbers(point: Point) -> Array:
    """The wavenumbers along the lattice's first axis, without k = 0, which holds only the mean."""
    return 2 * np.pi * np.fft.rfftfreq(point.shape[0])[1:]


def frequencies(point: Point) -> Array:
    """The angular frequencies, without the lowest two, into which the Hann taper leaks the mean."""
    omega = 2 * np.pi * np.fft.rfftfreq(point.count, point.every)[2:]
    return omega[omega <= point.extras.get(TOP_FREQUENCY, np.inf)]


def taper(point: Point) -> Array:
    """The periodic Hann window, with one weight for each sample."""
    return np.hanning(point.count + 1)[:-1]


def banded(point: Point, variable: str, x: Array, y: Array) -> tuple[Array, Array, Any]:
    """Average a spectrum y on the even grid x within the variable's bins.

    Returns the mean x, the mean y and the width of each bin that is not empty. Without bins, it
    returns x, y and NaN.
    """
    if variable not in point.bins:
        return tidy(x), y, np.nan
    cuts = np.unique(np.searchsorted(x, point.edges(variable)))
    sizes = np.diff(cuts)
    x_mean, y_mean = (np.add.reduceat(v[..., : cuts[-1]], cuts[:-1], -1) / sizes for v in (x, y))
    return tidy(x_mean), y_mean, tidy(sizes * (x[-1] - x[0]) / max(len(x) - 1, 1))
