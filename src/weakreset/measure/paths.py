"""Single realisations, which are shown and not averaged: paths in time, and snapshots."""

import numpy as np

from weakreset.measure.common import Fields, Measure
from weakreset.study.plan import Array, Series


class Paths(Measure):
    def record(self, samples: Array, first: int) -> Fields:
        return {"samples": samples.reshape(len(samples), -1)}

    def show(self, samples: Array, realisation: int) -> Series:
        """The rows of one realisation, up to its end."""
        sites = len(samples) // self.point.count
        taken = int(np.count_nonzero(~np.isnan(samples[::sites])))
        t, site = self.point.sample_times(0, taken).repeat(sites), np.tile(np.arange(sites), taken)
        series = self.arranged(samples[: taken * sites], t, site, sites)
        series.columns["realisation"] = float(realisation)
        return series

    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        return self.series("path", y, t, **({"site": site} if sites > 1 else {}))


class Snapshot(Paths):
    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        row, column = np.divmod(site, self.point.shape[-1])
        rows = {"row": row} if self.plan.dimensions == 2 else {}
        return self.series("field", y, column.astype(float), **{"param.t": t}, **rows)
