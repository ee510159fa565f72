"""An event with its names resolved: its clock, whom it hits, and what it does to them."""

from dataclasses import dataclass

import sympy

from weakreset.errors import WeakresetError, at, suggestion
from weakreset.model.algebra import expanded
from weakreset.model.clocks import CLOCKS, Clock
from weakreset.model.draws import Draw
from weakreset.model.schema import EventSchema, Extreme
from weakreset.model.scope import COPIES, Scope

State = tuple[sympy.Symbol, ...]


@dataclass(frozen=True)
class Event:
    name: str
    clock: Clock
    # How many copies a shared clock hits, or None if each copy or site has its own clock. A whole
    # lattice counts as one copy.
    hits: sympy.Expr | None
    merit: sympy.Expr | None  # if there is one, the copy in which it is largest is hit
    shared_draws: tuple[Draw, ...]  # drawn once for all the copies that are hit
    draws: tuple[Draw, ...]  # drawn anew for each copy
    after: tuple[sympy.Expr, ...]  # the new value of every variable
    change: tuple[sympy.Expr, ...]  # the jump Δ: the new value minus the old
    pause: sympy.Expr | None  # how long a copy then rests

    @property
    def expressions(self) -> list[sympy.Expr]:
        arguments = (a for draw in self.shared_draws + self.draws for a in draw.arguments)
        optional = (part or sympy.S.Zero for part in (self.hits, self.merit, self.pause))
        return [*self.clock.expressions, *optional, *self.after, *arguments]


def event_of(name: str, schema: EventSchema, scope: Scope, state: State, lattice: bool) -> Event:
    (kind,) = (kind for kind in CLOCKS if getattr(schema, kind.KEY))
    with at(kind.KEY):
        clock = kind.parse(getattr(schema, kind.KEY), scope)
    with at("hits"):
        hits, merit = _hits(schema.hits, scope, lattice)
    if lattice and clock.IS_SCHEDULED:  # the sites' clocks would all be the same
        hits = COPIES
    shared, scope = _draws(schema.shared_draw, scope, "shared_draw")
    draws, scope = _draws(schema.draw, scope, "draw")
    after = {x.name: x for x in state}
    for target, text in schema.set.items():
        with at("set", target):
            if target not in after:
                raise WeakresetError(f"is not a variable. {suggestion(target, after)}")
            after[target] = scope.parse(text)
    with at("pause"):
        pause = scope.random("pause", schema.pause) if schema.pause else None
    for draw in pause.draws if pause else ():  # all that are hit rest alike, if they can
        if draw.free_symbols & {*state, *(own.symbol for own in draws)}:
            draws += (draw,)
        else:
            shared += (draw,)
    if hits is None:
        shared, draws = (), shared + draws
    reads = [(clock.KEY, clock.expressions), *(("shared_draw", draw) for draw in shared)]
    if hits is not None:
        for key, part in reads:
            if part.free_symbols & set(state):
                remedy = "Use 'hits: each' to give every copy its own clock"
                raise WeakresetError(
                    f"is shared by all {'sites' if lattice else 'copies'}, "
                    "so it cannot read the state. "
                    + (
                        f"{remedy}."
                        if lattice
                        else f"{remedy}, or read a reduction such as max(x)."
                    ),
                    (key,),
                )
    change = tuple(_simplified(after[x.name] - x, state) for x in state)
    rest = pause.expression if pause else None
    return Event(name, clock, hits, merit, shared, draws, tuple(after.values()), change, rest)


def _simplified(change: sympy.Expr, state: State) -> sympy.Expr:
    """Simplify a jump that is linear in the state, so that (1 − s)x − x becomes −sx.

    A nonlinear jump stays as written, since multiplying it out could cause cancellation.
    """
    terms = expanded(change)
    return change if any(terms.diff(x).has(*state) for x in state if terms.has(x)) else terms


def _draws(texts: dict[str, str], scope: Scope, key: str) -> tuple[tuple[Draw, ...], Scope]:
    """The draws, and the scope in which they can be read."""
    draws = []
    for name, text in texts.items():
        with at(key, name):
            if name in scope.names:
                raise WeakresetError("is defined twice. Rename one.")
            draws.append(scope.draw(name, text))
        scope = scope.knowing(draws[-1])
    return tuple(draws), scope


def _hits(
    hits: str | Extreme, scope: Scope, lattice: bool
) -> tuple[sympy.Expr | None, sympy.Expr | None]:
    """`Event.hits` and `Event.merit`."""
    if hits == "lattice" and lattice:
        return COPIES, None
    if hits == "each" or (hits == "all" and scope.collectives is None):
        return None, None
    if hits == "lattice" and "lattice" not in scope.constants:
        raise WeakresetError(
            "needs a lattice. Add 'lattice: [100]', or use 'hits: all' for copies."
        )
    if scope.collectives is None:
        raise WeakresetError("needs copies to choose from. Add 'copies: 100'.")
    if isinstance(hits, Extreme):
        ((end, text),) = hits.plain().items()
        with at(end):
            return sympy.S.One, scope.parse(text) * (1 if end == "largest" else -1)
    return COPIES if hits == "all" else scope.constant(hits), None
