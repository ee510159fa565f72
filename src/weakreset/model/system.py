"""A model with its names resolved: SymPy expressions for what each variable and event does."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import sympy

from weakreset.errors import Key, WeakresetError, suggestion
from weakreset.model.clocks import CLOCKS, Clock
from weakreset.model.document import Document
from weakreset.model.draws import Draw
from weakreset.model.expressions import REDUCTIONS, TIME, evaluate, expanded, parse, symbol
from weakreset.model.schema import EventSchema, Interval, ModelSchema, VariableSchema
from weakreset.model.validation import validated

BUNDLED = Path(__file__).parent / "bundled"
FIXED_POINT = "fixed_point"

# The number of copies and the thresholds of a first passage are passed around like parameters.
# A user's name cannot contain "#", so none can clash with these.
COPIES = symbol("#copies")
THRESHOLDS = {"below": symbol("#below"), "above": symbol("#above")}

Names = Mapping[str, sympy.Expr]
Values = dict[str, float]


@dataclass(frozen=True)
class Variable:
    symbol: sympy.Symbol
    start: Draw
    drift: sympy.Expr
    diffusion: sympy.Expr  # D, so that the noise has the variance 2D per unit time
    hopping: sympy.Expr  # the coefficient of the lattice Laplacian
    integer: bool
    absorb: dict[str, sympy.Expr]  # the level for "below" and for "above", where there is one
    reflect: dict[str, sympy.Expr]


@dataclass(frozen=True)
class Event:
    name: str
    clock: Clock
    hits: sympy.Expr | None  # how many copies a shared clock hits; None for a copy's own clock
    shared_draws: tuple[Draw, ...]  # drawn once for all the copies that are hit
    draws: tuple[Draw, ...]  # drawn anew for each copy
    after: tuple[sympy.Expr, ...]  # the new value of every variable
    change: tuple[sympy.Expr, ...]  # the jump Δ: the new value minus the old


def model_document(name: str, folder: Path) -> Document:
    """The bundled model of this name, or else the file at this path from `folder`."""
    bundled = {path.stem: path for path in sorted(BUNDLED.glob("*.yaml"))}
    if name in bundled:
        return Document.parse(bundled[name].read_text(encoding="utf-8"), bundled[name].name)
    if "\0" in name or len(name) > 250 or not (folder / name).exists():
        raise WeakresetError(
            f"'{name[:250]}' is neither a file nor a bundled model. {suggestion(name, bundled)}"
        )
    return Document.read(folder / name)


@contextmanager
def at(*key: str) -> Iterator[None]:
    """Prefix this key to the key of any error from the block that has no place in a file yet."""
    try:
        yield
    except WeakresetError as error:
        if error.place:
            raise
        raise type(error)(error.message, (*key, *error.key)) from None


class System:
    """A parsed model: how its variables move between events, and what each event does."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.schema = schema = validated(ModelSchema, document)
        self.constants = {name: symbol(name) for name in schema.parameters}
        self.parameters = frozenset({*self.constants.values(), COPIES})
        self.state = tuple(symbol(name) for name in schema.variables)
        self.names = {**self.constants, **{x.name: x for x in self.state}, "t": TIME}
        self.has_copies = schema.copies is not None
        self.dimensions = len(schema.lattice or ())
        with document.blame():
            self._check_names()
            self._definitions = self._parse_parameters()
            self.variables = tuple(self._variable(*item) for item in schema.variables.items())
            self.events = tuple(self._event(*item) for item in schema.events.items())
            self.observables = {x.name: x for x in self.state}
            for name, text in schema.observables.items():
                with at("observables", name):
                    self.observables[name] = self.observable(text)
            self._check_space()

    def observable(self, text: str) -> sympy.Expr:
        """An expression in the state, which may use observables and reduce over copies."""
        return parse(text, {**self.names, **self.observables}, reductions=True)

    def number(self, text: str, values: Values) -> float:
        return evaluate(parse(text, self.constants), values)

    def values(self, overrides: Mapping[str, float] | None = None) -> Values:
        """The value of every parameter. Those defined in terms of `overrides` are recomputed."""
        values = dict(overrides or {})
        with self.document.blame():
            for name, definition in self._definitions.items():
                if name not in values:
                    with at("parameters", name):
                        values[name] = evaluate(definition, values)
            with at("copies"):
                copies = self.size(self.schema.copies or "1", values)
        return {name: values[name] for name in self.constants} | {COPIES.name: float(copies)}

    def size(self, text: str, values: Values) -> int:
        if (size := self.number(text, values)) < 1 or abs(size - round(size)) > 1e-9:
            raise WeakresetError(f"is {size:g}, but should be a whole number, 1 or more.")
        return round(size)

    def shape(self, values: Values) -> tuple[int, ...]:
        """The lengths of the lattice, or the number of copies."""
        with self.document.blame(), at("lattice"):
            lengths = tuple(self.size(text, values) for text in self.schema.lattice or ())
        return lengths or (int(values[COPIES.name]),)

    @cached_property
    def dynamic_expressions(self) -> sympy.Tuple:
        """Every expression that governs the motion, which excludes starts and observables."""
        parts = [part for v in self.variables for part in (v.drift, v.diffusion, v.hopping)]
        for variable in self.variables:
            parts += [*variable.absorb.values(), *variable.reflect.values()]
        for event in self.events:
            parts += [*event.clock.expressions, event.hits or 0, *event.after]
            parts += [a for draw in event.shared_draws + event.draws for a in draw.arguments]
        return sympy.Tuple(*parts)

    @property
    def forced(self) -> bool:
        """Whether the dynamics depend explicitly on the time."""
        return self.dynamic_expressions.has(TIME)

    @property
    def absorbing(self) -> bool:
        return any(variable.absorb for variable in self.variables)

    @property
    def bounded(self) -> bool:
        return self.absorbing or any(variable.reflect for variable in self.variables)

    def _check_names(self) -> None:
        seen = set(self.constants)
        for section in ("variables", "observables"):
            for name in getattr(self.schema, section):
                if name in seen:
                    raise WeakresetError("is defined twice. Rename one.", (section, name))
                seen.add(name)

    def _parse_parameters(self) -> dict[str, sympy.Expr]:
        definitions = {
            name: self._parse(text, self.constants, ("parameters", name))
            for name, text in self.schema.parameters.items()
        }
        uses = {name: sorted(map(str, e.free_symbols)) for name, e in definitions.items()}
        try:
            return {name: definitions[name] for name in TopologicalSorter(uses).static_order()}
        except CycleError as error:
            cycle = error.args[1]
            raise WeakresetError(
                f"is defined through itself ({' → '.join(cycle)}). Give one of them a number.",
                ("parameters", cycle[0]),
            ) from None

    @staticmethod
    def _parse(text: str, names: Names, key: Key) -> sympy.Expr:
        with at(*key):
            return parse(text, names)

    def _variable(self, name: str, schema: VariableSchema) -> Variable:
        def levels(interval: Interval, key: str) -> dict[str, sympy.Expr]:
            sides = interval.plain().items()
            return {side: self._parse(text, self.constants, (key, side)) for side, text in sides}

        with at("variables", name):
            with at("start"):  # the search for a fixed point begins at 1
                text = "1" if schema.start == FIXED_POINT else schema.start
                start = Draw.parse(symbol(name), text, self.constants)
            variable = Variable(
                symbol(name),
                start,
                self._parse(schema.drift, self.names, ("drift",)),
                self._parse(schema.diffusion, self.names, ("diffusion",)),
                self._parse(schema.hopping, self.constants, ("hopping",)),
                schema.integer,
                levels(schema.absorb, "absorb"),
                levels(schema.reflect, "reflect"),
            )
            for key in ("drift", "diffusion", "hopping"):
                if schema.integer and getattr(variable, key) != 0:
                    raise WeakresetError("cannot move an integer. Use events for that.", (key,))
            if variable.hopping != 0 and not self.dimensions:
                raise WeakresetError("needs a lattice. Add 'lattice: [100]'.", ("hopping",))
        return variable

    def _event(self, name: str, schema: EventSchema) -> Event:
        with at("events", name):
            names = dict(self.names)
            shared = self._draws(schema.shared_draw, names, "shared_draw")
            draws = self._draws(schema.draw, names, "draw")
            after = {x.name: x for x in self.state}
            for target, text in schema.set.items():
                if target not in after:
                    message = f"is not a variable. {suggestion(target, after)}"
                    raise WeakresetError(message, ("set", target))
                after[target] = self._parse(text, names, ("set", target))
            (kind,) = (kind for kind in CLOCKS if getattr(schema, kind.KEY))
            with at(kind.KEY):
                clock = kind.parse(getattr(schema, kind.KEY), self.names)
            hits = self._hits(schema.hits)
            if hits is None:
                shared, draws = (), shared + draws
            reads = [(clock.KEY, clock.expressions), *(("shared_draw", draw) for draw in shared)]
            for key, part in reads if hits is not None else ():
                if part.free_symbols & set(self.state):
                    raise WeakresetError(
                        "is shared by all copies, so it cannot read the state. "
                        "Use 'hits: each' to give every copy its own clock.",
                        (key,),
                    )
        change = tuple(self._simplified(after[x.name] - x) for x in self.state)
        return Event(name, clock, hits, shared, draws, tuple(after.values()), change)

    def _simplified(self, change: sympy.Expr) -> sympy.Expr:
        """Simplify a jump that is linear in the state, so that (1 − s)x − x becomes −sx.

        A nonlinear jump stays as written, since multiplying it out could cause cancellation.
        """
        terms = expanded(change)
        linear = not any(terms.diff(x).has(*self.state) for x in self.state if terms.has(x))
        return terms if linear else change

    def _draws(
        self, texts: dict[str, str], names: dict[str, sympy.Expr], key: str
    ) -> tuple[Draw, ...]:
        draws = []
        for name, text in texts.items():
            with at(key, name):
                if name in names:
                    raise WeakresetError("is defined twice. Rename one.")
                draws.append(Draw.parse(symbol(name), text, names))
            names[name] = symbol(name)
        return tuple(draws)

    def _hits(self, text: str) -> sympy.Expr | None:
        if text not in ("all", "each") and not self.has_copies:
            raise WeakresetError("needs copies to choose from. Add 'copies: 100'.", ("hits",))
        if text == "each" or not self.has_copies:
            return None
        return COPIES if text == "all" else self._parse(text, self.constants, ("hits",))

    def _check_space(self) -> None:
        if not self.dimensions:
            return
        unsupported = {
            "copies": self.has_copies,
            "'absorb' or 'reflect'": self.bounded,
        }
        for feature, used in unsupported.items():
            if used:
                message = f"has no kernel together with {feature}. Remove one of the two."
                raise WeakresetError(message, ("lattice",))


def distance_to(value: sympy.Expr, side: str, level: sympy.Expr) -> sympy.Expr:
    """The distance to a boundary on this side, which is positive on the inside."""
    return value - level if side == "below" else level - value


def is_collective(observable: sympy.Expr) -> bool:
    """Whether an observable reduces over copies."""
    return observable.has(*REDUCTIONS.values())
