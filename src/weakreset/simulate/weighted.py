"""The weighted ensemble, which finds mean passage times that are too long to wait for.

A replica is a population of walkers whose weights add up to 1. It repeats three things:

1. All walkers follow the real process for a short `interval`.
2. One that has met a threshold adds its weight to the flux, and starts again.
3. The walkers are binned by their distances to the thresholds. Each occupied bin is resampled to a
   fixed number of walkers, which share its weight equally.

Resampling changes no mean, but keeps walkers in the rare bins. In the steady state, the mean
passage time is the inverse of the flux (Hill's relation). See Huber and Kim, Biophys. J. 70, 97
(1996), and Bhatt, Zhang and Zuckerman, J. Chem. Phys. 133, 014110 (2010).
"""

import numpy as np

from weakreset.data.plan import Plan, Point, Stepping
from weakreset.model.distributions import quantile
from weakreset.model.runtime import Array
from weakreset.simulate import walkers
from weakreset.simulate.arrays import ArrayModel, stacked
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.program import Program

METHOD = "weighted_ensemble"


class Replicas:
    """Each replica is one realisation, and depends only on its own random stream."""

    def __init__(self, program: Program, plan: Plan, point: Point, stepping: Stepping) -> None:
        assert stepping.splitting
        self.program, self.plan, self.point = program, plan, point
        self.stepping, self.splitting = stepping, stepping.splitting
        self.model = ArrayModel(program, point.values)
        self.work = 0  # the steps and events so far

    def run(self, seed: int, index: int) -> Array:
        """The flux in each half of the window, and the share of the time spent waiting to
        restart."""
        count, interval, burn_in, window, _, _ = self.splitting
        ensemble = Ensemble(
            self.program,
            self.plan,
            self.point,
            seed,
            METHOD,
            range(index, index + 1),
            self.stepping,
        )
        rng, fresh = np.random.SFC64(0), ensemble.walkers.copy()
        rng.state = rng.state | {"state": {"state": fresh["rng"][0, :, 0]}}
        population, weights = np.repeat(fresh, count), np.full(count, 1 / count)
        self._restart(population, np.ones(count, bool), 0.0, rng)
        totals = np.zeros(3)
        for n in range(-burn_in, window):
            end = (burn_in + n + 1) * interval
            population["rng"] = rng.random_raw(population["rng"].shape)
            population["hazard"] = -np.log(_uniforms(rng, len(population)))[:, None]
            population["cause"] = -1  # a Poisson clock has no memory, so each copy draws its own
            population["stop"] = population["t"]  # so that each begins by looking at its clocks
            self.work += ensemble.advance_until(population, end)
            if np.any(population["status"] == walkers.ABSORBED):
                return np.full(3, np.nan)  # then the mean time does not exist
            if (passed := population["status"][:, 0] == walkers.PASSED).any():
                waits = (end - population["t"][passed, 0]) @ weights[passed]
                totals[[int(2 * n >= window), 2]] += (n >= 0) * np.array(
                    [2 * weights[passed].sum(), waits]
                )
                self._restart(population, passed, end, rng)
            chosen, weights = _resampled(self._bins(population), weights, count, rng)
            population = population.take(chosen)
        return totals / (window * interval)

    def _restart(self, population: Array, which: Array, t: float, rng: np.random.SFC64) -> None:
        for i, (name, arguments) in enumerate(self.point.starts):
            population["x"][which, i, 0] = quantile(name, arguments, _uniforms(rng, which.sum()))
        population["before"][which] = population["x"][which]
        population["status"][which], population["t"][which] = walkers.NEW, t

    def _bins(self, population: Array) -> Array:
        """Equal bins between each threshold and the bulk of the runs. The bulk itself is bin 0."""
        x, (_, _, _, _, bins, reaches) = tuple(population["x"][..., 0].T), self.splitting
        distances = stacked(self.model.distances(x, 0.0), len(population))[: len(reaches)]
        progress = np.ceil(bins * (1 - distances.T / reaches).clip(0, 1) - 1e-9).astype(np.int16)
        lower, upper = progress[:, 0], progress[:, -1]
        return np.where(upper > lower, upper + bins, lower)


def _uniforms(rng: np.random.SFC64, count: int) -> Array:
    return ((rng.random_raw(count) >> np.uint64(12)) + 0.5) / 2**52


def _resampled(
    bins: Array, weights: Array, count: int, rng: np.random.SFC64
) -> tuple[Array, Array]:
    """The indices and the weights of `count` walkers for each bin, by systematic resampling."""
    order, sizes = np.argsort(bins, kind="stable"), np.bincount(bins)
    weights, sizes = weights[order], sizes[sizes > 0]
    firsts = sizes.cumsum() - sizes
    totals = np.add.reduceat(weights, firsts)
    # Each bin is scaled to a length of 1, so that a weight of 10⁻³⁰ is not lost in the sum.
    cumulative = np.cumsum(weights / np.repeat(totals, sizes))
    offsets = (np.arange(count) + _uniforms(rng, len(firsts))[:, None]) / count
    chosen = np.searchsorted(cumulative, np.arange(len(firsts))[:, None] + offsets)
    chosen = np.minimum(np.maximum(chosen, firsts[:, None]), (firsts + sizes - 1)[:, None])
    return order[chosen.ravel()], np.repeat(totals / count, count)
