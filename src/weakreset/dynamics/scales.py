"""A model's time scales, which give the default sampling interval and a first guess at the step.

The fastest time scale is the longest τ with

    τ |λ| ≤ 1   and   τ |μ|² ≤ 1,

where λ and μ are the largest eigenvalues of the Jacobians of the drift and of the noise amplitude.
The Jacobians are finite differences over the distance that the noise covers in the time τ, and τ is
found by bisection. A noise like √x is infinitely steep at 0 and yet changes little there, so the
slope of a noise counts only as far as its variance is curved. These are estimates only:
simulate/stepping/pilot.py measures the error of the step.
"""

from collections.abc import Callable, Iterable
from functools import partial
from operator import itemgetter

import numpy as np
import sympy

from weakreset.dynamics.deterministic import Dynamics, coefficients
from weakreset.model.algebra import derivative
from weakreset.model.clocks import Poisson, Renewal, Schedule, Trigger
from weakreset.model.distributions import nodes, quantile
from weakreset.model.draws import Random
from weakreset.model.events import Event
from weakreset.model.expressions import TIME
from weakreset.model.process import real_process
from weakreset.model.runtime import Array
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import bisected, changes_sign, switches_in
from weakreset.model.system import THRESHOLDS

_CANDIDATES = 10.0 ** np.linspace(48, -48, 96 * 8 + 1)  # times in any unit, longest first
_CURVED = 1.5  # times √(V″/2), which for a noise σx of variance V is its slope σ
_RARE = 1e-3  # the share of a drawn constant's law that its far ends leave out


def fastest_time(dynamics: Dynamics, horizon: float, bounds: Array) -> float:
    """The longest time over which drift and noise change little, or infinity.

    It is judged along the mean path up to `horizon`, and two standard deviations of the noise to
    each side, within `bounds`. It is at most the time to travel half the distance between two
    bounds, or the way to where a condition turns true.
    """
    system, agreeing = dynamics.system, dynamics.system.if_copies_agree
    times = horizon * np.concatenate([[0], np.geomspace(1e-3, 1, 16)])
    if (path := dynamics.path(times)) is None:
        path, times = dynamics.start[:, None], times[:1]
    kept = _before_any_condition(dynamics, path, times, bounds)
    states, times = np.clip(path.T, *bounds.T).T[:, kept], times[kept]
    between_events = coefficients(real_process(dynamics.system)).drift
    drifts = [
        lambda x: dynamics.drift(x, times),
        lambda x: between_events(x, dynamics.values, times),
    ]
    noises = [lambda x: dynamics.coefficients.variances(x, dynamics.values, times)]
    if agreeing:  # the copies may also move together
        together = ArrayFunction(
            [v.drift.xreplace(agreeing) for v in system.variables], system.state
        )
        drifts.append(lambda x: together(x, dynamics.values, times))
        diffusions = [v.diffusion.xreplace(agreeing) for v in system.variables]
        shared = ArrayFunction(diffusions, system.state)
        noises.append(lambda x: 2 * shared(x, dynamics.values, times))
    noise = dynamics.amplitudes(states, times)
    noisy = (noise > noise.max(axis=1, keepdims=True) / 3).T[:, None, :]
    typical = dynamics.typical_distance(min(horizon, dynamics.feedback_time))
    min_shift = 1e-6 * typical[:, None] + 1e-11 * np.abs(states)

    def noise_rate(variances: Callable[[Array], Array], spread: Array) -> float:
        def amplitudes(x: Array) -> Array:
            return np.sqrt(np.maximum(np.nan_to_num(variances(x)), 0))

        steepest = _CURVED * np.sqrt(_curvatures(variances, states, spread) / 2)
        slopes = (_secants(amplitudes, states, shifts, bounds) for shifts in (spread, -spread))
        # A step in the noise, seen on one side only, sets no time.
        return min(_largest_rate(s.clip(-steepest, steepest) * noisy) ** 2 for s in slopes)

    def changes_little(time: float) -> bool:
        spread = np.maximum(2 * noise * np.sqrt(time), min_shift)
        rates = [noise_rate(variances, spread) for variances in noises]
        for shifts in (spread, -spread):
            rates += [_largest_rate(_secants(f, states, shifts, bounds)) for f in drifts]
        return time * max(rates) <= 1

    widths = np.diff(bounds)[:, 0]
    crossings = (crossing_time(dynamics, itemgetter(i), w / 2) for i, w in enumerate(widths))
    fastest = min(_longest(changes_little), *crossings)
    cycles = (_cycle_time(dynamics, event, min(fastest, horizon)) for event in system.events)
    return min([fastest, *cycles])


