"""The ways to sample a run: at given times, evenly, or over a window of the stationary state."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from weakreset.data.grids import rounded_down
from weakreset.data.plan import Point
from weakreset.errors import WeakresetError, at
from weakreset.measures.settings import BaseSettings
from weakreset.measures.setup import Setup
from weakreset.model.clocks import Poisson
from weakreset.model.expressions import TIME
from weakreset.model.scales import fastest_time, mean_waits, periods
from weakreset.model.source import Formula
from weakreset.model.sweeps import Sweep, distinct
from weakreset.model.system import is_collective
from weakreset.model.validation import Expression

Spacing = Callable[[Setup, Point, float], float]  # gives the default `every` for a duration


class AtTimes(BaseSettings):
    """The settings of a measure that samples each run at the given `times`."""

    times: Sweep
    burn_in: Expression | None = None

    def plan(self, setup: Setup, point: Point) -> None:
        sample_at_times(self, setup, point)


class OverDuration(BaseSettings):
    """The settings of a measure that samples each run evenly, by default for a time average.

    Each run then delays its samples by a random part of their interval, so that the average over
    the samples is that over the whole duration, without bias.
    """

    STAGGERED = True

    duration: Expression
    burn_in: Expression | None = None
    every: Expression | None = None

    def plan(self, setup: Setup, point: Point) -> None:
        point.burn_in = setup.time(self, "burn_in", zero=True) or 0.0
        sample_evenly(self, setup, point, setup.time(self, "duration") or 0.0, spacing_for_averages)
        point.stagger = point.every


def sample_at_times(settings: Any, setup: Setup, point: Point) -> None:
    """Plan one sample at each of the settings' `times`, counted from the end of the burn-in."""
    point.burn_in = setup.time(settings, "burn_in", zero=True) or 0.0
    with at("times"):
        point.times = sorted(distinct(setup.numbers(settings.times)))
        if point.times[0] < 0:
            raise WeakresetError("has a negative time. Start from 0.")
    point.count = len(point.times)
    _find_fastest_time(setup, point, point.times[-1])


def sample_evenly(
    settings: Any, setup: Setup, point: Point, duration: float, spacing: Spacing, fewest: int = 1
) -> None:
    """Plan evenly spaced samples from the end of the burn-in until just before `duration` is over.

    `point.burn_in` must be set already. Fewer than `fewest` samples are an error.
    """
    _find_fastest_time(setup, point, duration)
    point.periods = periods(setup.dynamics, setup.terms)
    point.longest_wait = max(mean_waits(setup.dynamics, regular=False), default=0.0)
    point.every = setup.time(settings, "every") or spacing(setup, point, duration)
    point.count = math.floor(min(duration / point.every, 1e18) * (1 + 1e-13))
    if point.count < fewest:
        raise WeakresetError("leaves too few samples in the duration. Make it smaller.", ("every",))


def sample_stationary_window(
    settings: OverDuration, setup: Setup, point: Point, spacing: Spacing, fewest: int = 1
) -> None:
    """Plan evenly spaced samples of the stationary state, after a burn-in.

    The default burn-in is 15 relaxation times, or half the duration if there is no relaxation time.
    """
    burn_in = setup.time(settings, "burn_in", zero=True)
    duration, relaxation = setup.time(settings, "duration") or 0.0, point.relaxation
    usual = float(f"{15 * relaxation if relaxation else duration / 2:.2g}")
    point.burn_in = usual if burn_in is None else burn_in
    sample_evenly(settings, setup, point, duration, spacing, fewest)
    _check_window(setup, point, duration)
    point.stable_values = _stable_values(setup)


def usual_spacing(point: Point, duration: float) -> float:
    """A round interval that resolves the fastest time scale, and gives at least 32 samples."""
    return rounded_down(min(point.fastest / 4, duration / 32))


def spacing_for_averages(setup: Setup, point: Point, duration: float) -> float:
    """A sampling interval for time averages that does not lock on to a period of the model."""
    spacing = usual_spacing(point, duration)
    if not may_keep_step(setup):
        return spacing
    # If the window holds a whole number of periods, a prime number of samples covers their phases
    # evenly, because the two numbers then have no common factor.
    spacing = min([spacing, *(max(period / 8, duration / 1e5) for period in point.periods)])
    return duration / sympy.nextprime(int(min(duration / spacing, 1e18)))


def may_keep_step(setup: Setup) -> bool:
    """Whether the model may be periodic, so that even sampling could always hit the same phase."""
    scheduled = any(not isinstance(e.clock, Poisson) or e.pause for e in setup.system.events)
    return scheduled or setup.terms.has(TIME, sympy.sin, sympy.cos)


def _find_fastest_time(setup: Setup, point: Point, duration: float) -> None:
    horizon, dynamics = (point.burn_in + duration) or 1.0, setup.dynamics
    point.fastest = min(horizon, fastest_time(dynamics, horizon, dynamics.bounds))


def _stable_values(setup: Setup) -> dict[str, list[float]]:
    """Each observable's values at the stable fixed points, if there are several of those."""
    dynamics = setup.dynamics
    if dynamics.fixed_point is None or not dynamics.other_stable_states:
        return {}
    states = np.column_stack([dynamics.fixed_point, *dynamics.other_stable_states])
    single = {name: e for name, e in setup.observed.items() if not is_collective(e)}
    values = Formula(list(single.values()), setup.system.state)(states, setup.values)
    return {name: row.tolist() for name, row in zip(single, values, strict=True)}


def _check_window(setup: Setup, point: Point, duration: float) -> None:
    """Warn if the fixed point is not stable, or if the burn-in or the window is too short."""
    dynamics, relaxation = setup.dynamics, point.relaxation
    if relaxation is None:
        if not (setup.system.bounded or setup.system.protocol) and dynamics.fixed_point is not None:
            rates = dynamics.eigenvalues(dynamics.fixed_point)
            marginal = abs(rates.real.max()) <= 1e-9 * np.abs(rates).max()
            verdict = "marginal" if marginal else "unstable"
            setup.warn(f"the fixed point is {verdict}, so there may be no stationary state")
        return
    if point.burn_in < 3 * relaxation:
        setup.warn(f"the burn-in looks too short for a relaxation time of {relaxation:.3g}")
    if duration < 10 * relaxation:
        setup.warn(f"the duration looks too short for a relaxation time of {relaxation:.3g}")
