"""A model with its names resolved: SymPy expressions for what each variable and event does."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import sympy

from weakreset.caching import cached_on_owner
from weakreset.errors import Key, WeakresetError, at, suggestion
from weakreset.model.clocks import Poisson, Renewal, Trigger
from weakreset.model.document import Document
from weakreset.model.draws import Draw, Names
from weakreset.model.events import Event, event_of
from weakreset.model.expressions import REDUCTIONS, TIME, check_special, evaluate, parse, symbol
from weakreset.model.schema import EventSchema, Interval, ModelSchema, VariableSchema
from weakreset.model.scope import COPIES, Collectives, Scope
from weakreset.model.validation import validated

BUNDLED = Path(__file__).parent / "bundled"
FIXED_POINT = "fixed_point"

# The thresholds of a first passage are passed around like parameters, as `COPIES` is.
THRESHOLDS = {"below": symbol("#below"), "above": symbol("#above")}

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
        self.collectives: Collectives = {}  # the reductions that the motion reads
        self._scope = Scope(
            self.constants, self.names, self.collectives if self.has_copies else None
        )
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
        expression = parse(text, {**self.names, **self.observables}, reductions=True)
        return check_special(expression, self.parameters)

    def number(self, text: str, values: Values) -> float:
        return evaluate(self._constant(text), values)

    @cached_on_owner
    def _constant(self, text: str) -> sympy.Expr:
        return parse(text, self.constants)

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
        parts += [part for event in self.events for part in event.expressions]
        return sympy.Tuple(*parts, *(part for pair in self.collectives for part in pair))

    @cached_property
    def protocol(self) -> str | None:
        """What the model has that only a simulation of the real process can follow, if anything."""
        for event in self.events:
            if not isinstance(event.clock, Poisson | Renewal):
                return f"the '{event.clock.KEY}' clock of '{event.name}'"
            if event.pause is not None:
                return f"the pause of '{event.name}'"
            if event.merit is not None:
                return f"the choice of a copy by '{event.name}'"
        return "copies that see each other" if self.collectives else None

    @cached_property
    def if_copies_agree(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The value of each collective if all copies are in the same state."""
        values: dict[sympy.Symbol, sympy.Expr] = {}
        for collective, name in self.collectives.items():
            values[name] = collective.term.xreplace(values)
        return values

    def causes_of(self, *expressions: sympy.Expr) -> list[bool]:
        """For each variable, whether it affects these expressions, at once or through others."""
        read = sympy.Tuple(*expressions).free_symbols
        for _ in self.variables:
            for n, v in enumerate(self.variables):
                if v.symbol in read:
                    read |= sympy.Tuple(v.drift, v.diffusion).free_symbols
                    for event in self.events:
                        if event.change[n] != 0:
                            read |= sympy.Tuple(
                                *event.clock.expressions, event.after[n]
                            ).free_symbols
        return [x in read for x in self.state]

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

        def motion(key: str) -> sympy.Expr:
            with at(key):
                return self._scope.parse(getattr(schema, key))

        with at("variables", name):
            with at("start"):  # the search for a fixed point begins at 1
                text = "1" if schema.start == FIXED_POINT else schema.start
                start = Draw.parse(symbol(name), text, self.constants)
            variable = Variable(
                symbol(name),
                start,
                motion("drift"),
                motion("diffusion"),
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
            return event_of(name, schema, self._scope, self.state, self.dimensions > 0)

    def _check_space(self) -> None:
        if not self.dimensions:
            return
        unsupported = {
            "copies": self.has_copies,
            "'absorb' or 'reflect'": self.bounded,
            "'pause'": any(event.pause is not None for event in self.events),
            "'when'": any(isinstance(event.clock, Trigger) for event in self.events),
        }
        for name, written in self.schema.events.items():
            if written.hits == "all" and "hits" in written.model_fields_set:
                raise WeakresetError(
                    "cannot be 'all' on a lattice. Write 'hits: lattice' for one clock that all "
                    "sites share, or 'hits: each' for a clock at each site.",
                    ("events", name, "hits"),
                )
        for event in self.events:
            if event.hits is None and not isinstance(event.clock, Poisson | Trigger):
                raise WeakresetError(
                    "is a clock that a site of a lattice cannot have. Give the event a 'rate', or "
                    "'hits: lattice' for one clock that all sites share.",
                    ("events", event.name, event.clock.KEY),
                )
        for feature, used in unsupported.items():
            if used:
                message = f"cannot be simulated together with {feature}. Remove one of the two."
                raise WeakresetError(message, ("lattice",))


def distance_to(value: sympy.Expr, side: str, level: sympy.Expr) -> sympy.Expr:
    """The distance to a boundary on this side, which is positive on the inside."""
    return value - level if side == "below" else level - value


def is_collective(observable: sympy.Expr) -> bool:
    """Whether an observable reduces over copies."""
    return observable.has(*REDUCTIONS.values())
