"""Writes the source of a `interface.ProtocolModel`, by adding to what generate.py writes."""

import sympy

from weakreset.model.algebra import derivative, zero_if_cancelled
from weakreset.model.clocks import Schedule, Trigger
from weakreset.model.events import Event
from weakreset.model.process import Matrix
from weakreset.model.scope import with_collectives
from weakreset.model.system import THRESHOLDS, distance_to
from weakreset.simulate.generate import Boundary, Generator, Method
from weakreset.simulate.motion import reads_a_rank
from weakreset.simulate.program import JOINT, MINIMUM

_ROUNDING = 1e-11  # of a distance, relative to its terms, so that ten tenths reach 1


class ProtocolGenerator(Generator):
    @property
    def _triggers(self) -> dict[int, Trigger]:
        return {i: e.clock for i, e in enumerate(self.events) if isinstance(e.clock, Trigger)}

    def _threshold(self, watched: sympy.Expr, side: str) -> Boundary:
        watched = with_collectives(watched, self.collectives)
        return self._boundary(distance_to(watched, side, THRESHOLDS[side]))

    def _conditions(self) -> list[Boundary]:
        return [
            (t.distance, MINIMUM) if self.events[i].hits is None else self._boundary(t.distance)
            for i, t in self._triggers.items()
        ]

    def _boundary(self, distance: sympy.Expr) -> Boundary:
        """A condition such as max(x) ≥ 1 holds if it does for any copy, and each gets a bridge."""
        read = [(c, name) for c, name in self.collectives.items() if distance.has(name)]
        if not self.system.has_copies:
            return distance.xreplace({name: c.term for c, name in read}), MINIMUM
        for collective, name in read if len(read) == 1 else ():
            if collective.rank == 1 and distance.diff(name).is_negative:
                return distance.xreplace({name: collective.term}), MINIMUM
        return distance, JOINT

    def _slacks(self) -> list[sympy.Expr]:
        """What is taken off each distance, so that rounding cannot decide whether it is 0."""
        strict = [False] * len(self.ends) + [t.strict for t in self._triggers.values()]
        slacks = []
        for (distance, _), is_strict in zip(self.distances, strict, strict=False):
            terms = (sympy.Abs(term, evaluate=False) for term in sympy.Add.make_args(distance))
            slack = _ROUNDING * sympy.Add(*terms) + 1e-300
            slacks.append(-slack if is_strict else slack)
        return slacks

    def _written_distances(self) -> list[sympy.Expr]:
        """They are at most 0 just if the condition holds, even if it does so only to rounding."""
        distances = super()._written_distances()
        for i, slack in enumerate(self._slacks()):
            distances[i] = sympy.Add(distances[i], -slack, evaluate=False)
        return distances

    def _constants(self) -> dict[str, int]:
        motion = self.process.drift, self.process.covariance, *(e.clock.hazard for e in self.events)
        return super()._constants() | {
            "TRIGGERS": len(self._triggers),
            "COLLECTIVES": len(self.collectives),
            "COUPLED": sympy.Tuple(*motion).has(*self.reductions),
            "RANKED": reads_a_rank(self.system, sympy.Tuple(*motion)),
            "JOINT": any(rule == JOINT for _, rule in self.distances),
            "PAUSES": any(event.pause is not None for event in self.events),
        }

    def _rows(self) -> int:
        """As `copies.copies_of` lays them out."""
        return 3 * len(self.state) + self.timers + 3 * len(self.distances) + 3

    def _methods(self) -> list[Method]:
        return [*super()._methods(), *self._protocol_events(), *self._reduction_methods()]

    def _reduction_methods(self) -> list[Method]:
        names, zeros = list(self.reductions), self._tuple([0] * len(self.reductions))
        slopes = [Matrix([derivative(c.term, x) for x in self.state]) for c in self.collectives]
        directions = [*(column for column, _ in self.noise_terms), self.process.drift]
        moves = {k: self._returns(s.dot(v) for s in slopes) for k, v in enumerate(directions)}
        joint = {
            i: self._returns(derivative(distance, name) for name in names)
            for i, (distance, rule) in enumerate(self.distances)
            if rule == JOINT
        }
        values = [f"collectives[{j}]" for j in range(len(names))]
        values += [f"p{i}" for i in range(len(self.parameters))]
        return [
            ("terms(m, x, t)", self._returns(c.term for c in self.collectives)),
            ("ranks(m)", self._returns(c.rank for c in self.collectives)),
            ("term_slopes(m, term, x, t)", self._cases("term", moves, zeros)),
            ("sensitivities(m, boundary, t)", self._cases("boundary", joint, zeros)),
            (
                "seeing(m, collectives)",
                [f"return Model({', '.join([*values, *self.write.constants])})"],
            ),
        ]

    def _protocol_events(self) -> list[Method]:
        events = dict(enumerate(self.events))
        jumps = {i: self._jump(e, e.pause or sympy.S.Zero) for i, e in events.items()}
        merits = {i: [f"return {self.write(e.merit)}"] for i, e in events.items() if e.merit}
        schedules = {
            i: [
                "first = inf",
                f"for time in {self._tuple(event.clock.times)}:",
                "    first = time if t < time < first else first",
                "return first",
            ]
            for i, event in events.items()
            if isinstance(event.clock, Schedule)
        }
        owners = [*[0] * len(self.ends), *self._triggers]
        return [
            ("slacks(m, x, t)", self._returns(self._slacks())),
            ("no_rates(m)", self._returns([0] * len(events))),
            ("event_of(m, boundary)", self._table("boundary", owners, 0)),
            (
                "is_idempotent(m, event)",
                self._table("event", map(self._is_idempotent, self.events), False),
            ),
            (
                "is_scheduled(m, event)",
                self._table("event", (i in schedules for i in events), False),
            ),
            ("scheduled_after(m, event, t)", self._cases("event", schedules, "inf")),
            (
                "chooses(m, event)",
                self._table("event", (e.merit is not None for e in self.events), False),
            ),
            ("merit(m, event, x, t)", self._cases("event", merits, "0.0")),
            (
                "jump_and_pause(m, event, x, t, shared, rng, lane)",
                self._cases("event", jumps, "x, 0.0"),
            ),
        ]

    def _is_idempotent(self, event: Event) -> bool:
        again = dict(zip(self.state, event.after, strict=True))
        same = all(zero_if_cancelled(after.xreplace(again) - after) == 0 for after in event.after)
        return same and event.pause is None and not event.draws + event.shared_draws
