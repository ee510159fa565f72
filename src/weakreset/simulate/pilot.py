"""Pilot runs, which shrink the planner's guess at the step until its measured error is small.

They have a fixed seed and a budget of steps, so they depend on the curve alone and end soon.
"""

import math
from dataclasses import replace

import numpy as np

from weakreset.data.grids import rounded_down
from weakreset.data.methods import METHODS
from weakreset.data.plan import Plan, Point, Stepping
from weakreset.data.series import Doubt
from weakreset.model.runtime import Array
from weakreset.simulate import walkers
from weakreset.simulate.accuracy import TOLERANCE, Accuracy
from weakreset.simulate.arrays import ArrayModel, stacked
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.probes import Paths
from weakreset.simulate.program import Program

SEED = 0
LONG_PILOT = 2e8  # steps, which take about a second
_USUAL_BUDGET, _LARGEST_BUDGET = 1e6, 1e7
_PATHS, _SAMPLES = 24, 3072  # at most so many paths, and so many samples of them all
_AFFORDABLE = 2e6  # steps of one realisation; a finer step is not chosen, and its rows are flagged
_FLAGGED = 3 * TOLERANCE  # the estimate is rough, and mostly too high
_OVERSHOOTS = 0.005  # the share of steps that may end past a zero of the noise


