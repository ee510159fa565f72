"""Time averages over a window, and tests of whether the window shows the stationary state.

Each run records the sums of (x − centre)ᵏ over its samples. The main test for stationarity uses the
lowest Fourier components over the window of length T,

    ⟨u cos(2πt/T)⟩,  ⟨u sin(2πt/T)⟩,  ⟨(u² − 1) cos(2πt/T)⟩,  ⟨(u² − 1) sin(2πt/T)⟩,

where u is x minus its mean, divided by its standard deviation. All four vanish in a stationary
state, and also in a periodic one if the window holds two or more whole periods. A trend, a leftover
transient or an incomplete period makes one of them nonzero, by about as much as it biases the
averages. Each is compared with its jackknife error by Student's t-test.

A change that is too slow to leave a trend is found before the runs, by simulate/rare/scatter.py.
That cannot scatter the phase of a clock or of a forcing, so a run must also outlast those.
"""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.measures.estimator import BaseEstimator, Fields, survivors, variance

_FALSE_ALARM = 2e-6  # the significance level of the test of each Fourier component
_TRENDS = "#trends"


class Window(BaseEstimator):
    """The base of estimators that average over time in the stationary state."""

    LOCATION = "centre"
    ORDER: ClassVar[int] = 4  # the highest power of x that is summed
    # Smaller trends are ignored. The unit is the standard deviation for x, and the variance for x².
    NEGLIGIBLE: ClassVar[float] = 3e-4

    def record(self, samples: Array, first: int) -> Fields:
        centre = samples[:, :1, 0]
        alive, x = survivors(samples - centre[..., None])
        by_time, power = [alive], x
        for _ in range(self.ORDER):
            by_time.append(power.mean(axis=2))
            power = power * x
        angle = 2 * np.pi * (first + np.arange(samples.shape[1]) + 0.5) / self.point.count

        def sums(weights: Array | float, count: int) -> Array:
            return np.stack([(power * weights).sum(axis=1) for power in by_time[:count]], axis=1)

        return {
            "centre": centre,
            "powers": sums(1.0, self.ORDER + 1),
            "cosine": sums(np.cos(angle), 3),
            "sine": sums(np.sin(angle), 3),
            "least": np.fmin.reduce(samples, axis=(1, 2))[:, None],
            "greatest": np.fmax.reduce(samples, axis=(1, 2))[:, None],
            "alive": alive[:, -1:],
        }

    def combine(self, earlier: Fields, later: Fields) -> Fields:
        sums = _recentred(later, earlier["centre"])
        return {
            "centre": earlier["centre"],
            **{name: earlier[name] + values for name, values in sums.items()},
            "least": np.fmin(earlier["least"], later["least"]),
            "greatest": np.fmax(earlier["greatest"], later["greatest"]),
            "alive": later["alive"],
        }

    def summands(self, fields: Fields, centre: Array) -> Fields:
        return fields | _recentred(fields, centre)

    def diagnostics(self, means: Fields) -> list[Series]:
        """The four Fourier components, as a series so that they get jackknife errors."""
        samples = means["powers"][..., :1]
        mean, square = (means["powers"][..., [k]] / samples for k in (1, 2))
        spread, trends = variance(mean, square), []
        for wave in (means["cosine"], means["sine"]):
            zeroth, first, second = (wave[..., [k]] / samples for k in range(3))
            central = second - mean * (2 * first - mean * zeroth)
            trends += [(first - mean * zeroth) / np.sqrt(spread), central / spread - zeroth]
        return [self.series(_TRENDS, np.concatenate(trends, axis=-1))]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        (trends,) = (one for one in series if one.quantity == _TRENDS)
        kept = [one for one in series if one is not trends]
        if note := self._too_short() or self._trend(trends, n):
            for one in kept:
                one.doubts.append(Doubt("not_stationary", note, cures=("burn_in", "duration")))
        return kept

    def _too_short(self) -> str | None:
        point, wait = self.point, self.point.longest_wait
        if (period := max(point.periods, default=0.0)) > 1.001 * max(point.duration, point.stagger):
            return f"the window is shorter than the period {period:.3g}"
        if point.burn_in < 3 * wait and point.duration < 10 * wait:
            return f"the runs are short against a mean wait of {wait:.3g}"
        return None

    def _trend(self, trends: Series, n: int) -> str | None:
        """A note if a Fourier component is both statistically significant and not negligible."""
        limit = -special.stdtrit(max(n - 1, 1), _FALSE_ALARM / 2)
        errors = trends.columns["error"]
        if not (seen := np.abs(trends.y) > np.maximum(limit * errors, self.NEGLIGIBLE)).any():
            return None
        what = "mean" if seen[::2].any() else "spread"
        return f"the {what} of {self.variable} still changes over the window"


def _recentred(fields: Fields, centre: Array) -> Fields:
    """The sums of (x − centre)ᵏ, by binomial expansion of the sums about each run's own centre."""
    shift = np.nan_to_num(fields["centre"] - centre)[:, 0]

    def moved(sums: Array) -> Array:
        columns = [
            sum(math.comb(k, j) * shift ** (k - j) * sums[:, j] for j in range(k + 1))
            for k in range(sums.shape[1])
        ]
        return np.column_stack(columns)

    return {name: moved(fields[name]) for name in ("powers", "cosine", "sine")}
