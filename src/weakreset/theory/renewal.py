"""Exact theory for one renewal clock, whose wait R does not read the state or the time.

**Moments of an affine model.** Let the matrix L be the generator on monomials between the firings,
and let G take them across one. Just after a firing their means v obey v = G E[exp(LR)] v, and their
time average is E[∫₀ᴿ exp(Lt) dt] v / E[R].

**Passage under full restarts.** If the event forgets the state, only the survival S(t) without it
is needed. From a restart, the mean time is E[∫₀ᴿ S dt] / (1 − E[S(R)]). The same renewal argument
gives the other results. See Pal and Reuveni, Phys. Rev. Lett. 118, 030603 (2017).
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy
from scipy import linalg, sparse
from scipy.interpolate import CubicSpline

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array
from weakreset.dynamics.scales import waits_at_start
from weakreset.errors import Unavailable
from weakreset.model.clocks import Poisson, Renewal
from weakreset.model.distributions import FAMILIES, ROUGH_NODES, far_nodes
from weakreset.model.expressions import CORNERS, TIME, evaluate, symbol
from weakreset.model.process import Process, real_process
from weakreset.model.system import System
from weakreset.theory.markov import Generator
from weakreset.theory.moments.equations import moment_equations
from weakreset.theory.moments.modes import invariant_span
from weakreset.theory.problem import Problem
from weakreset.theory.scalar.refine import ACCEPTABLE

_FIRING = symbol("#firing")  # a rate that stands in for the clock
_ENDLESS = 1e-9  # the weight of the longest wait, below which it is that of a tail that goes on
_FINE = 2**20  # the nodes for a wait with a step or a kink, which are then merged
_RULE_SIZES = 512, 1024, 8192, 16384  # the nodes of the successive rules for a wait
_LONGEST = 1e9  # of the generator's short time; over longer waits, rounding spoils a solve


class Passage(NamedTuple):
    """The moments of a passage, with a row for each start."""

    time: Array
    square: Array
    chances: Array  # of each way out
    waits: Array  # the time's mean over the runs that take each way, times the share of those runs


def clock_of(system: System) -> tuple[int, Renewal]:
    """The first `wait` clock, and the index of its event."""
    return next((i, e.clock) for i, e in enumerate(system.events) if isinstance(e.clock, Renewal))


def no_single_wait(system: System) -> str | None:
    clocks = [event.clock for event in system.events if isinstance(event.clock, Renewal)]
    if len(clocks) > 1 or any(clock.expressions.has(TIME, *system.state) for clock in clocks):
        return "it is solved for one 'wait' clock at most, which may read neither t nor the state"
    return "it is solved for one draw in a 'wait'" if clocks and clocks[0].wait.draws[1:] else None


def no_full_restart(system: System) -> str | None:
    for event in system.events:
        if isinstance(event.clock, Renewal):
            arguments = (a for draw in event.shared_draws + event.draws for a in draw.arguments)
            if sympy.Tuple(*event.after, *arguments).has(*system.state):
                reason = f"'{event.name}' reads the state"
                return f"with a 'wait' clock it needs a full restart, and {reason}"
    return None


def waits_of(problem: Problem, count: int = ROUGH_NODES) -> tuple[Array, Array]:
    """A quadrature rule for the wait, in increasing order."""
    wait = clock_of(problem.system)[1].wait
    is_continuous = any(not FAMILIES[draw.name].discrete for draw in wait.draws)
    if is_continuous and wait.expression.has(*CORNERS):
        waits, weights = _merged(*waits_at_start(problem.dynamics, wait, _FINE, far_nodes), count)
    else:
        waits, weights = waits_at_start(problem.dynamics, wait, count, far_nodes)
    if not np.all(waits[weights > 1e-12] >= 0):
        raise Unavailable("its wait can be negative")
    waits, index = np.unique(np.maximum(waits, 0), return_inverse=True)
    return waits, np.bincount(index, weights)


def _merged(waits: Array, weights: Array, count: int) -> tuple[Array, Array]:
    """A coarser rule, in which no node stands for waits on both sides of a step."""
    gaps = np.abs(np.diff(waits, prepend=waits[0]))
    steps = gaps > 10 * np.maximum(np.roll(gaps, 1), np.roll(gaps, -1))
    first = np.flatnonzero(steps | (np.arange(len(waits)) % (_FINE // count // 4) == 0))
    totals = np.add.reduceat(weights, first)
    # Measured from its first wait, a group of equal ones keeps their value exactly.
    offsets = waits - np.repeat(waits[first], np.diff(first, append=len(waits)))
    return waits[first] + np.add.reduceat(offsets * weights, first) / totals, totals


def median_wait(waits: Array, weights: Array) -> float:
    return float(waits[np.searchsorted(np.cumsum(weights), 0.5)] or waits[-1])


def _outgrows_any_exponential(problem: Problem) -> bool:
    """Whether the tail of the wait is so heavy, even if only far beyond any quadrature."""
    for draw in clock_of(problem.system)[1].wait.draws:
        stretched = draw.name == "weibull" and evaluate(draw.arguments[0], problem.point.values) < 1
        return stretched or draw.name in ("lognormal", "pareto")
    return False


def _mean(values: Array, weights: Array) -> Array:
    """Over the first axis. It is NaN where the longest waits still count, as in a heavy tail."""
    terms = np.moveaxis(values, 0, -1) * weights
    cut_off = (weights[-1] < _ENDLESS) & ~(
        len(weights) * np.abs(terms[..., -1])
        <= 1e-5 * np.abs(terms).sum(axis=-1) + 1e-12 * np.abs(terms).max()
    )
    return np.where(cut_off, np.nan, terms.sum(axis=-1))


@cached_on_owner
def _with_rate(system: System) -> Process:
    process, (index, _) = real_process(system), clock_of(system)
    events = list(process.events)
    events[index] = replace(events[index], clock=Poisson(_FIRING))
    return replace(process, events=tuple(events))


def stationary_moments(problem: Problem, f: sympy.Expr, order: int) -> tuple[float, Array]:
    """As `MomentEquations.stationary`, for the average over time.

    The rule for the wait is refined until two agree, since its nodes may alias a fast oscillation.
    """
    previous = np.full(order, math.nan)
    for count in _RULE_SIZES:
        centre, moments = _stationary_moments(problem, f, order, count)
        if not np.isfinite(moments).all():
            return centre, moments
        found = moments + (centre if order == 1 else 0)
        size = abs(moments[1]) ** (order / 2) if order > 1 else abs(centre)
        rounding = (1e-9 * problem.dynamics.scales.max()) ** order
        if abs(found[-1] - previous[-1]) <= ACCEPTABLE * (abs(moments[-1]) + size) + rounding:
            return centre, moments
        previous = found
    return 0.0, np.full(order, math.nan)


def _stationary_moments(
    problem: Problem, f: sympy.Expr, order: int, count: int
) -> tuple[float, Array]:
    if problem.system.forced:
        raise Unavailable("a model that depends on t has no stationary state")
    equations, values = moment_equations(_with_rate(problem.system), f, order), problem.point.values
    (waits, weights), sizes = waits_of(problem, count), equations.scales(problem)
    centre, n = problem.dynamics.start, len(sizes)
    moments, typical = np.eye(n)[0], median_wait(waits, weights)
    for _ in range(3):  # move the centre to the mean, and solve again
        centre = centre + equations.firsts @ moments
        between, firing = (
            typical
            * equations.matrix(centre, values | {_FIRING.name: rate})
            * sizes
            / sizes[:, None]
            for rate in (0.0, 1 / typical)
        )
        # The upper blocks of this exponential are exp(LR) and its integral.
        block = np.block([[between, np.eye(n)], [np.zeros((n, 2 * n))]])
        with np.errstate(all="ignore"):
            flows = linalg.expm(np.nan_to_num(block) * (waits / typical)[:, None, None])[:, :n]
            flow, integral = np.hsplit(_mean(flows, weights), 2)
        cycle = (np.eye(n) + firing - between) @ flow
        grows = np.linalg.eigvals(np.nan_to_num(between)).real.max() > 1e-7
        if not np.isfinite([cycle, integral]).all() or (
            grows and weights[-1] < _ENDLESS and _outgrows_any_exponential(problem)
        ):
            return 0.0, np.full(order, math.nan)
        growth = np.abs(np.linalg.eigvals(cycle[1:, 1:])).max(initial=0)
        shown = invariant_span(equations.weights(centre, values) * sizes, between, firing)
        if np.abs(np.linalg.eigvals(shown @ cycle @ shown.T)).max(initial=0) > 1 + 1e-6:
            return 0.0, np.full(order, math.inf)
        if growth > 1 - 1e-9:
            raise Unavailable("its moments do not settle")
        after = np.append(1.0, np.linalg.solve(np.eye(n - 1) - cycle[1:, 1:], cycle[1:, 0]))
        moments = sizes * (integral @ after) / integral[0, 0]
    return float(equations.value(centre, values)), equations.weights(centre, values) @ moments


def restarted_passage(generator: Generator, waits: Array, weights: Array, effort: int) -> Passage:
    """`generator` lacks the restarts, and its last start is where they lead."""
    size, count = len(generator.one), len(generator.starts)
    # Eight more components integrate, once and twice, the flux by each way and the survival.
    feeds = sparse.csr_array(np.column_stack([generator.exits, generator.one, np.zeros((size, 4))]))
    matrix = sparse.block_array([[generator.matrix, feeds], [None, sparse.eye_array(8, k=4)]])
    laws = np.hstack([generator.starts, generator.starts_outside, np.zeros((count, 5))]).T

    def seen(law: Array) -> Array:
        return np.vstack([generator.one @ law[:size], law[size:]])

    longest = min(waits[-1], _LONGEST * generator.time, waits[weights > 1e-25][-1])
    times = _ladder(waits, weights, generator.time, longest, effort)
    found = generator.evolve(laws, times, min(effort, 4), seen=seen, matrix=matrix)
    beyond, r = waits > times[-1], np.minimum(waits, times[-1])
    if len(times) > 1:
        found = CubicSpline(times, found)(r)
    alive, once, twice, r = found[:, :1], found[:, 1:5], found[:, 5:], r[:, None, None]
    survival, lost = (np.tensordot(weights, a, 1)[0, :, None] for a in (alive, r * alive))
    totals, timed = (np.tensordot(weights, a, 1).T for a in (once, r * once - twice))
    for order, sums in ((1, totals), (2, timed)):  # the most that the longest waits could add
        missed = weights[beyond] @ waits[beyond] ** order * np.abs(alive[-1]).max()
        sums += np.nan if missed > 1e-5 * sums[:, 3].max() else 0

    def renewed(first: Array) -> Array:
        """The result from each start, given what accrues until the first restart."""
        return first + survival * first[-1] / totals[-1, :3].sum()

    plain = renewed(totals)  # the three chances, and the time
    weighted = renewed(timed + lost * plain[-1])
    return Passage(plain[:-1, 3], 2 * weighted[:-1, 3], plain[:-1, :3], weighted[:-1, :3])


def _ladder(waits: Array, weights: Array, brief: float, last: float, effort: int) -> Array:
    """Times up to `last`, even within each octave, so that few steps need a factorisation.

    Little happens within the time `brief`.
    """
    if len(waits) == 1:
        return waits
    shortest = waits[np.searchsorted(np.cumsum(weights), 1e-12)]
    first = max(shortest, min(1e-5 * median_wait(waits, weights), brief))
    octaves = last / 2.0 ** np.arange(max(math.ceil(math.log2(last / first)), 1), 0, -1)
    within = 1 + np.arange(count := 8 + 4 * effort.bit_length()) / count
    return np.concatenate([[0], np.outer(octaves, within).ravel(), [last]])
