"""The long-time law, from samples along each run for as long as it survives."""

import numpy as np

from weakreset.measure.common import Fields, Measure, histogram, survivors, variance
from weakreset.study.plan import Array, Series

TREND = "trend"  # a diagnostic: the mean of the late half, less that of the early half


class Stationary(Measure):
    @property
    def centre(self) -> float:
        """Powers are taken about this point, so that they do not cancel."""
        return (self.edges[0] + self.edges[-1]) / 2

    def record(self, samples: Array, first: int) -> Fields:
        alive, x = survivors(samples - self.centre)
        square = x * x
        by_time = [alive, *(p.mean(axis=2) for p in (x, square, square * x, square * square))]
        late = first + np.arange(samples.shape[1]) >= self.point.count / 2
        return {
            "counts": histogram(samples.reshape(len(x), -1), self.edges) / x.shape[2],
            "powers": np.stack([power.sum(axis=1) for power in by_time], axis=1),
            "late": np.stack([(power * late).sum(axis=1) for power in by_time[:2]], axis=1),
            "alive": alive[:, -1:],
        }

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        return {name: earlier[name] + later[name] for name in later} | {"alive": later["alive"]}

    def estimate(self, means: Fields, n: int) -> list[Series]:
        samples = means["powers"][..., :1]
        m1, m2, m3, m4 = (means["powers"][..., [k]] / samples for k in (1, 2, 3, 4))
        spread = variance(m1, m2)
        third = m3 - m1 * (3 * m2 - 2 * m1 * m1)
        fourth = m4 - m1 * (4 * m3 - m1 * (6 * m2 - 3 * m1 * m1))
        late, early = means["late"], means["powers"][..., :2] - means["late"]
        return [
            self.density("density", means["counts"] / samples),
            self.series("mean", self.centre + m1),
            self.series("variance", spread),
            self.series("skewness", third / (spread * np.sqrt(spread))),
            self.series("kurtosis", fourth / (spread * spread)),
            self.series(TREND, late[..., 1:] / late[..., :1] - early[..., 1:] / early[..., :1]),
            *self.censored(means["alive"]),
        ]
