"""Power spectra, two-sided and per site, so that the variance is ∫ S dω/2π."""

import numpy as np

from weakreset.measure.common import Fields, Measure
from weakreset.study.plan import Array, Series


class _Spectrum(Measure):
    @property
    def grid(self) -> Array:
        raise NotImplementedError

    def stored(self, power: Array) -> Fields:
        _, banded, _ = self.point.banded(self.variable, self.grid, power)
        return {"power": np.nan_to_num(banded), "alive": 1.0 - np.isnan(power[:, :1])}

    def estimate(self, means: Fields, n: int) -> list[Series]:
        x, _, widths = self.point.banded(self.variable, self.grid, self.grid)
        spectrum = self.series("spectrum", means["power"] / means["alive"], x, x_width=widths)
        return [spectrum, *self.censored(means["alive"])]


class OverFrequency(_Spectrum):
    """The periodogram of the whole window, with a Hann taper, averaged over sites."""

    @property
    def grid(self) -> Array:
        return self.point.frequencies()

    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples}

    def finish(self, fields: Fields) -> Fields:
        x, taper = fields["samples"], self.point.taper()
        modes = np.fft.rfft((x - x[:, :1]) * taper[:, None], axis=1)[:, -len(self.grid) :]
        power = np.ascontiguousarray(modes.real**2 + modes.imag**2).mean(axis=2)
        return self.stored(power * self.point.every / (taper * taper).sum())


class OverWavenumber(_Spectrum):
    """|Σⱼ exp(−ikj) ∫ xⱼ dt|² / (sites · duration), which is the spectrum at ω = 0.

    No mean is subtracted: a uniform one has no part at k ≠ 0, and a site's own is the signal.
    """

    @property
    def grid(self) -> Array:
        return self.point.wavenumbers()

    def record(self, samples: Array, first: int) -> Fields:
        return {"integral": self.point.every * samples.sum(axis=1)}

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        return {"integral": earlier["integral"] + later["integral"]}

    def finish(self, fields: Fields) -> Fields:
        integral = fields["integral"]
        modes = np.fft.rfft(integral.reshape(len(integral), self.point.shape[0], -1).sum(axis=2))
        power = modes.real[:, 1:] ** 2 + modes.imag[:, 1:] ** 2
        return self.stored(power / (self.point.sites * self.point.duration))
