"""The body of each method of `interface.Model`, as lines of Python, under that method's name.

In those lines `m` is the model, x[i] a variable, p0, p1, … the parameters, c0, c1, … the reductions
and z0, z1, … the random draws. The other arguments have the names that the interface gives them.
"""

from collections.abc import Callable, Iterable
from functools import partial

import sympy

from weakreset.model.algebra import derivative, zero_if_cancelled
from weakreset.model.clocks import Clock, Schedule
from weakreset.model.draws import Draw
from weakreset.model.events import Event
from weakreset.model.expressions import TIME
from weakreset.model.process import Matrix, Root
from weakreset.model.source import Writer
from weakreset.model.switches import switches_in
from weakreset.model.system import Variable
from weakreset.simulate.compile.motion import fading_slopes, fading_variance, families, reads_a_rank
from weakreset.simulate.compile.parts import Parts

Lines = list[str]


def indented(lines: Iterable[str]) -> Lines:
    return [f"    {line}" if line else "" for line in lines]


def _cases(selector: str, bodies: dict[int, Lines], default: str) -> Lines:
    """A chain of `if` statements that runs the body whose key equals `selector`."""
    lines = []
    for value, body in bodies.items():
        lines += [f"if {selector} == {value}:", *indented(body)]
    return [*lines, f"return {default}"]


def _table(selector: str, values: Iterable[object], default: object) -> Lines:
    """The lines that return values[selector]."""
    cases = {i: [f"return {value}"] for i, value in enumerate(values) if value != default}
    return _cases(selector, cases, str(default))


