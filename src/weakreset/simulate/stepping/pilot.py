"""Pilot runs, which choose the time step and estimate the cost of a realisation.

A few paths are simulated with the planner's first guess at the step, and accuracy.py estimates the
bias from their states. The step is reduced until that is below `TOLERANCE`, or until a finer one
would be too slow. A step that stays inaccurate carries a `Doubt`, which flags the results.

Pilot runs have a fixed seed, so the step does not depend on the study's seed. They also have a
budget of steps, so they end soon even if a full run would not.
"""

import math
from dataclasses import replace

import numpy as np

from weakreset.data.grids import rounded_down
from weakreset.data.methods import METHODS
from weakreset.data.plan import Plan, Point, Stepping
from weakreset.data.series import Doubt
from weakreset.model.runtime import Array
from weakreset.simulate.compile.program import Program
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.kernels import walkers
from weakreset.simulate.stepping.accuracy import TOLERANCE, Accuracy
from weakreset.simulate.stepping.arrays import ArrayModel, CoupledModel, stacked
from weakreset.simulate.stepping.probes import Paths

SEED = 0
LONG_PILOT = 2e8  # a budget of steps that takes about a second
_USUAL_BUDGET, _LARGEST_BUDGET = 1e6, 1e7
_PATHS, _SAMPLES = 24, 3072  # the most paths, and the most samples over all of them
# The most steps for one realisation, over all its sites. If accuracy would need more, the results
# are flagged instead.
_AFFORDABLE = 2e6
_FLAGGED = 3 * TOLERANCE  # a larger bias is flagged; the estimate is rough, and mostly too high
_NODE = 4.0  # the cost in steps of each node of an average, which a step takes a dozen times
_OVERSHOOTS = 0.005  # the fraction of steps that may end past a zero of the noise


