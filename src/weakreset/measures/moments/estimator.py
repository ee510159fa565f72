"""The mean and standard deviation at given times, over the runs that survive until then."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import BaseEstimator, Fields, variance


class OverSites(BaseEstimator):
    """Records the mean and the variance over a run's sites or copies, at each time."""

    LOCATION = "mean"

    def record(self, samples: Array, first: int) -> Fields:
        shifted = samples - samples[..., :1]  # so that equal sites have no variance at all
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
        """The mean from the centre, the variances within and between runs, and the survivors."""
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
        if self.point.sites > 1:  # here a run's own spread can be the outlier
            heavy_tails.flag(
                sd, heavy_tails.is_dominated(sd, n) & (sd.columns["error"] > sd.y / 10)
            )
        return series
