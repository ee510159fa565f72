"""Sample paths: each realisation as a function of time, with a line for each site or copy."""

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures.single_runs import SingleRuns


class Estimator(SingleRuns):
    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        return self.series("path", y, t, **({"site": site} if sites > 1 else {}))