def _before_any_condition(dynamics: Dynamics, path: Array, times: Array, bounds: Array) -> Array:
    """Which states of the mean path come before it ends, or an event takes it elsewhere.

    What the drift does later, such as blowing up, never happens. The start always counts.
    """
    system = dynamics.system
    walls = np.array([[side in v.reflect for side in THRESHOLDS] for v in system.variables])
    beyond = (path <= bounds[:, :1]) & ~walls[:, :1] | (path >= bounds[:, 1:]) & ~walls[:, 1:]
    for event in system.events:
        if isinstance(event.clock, Trigger):
            distances = ArrayFunction(event.clock.distance, system.state)(
                path, dynamics.values, times
            )
            moves_away = any(
                change != 0 and event.clock.distance.has(x)
                for x, change in zip(system.state, event.change, strict=True)
            )
            beyond |= moves_away & (distances <= 0)
    return (times == 0) | ~np.logical_or.accumulate(beyond.any(axis=0))


def _cycle_time(dynamics: Dynamics, event: Event, usual: float) -> float:
    """The time to reach an event's condition, from the start or from where the event leads.

    The longer one counts, since a start just beside the condition soon lies in the past. If the
    event moves nothing away from it, the time is never far below the model's `usual` one.
    """
    if not isinstance(event.clock, Trigger):
        return np.inf
    system, times = dynamics.system, []
    after = _at_medians(dynamics, event, list(event.after), dynamics.start)
    # Each reduction in turn moves with one copy, so that max(x) − min(x) does not stay at 0.
    for terms in [{}, *({name: c.term} for c, name in system.collectives.items())]:
        formula = ArrayFunction(event.clock.distance.xreplace(terms), system.state)
        distance = partial(formula, values=dynamics.values)
        first, later = (abs(float(distance(x))) for x in (dynamics.start, after))
        length = max(first, later)
        # A distance may reach 0 so briefly that the search misses it, so halfway counts as well.
        time = min(
            crossing_time(dynamics, distance, length),
            8 * crossing_time(dynamics, distance, length / 2),
        )
        times.append(max(time, usual / 30) if later == first else time)
    return min(times)


def _at_medians(dynamics: Dynamics, event: Event, terms: list[sympy.Expr], x: Array) -> Array:
    """Terms of an event that fires at x, if each of its draws takes its median."""
    known = list(dynamics.system.state)
    for draw in event.shared_draws + event.draws:
        arguments = ArrayFunction(list(draw.arguments), known)(x, dynamics.values)
        x = np.append(x, quantile(draw.name, arguments, np.array([0.5])))
        known.append(draw.symbol)
    return ArrayFunction(terms, known)(x, dynamics.values)


def slowest_clock(dynamics: Dynamics) -> float:
    """The longest typical time for which a run may wait for an event, or rest after one.

    Rates are taken at the start, and after each event from there.
    """
    system, start = dynamics.system, dynamics.typical_start
    times = [*mean_waits(dynamics, regular=True), *mean_waits(dynamics, regular=False)]
    states = [start]
    for event in system.events:
        *after, pause = _at_medians(dynamics, event, [*event.after, event.pause or 0], start)
        times.append(pause)
        states.append(np.array(after))
        if isinstance(event.clock, Schedule):
            times += list(_at_start(dynamics, event.clock.times))
    hazards = [event.clock.hazard for event in system.events if isinstance(event.clock, Poisson)]
    rates = ArrayFunction(hazards, system.state)(np.transpose(states), dynamics.values)
    return float(max(filter(np.isfinite, [0.0, *times, *1 / rates[rates > 0]])))


def crossing_time(dynamics: Dynamics, observe: Callable[[Array], Array], distance: float) -> float:
    """How long drift and noise need to move an observable this far from its start."""
    if not 0 < distance < np.inf:
        return np.inf
    start = observe(dynamics.start[:, None])
    return dynamics.first_time(lambda x, _: np.abs(observe(x) - start) > distance)


def waits_at_start(
    dynamics: Dynamics, wait: Random, count: int, rule: Callable[..., tuple[Array, Array]] = nodes
) -> tuple[Array, Array]:
    """A quadrature rule for a wait, with `count` nodes for each continuous draw in it."""
    known, weights = list(dynamics.system.state), np.ones(1)
    rows = dynamics.typical_start[:, None]
    for draw in wait.draws:
        arguments = ArrayFunction(list(draw.arguments), known)(rows, dynamics.values)
        z, shares = np.broadcast_arrays(*rule(draw.name, arguments, count))
        rows, weights = np.vstack([np.tile(rows, len(z)), z.ravel()]), (shares * weights).ravel()
        known, count = [*known, draw.symbol], count if len(weights) < 1e4 else 2
    return ArrayFunction(wait.expression, known)(rows, dynamics.values), weights


def mean_waits(dynamics: Dynamics, *, regular: bool) -> list[float]:
    """The mean waiting times of the renewal clocks that are `regular`, or of those that are not.

    A clock is regular, or nearly periodic, if the standard deviation of its wait is below a third
    of the mean.
    """
    found = []
    for wait in (e.clock.wait for e in dynamics.system.events if isinstance(e.clock, Renewal)):
        waits, weights = waits_at_start(dynamics, wait, 32)
        mean = float(np.vdot(waits, weights))
        if (np.vdot((waits - mean) ** 2, weights) < (mean / 3) ** 2) == regular:
            found.append(mean)
    return found


