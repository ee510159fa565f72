"""The estimator of a measure whose realisations are shown one by one, and not averaged."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures.estimator import BaseEstimator, Fields


class SingleRuns(BaseEstimator):
    @property
    def width(self) -> int:
        return (self.point.count + self.point.log) * self.point.sites

    def table_rows(self, realisations: int) -> int:
        return self.width * realisations

    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples.reshape(len(samples), -1)}

    def show(self, run: Fields, realisation: int) -> Series:
        """The series of one realisation, without the samples after it was absorbed."""
        times, values = self.states(run)
        taken, sites = ~np.isnan(values[:, 0]), values.shape[1]
        site = np.tile(np.arange(sites), taken.sum())
        series = self.arranged(values[taken].ravel(), times[taken].repeat(sites), site, sites)
        series.columns["realisation"] = float(realisation)
        return series

    def states(self, run: Fields) -> tuple[Array, Array]:
        """The times of a run, and its values as (time, site)."""
        return self.point.sample_times(), run["samples"].reshape(self.point.count, -1)

    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        """The samples y as a series, given the time and the site of each."""
        raise NotImplementedError
