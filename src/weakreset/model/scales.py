"""How fast a model moves, which sets the default time step."""

from collections.abc import Callable
from operator import itemgetter

import numpy as np
import sympy

from weakreset.model.dynamics import Dynamics, coefficients
from weakreset.model.expressions import TIME
from weakreset.model.process import process_of
from weakreset.model.runtime import Array

# With this many steps per fastest time, second-order schemes are biased by about 0.1% or less.
STEPS_PER_TIME = 40
_ROUGH_FACTOR = 8  # `step` and `sign` lower the order to one
_CANDIDATES = 10.0 ** np.linspace(12, -15, 27 * 8 + 1)


def fastest_time(dynamics: Dynamics, horizon: float, bounds: Array) -> float:
    """The longest time over which drift and noise change little, or infinity.

    It is judged along the mean path up to `horizon`, and as far to each side as the noise
    carries in that time, within `bounds`.
    """
    times = horizon * np.concatenate([[0], np.geomspace(1e-3, 1, 16)])
    path = dynamics.path(times)
    states = np.clip((dynamics.start[:, None] if path is None else path).T, *bounds.T).T
    between_events = coefficients(process_of(dynamics.system, "jump")).drift
    drifts = (dynamics.drift, lambda x: between_events(x, dynamics.values))
    noise = dynamics.amplitudes(states)
    # A noise like √x is infinitely steep where it vanishes, but does little there.
    loud = (noise > noise.max(axis=1, keepdims=True) / 3).T[:, None, :]

    def changes_little(time: float) -> bool:
        reach = np.maximum(2 * noise * np.sqrt(time), 1e-6 * (np.abs(states) + 1e-6))
        rates = []
        for shifts in (reach, -reach):
            rates += [_largest_rate(_secants(f, states, shifts, bounds)) for f in drifts]
            slopes = _secants(dynamics.amplitudes, states, shifts, bounds)
            rates.append(_largest_rate(slopes * loud) ** 2)
        return time * max(rates) <= 1

    widths = np.diff(bounds)[:, 0]
    crossings = (crossing_time(dynamics, itemgetter(i), w / 2) for i, w in enumerate(widths))
    return min(_longest(changes_little), *crossings)


def crossing_time(dynamics: Dynamics, observe: Callable[[Array], Array], distance: float) -> float:
    """How long drift and noise need to move an observable this far from its start."""
    if not 0 < distance < np.inf:
        return np.inf
    start = dynamics.start[:, None]
    drift, noise = dynamics.drift(start), np.diagflat(dynamics.amplitudes(start))

    def stays_near(time: float) -> bool:
        reached = start + drift * time + np.hstack([noise, -noise]) * np.sqrt(time)
        return not np.any(np.abs(observe(reached) - observe(start)) > distance)

    return _longest(stays_near)


def default_step(dynamics: Dynamics, fastest: float, feature: float) -> float:
    """`feature` is the time of the sharpest feature, which has its edges allowed for already."""
    step = fastest / STEPS_PER_TIME
    system = dynamics.system
    clocks = [event.rate for event in system.events if event.rate is not None]
    flows = [part for v in system.variables for part in (v.drift, v.diffusion)]
    jumps = sympy.Tuple(*clocks, *flows).atoms(sympy.Heaviside, sympy.sign)
    moving = {TIME, *(v.symbol for v in system.variables if not v.integer)}
    if any(jump.free_symbols & moving for jump in jumps):
        step /= _ROUGH_FACTOR
    # The shortest waves must be resolved where noise excites them, and elsewhere just be stable.
    decay = 4 * system.dimensions * dynamics.hopping
    excited = np.array([entry != 0 for entry in _noise_diagonal(dynamics)])
    return 1 / max(1 / step, STEPS_PER_TIME / feature, *(decay * np.where(excited, 20, 2)))


def rounded_down(value: float) -> float:
    """The largest number of the form 1, 2 or 5 times a power of ten that fits."""
    exponent = int(np.floor(np.log10(value) + 1e-9))
    candidates = (float(f"{digit}e{exponent}") for digit in (5, 2, 1))
    return next(candidate for candidate in candidates if candidate <= value * (1 + 1e-8))


def _noise_diagonal(dynamics: Dynamics) -> list[sympy.Expr]:
    system = dynamics.system
    return [
        variable.diffusion + sum(event.change[i] ** 2 for event in system.events)
        for i, variable in enumerate(system.variables)
    ]


def _longest(holds: Callable[[float], bool]) -> float:
    """The longest candidate time for which a condition holds, by bisection."""
    if holds(_CANDIDATES[0]):
        return np.inf
    fails, works = 0, len(_CANDIDATES) - 1
    while works - fails > 1:
        middle = (fails + works) // 2
        fails, works = (fails, middle) if holds(_CANDIDATES[middle]) else (middle, works)
    return float(_CANDIDATES[works])


def _secants(function: Callable[[Array], Array], x: Array, shifts: Array, bounds: Array) -> Array:
    """Difference quotients as (state, row, column). Unlike derivatives, they see sharp steps."""
    columns = []
    for i in range(len(x)):
        moved = x.copy()
        moved[i] = np.clip(x[i] + shifts[i], *bounds[i])
        with np.errstate(all="ignore"):
            columns.append((function(moved) - function(x)) / (moved[i] - x[i]))
    return np.nan_to_num(np.transpose(columns), posinf=0, neginf=0)


def _largest_rate(matrices: Array) -> float:
    return min(float(np.abs(np.linalg.eigvals(matrices)).max()), 1e100)
