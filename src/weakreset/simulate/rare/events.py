"""Events that are too rare for an ensemble to see, and how much each might change its results.

The number of firings that a run expects is the rate, integrated along the pilot's paths. The effect
of one firing is found by forcing it. Runs set off from states at which it can fire, once with it
and once without, under the same random numbers.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from weakreset.data.plan import RareEvent, Regime, Stepping
from weakreset.model.runtime import Array
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.stepping import probes
from weakreset.simulate.stepping.arrays import after_event
from weakreset.simulate.stepping.pilot import SEED, Pilot

_RUNS, _SAMPLES, _WAITS, _SHORTEST = 32, 16, 2**16, 64
# The firings in one run from which the default number of runs sees enough of them.
_COMMON = {Regime.STATIONARY: 0.1, Regime.TRANSIENT: 0.01, Regime.PASSAGE: 0.01}


def rare_events(pilot: Pilot, stepping: Stepping) -> Iterator[RareEvent]:
    model, plan, rng = pilot.model, pilot.plan, np.random.default_rng(SEED)
    if not model.EVENTS or len(pilot.paths.times) < 2:
        return
    pulses = probes.near_switches(model, probes.between_samples(pilot.paths), rng)
    at = probes.joined([probes.along(pilot.paths), pulses])
    firings = np.nan_to_num(model.rates(tuple(at.x), at.t)[0]).clip(0) * at.duration
    if len(at.t):
        for event in range(model.TIMERS):
            firings[event] = _chance_of_a_wait(pilot, event, rng) * at.duration / at.duration.sum()
    for event, own in enumerate(firings):
        count = own.sum() * (1 if model.hits(event) else pilot.point.sites)
        if not 0 < count < _COMMON[plan.regime]:
            continue
        chosen = rng.choice(len(own), max(2, _RUNS // pilot.point.sites), p=own / own.sum())
        x = at.x[:, chosen]
        after = after_event(model, event, x, at.t[chosen], rng)
        usual, forced = (_outcomes(pilot, stepping, y[: len(plan.state)]) for y in (x, after))
        name = plan.events[pilot.program.events[event]]
        for variable, a, b in zip(plan.variables, usual, forced, strict=True):
            centre = np.nan_to_num(a).mean(axis=0)
            effects = (_effect(pilot, (a - centre) ** k, (b - centre) ** k) for k in (1, 2))
            yield RareEvent(name, variable, float(count), *(own.sum() * e for e in effects))


def _chance_of_a_wait(pilot: Pilot, event: int, rng: np.random.Generator) -> float:
    """That a `wait` clock fires at all in a run."""
    start = tuple(pilot.paths.x[:, 0, :1].repeat(_WAITS, axis=1))
    try:
        waits = pilot.model.wait(event, start, np.zeros(_WAITS), rng, _WAITS)
    except ValueError:  # a draw with bad arguments, which the real run reports
        return 0.0
    shortest = np.sort(waits + np.zeros(_WAITS))[:_SHORTEST]
    if shortest[-1] < pilot.span or not 0 < shortest[0] < shortest[-1] < np.inf:
        return float(np.mean(waits < pilot.span))
    # Too few are short enough to count, so their law is continued as a power, by Hill's estimator.
    power = 1 / np.log(shortest[-1] / shortest[:-1]).mean()
    return float(_SHORTEST / _WAITS * (pilot.span / shortest[-1]) ** power)


def _span(pilot: Pilot) -> float:
    """The time for which an effect is followed. A stationary state forgets within its burn-in."""
    point = pilot.point
    is_window = pilot.plan.regime is Regime.STATIONARY
    return max(point.burn_in, point.duration / 10) if is_window else pilot.horizon


def _outcomes(pilot: Pilot, stepping: Stepping, starts: Array) -> Array:
    """What is observed of runs from these starts, as (variable, run, time, site)."""
    point, count = replace(pilot.point, stagger=0.0), starts.shape[1]
    runs = Ensemble(pilot.program, pilot.plan, point, SEED, pilot.method, range(count), stepping)
    for run, state in enumerate(starts.T):
        runs.put(run, state)
    times = np.linspace(0, _span(pilot), _SAMPLES)
    states, _ = runs.sampled_at(times, int(min(1e6 + 30 * count * pilot.work, 1e18)))
    if pilot.passage:
        return runs.walkers["t"][None, :, :, None]
    return runs.observe(states, times[:, None])


def _effect(pilot: Pilot, usual: Array, forced: Array) -> float:
    """The mean shift that one firing causes, over the standard deviation of one run's result."""
    usual, forced, dilution = usual.mean(axis=2), forced.mean(axis=2), 1.0
    if pilot.plan.regime is Regime.STATIONARY:
        usual, forced = (y.mean(axis=1, keepdims=True) for y in (usual, forced))
        dilution = np.sqrt(_span(pilot) / pilot.point.duration)
    shift = np.abs(np.nan_to_num(forced - usual).mean(axis=0)).max()
    return float(min(dilution * shift / (np.nan_to_num(usual).std(axis=0).max() + 1e-300), 1e100))
