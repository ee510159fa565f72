"""Time averages over a window, and tests of whether the window shows the stationary state.

Each run records the sums of (x − centre)ᵏ over its samples. The main test for stationarity uses the
lowest Fourier components over the window of length T,

    ⟨u cos(2πt/T)⟩,  ⟨u sin(2πt/T)⟩,  ⟨(u² − 1) cos(2πt/T)⟩,  ⟨(u² − 1) sin(2πt/T)⟩,

where u is x minus its mean, divided by its standard deviation. All four vanish in a stationary
state, and also in a periodic one if the window holds two or more whole periods. A trend, a leftover
transient or an incomplete period makes one of them nonzero, by about as much as it biases the
averages. Each is compared with its jackknife error by Student's t-test.

Three more tests catch changes that are too slow to leave a trend: most runs missed a stable state,
the run is short compared with the model's time scales, or the time averages differ greatly between
runs.
"""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.measures.estimator import BaseEstimator, Fields, survivors, variance

_FALSE_ALARM = 2e-6  # the significance level of the test of each Fourier component
_LAST_RESORT = "If that does not help, there is no stationary state."
_DIAGNOSTICS = ("#trends", "#between", "#visited")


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
        sums = _recentred(fields, centre)
        samples, total = sums["powers"][:, :1], sums["powers"][:, 1:2]
        states = np.array(self.point.stable_values.get(self.variable, [0.0]))
        # A run has visited a stable state if its range comes this close to it.
        near = np.ptp(states) / 10 or np.inf
        visited = (fields["least"] - near <= states) & (states <= fields["greatest"] + near)
        return (
            fields | sums | {"between": total**2 / np.maximum(samples, 1), "visited": 1.0 * visited}
        )

    def diagnostics(self, means: Fields) -> list[Series]:
        """The statistics for the stationarity tests, as series so that they get jackknife errors.

        They are the four Fourier components, the fraction of the variance that lies between runs,
        and the number of runs that visited each stable state, relative to the most visited one.
        """
        samples = means["powers"][..., :1]
        mean, square = (means["powers"][..., [k]] / samples for k in (1, 2))
        spread, trends = variance(mean, square), []
        for wave in (means["cosine"], means["sine"]):
            zeroth, first, second = (wave[..., [k]] / samples for k in range(3))
            central = second - mean * (2 * first - mean * zeroth)
            trends += [(first - mean * zeroth) / np.sqrt(spread), central / spread - zeroth]
        between = variance(mean, means["between"] / samples) / spread
        visited = means["visited"] / means["visited"].max(axis=-1, keepdims=True)
        values = np.concatenate(trends, axis=-1), between, visited
        return [self.series(name, y) for name, y in zip(_DIAGNOSTICS, values, strict=True)]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        trends, between, visited = (one for one in series if one.quantity in _DIAGNOSTICS)
        kept = [one for one in series if one.quantity not in _DIAGNOSTICS]
        if note := (
            self._unvisited(visited)
            or self._too_short()
            or self._trend(trends, n)
            or self._long_memory(between.y[0])
        ):
            for one in kept:
                one.doubts.append(Doubt("not_stationary", note))
        return kept

    def _unvisited(self, visited: Series) -> str | None:
        if not visited.y.min() < 0.5:
            return None
        state = self.point.stable_values[self.variable][visited.y.argmin()]
        return (
            f"most runs never came near the stable state at {self.variable} = {state:.4g}. Make "
            "the 'burn_in' and the 'duration' much longer than a switch takes, or rely on exact."
        )

    def _too_short(self) -> str | None:
        """A note if the run is short compared with a period, the relaxation time or a mean wait.

        A change that is much slower than the run leaves no visible trend, so it needs this test.
        """
        point, time = self.point, max(self.point.relaxation or 0.0, self.point.longest_wait)
        if (period := max(point.periods, default=0.0)) > 1.001 * point.duration:
            return f"the window is shorter than the period {period:.3g}. Make it several periods."
        if point.burn_in >= 3 * time or point.duration >= 10 * time:
            return None
        return f"the model needs a time of {time:.3g} to relax. Make the 'burn_in' ten times that."

    def _trend(self, trends: Series, n: int) -> str | None:
        """A note if a Fourier component is both statistically significant and not negligible."""
        limit = -special.stdtrit(max(n - 1, 1), _FALSE_ALARM / 2)
        errors = trends.columns["error"]
        if not (seen := np.abs(trends.y) > np.maximum(limit * errors, self.NEGLIGIBLE)).any():
            return None
        what = "mean" if seen[::2].any() else "spread"
        remedy = "Make the 'burn_in' longer"
        if self.point.stagger:
            remedy += ", and the 'duration' a whole number of periods, two or more"
        return (
            f"the {what} of {self.variable} still changes over the window. {remedy}. {_LAST_RESORT}"
        )

    def _long_memory(self, between: float) -> str | None:
        """A note if the correlation time is so long that the burn-in may not erase the start.

        `between` is the variance of the runs' time averages, as a fraction of the total variance.
        For a correlation time τ much shorter than the window T it is about 2τ/T, which gives an
        estimate of τ.
        """
        tau = self.point.duration * between / 2 / max(1 - between, 1e-9)
        if self.point.count < 8 or not (between > 0.3 and self.point.burn_in < 5 * tau):
            return None
        return (
            f"the time average of {self.variable} differs greatly between runs, so they may still "
            "depend on their start. Make the 'burn_in' much longer."
        )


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