def periods(dynamics: Dynamics, terms: sympy.Tuple) -> list[float]:
    """The periods that a run may show, in increasing order.

    They come from nearly periodic clocks, from sines and cosines in `terms` whose phase advances
    independently of the state, and from weakly damped oscillations about the fixed point.
    """
    found, known = mean_waits(dynamics, regular=True), {TIME, *dynamics.system.parameters}
    motion = dict(zip(dynamics.system.state, dynamics.process.drift, strict=True)) | {TIME: 1}
    phases = (wave.args[0] for wave in terms.atoms(sympy.sin, sympy.cos))
    speeds = (sum(derivative(phase, x) * v for x, v in motion.items()) for phase in phases)
    steady = (speed for speed in map(sympy.S, speeds) if speed.free_symbols <= known)
    frequencies = list(np.abs(_at_start(dynamics, steady)))
    if dynamics.fixed_point is not None:
        rates = dynamics.eigenvalues(dynamics.fixed_point)
        frequencies += list(rates.imag[rates.imag > np.abs(rates.real)])
    found += [2 * np.pi / omega for omega in frequencies if omega > 0]
    return sorted(float(period) for period in found if period > 0)


def instants(
    dynamics: Dynamics, terms: Iterable[sympy.Expr], horizon: float, most: int
) -> list[float]:
    """The times up to about `horizon` at which a term has a pulse or a discontinuity in t.

    At most `most` are returned. A switch whose zeros would exceed that number is left out entirely.
    """
    state, found = dynamics.system.state, np.zeros(0)
    known = {TIME, *dynamics.system.parameters, *THRESHOLDS.values()}
    t = horizon * np.union1d(np.linspace(0, 1.01, 2000), np.geomspace(1e-12, 1, 200))
    for switch in (part for part in switches_in(terms, [TIME]) if part.free_symbols <= known):
        formula = ArrayFunction(switch, state)

        def at(t: Array, formula: ArrayFunction = formula) -> Array:
            return formula(np.zeros((len(state), len(t))), dynamics.values, t)

        i = np.flatnonzero(changes_sign(at(t)))
        if 0 < len(i) <= most - len(found):
            found = np.union1d(found, bisected(at, t[i], t[i + 1]))
    return found.tolist()


def hopping_step(dynamics: Dynamics) -> float:
    """A time step short enough for the shortest waves on the lattice, or infinity without hopping.

    In d dimensions these decay at the rate 4d × hopping. The step is a twentieth of their decay
    time if noise or events excite them. Otherwise they need only be stable, and it is a half.
    """
    system = dynamics.system
    excited = [
        variable.diffusion != 0 or any(event.change[i] != 0 for event in system.events)
        for i, variable in enumerate(system.variables)
    ]
    decay = (4 * system.dimensions * dynamics.hopping * np.where(excited, 20, 2)).max()
    return float(1 / decay) if decay else np.inf


def disorder_step(dynamics: Dynamics) -> float:
    """A step short enough for the far ends of each constant that is drawn, or infinity.

    A few stiff sites or runs can carry a result, and yet be missing from a pilot.
    """
    system, rates = dynamics.system, [0.0]
    for i, (variable, start) in enumerate(zip(system.variables, dynamics.starts, strict=True)):
        motion = [variable.drift, variable.diffusion, variable.hopping]
        motion += [event.change[i] for event in system.events]
        if any(term != 0 for term in motion):
            continue
        if np.ptp(ends := quantile(*start, np.array([_RARE, 1 - _RARE]))):
            x = np.tile(dynamics.typical_start[:, None], 2)
            x[i] = ends
            rates.append(_largest_rate(np.nan_to_num(np.moveaxis(dynamics.jacobian(x), -1, 0))))
    return 1 / (8 * max(rates)) if max(rates) else np.inf


def _at_start(dynamics: Dynamics, expressions: Iterable[sympy.Expr]) -> Array:
    return ArrayFunction(list(expressions), dynamics.system.state)(
        dynamics.typical_start, dynamics.values
    )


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
    """Finite-difference Jacobians as (state, row, column). Unlike derivatives, they see jumps."""
    columns = []
    for i in range(len(x)):
        moved = x.copy()
        moved[i] = np.clip(x[i] + shifts[i], *bounds[i])
        with np.errstate(all="ignore"):
            columns.append((function(moved) - function(x)) / (moved[i] - x[i]))
    return np.nan_to_num(np.transpose(columns), posinf=1e150, neginf=-1e150)


def _curvatures(function: Callable[[Array], Array], x: Array, shifts: Array) -> Array:
    """The sizes of the second differences, as `_secants` has the first. Unknown ones are huge."""
    unbounded = np.tile([-np.inf, np.inf], (len(x), 1))
    ahead, behind = (_secants(function, x, side * shifts, unbounded) for side in (1, -1))
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.abs(ahead - behind) / shifts.T[:, None, :], nan=np.inf)


def _largest_rate(matrices: Array) -> float:
    return min(float(np.abs(np.linalg.eigvals(matrices)).max()), 1e100)
