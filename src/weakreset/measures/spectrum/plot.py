"""A spectrum is drawn on logarithmic axes."""

from weakreset.data.outline import Outline
from weakreset.measures.spectrum.grids import in_space
from weakreset.plot.quantity import Quantity, censored


def quantities(study: Outline) -> list[Quantity]:
    spectrum = Quantity("spectrum", "spectrum of {}", main=True, compared=True)
    if in_space(study.settings):
        return [spectrum._replace(axis="wavenumber $k$", logarithmic="y"), censored()]
    shown = 1 if "bins" in study.settings else 1 / 3  # nearer to Nyquist's frequency, it aliases
    return [
        spectrum._replace(axis=r"frequency $\omega$", logarithmic="xy", shown=shown),
        censored(),
    ]
