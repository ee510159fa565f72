"""A spectrum is drawn on logarithmic axes."""

from typing import Any

from weakreset.data.quantity import Quantity, censored
from weakreset.measures.spectrum.grids import in_space


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    # A formula knows nothing of the window and the sampling, which may shift a row by 2%.
    spectrum = Quantity("spectrum", "spectrum of {}", main=True, compared=True, bias=0.02)
    if in_space(settings):
        return [
            spectrum._replace(axis="wavenumber $k$", symbol="wavenumber", logarithmic="y"),
            censored(),
        ]
    shown = 1 if "bins" in settings else 1 / 3  # nearer to Nyquist's frequency, it aliases
    return [
        spectrum._replace(
            axis=r"frequency $\omega$", symbol="omega", logarithmic="xy", shown=shown
        ),
        censored(),
    ]
