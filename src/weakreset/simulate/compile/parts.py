"""The parts of a process, as algebra in the order and the form in which a kernel uses them."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import sympy

from weakreset.model.algebra import derivative
from weakreset.model.clocks import Poisson, Renewal, Trigger
from weakreset.model.expressions import TIME
from weakreset.model.process import Matrix, Process
from weakreset.model.scope import COPIES, with_collectives
from weakreset.model.system import THRESHOLDS, distance_to
from weakreset.simulate.compile.edges import edge_rates, pole_rates
from weakreset.simulate.compile.motion import (
    fading_variance,
    growing_slopes,
    noise_terms,
    reads_a_rank,
    within_walls,
)

_LARGEST_EXPONENT = 500
_ROUNDING = 1e-11  # of a distance, relative to its terms, so that ten tenths reach 1


class Boundary(NamedTuple):
    distance: sympy.Expr
    is_joint: bool = False  # whether it reads reductions, and so is the same for all copies
    is_strict: bool = False  # whether its condition is false where the distance is 0


class Parts:
    """Of a process, with a threshold on `watched` at each of the `sides`."""

    def __init__(
        self, process: Process, watched: sympy.Expr, sides: Sequence[str], has_instants: bool
    ) -> None:
        self.process, self.sides, self.has_instants = process, sides, has_instants
        self.system = system = process.system
        self.state, self.collectives = system.state, dict(system.collectives)
        self.timed = [e for e in process.events if not isinstance(e.clock, Poisson | Trigger)]
        self.events = [*self.timed, *(e for e in process.events if e not in self.timed)]
        self.waits = {
            i: e.clock.wait for i, e in enumerate(self.events) if isinstance(e.clock, Renewal)
        }
        self.triggers = {
            i: e.clock for i, e in enumerate(self.events) if isinstance(e.clock, Trigger)
        }
        self.noise_terms, self.stiffness = noise_terms(process), growing_slopes(process)

        self.ends = [*(self._threshold(watched, side) for side in sides), *self._levels("absorb")]
        self.exits = [*self.ends, *map(self._condition, self.triggers)]
        self.walls = self._levels("reflect")
        self.boundaries = [*self.exits, *self.walls]
        self.distances = [boundary.distance for boundary in self.boundaries]
        self.slopes = [Matrix([derivative(d, x) for x in self.state]) for d in self.distances]
        self.distance_noises = [
            [slope.dot(column) for slope in self.slopes] for column, _ in self.noise_terms
        ]
        own = [clock.distance for i, clock in self.triggers.items() if self.events[i].hits is None]
        self.edge_rates = edge_rates(process, self.distances, own, self.collectives)
        self.pole_rates = pole_rates(process, self.distances)

    @property
    def parameters(self) -> list[sympy.Symbol]:
        """Only those that are used, so that one for the start or the measure compiles nothing."""
        terms = self.system.dynamic_expressions, *self.distances, *chain(*self.collectives)
        used = sympy.Tuple(*terms).free_symbols
        constants = (symbol for symbol in self.system.constants.values() if symbol in used)
        return [*constants, COPIES, *(THRESHOLDS[side] for side in self.sides)]

    def constants(self) -> dict[str, int]:
        """Those of `interface.Model`."""
        process, state, exits = self.process, self.state, len(self.exits)
        rates = [event.clock.hazard for event in self.events]
        motion = sympy.Tuple(process.drift, process.covariance, *rates)
        has_own_clocks = any(event.hits is None for event in self.events)
        term_slopes = (derivative(c.term, x) for c in self.collectives for x in state)
        return {
            "EVENTS": len(self.events),
            "TIMERS": len(self.timed),
            "NOISE_TERMS": len(self.noise_terms),
            "FORCED": self.system.forced or any(d.has(TIME) for d in self.distances),
            "MOVING_RATES": any(rate.has(*state) for rate in rates),
            "INSTANTS": self.has_instants,
            "OWN_CLOCKS": has_own_clocks and self.has_instants,
            "FREE_CLOCKS": has_own_clocks and not self.has_instants,
            "BOUNDARIES": len(self.boundaries),
            "THRESHOLDS": len(self.sides),
            "ENDS": len(self.ends),
            "WALLS": len(self.walls),
            "CURVED": any(a.has(*state) for row in self.distance_noises for a in row[:exits]),
            "STIFFENS": bool(self.stiffness or self.edge_rates or self.pole_rates),
            "POLES": bool(self.pole_rates),
            "EDGES": bool(self.edge_rates),
            "COMMON_NOISE": bool(process.common),
            "ROUGH_NOISE": any(self._is_rough(column) for column, _ in self.noise_terms),
            "TRIGGERS": len(self.triggers),
            "COLLECTIVES": len(self.collectives),
            "COUPLED": motion.has(*self.collectives.values()),
            "RANKED": reads_a_rank(self.system, motion),
            "JOINT": any(boundary.is_joint for boundary in self.boundaries),
            "JOINT_CURVED": any(slope.has(*state) for slope in term_slopes),
            "PAUSES": any(event.pause is not None for event in self.events),
        }

    def _is_rough(self, column: Matrix) -> bool:
        return reads_a_rank(self.system, column) or bool(fading_variance(self.system, column))

    def _levels(self, kind: str) -> list[Boundary]:
        return [
            Boundary(distance_to(variable.symbol, side, level))
            for variable in self.system.variables
            for side, level in getattr(variable, kind).items()
        ]

    def _threshold(self, watched: sympy.Expr, side: str) -> Boundary:
        watched = with_collectives(watched, self.collectives)
        return self._shared(distance_to(watched, side, THRESHOLDS[side]))

    def _condition(self, event: int) -> Boundary:
        clock, is_own = self.triggers[event], self.events[event].hits is None
        boundary = Boundary(clock.distance) if is_own else self._shared(clock.distance)
        return boundary._replace(is_strict=clock.strict)

    def _shared(self, distance: sympy.Expr) -> Boundary:
        """A condition such as max(x) ≥ 1 holds if it does for any copy, and each gets a bridge."""
        read = [(c, name) for c, name in self.collectives.items() if distance.has(name)]
        if not self.system.has_copies:
            return Boundary(distance.xreplace({name: c.term for c, name in read}))
        if len(read) == 1:
            ((collective, name),) = read
            if collective.rank == 1 and distance.diff(name).is_negative:
                return Boundary(distance.xreplace({name: collective.term}))
        return Boundary(distance, is_joint=True)

    def slacks(self) -> list[sympy.Expr]:
        """What is taken off each distance, so that rounding cannot decide whether it is 0."""
        slacks = []
        if self.has_instants:
            for distance, _, is_strict in self.exits:
                terms = (sympy.Abs(term, evaluate=False) for term in sympy.Add.make_args(distance))
                slack = _ROUNDING * sympy.Add(*terms) + 1e-300
                slacks.append(-slack if is_strict else slack)
        return slacks

    def rounding_scale(self, distance: sympy.Expr) -> sympy.Expr:
        """The scale for `boundaries.has_landed`, which is the size of the boundary's level.

        At a level of 0, only a jump that is a sum can miss by rounding, and its terms may have any
        size. So the scale is then unlimited if some jump is a sum, and otherwise 0. A count is
        exact, so its scale is one individual.
        """
        level, moving = distance.as_independent(*self.state, TIME, as_Add=True)
        counts = {v.symbol: sympy.Dummy(integer=True) for v in self.system.variables if v.integer}
        if moving.xreplace(counts).is_integer:
            return sympy.S.One
        adds = any(after.is_Add for event in self.events for after in event.after)
        return sympy.Abs(level) + 1e300 * adds * (1 - sympy.sign(level, evaluate=False) ** 2)

    def guarded(self, drift: sympy.Expr) -> sympy.Expr:
        """A step that blows up must end at a finite state, if a boundary is there to catch it."""
        if self.exits:
            powers = (power for power in drift.atoms(sympy.exp) if power.has(*self.state))
            cap = partial(sympy.Min, _LARGEST_EXPONENT, evaluate=False)
            drift = drift.xreplace({power: sympy.exp(cap(power.args[0])) for power in powers})
        return self.within_bounds(drift)

    def within_bounds(self, term: sympy.Expr) -> sympy.Expr:
        """The term, with the variables inside its roots and logarithms clamped to the boundaries.

        A step may end beyond a boundary, where such a function could otherwise give NaN. Beyond a
        wall, the whole term is read on the near side.
        """
        held: dict[sympy.Expr, sympy.Expr] = {}
        for distance, *_ in (*self.ends, *self.walls):
            level, rest = distance.as_independent(*self.state, TIME, as_Add=True)
            if level.has(*self.collectives.values()):
                continue
            if rest in self.state:
                held[rest] = sympy.Max(held.get(rest, rest), -level, evaluate=False)
            elif -rest in self.state:
                held[-rest] = sympy.Min(held.get(-rest, -rest), level, evaluate=False)
        roots = (p for p in term.atoms(sympy.Pow) if not p.exp.is_Integer and p.base.has(*held))
        term = term.xreplace({f: f.xreplace(held) for f in (*roots, *term.atoms(sympy.log))})
        return within_walls(self.system, term) if self.walls else term
