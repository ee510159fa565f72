"""The estimator of a measure whose realisations are shown one by one, and not averaged."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures.estimator import BaseEstimator, Fields


class SingleRuns(BaseEstimator):
    @property
    def width(self) -> int:
        return self.point.count * self.point.sites

    def table_rows(self, realisations: int) -> int:
        return self.width * realisations

    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples.reshape(len(samples), -1)}

    def show(self, samples: Array, realisation: int) -> Series:
        """The series of one realisation, without the samples after it was absorbed."""
        sites = len(samples) // self.point.count
        taken = int(np.count_nonzero(~np.isnan(samples[::sites])))
        t, site = self.point.sample_times(0, taken).repeat(sites), np.tile(np.arange(sites), taken)
        series = self.arranged(samples[: taken * sites], t, site, sites)
        series.columns["realisation"] = float(realisation)
        return series

    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        """The samples y as a series, given the time and the site of each."""
        raise NotImplementedError
