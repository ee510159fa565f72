"""Snapshots: each realisation as a function of the site, with the time as a parameter."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures.single_runs import SingleRuns


class Estimator(SingleRuns):
    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        row, column = np.divmod(site, self.point.shape[-1])
        rows = {"row": row} if self.plan.dimensions == 2 else {}
        return self.series("field", y, column.astype(float), **{"param.t": t}, **rows)
