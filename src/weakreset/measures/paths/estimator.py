"""Sample paths: each realisation as a function of time, with a line for each site or copy."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.measures.estimator import Fields
from weakreset.measures.single_runs import SingleRuns


class Estimator(SingleRuns):
    def states(self, run: Fields) -> tuple[Array, Array]:
        """An event adds the states before and after it. A sample at that time follows them."""
        times, values = super().states(run)
        if not self.point.log:
            return times, values
        times = np.append(run["event_times"], times)
        values = np.vstack([run["at_events"].reshape(self.point.log, -1), values])
        order = np.argsort(np.round(times / self.point.every, 9), kind="stable")
        return np.fmax.accumulate(times[order]), values[order]

    def show(self, run: Fields, realisation: int) -> Series:
        series = super().show(run, realisation)
        if self.point.log and not np.isnan(last := run["event_times"][-1]):
            note = (
                f"only its first {self.point.log // 2} events are recorded. Shorten the 'duration'."
            )
            series.doubts.append(Doubt("aliased", note, series.x > last))
        return series

    def arranged(self, y: Array, t: Array, site: Array, sites: int) -> Series:
        return self.series("path", y, t, **({"site": site} if sites > 1 else {}))