class Pilot:
    """The pilot runs of one method at one point of a plan."""

    def __init__(self, program: Program, plan: Plan, point: Point, method: str) -> None:
        self.program, self.plan, self.point, self.method = program, plan, point, method
        self.model = ArrayModel(program, point.values)
        if self.model.COUPLED:
            self.model = CoupledModel(program, point.values, len(plan.state))
        self.passage, self.is_real = plan.is_passage, METHODS[method].is_real
        self.horizon = point.burn_in + point.duration
        self.span = self.horizon  # the duration of a typical run, which a passage may cut short
        self.work = 0.0  # the estimated steps and events of one realisation
        self.failed = False
        self.ends: Array = np.zeros(0)  # the final walker records of the latest first-passage runs
        self.paths = Paths(np.zeros(0), np.zeros((0, 0, 0)))
        self.covered = 0.0  # the time up to which those were simulated
        # The time and the state at which the budget ran out, if it did.
        self.stalled: tuple[float, Array] | None = None

    def stepping(self) -> Stepping:
        """The chosen step, with the work of one realisation and any doubt about its accuracy."""
        guess, traits = Stepping(self.point.dt, self.point.dt), self.program.traits
        if not traits.needs_pilot or self.horizon == 0:
            return guess._replace(work=self.point.rate * self.horizon)
        with np.errstate(all="ignore"):
            guess = self._first_run(guess)
            found = self._measured(guess) if traits.takes_steps else guess
            if self.passage and not METHODS[self.method].splits:
                found = self._judged_by_passages(found)
        weight = traits.step_cost + _NODE * self.program.nodes
        return found._replace(work=float(self.work), weight=weight)

    def may_never_pass(self) -> bool:
        """Whether some runs of a passage outlast the horizon, or a long pilot."""
        with np.errstate(all="ignore"):
            self._passages(Stepping(self.point.dt, self.point.dt), LONG_PILOT)
        return bool(np.any(~np.isin(self.ends["status"], (walkers.PASSED, walkers.ABSORBED))))

    def _first_run(self, guess: Stepping) -> Stepping:
        """A rate that seems to run away may belong to a state that lasts only for a moment."""
        self._run(guess)
        if self.failed or (self.passage and self.point.rate * self.horizon > walkers.MAX_EVENTS):
            self._run(lenient := guess._replace(has_bursts=True))
            if not (self.failed or self.stalled):
                return lenient
            self._run(guess)
        return guess

    def _measured(self, guess: Stepping) -> Stepping:
        """Refine the step and simulate new paths with it, until the paths confirm the step."""
        stepping, error, overshoot = guess, 0.0, 0.0
        retries = 2 if self.is_real and not self.plan.dt_given else 0
        for _ in range(8):  # paths from too coarse a step can mislead, so they are made again
            if not np.isfinite(self.paths.x[:, :-1]).all(axis=0).any():
                return stepping  # every run ends at once
            accuracy = Accuracy(self.model, self.plan, self.point, self.paths, stepping.dt)
            finer, error = self._refined(accuracy, stepping, guess)
            overshoot = accuracy.overshoot(finer) if self.model.NOISE_TERMS else 0.0
            if _OVERSHOOTS < overshoot < 10 * _OVERSHOOTS and retries:
                finer, retries = _shrunk(finer, 4), retries - 1
            if finer == stepping:
                break
            self._run(stepping := finer)
            if self.failed and stepping.dt < 10 * self._finest(guess):
                # Runs fail even with a very fine step, so the step is not the cause. With the first
                # guess, the real run will fail sooner and report why.
                stepping, error = guess, math.inf
                self._run(guess)
                break
        return stepping._replace(doubt=self._doubt(stepping, error, overshoot))

    def _finest(self, guess: Stepping) -> float:
        """The smallest step that may be chosen. An eighth of the guess is always allowed."""
        return min(guess.dt / 8, self.span * self.point.sites / _AFFORDABLE)

    def _refined(
        self, accuracy: Accuracy, start: Stepping, guess: Stepping
    ) -> tuple[Stepping, float]:
        """Shrink the step until it is accurate on the present paths. Returns it and its error.

        If the error arises near the start or the instants, only the steps there are shrunk.
        """
        tried = [(start, accuracy.errors(start))]
        while not self.plan.dt_given and tried[-1][1].overall > TOLERANCE:
            stepping, (overall, late) = tried[-1]
            factor = float(np.clip((overall / TOLERANCE) ** 0.25, 2, 10))
            if late <= TOLERANCE / 2 and stepping.first > 1e-15 * stepping.dt:
                stepping = stepping._replace(first=rounded_down(stepping.first / factor))
            elif stepping.dt > 2 * self._finest(guess):
                stepping = _shrunk(stepping, min(factor, stepping.dt / self._finest(guess)))
            else:  # no affordable step is accurate, so take the longest that is nearly as good
                least = max(tried[-1][1].overall, _FLAGGED / 2)
                return next((s, e.overall) for s, e in tried if e.overall <= 2 * least)
            tried.append((stepping, accuracy.errors(stepping)))
        return tried[-1][0], tried[-1][1].overall

    def _doubt(self, stepping: Stepping, error: float, overshoot: float) -> Doubt | None:
        if error > _FLAGGED:
            size = f"about {error:.1%}" if error < 0.3 else "a large share"
            seen = f"half steps show that dt = {stepping.dt:g} may bias it by {size}"
            return Doubt("step", seen, cures=("dt",))
        if overshoot <= _OVERSHOOTS * (1 if self.is_real else 4):
            return None
        seen = f"{overshoot:.1%} of the steps end past a zero of the noise"
        if not self.is_real:
            return Doubt("invalid", f"{seen}, where a rate is negative. Trust jump instead.")
        return Doubt("step", f"{seen}, which they cannot resolve", cures=("dt",))

    def _judged_by_passages(self, stepping: Stepping) -> Stepping:
        """Estimate the cost of a passage, and flag a threshold that only rounding can reach."""
        if self.work > _LARGEST_BUDGET:
            self._passages(stepping, LONG_PILOT)
        ends = self.ends[self.ends["status"][:, 0] == walkers.PASSED]
        if not self.program.traits.keeps_last_step:
            return stepping
        x, t, each = tuple(ends["before"][..., 0].T), ends["t"][:, 0], np.arange(len(ends))
        d, speed, variance = (
            stacked(function(x, t), len(t))[ends["cause"][:, 0], each]
            for function in (
                self.model.distances,
                self.model.approach_speeds,
                self.model.distance_variances,
            )
        )
        # Feller's test: where the noise fades, a threshold at the distance d is unattainable if 2d
        # times the drift away from it exceeds the variance per unit time. A run that arrives there
        # all the same, in tiny steps, has done so by rounding.
        crept = (ends["step"][:, 0] < 1e-6 * stepping.first) & (-2 * speed * d > 0.8 * variance)
        if crept.any() and not stepping.doubt:
            note = "the noise fades towards the threshold, and runs may reach it only by rounding. "
            return stepping._replace(
                doubt=Doubt("step", note + "Move the threshold inwards.", withholds=True)
            )
        return stepping

    def _passages(self, stepping: Stepping, budget: float) -> None:
        """Simulate some first passages, and set `ends`, `span` and `work` from them.

        The budget may cut runs short. So `span` is the total time divided by the number of runs
        that ended, which is the estimate of the mean for censored exponential times.
        """
        runs = range(max(2, _PATHS // self.point.sites))
        ensemble = self._ensemble(self.point, runs, stepping, budget)
        ensemble.states()
        t, status = (ensemble.walkers[name][:, 0] for name in ("t", "status"))
        ended = np.count_nonzero((status > walkers.RUNNING) | (t >= self.horizon))
        self.span = min(t.sum() / ended, self.horizon) if ended else self.horizon
        self.work = (budget - ensemble.budget[0]) * (self.span / t.sum() if t.any() else 1)
        self.ends = ensemble.walkers

    def _run(self, stepping: Stepping) -> None:
        """Sample new paths, over as much of a run as the budget allows."""
        point, end = self.point, self.horizon
        if self.plan.dimensions:  # the error of a step is local, so a small lattice shows it
            point = replace(point, shape=[min(n, 64 // len(point.shape) ** 3) for n in point.shape])
        if self.passage:
            self._passages(stepping, _USUAL_BUDGET)
            cut_short = np.any(self.ends["status"] <= walkers.RUNNING)
            # Look past the last passage, since a feature just after it may have spoilt its step.
            end = min(
                3 * self.span if cut_short else 1.1 * self.ends["t"].max() + 2 * stepping.dt, end
            )
        per_time = point.sites * (point.rate + self.program.traits.takes_steps / stepping.dt)
        cost = per_time * (self.span if self.passage else end) + 1
        runs = int(np.clip(_USUAL_BUDGET / cost, 4, _PATHS))
        runs = max(2, math.ceil(runs / point.sites))
        affordable = end * min(1, _LARGEST_BUDGET / (runs * cost) / 2)
        width = min(point.sites, _PATHS // 2)
        count = min(_SAMPLES // (runs * width), max(8, 2**22 // (runs * point.sites)))
        times = self._times(affordable, count) if affordable > 0 else np.zeros(1)
        sampled = replace(
            point, burn_in=0.0, times=list(times), count=len(times), stagger=0.0, log=0
        )
        ensemble = self._ensemble(sampled, range(runs), stepping, _LARGEST_BUDGET)
        samples = ensemble.states()[..., :width]
        if isinstance(self.model, CoupledModel):  # each copy in turn is the first
            samples = np.concatenate([np.roll(samples, -k, axis=3) for k in range(width)], axis=2)
        x = samples.transpose(2, 1, 0, 3).reshape(-1, len(times), runs * width)
        self.model.see(ensemble.fields[0, : len(self.plan.state)], ensemble.walkers["t"][0, 0])
        self.failed = bool(np.any(ensemble.walkers["status"] > walkers.ABSORBED))
        seen = np.isfinite(x).all(axis=0).any(axis=1)
        self.stalled = None
        if ensemble.budget[0] <= 0:
            times, x = times[seen], x[:, seen]
            latest = ensemble.walkers[ensemble.walkers["t"][:, 0].argmax()]
            self.stalled = float(latest["t"][0]), latest["x"][:, 0]
        if not self.passage:
            covered = ensemble.walkers["t"].sum() if self.stalled else runs * affordable
            spent = (_LARGEST_BUDGET - ensemble.budget[0]) * self.point.sites / point.sites
            self.work = spent * end / covered if covered else math.inf
        self.covered = times[-1]
        if times[-1] < 0.99 * end and len(times) > 1:
            # The paths stop short of the end, but the model may depend on t. So the states of their
            # second half are reused at the later times.
            later = times[-1] + self._times(end - times[-1], count)[1:]
            recycled = x[:, len(times) // 2 :]
            x = np.hstack([x, recycled[:, np.arange(len(later)) % recycled.shape[1]]])
            times = np.append(times, later)
        self.paths = Paths(times, x)

    def _times(self, end: float, count: int) -> Array:
        """Irregular sample times from 0 to `end`, denser near the start and near each instant.

        They include the first time after 0 at which the study itself takes a sample.
        """
        even = (np.arange(n := 3 * count // 4) + np.random.default_rng(SEED).uniform(size=n)) / n
        first = self.point.burn_in + self.point.sample_times(0, 2)
        first = first[(first > 0) & (first < end)][:1]
        early = np.geomspace(min([1e-8, *(1e-3 * first / end)]), 0.1, count - n)
        offsets = np.outer([-end, end], np.geomspace(1e-8, 1e-2, 13)).ravel()
        close = np.add.outer(self.point.instants, offsets).ravel()
        close = close[(close > 0) & (close < end)]
        return np.unique([0, *(end * even), *(end * early), *close, *first, end])

    def _ensemble(self, point: Point, runs: range, stepping: Stepping, budget: float) -> Ensemble:
        return Ensemble(self.program, self.plan, point, SEED, self.method, runs, stepping, budget)


def _shrunk(stepping: Stepping, factor: float) -> Stepping:
    dt = rounded_down(stepping.dt / factor)
    return stepping._replace(dt=dt, first=min(dt, stepping.first))
