"""An estimate of the relative bias that a time step leaves in the results.

Step doubling (doubling.py) gives the local error e of a step h at states taken from pilot paths
(probes.py). Local errors add up over the time τ for which the model remembers a perturbation:

    E(t) = ∫₀ᵗ (e/h) exp(−(t − u)/τ) du.

The estimate is the largest of these ratios:

- The error of the drift, relative to how far the variable moves and spreads.
- The squared error due to the noise, relative to the variance. This is of the same order as the
  weak error: for an Ornstein–Uhlenbeck process with relaxation rate k it is (kh)²/16, and the
  variance is off by (kh)²/6.
- The error of each event's integrated rate, relative to the number of events, and the delay of an
  event whose rate is rising, relative to the model's fastest time.
- How far the distance to a boundary departs from a straight line within a step, relative to the
  size of that distance. This one is averaged over time rather than added up.
- The relative error of a single step that starts just after a jump.
- The error in the height of the barrier on the way to each threshold, absorbing level or condition.
  Paths spend little time there, or never get there, and yet a passage slows exponentially with it.
- The blur of the law beside a zero of the noise, relative to the width of a bin.
- On a lattice, the variance that is added by moving each site's events to the ends of a step.
"""

from typing import Any, NamedTuple

import numpy as np

from weakreset.data.plan import Plan, Point, Regime, Stepping
from weakreset.model.runtime import Array
from weakreset.simulate.kernels import step_rule
from weakreset.simulate.stepping import probes
from weakreset.simulate.stepping.arrays import after_event, stacked
from weakreset.simulate.stepping.doubling import BLOWN_UP, LocalErrors, local_errors

TOLERANCE = 1e-3
_FEW_EVENTS = 1e-3  # a floor on the expected number of events, by which errors are divided
_FEW_PATHS = 6
_STEPS_IN_A_BIN = 40
_HIGHEST = 10.0  # a higher barrier, in e-folds, is resolved as well as one of this height


class _Limits(NamedTuple):
    dt: float
    first_step: float
    instants: list[float]


class Errors(NamedTuple):
    """Estimates of the relative bias."""

    overall: float
    late: float  # without the shortest steps, which are taken near t = 0 and the instants


