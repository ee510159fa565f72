"""Pilot replicas, which choose the bins, the interval and the walkers of a weighted ensemble."""

import math

import numpy as np
import sympy

from weakreset.data.plan import Splitting, Stepping
from weakreset.data.series import Doubt
from weakreset.dynamics.deterministic import Dynamics
from weakreset.model.runtime import Array
from weakreset.simulate.rare.forgetting import forgetting_time
from weakreset.simulate.rare.weighted import Replicas
from weakreset.simulate.stepping.arrays import stacked
from weakreset.simulate.stepping.pilot import SEED, Pilot

_PILOT_REPLICAS = 6
_STEADY = 0.4  # the scatter of the replicas' fluxes, over their mean, at which tuning stops
_RESAMPLED_STEP = 8.0  # the cost of a step with its share of resampling, against a plain one
_MAX_MOVES = 6e6  # of one replica: its walkers, times its intervals
_MAX_STEPS = 1e6  # of one walker in one relaxation time
_SEEN = 5.0  # firings in one bin of one replica, with which an event is represented
_MATTERS = 0.01  # firings during a passage, from which an event may change its time

_REMEMBERS = (
    "runs keep a memory of their start or of an early fate, so no single flux gives their time. "
    "Sweep a drawn constant under 'curves' instead, or rely on exact."
)


def tuned(pilot: Pilot, stepping: Stepping, dynamics: Dynamics, watched: sympy.Expr) -> Stepping:
    """The step with a `Splitting` for which pilot replicas agree, as far as that is affordable.

    The first replica shows how high the barrier is, as S = ln(time/relaxation). Each bin should
    then lower the probability by about a factor of 2, and no walker slide back by more than a few
    bins in one interval.

    Where the method cannot be trusted, the step has a doubt in place of a `Splitting`.
    """
    if stepping.doubt:
        note = stepping.doubt.note.removesuffix(".") + ". Rely on exact."
        return stepping._replace(work=0.0, doubt=Doubt("step", note, withholds=True))
    point, model, x = pilot.point, pilot.model, pilot.paths.x
    longest = _MAX_STEPS / (point.rate + pilot.program.traits.takes_steps / stepping.dt + 1e-300)
    relaxation = forgetting_time(pilot, stepping, dynamics, watched, longest)
    if relaxation is None:
        return stepping._replace(
            work=0.0, doubt=Doubt("not_stationary", _REMEMBERS, withholds=True)
        )
    states = x.reshape(len(x), -1)[:, np.isfinite(x).all(axis=0).ravel()]
    distances = stacked(model.distances(tuple(states), 0.0), states.shape[1])[: model.THRESHOLDS]
    reaches = np.fmax(
        np.median(distances, axis=1) if states.size else np.ones(len(distances)), 1e-300
    )

    def trial(count: int, barrier: float, haste: float, replicas: int) -> tuple[Replicas, Array]:
        steps, bins = (
            math.ceil(haste / min(0.2, 2.5 / barrier)),
            int(np.clip(1.5 * barrier, 12, 200)),
        )
        splitting = Splitting(
            count, relaxation / steps, 9 * steps, 27 * steps, bins, reaches.tolist()
        )
        runs = Replicas(pilot.program, pilot.plan, point, stepping._replace(splitting=splitting))
        fluxes = np.array([runs.run(SEED, i)[:2].mean() for i in range(replicas)])
        runs.stepping = runs.stepping._replace(work=runs.work / replicas, weight=_RESAMPLED_STEP)
        return runs, fluxes

    barrier, count, haste = 25.0, 32, 1.0
    for _ in range(3):  # too coarse a ladder gives too small a flux, or none
        first, (flux,) = trial(count, barrier, haste, 1)
        if np.isnan(flux):
            return first.stepping
        guess, barrier = (
            barrier,
            np.clip(-np.log(flux * relaxation), 5, 130) if flux else 2 * barrier,
        )
        if barrier < 1.3 * guess:
            break
    while True:
        best, fluxes = trial(count, barrier, haste, _PILOT_REPLICAS)
        splitting = best.splitting
        moves = count * splitting.bins * len(reaches) * (splitting.burn_in + splitting.window)
        if not fluxes.std(ddof=1) >= _STEADY * fluxes.mean() or 3 * moves > _MAX_MOVES:
            break
        count, haste = 2 * count, 1.5 * haste
    if event := _unseen_event(best, states, fluxes.mean()):
        note = (
            f"'{event}' is too rare for its walkers to see, yet may decide the time. Rely on exact."
        )
        return stepping._replace(work=0.0, doubt=Doubt("heavy_tail", note, withholds=True))
    return best.stepping


def _unseen_event(replicas: Replicas, bulk: Array, flux: float) -> str | None:
    """An event that fires during a passage, but hardly ever in any bin of a replica."""
    everywhere, usual = (
        replicas.model.rates(tuple(x), np.zeros(x.shape[1]))[0] for x in (replicas.states, bulk)
    )
    walkers, interval, _, window, _, _ = replicas.splitting
    if everywhere.size and usual.size:
        for index in range(replicas.model.EVENTS):
            is_seen = everywhere[index].max() * walkers * interval * window >= _SEEN
            if not is_seen and usual[index].mean() > _MATTERS * flux:
                return replicas.plan.events[replicas.program.events[index]]
    return None
