"""The mean and standard deviation at given times, over the runs that survive until then."""

import numpy as np

from weakreset.measure.common import Fields, Measure, survivors, variance
from weakreset.study.plan import Array, Series


class Moments(Measure):
    def record(self, samples: Array, first: int) -> Fields:
        alive, x = survivors(samples)
        return {"alive": alive, "mean": x.mean(axis=2), "square": (x * x).mean(axis=2)}

    def summands(self, fields: Fields) -> Fields:
        return fields | {"between": fields["mean"] * fields["mean"]}

    def estimate(self, means: Fields, n: int) -> list[Series]:
        alive, times = means["alive"], self.point.sample_times()
        mean, square, between = (means[name] / alive for name in ("mean", "square", "between"))
        # Bessel's correction, for realisations of any number of sites.
        spread = variance(mean, square) + variance(mean, between) / np.maximum(n * alive - 1, 1)
        return [
            self.series("mean", mean, times),
            self.series("sd", np.sqrt(spread), times),
            *self.censored(alive, times),
        ]