class Accuracy:
    """Estimates the bias of any choice of step from one set of pilot paths."""

    def __init__(
        self, model: Any, plan: Plan, point: Point, paths: probes.Paths, dt: float
    ) -> None:
        self.model, self.plan, self.point, self.times = model, plan, point, paths.times
        self.averages_over_time = plan.regime is not Regime.TRANSIENT
        rng = np.random.default_rng(0)
        self.usual = probes.along(paths)
        # The states after one jump and after two in a row, which the paths may be too short to
        # show.
        once = probes.after_jumps(model, self.usual, dt / step_rule.GROWTH, rng)
        twice = probes.after_jumps(model, probes.starts_of(once), 0.0, rng)
        self.landed = probes.joined([probes.starts_of(once), probes.starts_of(twice)])
        crossings = (
            probes.near_switches(model, s, rng) for s in (probes.between_samples(paths), once)
        )
        self.probes = probes.joined([self.usual, *crossings])
        # The time that an average path spends in each interval between samples before it ends.
        self.occupancy = np.bincount(self.usual.interval, self.usual.duration, len(self.times))
        self.own = slice(len(plan.state))  # the rows of the state that belong to the first copy
        self.climbs = probes.climbs(model, self.usual, point.fastest, rng)
        self._find_scales(paths.x)
        self.shaking = self._shaking(rng) if plan.dimensions else 0.0

    def _shaking(self, rng: np.random.Generator) -> float:
        """The rate r at which a site's own events make its drift forget its value.

        The integral of that drift then has a variance that is too large by (rh)²/12.
        """
        model, (x, t, _, durations, _) = self.model, self.usual
        before, (rates,) = stacked(model.drift(tuple(x), t), len(t)), model.rates(tuple(x), t)
        shares, changes = durations / durations.sum(), np.zeros(len(x))
        for event in range(model.EVENTS):
            if not model.hits(event):
                after = stacked(model.drift(tuple(after_event(model, event, x, t, rng)), t), len(t))
                changes += np.nan_to_num(rates[event] * (after - before) ** 2) @ shares
        variances = (before - (before @ shares)[:, None]) ** 2 @ shares
        return float(np.where(variances > 0, changes / (2 * variances), 0).max())

    def _find_scales(self, x: Array) -> None:
        """Set the scales against which errors are judged, each indexed by (variable, time).

        `ranges` is the range covered so far, and `variances` the variance between paths. `memory`
        is the time τ, taken as the time in which the noise supplies that variance. `motions` is the
        standard deviation plus the distance that the drift covers within τ.
        """
        alive = np.maximum(np.isfinite(x).sum(axis=2), 1)
        deviations = np.nan_to_num(x - (np.nansum(x, axis=2) / alive)[..., None])
        highest = np.fmax.accumulate(np.fmax.reduce(x, axis=2), axis=1)
        self.ranges = np.nan_to_num(highest - np.fmin.accumulate(np.fmin.reduce(x, axis=2), axis=1))
        variances = (deviations**2).sum(axis=2) / np.maximum(alive - 1, 1)
        # Once most paths have ended, the last variance that enough of them gave stands.
        enough = alive >= min(_FEW_PATHS, x.shape[2])
        latest = np.maximum.accumulate(np.where(enough, np.arange(len(self.times)), 0), axis=1)
        variances = np.maximum(variances, np.take_along_axis(variances, latest, axis=1))
        self.variances = _recent_maximum(variances) + (1e-6 * self.ranges) ** 2

        state, t = tuple(self.usual.x), self.usual.t
        injected = _recent_maximum(self._means(self.model.variances(state, t)))
        speeds = _recent_maximum(self._means(np.abs(stacked(self.model.drift(state, t), len(t)))))
        self.relaxation = _relaxation(self.point, self.times, deviations)
        self.memory = np.where(injected > 0, self.variances / injected, self.relaxation)
        # A burst of noise makes that ratio small, but only the drift can make a model forget.
        self.memory = np.maximum(self.memory, self.point.fastest / 4)
        moves = np.fmin(speeds * np.minimum(self.memory, self.times), self.ranges)
        # The scale may decay no faster than exp(−t/τ), since the errors it is compared with do not.
        ages = np.cumsum(np.fmin(np.diff(self.times, prepend=0.0) / self.memory, 50), axis=1)
        log_motions = np.log(np.sqrt(self.variances) + moves) + ages
        self.motions = np.exp(np.fmax.accumulate(log_motions, axis=1) - ages)

    def errors(self, stepping: Stepping) -> Errors:
        at, point, own = self.probes, self.point, self.own
        h = self._steps(at.x, at.t, stepping)
        local = self._local(at.x, at.t, h)
        # Every run takes a full step from t = 0, however soon the next probe follows.
        spans = np.where((at.t == 0) & (at.interval == 1), np.minimum(h, self.times[1]), h)
        rates = np.nan_to_num(np.abs(self.model.rates(tuple(at.x), at.t)[0]))
        events = self._accumulated(rates, self.relaxation) + _FEW_EVENTS
        passage = self.plan.is_passage
        waits = np.minimum(point.fastest, self.occupancy.sum() if passage else self.times)
        distances = stacked(
            self.model.distances(tuple(self.usual.x), self.usual.t), len(self.usual.t)
        )
        widths = np.ptp(distances, axis=1) + np.abs(distances[:, 0])

        def largest(counted: Any) -> float:
            def total(error: Array, memory: Any) -> Array:
                return self._accumulated(counted * error / spans, memory)

            sags = (counted * local.sag) @ at.duration / self.occupancy.sum() / widths
            return max(
                self._relative(2 * total(local.drift, self.memory)[own], self.motions[own]),
                self._relative(3 * total(local.noise, self.memory)[own], self.variances[own]),
                self._relative(total(local.hazard, self.relaxation), events),
                self._relative(total(local.lateness, self.relaxation), events * waits),
                np.nan_to_num(sags[: self.model.BOUNDARIES - self.model.WALLS]).max(initial=0),
            )

        jumps, late_jumps = self._after_jumps(stepping)
        late = self._is_late(at.t, stepping)
        barrier = max((self._in_barrier(climb, stepping) for climb in self.climbs), default=0.0)
        always = max(barrier, self._beside_zero(stepping), (self.shaking * stepping.dt) ** 2 / 12)
        return Errors(max(largest(1.0), jumps, always), max(largest(late), late_jumps, always))

    def _beside_zero(self, stepping: Stepping) -> float:
        """A step blurs the law within V′h of a zero of the noise. That must be far below a bin.

        The error is of second order in that ratio. A default bin is about as wide as the blur of
        the first guess at the step.
        """
        at, point = self.usual, self.point
        if not self.model.ROUGH_NOISE:
            return 0.0
        slopes = self.model.near_zero_of_noise(tuple(at.x), at.t, self._steps(at.x, at.t, stepping))
        errors = [0.0]
        for name, slope in zip(self.plan.state, np.abs(slopes), strict=False):
            blur = stepping.dt / (point.fastest / _STEPS_IN_A_BIN)
            if name in point.bins:
                blur = slope.max() * stepping.dt / np.diff(point.edges(name)).min()
            errors.append(np.average(slope > 0, weights=at.duration) * min(blur, 3) ** 2 / 10)
        return max(errors)

    def _in_barrier(self, climb: probes.Climb, stepping: Stepping) -> float:
        """The error of a barrier's height in e-folds, which is the relative error of the time."""
        h = self._steps(climb.x, climb.t, stepping)
        local = self._local(climb.x, climb.t, h)
        spreads = self.model.variances(tuple(climb.x), climb.t) * h
        errors = np.where(spreads > 0, 3 * (local.noise + local.drift**2) / spreads, 0)
        error = np.fmin(errors.max(axis=0), 1) @ climb.heights
        return float(error / max(1, climb.heights.sum() / _HIGHEST))

    def overshoot(self, stepping: Stepping) -> float:
        """The fraction of steps that end past a zero of the noise, as at x < 0 for a noise √x.

        No scheme keeps its order there.
        """
        at, model = self.usual, self.model
        end = tuple(self._local(at.x, at.t, self._steps(at.x, at.t, stepping)).end)
        past, distances = model.has_negative_variance(end, at.t), model.distances(end, at.t)
        for boundary in range(model.ENDS):
            past &= distances[boundary] > 0  # such a run has ended
        return float(np.average(past, weights=at.duration))

    def _after_jumps(self, stepping: Stepping) -> Errors:
        """The relative error of one step taken just after a jump.

        It is not weighted by the jump's rate, since a rare jump may lead to a state where the model
        is stiff and the step unstable.
        """
        x, t = self.landed.x, self.landed.t
        if not len(t):
            return Errors(0.0, 0.0)
        local = self._local(x, t, self._steps(x, t, stepping))
        scales = self.ranges[:, -1:] + np.abs(x - self.usual.x.mean(axis=1, keepdims=True))
        scales += np.fmin(np.abs(local.end - x), BLOWN_UP**0.25)
        relative = (local.drift / scales + local.noise / scales**2)[self.own]
        worst, late = np.nan_to_num(relative).max(axis=0), self._is_late(t, stepping)
        return Errors(float(np.quantile(worst, 0.995)), float(np.quantile(worst * late, 0.995)))

    def _longest(self, t: Any, stepping: Stepping) -> Array:
        limits = _Limits(stepping.dt, stepping.first, self.point.instants)
        return step_rule.longest_step(self.model, limits, t)

    def _is_late(self, t: Array, stepping: Stepping) -> Array:
        """Whether the steps have grown beyond the first, or would if they could."""
        return self._longest(t, stepping._replace(dt=np.inf)) > stepping.first

    def _steps(self, x: Array, t: Any, stepping: Stepping) -> Array:
        """The length of a typical step from each state. A bridge may only ask for shorter ones."""
        model, point, state, longest = self.model, self.point, tuple(x), self._longest(t, stepping)
        h = np.minimum(longest, np.maximum(point.burn_in + point.duration - t, 1e-6 * longest))
        if not self.plan.dimensions:
            # Events of rate r cut steps short. Exponential waits have the same Σh³ per unit time
            # as equal steps of √6/r, or about 2.5/r.
            h = np.fmin(h, 2.5 / np.maximum(model.rates(state, t)[0].sum(axis=0), 0))
        h = np.fmin(h, step_rule.approaching_step(model, longest, state, t))
        if not point.times:
            h = np.where(t > point.burn_in, np.minimum(h, point.every), h)
        return np.maximum(np.fmin(h, step_rule.stable_step(model, h, state, t)), 1e-16 * longest)

    def _local(self, x: Array, t: Array, h: Array) -> LocalErrors:
        lattice, switched = self.plan.dimensions > 0, len(self.probes.t) > len(self.usual.t)
        return local_errors(self.model, x, t, h, lattice=lattice, switched=switched)

    def _means(self, rows: Array) -> Array:
        """Values at the states along the paths, averaged over the paths in each interval."""
        index, count = self.usual.interval, len(self.times)
        sums = np.array([np.bincount(index, np.nan_to_num(row), count) for row in rows])
        return sums / np.maximum(np.bincount(index, minlength=count), 1)

    def _accumulated(self, rates: Array, memory: Any) -> Array:
        """∫ rate(u) exp(−(t − u)/memory) du up to each sample time, as (row, time)."""
        at, count = self.probes, len(self.times)
        lengths = np.diff(self.times, prepend=0.0) / memory + np.zeros((len(rates), count))
        # The mean of the decay factor over an interval, for an error spread evenly across it.
        kept = np.where(lengths > 0, -np.expm1(-lengths) / lengths, 1.0)[:, at.interval]
        added = (
            rates * at.duration * np.where(at.scheduled & (not self.averages_over_time), 1.0, kept)
        )
        totals = np.array([np.bincount(at.interval, row, count) for row in added]).T
        remaining = np.exp(-np.nan_to_num(lengths, nan=np.inf)).T
        shift = 1
        # A prefix scan, which does totals[k] += remaining[k] totals[k − 1] for each k in turn.
        while shift < count:
            totals[shift:] += remaining[shift:] * totals[:-shift]
            remaining[shift:] *= remaining[:-shift].copy()
            shift *= 2
        return totals.T

    def _relative(self, errors: Array, scales: Array) -> float:
        """The largest ratio of error to scale, over the times that the study measures.

        If the study averages over time, the errors and the scales are averaged first.
        """
        point, times = self.point, self.times
        errors, scales = np.broadcast_arrays(errors, scales)
        if self.averages_over_time:
            weights = self.occupancy * (times > min(point.burn_in, times[-1] / 2))
            errors, scales = errors @ weights, scales @ weights
        else:
            samples = point.burn_in + point.sample_times(0, 2)
            first = min([times[-1], *samples[samples > 0]])
            measured = times >= first * (1 - 1e-9)
            errors, scales = errors[:, measured], scales[:, measured]
        relative = np.where(errors > 0, errors / scales, 0)
        return float(np.nan_to_num(relative, nan=BLOWN_UP).max(initial=0))


def _relaxation(point: Point, times: Array, deviations: Array) -> float:
    """The relaxation time at the fixed point, or infinity if there is none to rely on.

    It is also infinite if the paths are still strongly correlated after three such times.
    """
    relaxation = point.relaxation or np.inf
    apart = np.diff(times) > 3 * relaxation
    earlier, later = deviations[:, :-1][:, apart], deviations[:, 1:][:, apart]
    remembered = (earlier * later).sum(axis=(1, 2)) > (later**2).sum(axis=(1, 2)) / 2
    return np.inf if remembered.any() and apart.sum() > 8 else relaxation


def _recent_maximum(rows: Array) -> Array:
    """The running maximum of each row over its last eight samples.

    A scale that is estimated from a few paths is noisy, and often too small.
    """
    padded = np.pad(rows, [(0, 0), (7, 0)])
    return np.lib.stride_tricks.sliding_window_view(padded, 8, axis=1).max(axis=2)
