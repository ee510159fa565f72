"""The ways to sample a run: at given times, evenly, or over a window of the stationary state."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from weakreset.data.grids import rounded_down
from weakreset.data.plan import Point, Regime
from weakreset.dynamics.scales import fastest_time, mean_waits, periods
from weakreset.errors import WeakresetError, at
from weakreset.measures.settings import BaseSettings
from weakreset.measures.setup import Setup
from weakreset.model.clocks import Poisson
from weakreset.model.expressions import TIME
from weakreset.model.sweeps import Sweep, distinct
from weakreset.model.validation import Expression

_WINDOW, _PERIODS = 200, 20  # the default duration, in relaxation times and in periods
_HOPELESS = 1e7  # a relaxation time, in units of the fastest time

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


class OverWindow(BaseSettings):
    """The settings of a measure that averages over a window of the stationary state."""

    REGIME = Regime.STATIONARY
    REALISATIONS = 100
    SHARD_SIZE = 128
    STAGGERED = True

    duration: Expression | None = None
    burn_in: Expression | None = None
    stagger: Expression | None = None
    every: Expression | None = None

    def plan(self, setup: Setup, point: Point) -> None:
        sample_stationary_window(self, setup, point, spacing_for_averages)
        if may_keep_step(setup):
            point.stagger = point.stagger or point.every

    def window(self, setup: Setup, point: Point) -> float:
        """By default it spans many of the slowest times that the model shows without a run."""
        if duration := setup.time(self, "duration"):
            return duration
        period = max(periods(setup.dynamics, setup.terms), default=0.0)
        time = max([_own_time(setup, point), *mean_waits(setup.dynamics, regular=False)])
        least = max(_WINDOW * time, _PERIODS * period, self.shortest_window(setup)) or _WINDOW
        return period * math.ceil(least / period - 1e-9) if period else float(f"{least:.2g}")

    def shortest_window(self, setup: Setup) -> float:
        """What the measure's own keys demand of a `duration` that is left out."""
        return 0.0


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
    settings: OverWindow, setup: Setup, point: Point, spacing: Spacing, fewest: int = 1
) -> None:
    """Plan evenly spaced samples of the stationary state, after a burn-in.

    The default burn-in is 15 relaxation times, or half the duration if there is no relaxation time.
    """
    burn_in = setup.time(settings, "burn_in", zero=True)
    duration, relaxation = settings.window(setup, point), _relaxation(setup, point)
    usual = float(f"{15 * relaxation if relaxation else duration / 2:.2g}")
    point.burn_in = usual if burn_in is None else burn_in
    point.stagger = setup.time(settings, "stagger", zero=True) or 0.0
    sample_evenly(settings, setup, point, duration, spacing, fewest)
    _check_stability(setup, point)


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


def _relaxation(setup: Setup, point: Point) -> float | None:
    """If no run could wait for it, a short one is planned, whose rows will then be withheld."""
    if not point.relaxation:
        return None
    fastest = fastest_time(setup.dynamics, point.relaxation, setup.dynamics.bounds)
    return fastest if point.relaxation > _HOPELESS * fastest else point.relaxation


def _own_time(setup: Setup, point: Point) -> float:
    """The relaxation time, or else the best that stands in for it, or 0 if nothing does."""
    if relaxation := _relaxation(setup, point):
        return relaxation
    dynamics, wait = setup.dynamics, 1 / point.rate if point.rate > 0 else math.inf
    times = dynamics.feedback_time, fastest_time(dynamics, 1.0, dynamics.bounds), wait
    return next(filter(math.isfinite, times), 0.0)


def _find_fastest_time(setup: Setup, point: Point, duration: float) -> None:
    horizon, dynamics = (point.burn_in + duration) or 1.0, setup.dynamics
    point.fastest = min(horizon, fastest_time(dynamics, horizon, dynamics.bounds))


def _check_stability(setup: Setup, point: Point) -> None:
    dynamics = setup.dynamics
    if point.relaxation or setup.system.bounded or setup.system.protocol:
        return
    if dynamics.fixed_point is not None:
        rates = dynamics.eigenvalues(dynamics.fixed_point)
        marginal = abs(rates.real.max()) <= 1e-9 * np.abs(rates).max()
        verdict = "marginal" if marginal else "unstable"
        setup.note(f"the fixed point is {verdict}, so there may be no stationary state")
