"""The master equation of several counts, on the states that can be reached within a box.

This is the finite state projection of Munsky and Khammash, J. Chem. Phys. 124, 044104 (2006). A
jump that would leave the box returns to a `home` state in the bulk, as in Gupta, Mikelson and
Khammash, J. Chem. Phys. 147, 154101 (2017), so that a stationary law exists. The box widens until
such jumps are too rare to matter, and the answers have settled.

A rare exit makes −Q nearly singular. So `home` is pinned: with A the matrix −Q without that state,
q its rates to the others, e the rates of exit and h = A⁻¹(rates into home), −Q u = f has

    u(home) = (f(home) + q·A⁻¹f) / (e(home) + q·A⁻¹e),    u = A⁻¹f + h u(home).

Every term is positive, so a time of 10³⁰ is as accurate as a time of 1.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
import sympy
from scipy import sparse
from scipy.sparse import csgraph

from weakreset.data.grids import Array
from weakreset.errors import TooRare, Unavailable
from weakreset.model.distributions import FAMILIES, nodes
from weakreset.model.process import hit_chance
from weakreset.model.source import ArrayFunction
from weakreset.model.system import THRESHOLDS, distance_to
from weakreset.theory.markov import Generator, Matrix, Nodes, Solve
from weakreset.theory.problem import Problem
from weakreset.theory.scalar.basis import outcomes
from weakreset.theory.scalar.process import Jump
from weakreset.theory.scalar.refine import TARGET, Answer, Answers, Solved, acceptable, compared

# The most states, by the number of directions in which they spread. Each costs some seconds.
MAX_STATES = {1: 600_000, 2: 600_000, 3: 60_000}
_IN_MORE_DIRECTIONS = 10_000
_UNNAMED = 40  # how many times smaller the limit is for a study that does not name `exact`
_MOVES_PER_STATE = 12  # more count towards the limit, since they fill the factors
_LEAK = 1e-7  # the jumps out of the box that are allowed in one relaxation time
_LEVELS = 16
_ROUNDING = 1e-12


def meets_negative_rate(problem: Problem) -> bool:
    """Whether a model of counts can reach a state near its bulk in which a rate is negative."""
    if not (problem.process.events and all(v.integer for v in problem.system.variables)):
        return False
    space = _Space(problem)

    def has_negative_rate(states: Array) -> bool:
        rates = np.nan_to_num([jump.rate(states) for jump in space.jumps])
        return bool(np.any(rates < -1e-9 * np.abs(rates).max(axis=1, keepdims=True)))

    # Most rates are never negative for any count, and then no search is needed.
    exponents = np.random.default_rng(0).uniform(-1, 8, (len(space.starts), 256))
    anywhere = np.hstack([np.floor(np.exp(exponents)), space.starts])
    return has_negative_rate(anywhere) and has_negative_rate(Chain(space, 0).states)


def converged_chain(
    problem: Problem,
    leak: Callable[["Chain"], float],
    answer: Callable[["Chain", int], Answers],
) -> tuple[dict[Hashable, Solved], "Chain"]:
    """As `refine.converged`. `leak` gives the mean number of jumps out of the box that matter."""
    history: dict[Hashable, list[Answer]] = {}
    solved: dict[Hashable, Solved] = {}
    chain, trials, chains = None, 0, _widening(_Space(problem))
    while trials < 5:
        try:
            if (wider := next(chains, None)) is None:
                break
            chain = wider
        except Unavailable:
            if chain is None or not acceptable(solved):
                raise
            break
        with np.errstate(all="ignore"):
            blind = problem.plan.is_passage and not chain.can_pass
            if chain.blocked.any() and (blind or not leak(chain) < _LEAK):
                continue
            solved, trials = compared(history, answer(chain, 2**trials)), trials + 1
        if all(np.all(one.error < TARGET) for one in solved.values()):
            break
    if chain is None or not acceptable(solved):
        raise Unavailable("its master equation does not settle as its box widens")
    return acceptable(solved), chain


def _widening(space: "_Space") -> Iterator["Chain"]:
    """Chains in wider and wider boxes. One that holds every reachable state is repeated."""
    level, size = 0, 0
    while level < _LEVELS:
        chain = Chain(space, level)
        yield from [chain] * (1 if chain.blocked.any() else 5)
        # If the states grow more slowly than the box, most have been found, so take them all.
        level, size = level + (3 if len(chain.one) < 1.8 * size else 1), len(chain.one)


class _Space:
    """The events, the exits and the starts of a problem, as functions of states (variable,
    state)."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.dynamics, system = problem, problem.dynamics, problem.system
        if system.forced or (problem.plan.is_passage and problem.observes_time):
            raise Unavailable("it is not solved for a model that depends on t")
        if system.has_copies and (system.absorbing or problem.plan.is_passage):
            raise Unavailable("it describes one copy, and a run ends with any of them")
        self.jumps = [self._jump(i) for i in range(len(system.events))]
        self.walls = np.where(
            [[side in v.reflect for side in THRESHOLDS] for v in system.variables],
            self.dynamics.bounds,
            [-np.inf, np.inf],
        )
        watched = next(iter(problem.observables.values()))
        sides = [side for side, name in THRESHOLDS.items() if name.name in problem.point.values]
        ends = [(int(s == "above"), watched, s, THRESHOLDS[s]) for s in sides]
        ends += [(2, v.symbol, *end) for v in system.variables for end in v.absorb.items()]
        self.ways = [way for way, *_ in ends]
        self.distances = self.function(
            [distance_to(x, side, at) - 1e-11 * abs(at) for _, x, side, at in ends]
        )
        self.starts, self.chances = np.zeros((0, 1)), np.ones(1)
        for law in problem.point.starts:
            values, chances = (a.ravel() for a in nodes(*law, 1))
            if len(values) * len(self.chances) > self.limit:
                raise self.too_large
            self.starts = np.vstack(
                [np.tile(self.starts, len(values)), values.repeat(len(self.chances))]
            )
            self.chances = np.outer(chances, self.chances).ravel()

    def function(self, expressions: Any, *draws: sympy.Symbol) -> Callable[[Array], Array]:
        formula = ArrayFunction(expressions, [*self.problem.system.state, *draws])
        return partial(formula, values=self.problem.point.values)

    def _jump(self, index: int) -> Jump:
        event, draws = self.problem.system.events[index], []
        known: list[sympy.Symbol] = []
        for draw in event.shared_draws + event.draws:
            if not FAMILIES[draw.name].discrete:
                raise Unavailable("for several counts it needs every draw to be discrete")
            draws.append((draw.name, self.function(list(draw.arguments), *known)))
            known.append(draw.symbol)
        rate = self.function(event.clock.hazard * hit_chance(event, 1))
        return Jump(rate, draws, self.function(list(event.after), *known))

    def moves(self, states: Array) -> tuple[Array, Array, Array]:
        """The index of its state, the rate and the landing of every jump from these states."""
        found = [(np.zeros(0, int), np.zeros(0), states[:, :0])]
        for jump in self.jumps:
            rates = np.nan_to_num(jump.rate(states))
            if len(able := np.flatnonzero(_can_fire(jump, states, rates))):
                source, chance, after = outcomes(jump, states[:, able], 1)
                found.append((able[source], rates[able[source]] * chance, after))
        source, rate, after = (np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True))
        if not np.all(np.abs(after - np.round(after)) < 1e-6):
            raise Unavailable("an event takes a count off the integers")
        return source, rate, np.clip(np.round(after).T, *self.walls.T).T

    def way_out(self, states: Array) -> Array:
        """Which of the three ways out each state has taken, or −1."""
        out = np.vstack([self.distances(states) <= 0, np.ones(states.shape[1], bool)])
        return np.array([*self.ways, -1])[out.argmax(axis=0)]

    @cached_property
    def limit(self) -> int:
        most = MAX_STATES.get(self.dynamics.directions.shape[1], _IN_MORE_DIRECTIONS)
        return most if self.problem.named else most // _UNNAMED // self.problem.solves

    @property
    def too_large(self) -> Unavailable:
        hint = "" if self.problem.named else ", and is solved only if 'methods' names exact"
        return Unavailable(f"its master equation has over {self.limit} states{hint}")

    @cached_property
    def region(self) -> tuple[Array, Array]:
        """States that the box must hold, as columns, and the spread of each variable about them."""
        point, dynamics = self.problem.point, self.dynamics
        horizon = min(point.burn_in + point.duration, 30 * (point.relaxation or math.inf))
        horizon = min(horizon, 100 * point.fastest) if self.problem.plan.is_passage else horizon
        path = dynamics.path(np.linspace(0, horizon, 65)) if horizon else None
        path = self.starts if path is None else path[:, np.cumsum(self.way_out(path) >= 0) == 0]
        wells: list[Any] = (
            [dynamics.fixed_point, *dynamics.other_stable_states] if point.relaxation else []
        )
        states = np.column_stack([self.starts, path, *wells])
        time = min(horizon, (point.relaxation or math.inf) / 2)
        spreads = dynamics.amplitudes(states).max(axis=1) * math.sqrt(time)
        return states, np.fmin(spreads, 10 * np.sqrt(np.abs(states).max(axis=1) + 1))

    def box(self, level: int) -> tuple[Array, Array]:
        states, spreads = self.region
        margin = (5 * spreads + 4) * 1.5**level
        states = np.hstack([states, self.problem.steps_of_observables])
        low, high = states.min(axis=1), states.max(axis=1)
        watched, values = next(iter(self.problem.observables.values())), self.problem.point.values
        if watched in (state := self.problem.system.state):
            levels = [values[name.name] for name in THRESHOLDS.values() if name.name in values]
            i = state.index(watched)
            low[i], high[i] = min([low[i], *levels]), max([high[i], *levels])
        return np.floor(low - margin), np.ceil(high + margin)


