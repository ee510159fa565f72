"""Writes the Python source of a `interface.Model` from the SymPy expressions of a process.

In that source `m` is the model, x[i] a variable, p0, p1, … the parameters and z0, z1, … the random
draws. Each method is built as a pair of its signature and the lines of its body. The signatures
must agree with those of `interface.Model`.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain

import sympy

from weakreset.fingerprints import fingerprint
from weakreset.model.algebra import derivative
from weakreset.model.clocks import Renewal, Schedule, Trigger
from weakreset.model.draws import Draw
from weakreset.model.events import Event
from weakreset.model.expressions import REDUCTIONS, TIME
from weakreset.model.process import Matrix, Process
from weakreset.model.scope import COPIES
from weakreset.model.source import Writer
from weakreset.model.switches import switches_in
from weakreset.model.system import THRESHOLDS, Variable, distance_to
from weakreset.simulate.edges import edge_rates, pole_rates
from weakreset.simulate.kernels import Kernel, modules_of
from weakreset.simulate.motion import (
    fading_slopes,
    fading_variance,
    growing_slopes,
    noise_terms,
    reads_a_rank,
    within_walls,
)
from weakreset.simulate.program import MAXIMUM, MEAN, MINIMUM, Program

_MODEL = """\
class Model(NamedTuple):
{fields}

{members}

def bind({arguments}):
{constants}
    return Model({values})
