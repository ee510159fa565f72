"""The stationary distribution and its first four moments, from time averages along each run.

    ⟨f⟩ = Σ f(x) / number of samples,

where the sum runs over all runs, sites and sampling times in the window. An absorbed run
contributes its samples up to the absorption. The kurtosis is μ₄/σ⁴, which is 3 for a Gaussian. The
tests for stationarity are in measures/window.py.
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields, histogram, variance
from weakreset.measures.window import Window


class Estimator(Window):
    @property
    def width(self) -> int:
        return self.bin_count + 8

    def record(self, samples: Array, first: int) -> Fields:
        counts = histogram(samples.reshape(len(samples), -1), self.edges) / samples.shape[2]
        return {"counts": counts} | super().record(samples, first)

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        return {"counts": earlier["counts"] + later["counts"]} | super().combine(earlier, later)

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        samples = means["powers"][..., :1]
        m1, m2, m3, m4 = (means["powers"][..., [k]] / samples for k in (1, 2, 3, 4))
        spread = variance(m1, m2)
        third = m3 - m1 * (3 * m2 - 2 * m1 * m1)
        fourth = m4 - m1 * (4 * m3 - m1 * (6 * m2 - 3 * m1 * m1))
        return [
            self.density("density", means["counts"] / samples),
            self.series("mean", centre + m1),
            self.series("variance", spread),
            self.series("skewness", third / (spread * np.sqrt(spread))),
            self.series("kurtosis", fourth / (spread * spread)),
            *self.censored(means["alive"]),
            *self.diagnostics(means),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        _, mean, spread, skewness, kurtosis, *_ = series
        # The error bar of a moment depends on the moment of twice its order. So a kurtosis that is
        # large and dominated by a few runs also puts the lower moments in doubt.
        kurtosis_dominated = heavy_tails.is_dominated(kurtosis, n) | (
            (kurtosis.y > 30) & (kurtosis.effective_runs < 10)
        )
        heavy_tailed = kurtosis_dominated & (kurtosis.y > 13)
        heavy_tails.flag(
            mean,
            heavy_tails.is_dominated(mean, n)
            | (heavy_tailed & heavy_tails.is_dominated(spread, n)),
        )
        uncertain = spread.columns["error"] > spread.y / 50
        heavy_tails.flag(spread, heavy_tailed | (heavy_tails.is_dominated(spread, n) & uncertain))
        for shape in (skewness, kurtosis):
            heavy_tails.flag(shape, heavy_tailed)
        return super().with_doubts(series, n)
