"""Writes the Python source of a `compiled.Model` from the SymPy expressions of a process.

In that source `m` is the model, x[i] a variable, p0, p1, … the parameters and z0, z1, … the random
draws. Each method is built as a pair of its signature and the lines of its body. The signatures
must agree with those of `compiled.Model`.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import sympy

from weakreset.fingerprints import fingerprint
from weakreset.model.clocks import Renewal
from weakreset.model.draws import Draw
from weakreset.model.expressions import REDUCTIONS, TIME, derivative
from weakreset.model.process import Matrix, Process
from weakreset.model.source import Writer
from weakreset.model.switches import switches_in
from weakreset.model.system import COPIES, THRESHOLDS, Event, Variable, distance_to
from weakreset.simulate.kernels import kernel_for, modules_of
from weakreset.simulate.program import Program

_MODEL = """\
class Model(NamedTuple):
{fields}

{members}

def bind({arguments}):
{constants}
    return Model({values})
"""
_MINIMUM, _MAXIMUM, _MEAN = range(3)  # as in particles.py


def generate(process: Process, watched: sympy.Expr, sides: Sequence[str]) -> Program:
    """The program for a process, with a threshold on `watched` at each of the `sides`."""
    return _Generator(process, watched, sides).program()


def _noise_terms(process: Process) -> list[tuple[Matrix, bool]]:
    """The noise terms in the order in which a step applies them, and whether each is common.

    If one term's amplitude depends on a variable that another moves, the two may not commute. Then
    all but the last are applied twice with half the variance, before the last and in reverse order
    after it. This symmetric (Strang) splitting keeps the weak order at 2.
    """
    noise_terms = [(c, False) for c in process.columns] + [(c, True) for c in process.common]
    state = process.system.state
    moves = [{x for x, entry in zip(state, c, strict=True) if entry != 0} for c, _ in noise_terms]
    pairs = ((i, j) for i in range(len(noise_terms)) for j in range(len(noise_terms)) if i != j)
    if not any(noise_terms[i][0].free_symbols & moves[j] for i, j in pairs):
        return noise_terms
    halves = [(column / sympy.sqrt(2), common) for column, common in noise_terms[:-1]]
    return [*halves, noise_terms[-1], *halves[::-1]]


class _Generator:
    def __init__(self, process: Process, watched: sympy.Expr, sides: Sequence[str]) -> None:
        self.process = process
        self.system = system = process.system
        self.state = system.state
        self.events = sorted(process.events, key=lambda e: not isinstance(e.clock, Renewal))
        self.waits = [e.clock.wait for e in self.events if isinstance(e.clock, Renewal)]
        self.timers = len(self.waits)
        self.noise_terms = _noise_terms(process)
        # For each boundary: its distance d, and the rule that combines the copies' distances.
        self.distances = [self._threshold(watched, side) for side in sides]
        self.thresholds = len(self.distances)
        for kind in ("absorb", "reflect"):
            for variable in system.variables:
                for side, level in getattr(variable, kind).items():
                    self.distances.append((distance_to(variable.symbol, side, level), _MINIMUM))
        self.walls = sum(len(variable.reflect) for variable in system.variables)
        self.forced = system.forced or any(d.has(TIME) for d, _ in self.distances)
        self.slopes = [Matrix([derivative(d, x) for x in self.state]) for d, _ in self.distances]
        self.distance_noises = [
            [slope.dot(column) for slope in self.slopes] for column, _ in self.noise_terms
        ]

        # The model takes only the parameters that its dynamics and boundaries use, so that adding
        # one to the start or the measure does not need a new compilation.
        used = sympy.Tuple(system.dynamic_expressions, *(d for d, _ in self.distances)).free_symbols
        constants = (symbol for symbol in system.constants.values() if symbol in used)
        self.parameters = [*constants, COPIES, *(THRESHOLDS[side] for side in sides)]
        draws = [draw.symbol for e in system.events for draw in e.shared_draws + e.draws]
        varying = {x: f"x[{i}]" for i, x in enumerate(self.state)} | {TIME: "t"}
        varying |= {z: f"z{i}" for i, z in enumerate(dict.fromkeys(draws))}
        fixed = {p: f"p{i}" for i, p in enumerate(self.parameters)}
        self.write = Writer(fixed | varying, varying)

    @staticmethod
    def _threshold(watched: sympy.Expr, side: str) -> tuple[sympy.Expr, int]:
        """One copy's distance to a threshold, and the rule that combines those of all copies."""
        if watched.func not in REDUCTIONS.values():
            return distance_to(watched, side, THRESHOLDS[side]), _MINIMUM
        reduction, inner = watched.func.__name__, watched.args[0]
        distance = distance_to(
            inner * COPIES if reduction == "sum" else inner, side, THRESHOLDS[side]
        )
        if reduction in ("sum", "mean"):
            return distance, _MEAN
        return distance, _MINIMUM if (reduction == "min") == (side == "below") else _MAXIMUM

    def program(self) -> Program:
        rates = [event.clock.hazard for event in self.events]
        exits = len(self.distances) - self.walls
        constants = {
            "EVENTS": len(self.events),
            "TIMERS": self.timers,
            "NOISE_TERMS": len(self.noise_terms),
            "FORCED": self.forced,
            "MOVING_RATES": any(rate.has(*self.state) for rate in rates),
            "BOUNDARIES": len(self.distances),
            "THRESHOLDS": self.thresholds,
            "WALLS": self.walls,
            "CURVED": any(a.has(*self.state) for row in self.distance_noises for a in row[:exits]),
        }
        methods = [*self._vectors(), *self._motion(), *self._event_methods(), *self._boundaries()]
        arguments = [f"p{i}" for i in range(len(self.parameters))]
        fields = [*arguments, *self.write.constants]
        unpack = f"{', '.join(fields)}, = m"
        members = [f"{name} = {value}" for name, value in constants.items()]
        for signature, body in methods:
            members += ["", f"def {signature}:", *_indented([unpack, *body])]
        model = _MODEL.format(
            fields="\n".join(_indented(f"{name}: object" for name in fields)),
            members="\n".join(_indented(members)),
            arguments=", ".join(arguments),
            constants="\n".join(_indented(chain(*self.write.constants.values()))),
            values=", ".join(fields),
        )
        order = [self.system.events.index(event) for event in self.events]
        names = [parameter.name for parameter in self.parameters]
        kernel = kernel_for(self.process, [d for d, _ in self.distances])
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
            boundaries=len(self.distances),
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

    def _vectors(self) -> list[tuple[str, list[str]]]:
        return [
            ("load(m, rows, column)", [f"return {self._each('rows[{i}, column]')}"]),
            ("store(m, rows, column, x)", [f"{self._each('rows[{i}, column]')} = x"]),
            ("moved(m, x, factor, v)", [f"return {self._each('x[{i}] + factor * v[{i}]')}"]),
        ]

    def _motion(self) -> list[tuple[str, list[str]]]:
        noises = {k: self._returns(column) for k, (column, _) in enumerate(self.noise_terms)}
        offsets = ["uint64(1)", "stride"][: self.system.dimensions]
        sums = [f"field[{{i}}, cell {sign} {offset}]" for offset in offsets for sign in "-+"]
        laplacian = " + ".join([*sums, f"-{len(sums)}.0 * field[{{i}}, cell]"])
        hops = [
            f"{self.write(v.hopping)} * ({laplacian.format(i=i)})" if v.hopping != 0 else "0.0"
            for i, v in enumerate(self.system.variables)
        ]
        return [
            ("drift(m, x, t)", self._returns(map(self._within_bounds, self.process.drift))),
            ("hop(m, field, cell, stride)", [f"return ({', '.join(hops)},)"]),
            ("noise(m, term, x, t)", self._cases("term", noises, self._each("0.0"))),
            ("is_common(m, term)", self._table("term", (c for _, c in self.noise_terms), False)),
        ]

    def _draw(self, draw: Draw) -> str:
        if not draw.random:
            return self.write(draw.arguments[0])
        arguments = self._tuple(draw.arguments)
        listed = arguments if draw.name == "choice" else arguments[1:-2]
        return f"draws.{draw.name}(rng, lane, {listed})"

    def _drawn(self, draws: Iterable[Draw]) -> list[str]:
        return [f"{self.write(draw.symbol)} = {self._draw(draw)}" for draw in draws]

    def _jump(self, event: Event) -> list[str]:
        shared = [f"{self.write(d.symbol)} = shared[{i}]" for i, d in enumerate(event.shared_draws)]
        values = list(map(self._landing, self.system.variables, event.after, event.change))
        return [*shared, *self._drawn(event.draws), f"return ({', '.join(values)},)"]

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

    def _event_methods(self) -> list[tuple[str, list[str]]]:
        events = dict(enumerate(self.events))
        own = [self._within_bounds(e.clock.hazard) if e.hits is None else 0 for e in self.events]
        shared = [e.clock.hazard if e.hits is not None else 0 for e in self.events]
        waits = {i: [f"return {self._draw(wait)}"] for i, wait in enumerate(self.waits)}
        width = max((len(event.shared_draws) for event in self.events), default=0) + 1

        def padded(event: Event) -> str:
            symbols = [draw.symbol for draw in event.shared_draws]
            return self._tuple([*symbols, *[0] * (width - len(symbols))])

        shares = {
            i: [*self._drawn(e.shared_draws), f"return {padded(e)}"] for i, e in events.items()
        }
        jumps = {i: self._jump(event) for i, event in events.items()}
        fixed_jumps = {i: jumps[i] for i, e in events.items() if not e.draws + e.shared_draws}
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
            ("jump(m, event, x, t, shared, rng, lane)", self._cases("event", jumps, "x")),
            (
                "has_draws(m, event)",
                self._table("event", (i not in fixed_jumps for i in events), False),
            ),
            ("fixed_jump(m, event, x, t)", self._cases("event", fixed_jumps, "x")),
        ]

    def _rounding_scale(self, distance: sympy.Expr) -> sympy.Expr:
        """The scale for `boundaries.has_landed`, which is the size of the boundary's level.

        At a level of 0, only a jump that is a sum can miss by rounding, and its terms may have any
        size. So the scale is then unlimited if some jump is a sum, and otherwise 0.
        """
        level = distance.as_independent(*self.state, TIME, as_Add=True)[0]
        adds = any(after.is_Add for event in self.events for after in event.after)
        return sympy.Abs(level) + 1e300 * adds * (1 - sympy.sign(level, evaluate=False) ** 2)

    def _within_bounds(self, term: sympy.Expr) -> sympy.Expr:
        """The term, with the variables inside its roots and logarithms clamped to the boundaries.

        A step may end beyond a boundary, where such a function could otherwise give NaN.
        """
        held: dict[sympy.Expr, sympy.Expr] = {}
        for distance, _ in self.distances:
            level, rest = distance.as_independent(*self.state, TIME, as_Add=True)
            if rest in self.state:
                held[rest] = sympy.Max(held.get(rest, rest), -level, evaluate=False)
            elif -rest in self.state:
                held[-rest] = sympy.Min(held.get(-rest, -rest), level, evaluate=False)
        roots = (p for p in term.atoms(sympy.Pow) if not p.exp.is_Integer and p.base.has(*held))
        return term.xreplace({f: f.xreplace(held) for f in (*roots, *term.atoms(sympy.log))})

    def _switches(self) -> list[sympy.Expr]:
        """The subexpressions whose zeros may mark a narrow feature: see model/switches.py.

        Only pilot runs use them, so `compiled.Model` does not list this method.
        """
        rates = [event.clock.hazard for event in self.events]
        terms = [*self.process.drift, *self.process.covariance.diagonal(), *rates]
        return switches_in([*terms, *(d for d, _ in self.distances)], [*self.state, TIME])

    def _boundaries(self) -> list[tuple[str, list[str]]]:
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
            ("distances(m, x, t)", self._returns(distances)),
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
                self._table("boundary", (rule for _, rule in self.distances), _MINIMUM),
            ),
            ("pushed(m, boundary, x, distance)", self._cases("boundary", pushes, "x")),
        ]


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]
