"""The time in which a run forgets where it was, which a weighted ensemble must wait several times.

Its flux gives the mean time only if all runs share one steady state. They do not if a constant is
drawn at the start, if an early event decides their fate, if something ages, or if they may fall
into another well. So walkers are set off from the start, from the far ends of its law and from
every stable state. Each variable that bears on the passage must then lose its correlation with its
past, and its mean must come to rest.
"""

import math

import numpy as np
import sympy

from weakreset.data.plan import Stepping
from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.scales import mean_waits
from weakreset.model.distributions import quantile
from weakreset.model.runtime import Array
from weakreset.model.system import System
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.kernels import walkers
from weakreset.simulate.rare.weighted import METHOD, Population
from weakreset.simulate.stepping.pilot import SEED, Pilot

_WALKERS, _AT_EACH_PLACE = 512, 32
_LAG = 3  # times the forgetting time. A correlation should fall to exp(−3) over it
_REMEMBERED = 0.3  # a correlation that is six standard errors above that
_LONGER, _TRIES = 4, 4


def forgetting_time(
    pilot: Pilot, stepping: Stepping, dynamics: Dynamics, watched: sympy.Expr, longest: float
) -> float | None:
    """It is a whole number of periods, if there is one. None if it is over `longest`."""
    point, bearing = pilot.point, _bearing_on(watched, dynamics.system)
    time = max([point.relaxation or 0.0, point.fastest, *mean_waits(dynamics, regular=False)])
    if period := max(mean_waits(dynamics, regular=True), default=0.0):
        time = period * math.ceil(time / period)
    for _ in range(_TRIES):
        if time > longest:
            break
        ensemble = Ensemble(pilot.program, pilot.plan, point, SEED, METHOD, range(1), stepping)
        if _forgets(_snapshots(ensemble, _far_starts(dynamics), time)[:, bearing]):
            return time
        time *= _LONGER
    return None


def _bearing_on(watched: sympy.Expr, system: System) -> Array:
    """Which variables can affect the watched one. A mere counter does not."""
    found, count = set(watched.free_symbols), 0
    while len(found) > count:
        count = len(found)
        for i, variable in enumerate(system.variables):
            if variable.symbol in found or variable.absorb:
                found |= {variable.symbol, *(variable.drift + variable.diffusion).free_symbols}
                for event in system.events:
                    if event.change[i] != 0:
                        draws = (draw.free_symbols for draw in event.shared_draws + event.draws)
                        found = found.union(event.clock.expressions.free_symbols, *draws)
                        found |= event.after[i].free_symbols
    return np.array([x in found for x in system.state])


def _far_starts(dynamics: Dynamics) -> Array:
    """As (variable, place)."""
    ends = np.array([quantile(*start, np.array([1e-9, 1 - 1e-9])) for start in dynamics.starts])
    places = np.column_stack([ends, *dynamics.other_stable_states])
    counts = [variable.integer for variable in dynamics.system.variables]
    places[counts] = places[counts].round()
    return places


def _snapshots(ensemble: Ensemble, places: Array, time: float) -> Array:
    """The states at the start, one lag later and two lags later, as (time, variable, walker)."""
    population = Population(ensemble, _WALKERS + _AT_EACH_PLACE * places.shape[1])
    population.states[:, _WALKERS:] = places.repeat(_AT_EACH_PLACE, axis=1)
    found = [population.states.copy()]
    for n in range(1, 2 * _LAG + 1):
        population.advance_until(n * time)
        population.restart(
            population.has(walkers.PASSED) | population.has(walkers.ABSORBED), n * time
        )
        if n % _LAG == 0:
            found.append(population.states.copy())
    return np.array(found)


def _forgets(snapshots: Array) -> bool:
    start, first, second = snapshots.mean(axis=2)
    spreads = snapshots[1:].std(axis=2)
    rounding = 1e-9 * np.abs(second)
    products = (snapshots[1] - first[:, None]) * (snapshots[2] - second[:, None])
    remembers = np.abs(products.mean(axis=1)) > _REMEMBERED * spreads.prod(axis=0) + rounding**2
    noise = 5 * np.hypot(*spreads) / np.sqrt(snapshots.shape[2])
    ages = np.abs(second - first) > _REMEMBERED * np.abs(first - start) + noise + rounding
    return not np.any(remembers | ages)
