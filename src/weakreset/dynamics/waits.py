"""Where the diffusion approximation of a renewal clock starts, and when it cannot be trusted.

A clock that starts afresh has fired rt + ½(c² − 1) times on average, once a few waits have passed.
So the diffusion starts ½(c² − 1) mean jumps from the real process. It also averages over the phase
of the clock, and so lacks the sawtooth between firings, whose variance is d²/12 for jumps of d.
"""

from collections.abc import Iterator

import numpy as np
import sympy

from weakreset.dynamics.deterministic import Dynamics, coefficients
from weakreset.dynamics.scales import mean_waits
from weakreset.errors import Unavailable
from weakreset.model.clocks import Renewal
from weakreset.model.process import diffusion_approximation, mean_jump
from weakreset.model.source import ArrayFunction

Starts = list[tuple[str, list[float]]]

# For each law that keeps its form when it is shifted, the arguments that shift with it.
_LOCATIONS = {"choice": slice(None), "uniform": slice(None), "normal": slice(1)}
_SAWTOOTH = 0.1  # of the variance, from which it is flagged


def for_diffusion(dynamics: Dynamics, time: float, transient: bool) -> tuple[Starts, list[str]]:
    """The starts of the diffusion, and notes on why it is in doubt, if the model has a wait.

    `time` is that over which the noise builds up the variance that is measured.
    """
    system, starts = dynamics.system, dynamics.starts
    events = {event: event.clock for event in system.events if isinstance(event.clock, Renewal)}
    try:
        noise = coefficients(diffusion_approximation(system)).variances if events else None
    except Unavailable:
        noise = None
    if noise is None:
        return starts, []
    jumps = ArrayFunction([list(mean_jump(system, event)) for event in events], system.state)
    squares = ArrayFunction(
        [c.irregularity(system.parameters) for c in events.values()], system.state
    )
    at_start = dynamics.start, dynamics.values
    shift = np.nan_to_num((squares(*at_start) - 1) / 2 @ jumps(*at_start))
    shift = np.clip(dynamics.start + shift, *dynamics.bounds.T) - dynamics.start
    notes = list(_unverified(dynamics, [event.clock.expressions for event in events]))
    if transient and any(
        s and law not in _LOCATIONS for s, (law, _) in zip(shift, starts, strict=True)
    ):
        notes.append("its start should shift by part of a jump, which this law of starts cannot")
    x = dynamics.start if dynamics.fixed_point is None else dynamics.fixed_point
    for state in (x, dynamics.start) if transient else (x,):
        sawtooth = (jumps(state, dynamics.values) ** 2).sum(axis=0) / 12
        if np.any(sawtooth > _SAWTOOTH * time * noise(state, dynamics.values)):
            notes.append("it lacks the sawtooth between firings, which matters to the spread here")
    return list(map(_shifted, starts, shift)), [f"{note}. Rely on jump." for note in notes]


def _unverified(dynamics: Dynamics, waits: list[sympy.Tuple]) -> Iterator[str]:
    system = dynamics.system
    if len(mean_waits(dynamics, regular=True)) > 1:
        yield "it takes its regular clocks to be independent, but they may lock in phase"
    noisy = len(system.events) > 1 or any(variable.diffusion != 0 for variable in system.variables)
    if noisy and sympy.Tuple(*waits).has(*system.state):
        yield "for a wait that reads the state, it is known to hold only without other noise"


def _shifted(start: tuple[str, list[float]], shift: float) -> tuple[str, list[float]]:
    law, arguments = start[0], np.array(start[1])
    arguments[_LOCATIONS.get(law, slice(0))] += shift
    return law, arguments.tolist()
