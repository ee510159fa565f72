"""What the motion of a model may read: its parameters, the state, t, and reductions over copies.

Each reduction, such as mean(x), is replaced by a symbol. To the equations of one copy it is then a
parameter, which the kernel keeps up to date.
"""

from dataclasses import replace
from typing import NamedTuple

import sympy

from weakreset.errors import WeakresetError
from weakreset.model.draws import Draw, Names, Random
from weakreset.model.expressions import REDUCTIONS, check_special, parse, symbol

# The number of copies is passed around like a parameter. A user's name cannot contain "#".
COPIES = symbol("#copies")


class Collective(NamedTuple):
    """The k-th largest value of `term` among the copies, for k = `rank`. Rank 0 is their mean."""

    term: sympy.Expr
    rank: sympy.Expr


Collectives = dict[Collective, sympy.Symbol]  # a term may hold the symbols of earlier ones


def with_collectives(expression: sympy.Expr, found: Collectives) -> sympy.Expr:
    """The expression with a symbol in place of each reduction. New ones are added to `found`."""

    def named(term: sympy.Expr, rank: sympy.Expr = sympy.S.Zero) -> sympy.Expr:
        return found.setdefault(Collective(term, rank), symbol(f"#collective{len(found)}"))

    rules = {
        "mean": named,
        "sum": lambda term: COPIES * named(term),
        "max": lambda term: named(term, sympy.S.One),
        "min": lambda term: -named(-term, sympy.S.One),
        "largest": named,
    }
    if not expression.has(*REDUCTIONS.values()):
        return expression
    arguments = [with_collectives(argument, found) for argument in expression.args]
    if expression.func in REDUCTIONS.values():
        return rules[expression.func.__name__](*arguments)
    lazy = {"evaluate": False} if isinstance(expression, sympy.Min | sympy.Max) else {}
    return expression.func(*arguments, **lazy)


class Scope(NamedTuple):
    constants: Names
    names: Names  # the constants too
    collectives: Collectives | None  # None if the model has no copies to reduce over
    draws: tuple[sympy.Symbol, ...] = ()  # those of the names that an event has drawn

    def knowing(self, draw: Draw) -> "Scope":
        names = {**self.names, draw.symbol.name: draw.symbol}
        return self._replace(names=names, draws=(*self.draws, draw.symbol))

    def constant(self, text: str) -> sympy.Expr:
        return parse(text, self.constants)

    def parse(self, text: str) -> sympy.Expr:
        return self._resolved(parse(text, self.names, reductions=True))

    def draw(self, name: str, text: str) -> Draw:
        return self._resolved_draw(Draw.parse(symbol(name), text, self.names, reductions=True))

    def random(self, stem: str, text: str) -> Random:
        value = Random.parse(stem, text, self.names, reductions=True)
        draws = tuple(map(self._resolved_draw, value.draws))
        return Random(self._resolved(value.expression), draws)

    def _resolved_draw(self, draw: Draw) -> Draw:
        return replace(draw, arguments=tuple(map(self._resolved, draw.arguments)))

    def _resolved(self, expression: sympy.Expr) -> sympy.Expr:
        for part in sorted(expression.atoms(*REDUCTIONS.values()), key=str):
            if self.collectives is None:
                raise WeakresetError(
                    f"has {part}, which reduces over copies, and the model has none. Give min and "
                    "max two or more arguments, or add 'copies: 100' in place of any 'lattice'."
                )
            if any(s.name.startswith("#") or s in self.draws for s in part.free_symbols):
                raise WeakresetError(f"has a draw inside {part.func}. Move it outside.")
        check_special(expression, self.constants.values())
        return with_collectives(
            expression, self.collectives if self.collectives is not None else {}
        )
