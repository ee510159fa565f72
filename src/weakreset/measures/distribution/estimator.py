"""The probability density at given times, as a histogram over the runs that survive until then.

p(x, t) = ⟨fraction of a run's sites or copies in the bin at x⟩ / (bin width × fraction alive)
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures.estimator import BaseEstimator, Fields, histogram, survivors


class Estimator(BaseEstimator):
    @property
    def width(self) -> int:
        return self.point.count * self.bin_count

    def table_rows(self, realisations: int) -> int:
        return self.width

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
