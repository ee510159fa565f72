"""Power spectra over frequency or wavenumber, estimated by averaging periodograms over runs.

For samples xₙ taken Δ apart, and the Hann taper wₙ, the periodogram over frequency is

    S(ω) = Δ |Σ wₙ xₙ exp(−iωnΔ)|² / Σ wₙ².

It is two-sided and per site, so that the variance is ∫ S dω/2π. See Percival and Walden, Spectral
Analysis for Physical Applications (1993). `OverWavenumber` gives the spatial spectrum.

Sampling aliases the power above the Nyquist frequency π/Δ to lower frequencies. The aliased power
is estimated from the power near π/Δ by assuming a 1/ω² tail, as a path with jumps or white-noise
forcing has, or a slower one if that is seen. A row is flagged if that power is a noticeable part
of it.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from weakreset.data.grids import Array
from weakreset.data.plan import Plan, Point
from weakreset.data.series import Doubt, Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields
from weakreset.measures.spectrum import grids
from weakreset.measures.window import Window

_MAX_ALIASED = 0.02  # the fraction of a row's power that may be aliased without a warning
_NYQUIST_BANDS = 32  # the upper half of the frequencies is kept in bands, to reveal spectral lines
_TREND_SITES = 32  # about this many sites of a lattice are enough to test for stationarity


class Estimator(Window):
    ORDER, NEGLIGIBLE = 2, 0.02

    @classmethod
    def of(cls, plan: Plan, point: Point, variable: str) -> "Estimator":
        chosen = OverWavenumber if grids.in_space(plan.settings) else OverFrequency
        return chosen(plan, point, variable)

    @property
    def grid(self) -> Array:
        raise NotImplementedError

    def folded(self, near_nyquist: Array, widths: Array) -> Array:
        """An estimate of the aliased power in each row, for rows of the given widths."""
        raise NotImplementedError

    def record(self, samples: Array, first: int) -> Fields:
        few = samples[..., :: max(1, samples.shape[2] // _TREND_SITES)]
        return super().record(np.ascontiguousarray(few), first)

    def banded(self, power: Array) -> Array:
        """The power averaged within the study's bins, if it has any. An absorbed run gives 0."""
        return np.nan_to_num(grids.banded(self.point, self.variable, self.grid, power)[1])

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        x, _, widths = grids.banded(self.point, self.variable, self.grid, self.grid)
        return [
            self.series("spectrum", means["power"] / means["alive"], x, x_width=widths),
            *self.censored(means["alive"]),
            *self.diagnostics(means),
            self.series("near_nyquist", means["near_nyquist"] / means["alive"]),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        (spectrum, *_, near_nyquist), point = series, self.point
        folded = self.folded(near_nyquist.y, np.nan_to_num(spectrum.columns["x_width"]))
        unresolved = any(period < 2 * point.every for period in point.periods)
        note = f"samples {point.every:.3g} apart fold higher frequencies into it"
        visible = folded > np.fmax(_MAX_ALIASED * spectrum.y, spectrum.columns["error"] / 2)
        spectrum.doubts.append(Doubt("aliased", note, visible | unresolved, ("every",)))
        # One frequency in a hundred looks heavy-tailed by chance, so the rows are judged together.
        heavy_tails.flag(
            spectrum, np.full(len(spectrum.y), heavy_tails.is_dominated(spectrum, n).mean() > 0.3)
        )
        kept = super().with_doubts(series[:-1], n)
        if point.relaxation and point.duration < 10 * point.relaxation:
            note = "the window is too short to resolve the slowest decay"
            spectrum.doubts.append(Doubt("not_stationary", note, cures=("duration",)))
        return kept


class OverFrequency(Estimator):
    """The periodogram of the whole window, with a Hann taper, averaged over sites."""

    @property
    def grid(self) -> Array:
        return grids.frequencies(self.point)

    @property
    def width(self) -> int:
        top = self.point.extras.get(grids.TOP_FREQUENCY, np.inf)
        return int(min(self.point.count / 2, top * self.point.duration / 2 / np.pi))

    @property
    def holds_all_samples(self) -> bool:
        return True

    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples} | super().record(samples, first)

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        samples = np.hstack([earlier["samples"], later["samples"]])
        return {"samples": samples} | super().combine(earlier, later)

    def finish(self, fields: Fields) -> Fields:
        x, taper = fields.pop("samples"), grids.taper(self.point)
        modes = np.fft.rfft((x - x[:, :1]) * taper[:, None], axis=1)
        power = np.ascontiguousarray(modes.real**2 + modes.imag**2).mean(axis=2)
        power *= self.point.every / (taper * taper).sum()
        upper = power[:, power.shape[1] // 2 :]
        bands = np.array_split(upper, min(_NYQUIST_BANDS, upper.shape[1]), axis=1)
        return fields | {
            "power": self.banded(power[:, 2 : 2 + len(self.grid)]),
            "near_nyquist": np.nan_to_num(np.column_stack([band.mean(axis=1) for band in bands])),
        }

    def notes(self, series: list[Series]) -> Iterator[str]:
        yield from super().notes(series)
        if "every" in self.plan.chosen and (top := self.point.extras.get(grids.TOP_FREQUENCY)):
            yield f"there is power beyond the frequency {top:.3g}. Give 'bins' to see it"

    def folded(self, near_nyquist: Array, widths: Array) -> Array:
        # Sampling turns a tail c/(ωΔ/2)² into c/sin²(ωΔ/2), which is larger by c/3 at small ω.
        # Over the upper half of the frequencies, the mean of c/sin²(ωΔ/2) is 4c/π.
        # A slower tail is flatter there. For exponents from 1 to 2, this power fits its share.
        quarter = max(len(near_nyquist) // 4, 1)
        flatness = np.median(near_nyquist[-quarter:]) / np.median(near_nyquist[:quarter])
        share = np.fmin(np.fmax(flatness**2.6, np.pi / 12), 1)
        folded = np.full(len(widths) if np.ndim(widths) else 1, near_nyquist.mean() * share)
        around = np.median(sliding_window_view(np.pad(near_nyquist, 2, "edge"), 5), axis=1)
        if self.point.periods and np.any(lines := near_nyquist > 5 * around):
            # A spectral line up here suggests higher harmonics, each aliased into a single row.
            line = near_nyquist[lines].max() * np.pi / (2 * self.point.every * len(near_nyquist))
            folded += line / 4 / np.maximum(widths, 4 * np.pi / self.point.duration)
        return folded


class OverWavenumber(Estimator):
    """S(k) = |Σⱼ exp(−ikj) ∫ xⱼ dt|² / (sites · duration), the space-time spectrum at ω = 0.

    No mean is subtracted: a uniform mean contributes only at k = 0, and the variation of the time
    average from site to site is the signal. Even and odd samples are summed separately, since their
    difference gives the power at the Nyquist frequency.
    """

    @property
    def grid(self) -> Array:
        return grids.wavenumbers(self.point)

    @property
    def width(self) -> int:
        return self.point.shape[0]

    def record(self, samples: Array, first: int) -> Fields:
        even, odd = (samples[:, (first + k) % 2 :: 2].sum(axis=1) for k in range(2))
        return {"even": even, "odd": odd} | super().record(samples, first)

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        sums = {name: earlier[name] + later[name] for name in ("even", "odd")}
        return sums | super().combine(earlier, later)

    def finish(self, fields: Fields) -> Fields:
        even, odd = fields.pop("even"), fields.pop("odd")
        return fields | {"power": self._power(even + odd), "near_nyquist": self._power(even - odd)}

    def _power(self, sums: Array) -> Array:
        modes = np.fft.rfft(sums.reshape(len(sums), self.point.shape[0], -1).sum(axis=2))[:, 1:]
        scale = self.point.every**2 / (self.point.sites * self.point.duration)
        return self.banded((modes.real**2 + modes.imag**2) * scale)

    def folded(self, near_nyquist: Array, widths: Array) -> Array:
        return near_nyquist / 3