class Bodies:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.system, self.state = parts, parts.system, parts.state
        self.events = dict(enumerate(parts.events))
        self.columns = dict(enumerate(column for column, _ in parts.noise_terms))
        draws = [draw.symbol for e in self.system.events for draw in e.shared_draws + e.draws]
        draws += [draw.symbol for wait in parts.waits.values() for draw in wait.draws]
        self.reductions = {name: f"c{i}" for i, name in enumerate(parts.collectives.values())}
        self.parameters = {p: f"p{i}" for i, p in enumerate(parts.parameters)}
        varying = {x: f"x[{i}]" for i, x in enumerate(self.state)} | {TIME: "t"} | self.reductions
        varying |= {z: f"z{i}" for i, z in enumerate(dict.fromkeys(draws))}
        self.write = Writer(self.parameters | varying, varying)

    # States

    def load(self) -> Lines:
        return [f"return {self._each('rows[{i}, column]')}"]

    def store(self) -> Lines:
        return [f"{self._each('rows[{i}, column]')} = x"]

    def moved(self) -> Lines:
        return [f"return {self._each('x[{i}] + factor * direction[{i}]')}"]

    # Motion

    def drift(self) -> Lines:
        return self._returns(map(self.parts.guarded, self.parts.process.drift))

    def stiffness(self) -> Lines:
        return self._returns(self.parts.stiffness)

    def pole_rates(self) -> Lines:
        return self._returns(self.parts.pole_rates)

    def edge_rates(self) -> Lines:
        return self._returns(self.parts.edge_rates)

    def hop(self) -> Lines:
        offsets = ["uint64(1)", "stride"][: self.system.dimensions]
        sums = [f"field[{{i}}, cell {sign} {offset}]" for offset in offsets for sign in "-+"]
        laplacian = " + ".join([*sums, f"-{len(sums)}.0 * field[{{i}}, cell]"])
        hops = [
            f"{self.write(v.hopping)} * ({laplacian.format(i=i)})" if v.hopping != 0 else "0.0"
            for i, v in enumerate(self.system.variables)
        ]
        return [f"return ({', '.join(hops)},)"]

    def noise(self) -> Lines:
        noises = {k: self._returns(column) for k, column in self.columns.items()}
        return _cases("term", noises, self._each("0.0"))

    def rough_noise_step(self) -> Lines:
        steps = {}
        for k, column in self.columns.items():
            if reads_a_rank(self.system, column):
                steps[k] = ["return m.moved(x, sqrt(h) * z, m.noise(term, x, t))"]
            elif fading := fading_variance(self.system, column):
                steps[k] = self._body(partial(self._fading_step, *fading))
        return _cases("term", steps, "usual")

    def _fading_step(self, index: int, variance: list[sympy.Expr]) -> str:
        values = [f"usual[{i}]" for i in range(len(self.state))]
        arguments = ", ".join(map(self.write, variance))
        values[index] = f"fading_step(x[{index}], usual[{index}], h, z, {arguments})"
        return f"({', '.join(values)},)"

    def is_common(self) -> Lines:
        return _table("term", (is_common for _, is_common in self.parts.noise_terms), False)

    # Clocks

    def rates(self) -> Lines:
        bounded = self.parts.within_bounds
        events = self.parts.events
        return self._returns(bounded(e.clock.hazard) if e.hits is None else 0 for e in events)

    def shared_rates(self) -> Lines:
        return self._returns(0 if e.hits is None else e.clock.hazard for e in self.parts.events)

    def no_rates(self) -> Lines:
        return self._returns([0] * len(self.events))

    def wait(self) -> Lines:
        waits = {
            i: [*self._drawn(wait.draws), f"return {self.write(wait.expression)}"]
            for i, wait in self.parts.waits.items()
        }
        return _cases("event", waits, "inf")

    def is_scheduled(self) -> Lines:
        return _table("event", (e.clock.IS_SCHEDULED for e in self.parts.events), False)

    def scheduled_after(self) -> Lines:
        clocks = {i: event.clock for i, event in self.events.items() if event.clock.IS_SCHEDULED}
        return _cases("event", {i: self._first_after(clock) for i, clock in clocks.items()}, "inf")

    def _first_after(self, clock: Clock) -> Lines:
        """The lines that return the first time of a clock that is later than t."""
        assert isinstance(clock, Schedule)
        return [
            "first = inf",
            f"for time in {self._tuple(clock.times)}:",
            "    first = time if t < time < first else first",
            "return first",
        ]

    def event_of(self) -> Lines:
        return _table("boundary", [*[0] * len(self.parts.ends), *self.parts.triggers], 0)

    # Jumps

    def hits(self) -> Lines:
        counts = (0 if e.hits is None else f"int({self.write(e.hits)})" for e in self.parts.events)
        return _table("event", counts, 0)

    def chooses(self) -> Lines:
        return _table("event", (event.merit is not None for event in self.parts.events), False)

    def merit(self) -> Lines:
        merits = {i: [f"return {self.write(e.merit)}"] for i, e in self.events.items() if e.merit}
        return _cases("event", merits, "0.0")

    def share(self) -> Lines:
        width = max((len(event.shared_draws) for event in self.parts.events), default=0) + 1

        def shared(draws: tuple[Draw, ...]) -> Lines:
            padded = [*(draw.symbol for draw in draws), *[0] * (width - len(draws))]
            return [*self._drawn(draws), f"return {self._tuple(padded)}"]

        shares = {i: shared(e.shared_draws) for i, e in self.events.items() if e.shared_draws}
        return _cases("event", shares, self._tuple([0] * width))

    def has_draws(self) -> Lines:
        return _table("event", map(_has_draws, self.parts.events), False)

    def jump(self) -> Lines:
        jumps = {i: self._jump(event) for i, event in self.events.items() if _has_draws(event)}
        return _cases("event", jumps, "m.fixed_jump(event, x, t)")

    def jump_and_pause(self) -> Lines:
        jumps = {i: self._jump(e, e.pause) for i, e in self.events.items() if e.pause is not None}
        return _cases("event", jumps, "m.jump(event, x, t, shared, rng, lane), 0.0")

    def fixed_jump(self) -> Lines:
        """Only the variables that an event changes appear, so a wide model's source stays short."""
        lines = [f"{self._each('y{i}')} = x"]
        for index, event in self.events.items():
            for i, variable in enumerate(self.system.variables):
                if event.after[i] != variable.symbol and not _has_draws(event):
                    after = self._landing(variable, event.after[i], event.change[i])
                    lines.append(f"y{i} = where(event == {index}, {after}, y{i})")
        return [*lines, f"return {self._each('y{i}')}"]

    def is_idempotent(self) -> Lines:
        found = (i in self.parts.triggers and self._is_idempotent(i) for i in self.events)
        return _table("event", found, False)

    def _is_idempotent(self, index: int) -> bool:
        event, condition = self.events[index], self.parts.triggers[index].distance
        again = dict(zip(self.state, event.after, strict=True))
        same = all(zero_if_cancelled(after.xreplace(again) - after) == 0 for after in event.after)
        # One that moves its own condition, as a running maximum does, would have to fire again.
        moves_it = condition.has(*(x for x, after in again.items() if after != x))
        return same and not (moves_it or event.pause is not None or _has_draws(event))

    def _jump(self, event: Event, *also: sympy.Expr) -> Lines:
        """The lines that return the state after an event, followed by anything in `also`."""
        shared = [f"{self.write(d.symbol)} = shared[{i}]" for i, d in enumerate(event.shared_draws)]
        values = list(map(self._landing, self.system.variables, event.after, event.change))
        results = ", ".join([f"({', '.join(values)},)", *map(self.write, also)])
        return [*shared, *self._drawn(event.draws), f"return {results}"]

    def _landing(self, variable: Variable, after: sympy.Expr, change: sympy.Expr) -> str:
        """Source for a variable's value after a jump, with its rounding error removed.

        Otherwise a count would drift from the integers, and a walk with fixed jumps would not
        return exactly to 0.
        """
        if change.is_Integer:
            return self.write(after)
        if variable.integer:
            return f"nearest_integer({self.write(after)})"
        fixed = change.free_symbols <= self.system.parameters
        return self.write.cancelled(after) if fixed else self.write(after)

    def _draw(self, draw: Draw) -> str:
        if not draw.random:
            return self.write(draw.arguments[0])
        arguments = self._tuple(draw.arguments)
        listed = arguments if draw.name == "choice" else arguments[1:-2]
        return f"draws.{draw.name}(rng, lane, {listed})"

    def _drawn(self, draws: Iterable[Draw]) -> Lines:
        return [f"{self.write(draw.symbol)} = {self._draw(draw)}" for draw in draws]

    # Boundaries

    def distances(self) -> Lines:
        distances = list(self.parts.distances)
        for i, slack in enumerate(self.parts.slacks()):
            distances[i] = sympy.Add(distances[i], -slack, evaluate=False)
        return self._returns(distances)

    def slacks(self) -> Lines:
        return self._returns(self.parts.slacks())

    def distance_noise(self) -> Lines:
        noises = {k: self._returns(row) for k, row in enumerate(self.parts.distance_noises)}
        return _cases("term", noises, self._tuple([0] * len(self.parts.distances)))

    def distance_variances(self) -> Lines:
        covariance = self.parts.process.covariance
        return self._returns(slope.dot(covariance * slope) for slope in self.parts.slopes)

    def approach_speeds(self) -> Lines:
        pairs = zip(self.parts.distances, self.parts.slopes, strict=True)
        drift = self.parts.process.drift
        return self._returns(-slope.dot(drift) - derivative(d, TIME) for d, slope in pairs)

    def rounding_scales(self) -> Lines:
        return self._returns(map(self.parts.rounding_scale, self.parts.distances))

    def family(self) -> Lines:
        return _table("boundary", families(self.parts.distance_noises), 0)

    def is_joint(self) -> Lines:
        return _table("boundary", (boundary.is_joint for boundary in self.parts.boundaries), False)

    def pushed(self) -> Lines:
        pushes = {
            wall: [f"return m.moved(x, distance, {self._tuple(self.parts.slopes[wall])})"]
            for wall in range(len(self.parts.exits), len(self.parts.boundaries))
        }
        return _cases("boundary", pushes, "x")

    # Reductions over the copies

    def terms(self) -> Lines:
        return self._returns(collective.term for collective in self.parts.collectives)

    def ranks(self) -> Lines:
        return self._returns(collective.rank for collective in self.parts.collectives)

    def term_slopes(self) -> Lines:
        terms = (collective.term for collective in self.parts.collectives)
        slopes = [Matrix([derivative(term, x) for x in self.state]) for term in terms]
        directions = enumerate([*self.columns.values(), self.parts.process.drift])
        moves = {k: self._returns(slope.dot(v) for slope in slopes) for k, v in directions}
        return _cases("term", moves, self._tuple([0] * len(slopes)))

    def sensitivities(self) -> Lines:
        joint = {
            i: self._returns(derivative(boundary.distance, name) for name in self.reductions)
            for i, boundary in enumerate(self.parts.boundaries)
            if boundary.is_joint
        }
        return _cases("boundary", joint, self._tuple([0] * len(self.reductions)))

    def seeing(self) -> Lines:
        values = [f"collectives[{j}]" for j in range(len(self.reductions))]
        return [f"return Model({', '.join([*values, *self.fixed_fields])})"]

    @property
    def fixed_fields(self) -> list[str]:
        """The parameters, and the constants that the bodies so far have derived from them."""
        return [*self.parameters.values(), *self.write.constants]

    # For pilots

    def fading(self) -> Lines:
        return self._returns(fading_slopes(self.parts.process))

    def radicands(self) -> Lines:
        roots = sympy.Tuple(*self.columns.values()).atoms(Root)
        return self._returns(sorted((root.args[0] for root in roots), key=str))

    def switches(self) -> Lines:
        process, rates = self.parts.process, (event.clock.hazard for event in self.parts.events)
        terms = [*process.drift, *process.covariance.diagonal(), *rates, *self.parts.distances]
        return self._returns(switches_in(terms, [*self.state, TIME]))

    # Source for expressions

    def _tuple(self, expressions: Iterable[sympy.Expr]) -> str:
        """Source for a tuple of floats. It is never empty, since numba could not index it."""
        return f"({', '.join([self.write(e) for e in expressions] or ['0.0'])},)"

    def _body(self, result: Callable[[], str]) -> Lines:
        """The lines that return `result()`, preceded by any that it needs, such as quadratures."""
        outer, self.write.lines = self.write.lines, []
        self.write.lines.append(f"return {result()}")
        body, self.write.lines = self.write.lines, outer
        return body

    def _returns(self, expressions: Iterable[sympy.Expr]) -> Lines:
        return self._body(lambda: self._tuple(expressions))

    def _each(self, template: str) -> str:
        """Source for a tuple that repeats `template` for the index i of each variable."""
        return f"({', '.join(template.format(i=i) for i in range(len(self.state)))},)"


def _has_draws(event: Event) -> bool:
    return bool(event.draws or event.shared_draws)
