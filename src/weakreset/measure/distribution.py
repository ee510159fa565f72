"""The density at given times, over the runs that survive until then."""

import numpy as np

from weakreset.measure.common import Fields, Measure, histogram, survivors
from weakreset.study.plan import Array, Series


class Distribution(Measure):
    def record(self, samples: Array, first: int) -> Fields:
        shares = histogram(samples, self.edges)
        shares /= samples.shape[2]
        return {"alive": survivors(samples)[0], "shares": shares.reshape(len(samples), -1)}

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        alive, times = means["alive"], self.point.sample_times()
        densities = [
            self.density("density", shares / alive[..., [i]], **{"param.t": times[i]})
            for i, shares in enumerate(np.split(means["shares"], len(times), axis=-1))
        ]
        return [*densities, *self.censored(alive, times)]
