"""The frequencies, wavenumbers and taper of a spectrum, which its estimator and theory share."""

from typing import Any

import numpy as np

from weakreset.data.grids import Array, tidy
from weakreset.data.plan import Point

TOP_FREQUENCY = "top_frequency"  # in `Point.extras`, if it is sampled faster than it is shown


def in_space(settings: dict[str, Any]) -> bool:
    return settings.get("over") == "wavenumber"


def wavenumbers(point: Point) -> Array:
    """Along the first axis of the lattice. k = 0 holds only the mean, and is left out."""
    return 2 * np.pi * np.fft.rfftfreq(point.shape[0])[1:]


def frequencies(point: Point) -> Array:
    """The lowest two are left out, since the Hann taper mixes the mean into them."""
    omega = 2 * np.pi * np.fft.rfftfreq(point.count, point.every)[2:]
    return omega[omega <= point.extras.get(TOP_FREQUENCY, np.inf)]


def taper(point: Point) -> Array:
    return np.hanning(point.count + 1)[:-1]


def banded(point: Point, variable: str, x: Array, y: Array) -> tuple[Array, Array, Any]:
    """A spectrum y over the even grid x, averaged in any bins: x, y and the widths."""
    if variable not in point.bins:
        return tidy(x), y, np.nan
    cuts = np.unique(np.searchsorted(x, point.edges(variable)))
    sizes = np.diff(cuts)
    x_mean, y_mean = (np.add.reduceat(v[..., : cuts[-1]], cuts[:-1], -1) / sizes for v in (x, y))
    return tidy(x_mean), y_mean, tidy(sizes * (x[-1] - x[0]) / max(len(x) - 1, 1))
