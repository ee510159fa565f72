"""Statistics of the first-passage time, at which a run first reaches a threshold.

The results are its sample mean, standard deviation and histogram, and the fraction of runs that
leave through the upper threshold. A run is censored if it is absorbed or reaches `max_time` first.
If any run is, the mean and the standard deviation are left empty, since the other runs are a biased
sample. See Redner, A Guide to First-Passage Processes (2001).
"""

from collections.abc import Iterator

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import BaseEstimator, Fields, histogram, variance


class Estimator(BaseEstimator):
    """A run stores its `time`, and 1 or 0 for an exit `above` or below. NaN means censored."""

    LOCATION = "time"

    @property
    def width(self) -> int:
        return 2

    def summands(self, fields: Fields, centre: Array) -> Fields:
        time = np.nan_to_num(fields["time"] - centre)
        binned = self.variable in self.point.bins
        return {
            "censored": 1.0 * np.isnan(fields["time"]),
            "time": time,
            "square": time * time,
            "above": np.nan_to_num(fields["above"]),
            **({"counts": histogram(fields["time"], self.edges)} if binned else {}),
        }

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        time = np.where(means["censored"] > 0, np.nan, means["time"])  # empty rather than biased
        spread = variance(time, means["square"]) * n / np.float64(n - 1)
        return [
            *([self.density("time_density", means["counts"])] if "counts" in means else []),
            self.series("mean_time", centre + time),
            self.series("sd_time", np.sqrt(spread)),
            self.series("exit_above", means["above"]),
            self.series("censored", means["censored"]),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        found = {one.quantity: one for one in series}
        heavy_tails.flag_mean_and_sd(found["mean_time"], found["sd_time"], n)
        return series

    def notes(self, series: list[Series]) -> Iterator[str]:
        if (share := series[-1].y[-1]) > 0:
            limit = f"max_time = {self.point.duration:g}"
            yield f"{share:.2%} of the runs were absorbed or reached {limit}: no mean_time"
