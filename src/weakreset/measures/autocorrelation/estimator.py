"""The autocovariance C(τ) = ⟨x(t) x(t + τ)⟩ − ⟨x(t)⟩⟨x(t + τ)⟩, over all runs, sites and times.

The means are those of all runs together. Each run's own mean would bias C by the correlation time
over the duration. A run that is absorbed does not count.
"""

import numpy as np
from scipy.fft import next_fast_len

from weakreset.data.grids import Array, tidy
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields
from weakreset.measures.window import Window


class Estimator(Window):
    ORDER = 2

    @property
    def steps(self) -> Array:
        return np.array(self.point.extras["steps"])

    @property
    def width(self) -> int:
        return 3 * len(self.steps) + 12

    @property
    def holds_all_samples(self) -> bool:
        return True

    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples} | super().record(samples, first)

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        samples = np.hstack([earlier["samples"], later["samples"]])
        return {"samples": samples} | super().combine(earlier, later)

    def finish(self, fields: Fields) -> Fields:
        """The means of the products, and of their two factors, about the run's own centre."""
        x, count = fields.pop("samples") - fields["centre"][..., None], self.point.count
        length, pairs = next_fast_len(count + self.steps[-1], real=True), count - self.steps
        modes = np.fft.rfft(x, length, axis=1)
        power = np.ascontiguousarray(modes.real**2 + modes.imag**2).mean(axis=2)
        sums = np.pad(np.cumsum(x.mean(axis=2), axis=1), [(0, 0), (1, 0)])
        return fields | {
            "product": np.fft.irfft(power, length)[:, self.steps] / pairs,
            "earlier": sums[:, pairs] / pairs,
            "later": (sums[:, -1:] - sums[:, self.steps]) / pairs,
        }

    def summands(self, fields: Fields, centre: Array) -> Fields:
        shift, earlier, later = fields["centre"] - centre, fields["earlier"], fields["later"]
        product = fields["product"] + shift * (earlier + later + shift)
        moved = {"product": product, "earlier": earlier + shift, "later": later + shift}
        kept = {name: np.nan_to_num(values) * fields["alive"] for name, values in moved.items()}
        return super().summands(fields, centre) | kept

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        product, earlier, later = (
            means[k] / means["alive"] for k in ("product", "earlier", "later")
        )
        lags = tidy(self.steps * self.point.every)
        return [
            self.series("autocovariance", product - earlier * later, lags),
            *self.censored(means["alive"]),
            *self.diagnostics(means),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        heavy_tails.flag(series[0], heavy_tails.is_dominated(series[0], n))
        return super().with_doubts(series, n)