"""
_LARGEST_EXPONENT = 500
Method = tuple[str, list[str]]
Boundary = tuple[sympy.Expr, int]  # a distance, and the rule that combines those of the copies


class Generator:
    """The program for a process, with a threshold on `watched` at each of the `sides`."""

    def __init__(
        self, process: Process, kernel: Kernel, watched: sympy.Expr, sides: Sequence[str]
    ) -> None:
        self.process, self.kernel = process, kernel
        self.system = system = process.system
        self.state = system.state
        timed = [event for event in process.events if isinstance(event.clock, Renewal | Schedule)]
        self.events = [*timed, *(event for event in process.events if event not in timed)]
        self.waits = {i: e.clock.wait for i, e in enumerate(timed) if isinstance(e.clock, Renewal)}
        self.timers = len(timed)
        self.noise_terms = noise_terms(process)
        self.stiffness = growing_slopes(process)
        self.collectives = dict(system.collectives)
        self.thresholds, walls = len(sides), self._levels("reflect")
        self.ends = [*(self._threshold(watched, side) for side in sides), *self._levels("absorb")]
        self.distances, self.walls = [*self.ends, *self._conditions(), *walls], len(walls)
        self.forced = system.forced or any(d.has(TIME) for d, _ in self.distances)
        conditions = (e.clock for e in self.events if e.hits is None)
        own = [clock.distance for clock in conditions if isinstance(clock, Trigger)]
        self.edge_rates = edge_rates(process, [d for d, _ in self.distances], own)
        self.pole_rates = pole_rates(process)
        self.slopes = [Matrix([derivative(d, x) for x in self.state]) for d, _ in self.distances]
        self.distance_noises = [
            [slope.dot(column) for slope in self.slopes] for column, _ in self.noise_terms
        ]

        # The model takes only the parameters that its dynamics and boundaries use, so that adding
        # one to the start or the measure does not need a new compilation.
        distances = (d for d, _ in self.distances)
        used = sympy.Tuple(
            system.dynamic_expressions, *distances, *chain(*self.collectives)
        ).free_symbols
        constants = (symbol for symbol in system.constants.values() if symbol in used)
        self.parameters = [*constants, COPIES, *(THRESHOLDS[side] for side in sides)]
        draws = [draw.symbol for e in system.events for draw in e.shared_draws + e.draws]
        draws += [draw.symbol for wait in self.waits.values() for draw in wait.draws]
        varying = {x: f"x[{i}]" for i, x in enumerate(self.state)} | {TIME: "t"}
        varying |= {z: f"z{i}" for i, z in enumerate(dict.fromkeys(draws))}
        fixed = {p: f"p{i}" for i, p in enumerate(self.parameters)}
        self.reductions = {name: f"c{i}" for i, name in enumerate(self.collectives.values())}
        self.write = Writer(fixed | varying | self.reductions, varying | self.reductions)

    def _levels(self, kind: str) -> list[Boundary]:
        levels = (
            (v.symbol, *item) for v in self.system.variables for item in getattr(v, kind).items()
        )
        return [(distance_to(*level), MINIMUM) for level in levels]

    def _conditions(self) -> list[Boundary]:
        return []

    def _threshold(self, watched: sympy.Expr, side: str) -> Boundary:
        if watched.func not in REDUCTIONS.values():
            return distance_to(watched, side, THRESHOLDS[side]), MINIMUM
        reduction, inner = watched.func.__name__, watched.args[0]
        distance = distance_to(
            inner * COPIES if reduction == "sum" else inner, side, THRESHOLDS[side]
        )
        if reduction in ("sum", "mean"):
            return distance, MEAN
        return distance, MINIMUM if (reduction == "min") == (side == "below") else MAXIMUM

    def _constants(self) -> dict[str, int]:
        rates = [event.clock.hazard for event in self.events]
        exits = len(self.distances) - self.walls
        return {
            "EVENTS": len(self.events),
            "TIMERS": self.timers,
            "NOISE_TERMS": len(self.noise_terms),
            "FORCED": self.forced,
            "MOVING_RATES": any(rate.has(*self.state) for rate in rates),
            "OWN_CLOCKS": any(event.hits is None for event in self.events),
            "BOUNDARIES": len(self.distances),
            "THRESHOLDS": self.thresholds,
            "ENDS": len(self.ends),
            "WALLS": self.walls,
            "STIFFENS": bool(self.stiffness or self.edge_rates or self.pole_rates),
            "POLES": bool(self.pole_rates),
            "EDGES": bool(self.edge_rates),
            "COMMON_NOISE": bool(self.process.common),
            "ROUGH_NOISE": bool(self._rough_noise_steps()),
            "CURVED": any(a.has(*self.state) for row in self.distance_noises for a in row[:exits]),
        }

    def _methods(self) -> list[Method]:
        return [*self._vectors(), *self._motion(), *self._event_methods(), *self._boundaries()]

    def _rows(self) -> int:
        return len(self.noise_terms) + self.timers + 1  # as particles.py lays them out

    def program(self) -> Program:
        constants, methods, kernel = self._constants(), self._methods(), self.kernel
        arguments = [f"p{i}" for i in range(len(self.parameters))]
        fields = [*self.reductions.values(), *arguments, *self.write.constants]
        unpack = f"{', '.join(fields)}, = m"
        members = [f"{name} = {value}" for name, value in constants.items()]
        for signature, body in methods:
            members += ["", f"def {signature}:", *_indented([unpack, *body])]
        model = _MODEL.format(
            fields="\n".join(_indented(f"{name}: object" for name in fields)),
            members="\n".join(_indented(members)),
            arguments=", ".join(arguments),
            constants="\n".join(_indented(chain(*self.write.constants.values()))),
            values=", ".join([*["0.0"] * len(self.reductions), *fields[len(self.reductions) :]]),
        )
        order = [self.system.events.index(event) for event in self.events]
        names = [parameter.name for parameter in self.parameters]
        return Program(
            kernel=kernel.name,
            takes_steps=kernel.takes_steps,
            code=fingerprint(*modules_of(kernel)),
            legend=self._legend(),
            model=model,
            parameters=names,
            events=order,
            timers=self.timers,
            noise_terms=len(self.noise_terms),
            nodes=self.write.nodes,
            rows=self._rows(),
            scratch=max(len(self.distances), len(self.collectives)) + 1,
        )

    def _legend(self) -> str:
        """Comments that give the user's name for each generated name, such as x[0] or p1."""
        names = {
            **{f"x[{i}]": x.name for i, x in enumerate(self.state)},
            **{f"p{i}": parameter.name for i, parameter in enumerate(self.parameters)},
            **{f"event {i}": event.name for i, event in enumerate(self.events)},
        }
        return "".join(f"# {ours} is {theirs!a}\n" for ours, theirs in names.items())

    def _tuple(self, expressions: Iterable[sympy.Expr]) -> str:
        """Source for a tuple of floats. It is never empty, since numba could not index it."""
        return f"({', '.join([self.write(e) for e in expressions] or ['0.0'])},)"

    def _body(self, result: Callable[[], str]) -> list[str]:
        """The lines that return `result()`, preceded by any that it needs, such as quadratures."""
        outer, self.write.lines = self.write.lines, []
        self.write.lines.append(f"return {result()}")
        body, self.write.lines = self.write.lines, outer
        return body

    def _returns(self, expressions: Iterable[sympy.Expr]) -> list[str]:
        return self._body(lambda: self._tuple(expressions))

    @staticmethod
    def _cases(selector: str, bodies: dict[int, list[str]], default: str) -> list[str]:
        """A chain of `if` statements that runs the body whose key equals `selector`."""
        lines = []
        for value, body in bodies.items():
            lines += [f"if {selector} == {value}:", *_indented(body)]
        return [*lines, f"return {default}"]

    def _table(self, selector: str, values: Iterable[object], default: object) -> list[str]:
        """The lines that return values[selector]."""
        cases = {i: [f"return {value}"] for i, value in enumerate(values) if value != default}
        return self._cases(selector, cases, str(default))

    def _each(self, template: str) -> str:
        """Source for a tuple that repeats `template` for the index i of each variable."""
        return f"({', '.join(template.format(i=i) for i in range(len(self.state)))},)"

    def _vectors(self) -> list[Method]:
        return [
            ("load(m, rows, column)", [f"return {self._each('rows[{i}, column]')}"]),
            ("store(m, rows, column, x)", [f"{self._each('rows[{i}, column]')} = x"]),
            ("moved(m, x, factor, v)", [f"return {self._each('x[{i}] + factor * v[{i}]')}"]),
        ]

    def _motion(self) -> list[Method]:
        noises = {k: self._returns(column) for k, (column, _) in enumerate(self.noise_terms)}
        offsets = ["uint64(1)", "stride"][: self.system.dimensions]
        sums = [f"field[{{i}}, cell {sign} {offset}]" for offset in offsets for sign in "-+"]
        laplacian = " + ".join([*sums, f"-{len(sums)}.0 * field[{{i}}, cell]"])
        hops = [
            f"{self.write(v.hopping)} * ({laplacian.format(i=i)})" if v.hopping != 0 else "0.0"
            for i, v in enumerate(self.system.variables)
        ]
        return [
            ("drift(m, x, t)", self._returns(map(self._guarded, self.process.drift))),
            ("fading(m, x, t)", self._returns(fading_slopes(self.process))),
            ("stiffness(m, x, t)", self._returns(self.stiffness)),
            ("edge_rates(m, x, t)", self._returns(self.edge_rates)),
            ("pole_rates(m, x, t)", self._returns(self.pole_rates)),
            ("hop(m, field, cell, stride)", [f"return ({', '.join(hops)},)"]),
            ("noise(m, term, x, t)", self._cases("term", noises, self._each("0.0"))),
            (
                "rough_noise_step(m, term, x, t, h, z, usual)",
                self._cases("term", self._rough_noise_steps(), "usual"),
            ),
            ("is_common(m, term)", self._table("term", (c for _, c in self.noise_terms), False)),
        ]

    def _rough_noise_steps(self) -> dict[int, list[str]]:
        """The step of each noise term for which Platen's will not do: see rough_noise.py."""
        steps = {}
        for k, (column, _) in enumerate(self.noise_terms):
            if reads_a_rank(self.system, column):
                steps[k] = ["return m.moved(x, sqrt(h) * z, m.noise(term, x, t))"]
            elif fading := fading_variance(self.system, column):
                steps[k] = self._body(partial(self._fading_step, *fading))
        return steps

    def _fading_step(self, index: int, variance: list[sympy.Expr]) -> str:
        values = [f"usual[{i}]" for i in range(len(self.state))]
        arguments = ", ".join(map(self.write, variance))
        values[index] = f"fading_step(x[{index}], usual[{index}], h, z, {arguments})"
        return f"({', '.join(values)},)"

    def _draw(self, draw: Draw) -> str:
        if not draw.random:
            return self.write(draw.arguments[0])
        arguments = self._tuple(draw.arguments)
        listed = arguments if draw.name == "choice" else arguments[1:-2]
        return f"draws.{draw.name}(rng, lane, {listed})"

    def _drawn(self, draws: Iterable[Draw]) -> list[str]:
        return [f"{self.write(draw.symbol)} = {self._draw(draw)}" for draw in draws]

    def _fixed_jumps(self, events: dict[int, Event]) -> list[str]:
        """The lines that return the state after any of these events, none of which has draws.

        Only the variables that an event changes appear, so a wide model's source stays short.
        """
        lines = [f"{self._each('y{i}')} = x"]
        for index, event in events.items():
            for i, variable in enumerate(self.system.variables):
                if event.after[i] != variable.symbol:
                    after = self._landing(variable, event.after[i], event.change[i])
                    lines.append(f"y{i} = where(event == {index}, {after}, y{i})")
        return [*lines, f"return {self._each('y{i}')}"]

    def _jump(self, event: Event, *also: sympy.Expr) -> list[str]:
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

    def _event_methods(self) -> list[Method]:
        events = dict(enumerate(self.events))
        own = [self._within_bounds(e.clock.hazard) if e.hits is None else 0 for e in self.events]
        shared = [e.clock.hazard if e.hits is not None else 0 for e in self.events]
        waits = {
            i: [*self._drawn(wait.draws), f"return {self.write(wait.expression)}"]
            for i, wait in self.waits.items()
        }
        width = max((len(event.shared_draws) for event in self.events), default=0) + 1

        def padded(event: Event) -> str:
            symbols = [draw.symbol for draw in event.shared_draws]
            return self._tuple([*symbols, *[0] * (width - len(symbols))])

        shares = {
            i: [*self._drawn(e.shared_draws), f"return {padded(e)}"]
            for i, e in events.items()
            if e.shared_draws
        }
        fixed = {i: event for i, event in events.items() if not event.draws + event.shared_draws}
        jumps = {i: self._jump(event) for i, event in events.items() if i not in fixed}
        hits = (0 if e.hits is None else f"int({self.write(e.hits)})" for e in self.events)
        return [
            ("rates(m, x, t)", self._returns(own)),
            ("shared_rates(m, x, t)", self._returns(shared)),
            ("hits(m, event)", self._table("event", hits, 0)),
            ("wait(m, event, x, t, rng, lane)", self._cases("event", waits, "inf")),
            (
                "share(m, event, t, rng, lane)",
                self._cases("event", shares, self._tuple([0] * width)),
            ),
            (
                "jump(m, event, x, t, shared, rng, lane)",
                self._cases("event", jumps, "m.fixed_jump(event, x, t)"),
            ),
            (
                "has_draws(m, event)",
                self._table("event", (i in jumps for i in events), False),
            ),
            ("fixed_jump(m, event, x, t)", self._fixed_jumps(fixed)),
        ]

    def _rounding_scale(self, distance: sympy.Expr) -> sympy.Expr:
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

    def _guarded(self, drift: sympy.Expr) -> sympy.Expr:
        """A step that blows up must end at a finite state, if a boundary is there to catch it."""
        if len(self.distances) > self.walls:
            powers = (power for power in drift.atoms(sympy.exp) if power.has(*self.state))
            cap = partial(sympy.Min, _LARGEST_EXPONENT, evaluate=False)
            drift = drift.xreplace({power: sympy.exp(cap(power.args[0])) for power in powers})
        return self._within_bounds(drift)

    def _within_bounds(self, term: sympy.Expr) -> sympy.Expr:
        """The term, with the variables inside its roots and logarithms clamped to the boundaries.

        A step may end beyond a boundary, where such a function could otherwise give NaN. Beyond a
        wall, the whole term is read on the near side.
        """
        held: dict[sympy.Expr, sympy.Expr] = {}
        for distance, _ in (*self.ends, *self._levels("reflect")):
            level, rest = distance.as_independent(*self.state, TIME, as_Add=True)
            if level.has(*self.reductions):
                continue
            if rest in self.state:
                held[rest] = sympy.Max(held.get(rest, rest), -level, evaluate=False)
            elif -rest in self.state:
                held[-rest] = sympy.Min(held.get(-rest, -rest), level, evaluate=False)
        roots = (p for p in term.atoms(sympy.Pow) if not p.exp.is_Integer and p.base.has(*held))
        term = term.xreplace({f: f.xreplace(held) for f in (*roots, *term.atoms(sympy.log))})
        return within_walls(self.system, term) if self.walls else term

    def _switches(self) -> list[sympy.Expr]:
        """The subexpressions whose zeros may mark a narrow feature: see model/switches.py.

        Only pilot runs use them, so `interface.Model` does not list this method.
        """
        rates = [event.clock.hazard for event in self.events]
        terms = [*self.process.drift, *self.process.covariance.diagonal(), *rates]
        return switches_in([*terms, *(d for d, _ in self.distances)], [*self.state, TIME])

    def _written_distances(self) -> list[sympy.Expr]:
        return [distance for distance, _ in self.distances]

    def _boundaries(self) -> list[Method]:
        distances, slopes = [d for d, _ in self.distances], self.slopes
        noises = {k: self._returns(row) for k, row in enumerate(self.distance_noises)}
        speeds = [
            -slope.dot(self.process.drift) - derivative(d, TIME)
            for d, slope in zip(distances, slopes, strict=True)
        ]
        variances = [slope.dot(self.process.covariance * slope) for slope in slopes]
        pushes = {
            wall: [f"return m.moved(x, distance, {self._tuple(slopes[wall])})"]
            for wall in range(len(distances) - self.walls, len(distances))
        }
        return [
            ("distances(m, x, t)", self._returns(self._written_distances())),
            (
                "distance_noise(m, term, x, t)",
                self._cases("term", noises, self._tuple([0] * len(distances))),
            ),
            ("distance_variances(m, x, t)", self._returns(variances)),
            ("approach_speeds(m, x, t)", self._returns(speeds)),
            ("rounding_scales(m)", self._returns(map(self._rounding_scale, distances))),
            ("switches(m, x, t)", self._returns(self._switches())),
            (
                "combines(m, boundary)",
                self._table("boundary", (rule for _, rule in self.distances), MINIMUM),
            ),
            ("pushed(m, boundary, x, distance)", self._cases("boundary", pushes, "x")),
        ]


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]
