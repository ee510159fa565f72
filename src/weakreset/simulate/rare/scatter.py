"""Whether runs forget where they began: runs from scattered starts must meet those from the usual.

A slow mode, a second well and a limit cycle beside a fixed point all fail this one test, and a well
of no weight passes it, since runs soon leave that. It is the idea of Gelman and Rubin, Statistical
Science 7, 457 (1992), in the form of a coupling.

Each of a few ordinary runs gets an *explorer*. That is a copy which is cloned again and again, and
of whose clones the furthest is kept. So it climbs some twenty e-folds, but only to states that the
model can reach, with its totals and signs intact. Other explorers are put at the stable fixed
points, or just after each event, however rare. A pair has *met* once the two have changed places in
the mean and in the spread of everything observed. Noise could do that by chance, so it does not
count while a switch behind the observed is *held*: it differs, and has moved in neither run.

An explorer that has died out or runs away has found no second state, and does not count.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from weakreset.data.plan import Stepping
from weakreset.data.series import Doubt
from weakreset.model.runtime import Array
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.kernels import walkers
from weakreset.simulate.stepping.arrays import after_event, stacked
from weakreset.simulate.stepping.pilot import SEED, Pilot

_PAIRS, _CLONES, _GENERATIONS = 32, 8, 48
_WARM_UP = 30  # relaxation times, at most
_SEGMENTS, _SAMPLES = 32, 8  # in each span of the time that pairs are given, and in each segment
_HARMLESS = 5.0  # the largest nt/T, for the time t in which the pairs meet. That is about 6τ
_CLOSE = 0.02  # of the spread. A pair without noise never changes places, but gets this close
_SAFE = 3.5  # sds above zero, from where extinction takes some e¹² relaxation times
_PATIENCE = 30  # times the expected work, beyond which some explorer has run away

_EXTINCTION = (
    "runs go extinct, so that is their only stationary state. Add 'absorb' at that state to "
    "measure the runs that survive, or measure a 'first_passage' to it."
)


class Scatter:
    """The test at one point.

    `stable_states` are those that are known, as (variable, state). `causes` says of each variable
    whether it affects what is observed.
    """

    def __init__(
        self, pilot: Pilot, stepping: Stepping, stable_states: Array, causes: list[bool]
    ) -> None:
        self.causes = np.array(causes)
        self.pilot, self.stepping, self.stable_states = pilot, stepping, stable_states
        self.plan, self.point = pilot.plan, replace(pilot.point, stagger=0.0)
        self.pairs, self.rng = max(2, _PAIRS // self.point.sites), np.random.default_rng(SEED)
        self.work = 0.0  # the steps and events so far

    def memory(self) -> tuple[Doubt | None, float]:
        """A doubt, unless the burn-in is enough, and up to how many runs it does not matter.

        A transient that relaxes in the time τ biases a window T by about √(nτ/2T) errors of n runs.
        A study that sets both times may know that its start is typical, and is trusted more.
        """
        point, is_open = self.point, bool({"burn_in", "duration"} & {*self.plan.open_keys})
        spans = [span for span in (point.burn_in, point.duration / 20) if span > 0]
        if not is_open:
            spans.append(point.duration)
        warm_up = min(sum(spans[:2]), _WARM_UP * (point.relaxation or point.fastest))
        runs, t = self._scattered(warm_up)
        twins = runs.branched(np.arange(self.pairs), self.rng)
        time, name = self._meeting(runs, t, spans)
        if is_open and time < math.inf and self._dies_out(twins, t):
            return Doubt("not_stationary", _EXTINCTION, withholds=True), 0.0
        if time <= point.burn_in or (time < math.inf and not is_open):
            return None, 0.0
        note = f"runs from scattered starts still differ in {name} after the burn-in"
        harmless = _HARMLESS * point.duration / (time - point.burn_in)
        return Doubt("not_stationary", note, cures=("burn_in", "duration")), harmless

    def _advanced(self, runs: Ensemble, times: Array, since: float) -> Array:
        pace = self.pilot.work / self.pilot.horizon
        budget = int(min(1e6 + _PATIENCE * pace * (times[-1] - since) * len(runs.walkers), 1e18))
        samples, spent = runs.sampled_at(times, budget)
        self.work += spent
        return samples

    def _scattered(self, t: float) -> tuple[Ensemble, float]:
        """The ordinary runs, followed by their explorers, and the time that they have reached."""
        pilot, point, pairs = self.pilot, self.point, self.pairs
        arguments = pilot.program, self.plan, point, SEED, pilot.method, range(pairs)
        twins = Ensemble(*arguments, self.stepping)
        origins = self._advanced(twins, np.array([t]), 0.0)[:, 0].mean(axis=2)
        spreads, explorers, chosen = np.nan_to_num(origins).std(axis=0), twins, np.arange(pairs)
        interval = math.sqrt(point.fastest * (point.relaxation or point.fastest)) / 8
        times = t + min(interval, t / _GENERATIONS * 4) * np.arange(_GENERATIONS + 1)
        for since, end in pairwise(times):
            explorers = explorers.branched(chosen.repeat(_CLONES), self.rng)
            x = self._advanced(explorers, np.array([end]), since)[:, 0].mean(axis=2)
            shifts = x.reshape(pairs, _CLONES, -1) - origins[:, None]
            scales = np.where(spreads > 0, spreads, np.abs(np.nan_to_num(shifts)).max() + 1e-300)
            distances = np.nan_to_num(((shifts / scales) ** 2).sum(axis=2), nan=-1)
            chosen = _CLONES * np.arange(pairs) + distances.argmax(axis=1)
        usual = self._advanced(twins, times[-1:], t)[:, 0]
        runs = twins.branched(np.tile(np.arange(pairs), 2), self.rng)
        runs.take(np.arange(pairs, 2 * pairs), explorers, chosen)
        self._place(runs, usual[..., 0].T, times[-1])
        return runs, times[-1]

    def _place(self, runs: Ensemble, usual: Array, t: float) -> None:
        """Put up to half of the explorers at the stable states, and just after each event."""
        model, slots = self.pilot.model, list(self.rng.permutation(self.pairs)[::2])
        for state in self.stable_states.T.repeat(max(self.pairs // 8, 1), axis=0)[: len(slots)]:
            runs.put(self.pairs + slots.pop(), state)
        if self.point.sites > 1:
            return
        now = np.full(self.pairs, t)
        (rates,) = model.rates(tuple(usual), now)
        for event in np.argsort(np.nan_to_num(rates).mean(axis=1)):
            after = after_event(model, event, usual, now, self.rng)
            able = [i for i in slots if rates[event, i] > 0 and np.isfinite(after[:, i]).all()]
            for i in able[:2]:
                slots.remove(i)
                runs.put(self.pairs + i, after[:, i])

    def _meeting(self, runs: Ensemble, start: float, spans: list[float]) -> tuple[float, str]:
        """The time by which all pairs have met, or infinity, and a variable that was the last."""
        edges = np.interp(
            np.arange(len(spans) * _SEGMENTS + 1) / _SEGMENTS,
            range(len(spans) + 1),
            np.cumsum([0, *spans]),
        )
        apart = np.ones((2, len(self.plan.variables), self.pairs), bool)
        history: list[Array] = []
        times = np.array([start])
        for n, (early, late) in enumerate(pairwise(edges)):
            name = self.plan.variables[apart.any(axis=(0, 2)).argmax()]
            shares = (np.arange(_SAMPLES) + self.rng.random()) / _SAMPLES
            since, times = times[-1], start + early + (late - early) * shares
            states = self._advanced(runs, times, since)
            gaps, spreads = self._gaps(runs.observe(states, times[:, None]))
            if not history:
                begun = states[:, :1]
                held = self.causes & np.not_equal(*np.split(begun, 2)).any(axis=(1, 3))
            held &= np.logical_and(*np.split((states == begun).all(axis=(1, 3)), 2))
            history.append(gaps)
            close = np.maximum(_CLOSE * spreads, 1e-3 * np.abs(history[0]))
            # A run that has ended gives NaN, and so has met.
            apart &= (gaps * np.sign(history[0]) > close) | held.any(axis=1)
            if (n + 1) % _SEGMENTS == 0:
                first, middle, last = (np.abs(history[k]) for k in (0, n - _SEGMENTS // 2, n))
                runs_away = (last > 1.5 * middle) & (last > 3 * (first + spreads))
                apart &= ~runs_away.any(axis=(0, 1)) & ~self._has_one_dead(states, times[-1])
            if not apart.any():
                return float(late), name
            runs.walkers["status"][np.tile(~apart.any(axis=(0, 1)), 2)] = walkers.PASSED
        return math.inf, name

    def _gaps(self, observed: Array) -> tuple[Array, Array]:
        """Explorer less twin, as (mean or spread, variable, pair), and the usual spread."""
        x = observed.reshape(len(observed), 2, self.pairs, -1)
        alive = np.maximum(np.isfinite(x[:, 0]).sum(axis=(1, 2)), 1)
        centres = np.nansum(x[:, 0], axis=(1, 2)) / alive
        deviations = x - centres[:, None, None, None]
        spreads = np.sqrt(np.nansum(deviations[:, 0] ** 2, axis=(1, 2)) / alive)
        features = np.array([deviations.mean(axis=3), np.abs(deviations).mean(axis=3)])
        return features[:, :, 1] - features[:, :, 0], spreads[:, None]

    def _has_one_dead(self, states: Array, t: float) -> Array:
        twins, explorers = np.split(self._dead(states, t), 2, axis=1)
        return np.any(twins != explorers, axis=0)

    def _dies_out(self, twins: Ensemble, t: float) -> bool:
        """Whether some of the ordinary runs would go extinct before their window ends."""
        point, glance = self.point, self.point.fastest * np.arange(_SAMPLES)
        early = self._advanced(twins, t + glance, t)
        if not ("burn_in" in self.plan.chosen or self._is_near_extinction(early, t)):
            return False
        end = t + _SAMPLES * point.fastest + point.burn_in + point.duration
        late = self._advanced(twins, end + glance, t)
        return bool(np.any(self._dead(late, end) & ~self._dead(early, t)))

    def _is_near_extinction(self, states: Array, t: float) -> bool:
        for n, x in enumerate(np.moveaxis(states, 2, 0)):
            if x.min() >= 0 and 0 < np.median(x) < _SAFE * x.std():
                emptied = states.copy()
                emptied[:, :, n] = 0
                if self._dead(emptied, t)[n].any():
                    return True
        return False

    def _dead(self, states: Array, t: float) -> Array:
        """Which variables of each run can never move again, as (variable, run).

        Nothing moves them now, and nothing can move any other that has stayed put of late.
        """
        model, x, now = self.pilot.model, states[:, -1, :, 0].T, np.full(len(states), t)
        if self.point.sites > 1:
            return np.zeros(x.shape, bool)
        moves = stacked(model.drift(tuple(x), now), len(now)) != 0
        moves |= model.variances(tuple(x), now) > 0
        for event, rates in enumerate(model.rates(tuple(x), now)[0]):
            can_fire = (rates > 0) | (event < model.TIMERS)
            for _ in range(4):  # a draw may leave the state as it is
                moves |= can_fire & (after_event(model, event, x, now, self.rng) != x)
        stayed = np.ptp(states[..., 0], axis=1).T == 0
        return stayed & ~np.any(stayed & moves, axis=0)
