"""Pilot replicas, which choose the bins, the interval and the walkers of a weighted ensemble."""

import math

import numpy as np

from weakreset.data.plan import Splitting, Stepping
from weakreset.model.runtime import Array
from weakreset.simulate.arrays import stacked
from weakreset.simulate.pilot import SEED, Pilot
from weakreset.simulate.weighted import Replicas

_PILOT_REPLICAS = 6
_STEADY = 0.4  # the scatter of the replicas' fluxes, over their mean, at which tuning stops
_RESAMPLED_STEP = 8.0  # the cost of a step with its share of resampling, against a plain one
_MAX_MOVES = 6e6  # of one replica: its walkers, times its intervals


def tuned(pilot: Pilot, stepping: Stepping) -> Stepping:
    """The step with a `Splitting` for which pilot replicas agree, as far as that is affordable.

    The first replica shows how high the barrier is, as S = ln(time/relaxation). Each bin should
    then lower the probability by about a factor of 2, and no walker slide back by more than a few
    bins in one interval.
    """
    point, model, x = pilot.point, pilot.model, pilot.paths.x
    relaxation = max(point.relaxation or 0.0, point.fastest, point.longest_wait)
    states = x.reshape(len(x), -1)[:, np.isfinite(x).all(axis=0).ravel()]
    distances = stacked(model.distances(tuple(states), 0.0), states.shape[1])[: model.THRESHOLDS]
    reaches = np.fmax(
        np.median(distances, axis=1) if states.size else np.ones(len(distances)), 1e-300
    )

    def trial(count: int, barrier: float, haste: float, replicas: int) -> tuple[Stepping, Array]:
        interval = float(relaxation * min(0.2, 2.5 / barrier) / haste)
        steps, bins = math.ceil(relaxation / interval), int(np.clip(1.5 * barrier, 12, 200))
        splitting = Splitting(count, interval, 9 * steps, 27 * steps, bins, reaches.tolist())
        runs = Replicas(pilot.program, pilot.plan, point, stepping._replace(splitting=splitting))
        fluxes = np.array([runs.run(SEED, i)[:2].mean() for i in range(replicas)])
        return runs.stepping._replace(work=runs.work / replicas, weight=_RESAMPLED_STEP), fluxes

    barrier, count, haste = 25.0, 32, 1.0
    for _ in range(3):  # too coarse a ladder gives too small a flux, or none
        first, (flux,) = trial(count, barrier, haste, 1)
        if np.isnan(flux):
            return first
        guess, barrier = (
            barrier,
            np.clip(-np.log(flux * relaxation), 5, 130) if flux else 2 * barrier,
        )
        if barrier < 1.3 * guess:
            break
    while True:
        best, fluxes = trial(count, barrier, haste, _PILOT_REPLICAS)
        assert best.splitting
        moves = (
            count
            * best.splitting.bins
            * len(reaches)
            * (best.splitting.burn_in + best.splitting.window)
        )
        if not fluxes.std(ddof=1) >= _STEADY * fluxes.mean() or 3 * moves > _MAX_MOVES:
            return best
        count, haste = 2 * count, 1.5 * haste