class Pilot:
    def __init__(self, program: Program, plan: Plan, point: Point, method: str) -> None:
        self.program, self.plan, self.point, self.method = program, plan, point, method
        self.model = ArrayModel(program, point.values)
        self.passage, self.is_real = plan.is_passage, METHODS[method].is_real
        self.horizon = point.burn_in + point.duration
        self.span = self.horizon  # of a typical run
        self.work = 0.0
        self.failed = False
        self.ends: Array = np.zeros(0)  # the walkers of the latest passages
        self.paths = Paths(np.zeros(0), np.zeros((0, 0, 0)))
        self.stalled: tuple[float, Array] | None = None  # where the budget ran out, if it did

    def stepping(self) -> Stepping:
        guess = Stepping(self.point.dt, self.point.dt)
        if self.program.kernel == "affine" or self.horizon == 0:
            return guess._replace(work=self.point.rate * self.horizon)
        with np.errstate(all="ignore"):
            self._run(guess)
            found = self._measured(guess) if self.program.takes_steps else guess
            if self.passage:
                found = self._judged_by_passages(found)
        return found._replace(work=float(self.work))

    def _measured(self, guess: Stepping) -> Stepping:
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
                # The step is not to blame, and the real run should fail soon and say why.
                stepping, error = guess, math.inf
                self._run(guess)
                break
        return stepping._replace(doubt=self._doubt(stepping, error, overshoot))

    def _finest(self, guess: Stepping) -> float:
        return min(guess.dt / 8, self.span * self.point.sites / _AFFORDABLE)

    def _refined(
        self, accuracy: Accuracy, start: Stepping, guess: Stepping
    ) -> tuple[Stepping, float]:
        """The first step in a falling sequence that is accurate, and its error."""
        tried = [(start, accuracy.errors(start))]
        while not self.plan.dt_given and tried[-1][1].overall > TOLERANCE:
            stepping, (overall, late) = tried[-1]
            factor = float(np.clip((overall / TOLERANCE) ** 0.25, 2, 10))
            if late <= TOLERANCE / 2 and stepping.first > 1e-15 * stepping.dt:
                stepping = stepping._replace(first=rounded_down(stepping.first / factor))
            elif stepping.dt > 2 * self._finest(guess):
                stepping = _shrunk(stepping, min(factor, stepping.dt / self._finest(guess)))
            else:  # none is accurate, so one that is hardly better is not worth its cost
                least = max(tried[-1][1].overall, _FLAGGED / 2)
                return next((s, e.overall) for s, e in tried if e.overall <= 2 * least)
            tried.append((stepping, accuracy.errors(stepping)))
        return tried[-1][0], tried[-1][1].overall

    def _doubt(self, stepping: Stepping, error: float, overshoot: float) -> Doubt | None:
        if error > _FLAGGED:
            size = f"about {error:.1%}" if error < 0.3 else "a large share"
            seen = f"half steps show that dt = {stepping.dt:g} may bias it by {size}"
            if self.plan.dt_given:
                return Doubt("step", f"{seen}. Leave 'dt' out, so that a finer one is chosen.")
            return Doubt("step", f"{seen}, and a finer step would be slow. Give a smaller 'dt'.")
        if overshoot <= _OVERSHOOTS * (1 if self.is_real else 4):
            return None
        seen = f"{overshoot:.1%} of the steps end past a zero of the noise"
        if not self.is_real:
            return Doubt("invalid", f"{seen}, where a rate is negative. Trust jump instead.")
        return Doubt("step", f"{seen}, which they cannot resolve. Compare with a smaller 'dt'.")

    def _judged_by_passages(self, stepping: Stepping) -> Stepping:
        """Find the cost of a passage, and whether runs reach a threshold only by rounding."""
        if self.work > _LARGEST_BUDGET:
            self._passages(stepping, LONG_PILOT)
        ends = self.ends[self.ends["status"][:, 0] == walkers.PASSED]
        # Feller's test: a fading noise reaches a threshold only against a weak drift.
        x, t, each = tuple(ends["before"][..., 0].T), ends["t"][:, 0], np.arange(len(ends))
        gap, speed, variance = (
            stacked(function(x, t), len(t))[ends["cause"][:, 0], each]
            for function in (
                self.model.distances,
                self.model.approach_speeds,
                self.model.distance_variances,
            )
        )
        crept = (ends["step"][:, 0] < 1e-6 * stepping.first) & (-2 * speed * gap > 0.8 * variance)
        if self.program.kernel == "flow" and crept.any() and not stepping.doubt:
            note = "the noise fades towards the threshold, and runs may reach it only by rounding. "
            return stepping._replace(doubt=Doubt("step", note + "Move the threshold inwards."))
        return stepping

    def _passages(self, stepping: Stepping, budget: float) -> None:
        """Sets `ends`, `span` and `work`. A run that is cut short counts as an exponential wait."""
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
            # The step that ended a run may have been misled by what comes just after.
            end = min(
                3 * self.span if cut_short else 1.1 * self.ends["t"].max() + 2 * stepping.dt, end
            )
        per_time = point.sites * (point.rate + self.program.takes_steps / stepping.dt)
        cost = per_time * (self.span if self.passage else end) + 1
        runs = int(np.clip(_USUAL_BUDGET / cost, 4, _PATHS))
        runs = max(2, math.ceil(runs / point.sites))
        affordable = end * min(1, _LARGEST_BUDGET / (runs * cost) / 2)
        width = min(point.sites, _PATHS // 2)
        count = min(_SAMPLES // (runs * width), max(8, 2**22 // (runs * point.sites)))
        times = self._times(affordable, count) if affordable > 0 else np.zeros(1)
        sampled = replace(point, burn_in=0.0, times=list(times), count=len(times), stagger=0.0)
        ensemble = self._ensemble(sampled, range(runs), stepping, _LARGEST_BUDGET)
        x = (
            ensemble.states()[..., :width]
            .transpose(2, 1, 0, 3)
            .reshape(-1, len(times), runs * width)
        )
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
        if times[-1] < 0.99 * end and len(times) > 1:
            # Later times are probed with the states at hand, since t may enter the model.
            later = times[-1] + self._times(end - times[-1], count)[1:]
            recycled = x[:, len(times) // 2 :]
            x = np.hstack([x, recycled[:, np.arange(len(later)) % recycled.shape[1]]])
            times = np.append(times, later)
        self.paths = Paths(times, x)

    def _times(self, end: float, count: int) -> Array:
        """Irregular times, crowded at the start and at each instant, with the first sample."""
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
    return Stepping(dt, min(dt, stepping.first))