def _can_fire(jump: Jump, states: Array, rates: Array) -> Array:
    """A rate that is tiny, and clearly negative one state further, is a 0 spoilt by rounding."""
    able = rates > 0
    tiny = np.flatnonzero(able & (rates < _ROUNDING * rates.max()))
    if len(tiny):
        for shift in (*np.eye(len(states)), *-np.eye(len(states))):
            able[tiny] &= ~(jump.rate(states[:, tiny] + shift[:, None]) < -rates[tiny] / _ROUNDING)
    return able


class Chain(Generator):
    """Each state has an entry of its own. `blocked` is its rate of jumps out of the box."""

    # An M-matrix needs no pivoting, which would bring subtractions.
    ORDERING: ClassVar[dict[str, Any]] = {
        "permc_spec": "MMD_AT_PLUS_A",
        "diag_pivot_thresh": 0,
        "options": {"SymmetricMode": True},
    }

    def __init__(self, space: _Space, level: int) -> None:
        self.space, self.time = space, space.problem.point.fastest / 40
        self.low, self.high = space.box(level)
        if np.log2(self.high - self.low + 1).sum() > 62:
            raise space.too_large
        start_ways = space.way_out(space.starts)
        if np.all(start_ways >= 0):
            raise Unavailable("every run ends at its start")
        self.keys = self._reachable(space.starts[:, start_ways < 0])
        self.states, size = self._states(self.keys), len(self.keys)
        self.one = np.ones(size)
        self.starts = np.bincount(
            self._index(space.starts[:, start_ways < 0]), space.chances[start_ways < 0], size
        )[None]
        self.starts_outside = np.array([[space.chances @ (start_ways == way) for way in range(3)]])

        bulk = (
            space.dynamics.fixed_point if space.problem.point.relaxation else space.dynamics.start
        )
        self.home = int(np.abs(self.states.T - bulk).sum(axis=1).argmin())
        source, rate, after = space.moves(self.states)
        ways, inside = space.way_out(after), self._inside(after)
        self.exits = np.column_stack(
            [np.bincount(source, rate * (ways == w), size) for w in range(3)]
        )
        # A jump far beyond the box counts by the square of its length, as it would in a variance.
        lengths = np.abs(after - self.states[:, source]).T / (self.high - self.low)
        weights = np.maximum(lengths.max(axis=1), 1) ** 2
        self.blocked = np.bincount(source, rate * weights * ((ways < 0) & ~inside), size)
        self._passages = tuple(a[..., (ways == 0) | (ways == 1)] for a in (source, rate, after))
        self.can_pass = bool(self.exits[:, :2].any())
        target = np.full(len(source), self.home)
        target[inside & (ways < 0)] = self._index(after[:, inside & (ways < 0)])
        moving = (ways < 0) & (target != source)
        if not space.problem.plan.is_passage:  # the way home must not join what is separate
            links = Matrix((1.0 * (moving & inside), (target, source)), shape=(size, size))
            links.eliminate_zeros()
            moving &= inside | np.isfinite(csgraph.dijkstra(links, indices=self.home))[source]
        self.rates = Matrix((rate[moving], (source[moving], target[moving])), shape=(size, size))
        if space.problem.plan.is_passage:
            self._absorb_traps()
        self.matrix = self.rates - sparse.diags_array(
            self.rates.sum(axis=1) + self.exits.sum(axis=1)
        )

    def _reachable(self, starts: Array) -> Array:
        """The sorted keys of the states in the box that the starts lead to, by a breadth-first
        search."""
        seen, moves = set(fresh := self._keys(starts).tolist()), 0
        while fresh:
            _, _, after = self.space.moves(self._states(np.array(fresh)))
            moves += after.shape[1]
            after = after[:, self._inside(after) & (self.space.way_out(after) < 0)]
            seen.update(fresh := list(set(self._keys(after).tolist()) - seen))
            if max(len(seen), moves / _MOVES_PER_STATE) > self.space.limit:
                raise self.space.too_large
        return np.array(sorted(seen))

    def _inside(self, states: Array) -> Array:
        return np.all(np.equal(np.clip(states.T, self.low, self.high), states.T), axis=1)

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        return tuple((self.high - self.low + 1).astype(int))

    def _keys(self, states: Array) -> Array:
        return np.asarray(
            np.ravel_multi_index(tuple((states.T - self.low).T.astype(int)), self._shape)
        )

    def _states(self, keys: Array) -> Array:
        return np.array(np.unravel_index(keys, self._shape)) + self.low[:, None]

    def _index(self, states: Array) -> Array:
        return np.searchsorted(self.keys, self._keys(states))

    def _absorb_traps(self) -> None:
        """A run in a state that leads to no exit never passes, so it counts as absorbed."""
        edge = np.flatnonzero(self.exits.any(axis=1))
        steps = csgraph.dijkstra(self.rates.T, indices=edge, unweighted=True, min_only=True)
        trapped = np.isinf(steps)
        self.rates = Matrix(sparse.diags_array(1.0 * ~trapped) @ self.rates)
        self.exits[trapped, 2] = 1 / self.time

    def values(self, observable: sympy.Expr) -> Array:
        return self.space.function(observable)(self.states)

    def mean_at_passage(self, observable: sympy.Expr) -> Array:
        """E[observable just after the passage, if there is one], for the one start."""
        f, (source, rate, after), space = (
            self.space.function(observable),
            self._passages,
            self.space,
        )
        passed = np.isin(space.way_out(space.starts), (0, 1))
        at_once = space.chances[passed] @ f(space.starts[:, passed])
        return at_once + self.starts @ self.accumulated(
            np.bincount(source, rate * f(after), len(self.one))
        )

    def weighted_nodes(self, observable: Callable[[Array], Array]) -> Nodes:
        values, law = observable(self.states), np.maximum(self.stationary, 0)
        return Nodes(sparse.eye_array(len(law), format="csr"), law, values - law @ values)

    @cached_property
    def stationary(self) -> Array:
        """If runs leave the bulk for good, but hardly within the study, the law of those that
        stay."""
        _, classes = csgraph.connected_components(self.rates, connection="strong")
        bulk, point = 1.0 * (classes == classes[self.home]), self.space.problem.point
        within = (
            sparse.diags_array(bulk) @ self.shifted(1e-9 / self.time) @ sparse.diags_array(bulk)
        )
        resolvent = self.solver((within + sparse.diags_array(1 - bulk)).T)
        law = self.slowest_mode(np.eye(1, len(bulk), self.home)[0], resolvent)
        horizon, leaving = point.burn_in + point.duration, law @ self.rates @ (1 - bulk)
        if leaving * horizon > 1e-4 or self._is_trapped_early(classes, bulk):
            return self.slowest_mode(self.starts[0])
        if np.abs(self.slowest_mode(bulk, resolvent) - law).sum() > 1e-5:
            raise Unavailable("moves between its wells are too rare for its solver")
        return law

    def _is_trapped_early(self, classes: Array, bulk: Array) -> bool:
        """Whether a run may end up in a trap before it has settled, as one that starts small
        may."""
        source, target = self.rates.nonzero()
        traps = ~np.isin(classes, classes[source[classes[source] != classes[target]]]) & (bulk == 0)
        if not traps.any():
            return False
        time = self.space.problem.point.relaxation or self.space.problem.point.duration
        return bool(
            self.starts[0] @ self.solver(self.shifted(0.1 / time))(traps * 0.1 / time) > 1e-4
        )

    def stationary_leak(self) -> float:
        point = self.space.problem.point
        return float(self.stationary @ self.blocked) * (point.relaxation or point.duration)

    @cached_property
    def accumulated(self) -> Solve:
        home, leaving = self.home, self.exits.sum(axis=1)
        others = np.arange(len(leaving)) != home
        solve = self.solver(-self.matrix[others][:, others]) if others.any() else np.array
        outwards = self.rates[[home]].toarray()[0, others]
        returns, escapes = solve(self.rates[:, [home]].toarray()[others, 0]), solve(leaving[others])
        if not np.all(np.abs(returns + escapes - 1) < TARGET):
            raise TooRare("it has several wells, between which moves are too rare for its solver")

        def accumulate(f: Array) -> Array:
            u, until_home = np.empty(f.shape), solve(f[others])
            u[home] = (f[home] + outwards @ until_home) / (leaving[home] + outwards @ escapes)
            u[others] = until_home + np.multiply.outer(returns, u[home])
            return u

        return accumulate
