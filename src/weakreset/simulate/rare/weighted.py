"""The weighted ensemble, which finds mean passage times that are too long to wait for.

A replica is a population of walkers whose weights add up to 1. It repeats three things:

1. All walkers follow the real process for a short `interval`.
2. One that has met a threshold adds its weight to the flux, and starts again.
3. The walkers are binned by their distances to the thresholds. Each occupied bin is resampled to a
   fixed number of walkers, which share its weight equally.

Resampling changes no mean, but keeps walkers in the rare bins. In the steady state, the mean
passage time is the inverse of the flux (Hill's relation). See Huber and Kim, Biophys. J. 70, 97
(1996), and Bhatt, Zhang and Zuckerman, J. Chem. Phys. 133, 014110 (2010).

That steady state must be reached long before a typical run has passed: see forgetting.py.
"""

import numpy as np

from weakreset.data.plan import Plan, Point, Stepping
from weakreset.model.distributions import quantile
from weakreset.model.runtime import Array
from weakreset.simulate.compile.program import Program
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.kernels import walkers
from weakreset.simulate.stepping.arrays import ArrayModel, stacked

METHOD = "weighted_ensemble"


class Population:
    """Walkers that follow the real process side by side, and start again when they pass."""

    def __init__(self, ensemble: Ensemble, count: int) -> None:
        """`ensemble` has one realisation, whose random stream serves all the walkers."""
        self.ensemble, self.rng = ensemble, np.random.SFC64(0)
        self.rng.state = self.rng.state | {
            "state": {"state": ensemble.walkers["rng"][0, :, 0].copy()}
        }
        self.walkers = np.repeat(ensemble.walkers, count)
        self.work = 0  # the steps and events so far
        self.restart(np.ones(count, bool), 0.0)

    @property
    def states(self) -> Array:
        """As (variable, walker)."""
        return self.walkers["x"][..., 0].T

    def has(self, status: int) -> Array:
        return self.walkers["status"][:, 0] == status

    def advance_until(self, end: float) -> None:
        population = self.walkers
        population["rng"] = self.rng.random_raw(population["rng"].shape)
        population["hazard"] = -np.log(_uniforms(self.rng, len(population)))[:, None]
        population["cause"] = -1  # a Poisson clock has no memory, so each copy draws its own
        population["stop"] = population["t"]  # so that each begins by looking at its clocks
        self.work += self.ensemble.advance_until(population, end)

    def restart(self, which: Array, t: float) -> None:
        population = self.walkers
        for i, (name, arguments) in enumerate(self.ensemble.point.starts):
            population["x"][which, i, 0] = quantile(
                name, arguments, _uniforms(self.rng, which.sum())
            )
        population["before"][which] = population["x"][which]
        population["status"][which], population["t"][which] = walkers.NEW, t


class Replicas:
    """Each replica is one realisation, and depends only on its own random stream."""

    def __init__(self, program: Program, plan: Plan, point: Point, stepping: Stepping) -> None:
        assert stepping.splitting
        self.program, self.plan, self.point = program, plan, point
        self.stepping, self.splitting = stepping, stepping.splitting
        self.model = ArrayModel(program, point.values)
        self.work = 0  # the steps and events so far
        self.states = np.zeros((len(plan.state), 0))  # of the walkers with which the last one ended

    def run(self, seed: int, index: int) -> Array:
        """The flux in each half of the window, and the share of the time spent waiting to
        restart."""
        count, interval, burn_in, window, _, _ = self.splitting
        arguments = self.program, self.plan, self.point, seed, METHOD, range(index, index + 1)
        population = Population(Ensemble(*arguments, self.stepping), count)
        weights, totals = np.full(count, 1 / count), np.zeros(3)
        for n in range(-burn_in, window):
            end = (burn_in + n + 1) * interval
            population.advance_until(end)
            if population.has(walkers.ABSORBED).any():
                return np.full(3, np.nan)  # then the mean time does not exist
            if (passed := population.has(walkers.PASSED)).any():
                if n >= 0:
                    totals[int(2 * n >= window)] += 2 * weights[passed].sum()
                    totals[2] += (end - population.walkers["t"][passed, 0]) @ weights[passed]
                population.restart(passed, end)
            chosen, weights = _resampled(
                self._bins(population.states), weights, count, population.rng
            )
            population.walkers = population.walkers.take(chosen)
        self.work, self.states = self.work + population.work, population.states
        return totals / (window * interval)

    def _bins(self, states: Array) -> Array:
        """Equal bins between each threshold and the bulk of the runs. The bulk itself is bin 0."""
        bins, reaches = self.splitting.bins, self.splitting.reaches
        distances = stacked(self.model.distances(tuple(states), 0.0), states.shape[1])[
            : len(reaches)
        ]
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
