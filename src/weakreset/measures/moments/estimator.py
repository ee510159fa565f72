"""The mean and standard deviation at given times, over the runs that survive until then.

The sites or copies of one run may be correlated, so each run is first reduced to its own mean and
variance. The law of total variance, with Bessel's correction for n surviving runs, then gives

    sd² = ⟨variance within a run⟩ + n/(n − 1) × (variance between the runs' means).
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import BaseEstimator, Fields, variance


class OverSites(BaseEstimator):
    """A base for estimators that record the mean and variance over a run's sites or copies."""

    LOCATION = "mean"

    def record(self, samples: Array, first: int) -> Fields:
        shifted = samples - samples[..., :1]  # so that equal sites give a variance of exactly 0
        return {"mean": samples[..., 0] + shifted.mean(axis=2), "variance": shifted.var(axis=2)}

    def summands(self, fields: Fields, centre: Array) -> Fields:
        mean = np.nan_to_num(fields["mean"] - centre)
        return {
            "alive": 1.0 - np.isnan(fields["mean"]),
            "mean": mean,
            "square": mean * mean,
            "within": np.nan_to_num(fields["variance"]),
        }

    def parts(self, means: Fields, n: int) -> tuple[Array, Array, Array, Array]:
        """The mean minus the centre, the variances within and between runs, and the runs alive."""
        alive = means["alive"]
        mean, square, within = (means[name] / alive for name in ("mean", "square", "within"))
        return mean, within, variance(mean, square), n * alive


class Estimator(OverSites):
    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        (mean, within, between, runs), times = self.parts(means, n), self.point.sample_times()
        spread = within + between * (1 + 1 / np.maximum(runs - 1, 1))  # Bessel's correction
        return [
            self.series("mean", centre + mean, times),
            self.series("sd", np.sqrt(spread), times),
            *self.censored(means["alive"], times),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        mean, sd, *_ = series
        heavy_tails.flag_mean_and_sd(mean, sd, n)
        if self.point.sites > 1:  # the variance within a single run can be an outlier too
            heavy_tails.flag(
                sd, heavy_tails.is_dominated(sd, n) & (sd.columns["error"] > sd.y / 10)
            )
        return series
