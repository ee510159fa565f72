"""Random draws as symbols, and averages over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling

from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.distributions import FAMILIES
from weakreset.model.expressions import FUNCTIONS, collected, parse, parse_arguments, tokens

_MAX_CLOSED_MOMENT = 16
_MAX_EDGES = 4  # in one average, since each doubles its terms
_CENTRED = ("uniform", "normal", "binomial", "poisson")  # their mean can dwarf their spread
_DEVIATION = sympy.Dummy("deviation", real=True)  # of a draw from its mean


@dataclass(frozen=True)
class Draw:
    """`symbol` is drawn from the distribution `name`. A plain value is a choice of one."""

    symbol: sympy.Symbol
    name: str
    arguments: tuple[sympy.Expr, ...]

    @classmethod
    def parse(cls, symbol: sympy.Symbol, text: str, names: Mapping[str, sympy.Expr]) -> "Draw":
        name, *rest = tokens(text) or [""]
        if name not in FAMILIES or rest[:1] != ["("]:
            try:
                return cls(symbol, "choice", (parse(text, names),))
            except WeakresetError as error:
                hint = f" Draws are {', '.join(FAMILIES)}." if rest[:1] == ["("] else ""
                raise WeakresetError(error.message + hint) from None
        arguments = parse_arguments(text, names)
        signature = FAMILIES[name].signature
        if name != "choice" and len(arguments) != len(signature.split(",")):
            raise WeakresetError(f"has {len(arguments)} argument(s). Write {name}({signature}).")
        return cls(symbol, name, arguments)

    @property
    def random(self) -> bool:
        return self.name != "choice" or len(self.arguments) > 1

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return sympy.Tuple(*self.arguments).free_symbols


class Average(sympy.Expr):
    """⟨f(z)⟩ over a draw z, where it has no closed form and is left to quadrature.

    Its arguments are f, z, the distribution's name and the distribution's arguments.
    """

    is_commutative = True
    is_real = True
    is_number = False

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return (self.args[0].free_symbols - {self.args[1]}) | self.args[3].free_symbols

    def _eval_derivative(self, variable: sympy.Symbol) -> sympy.Expr:
        function, z, name, _ = self.args
        slope = function.diff(variable)
        if not FAMILIES[str(name)].discrete:  # an edge that moves through the draw's density counts
            edges = (edge for edge in slope.atoms(sympy.DiracDelta) if edge.has(z))
            slope = slope.xreplace({edge: delta(edge.args[0]) for edge in edges})
        return Average(slope, *self.args[1:])

    def _sympystr(self, printer: Any) -> str:
        function, z, name, arguments = (printer.doprint(part) for part in self.args)
        return f"E[{function} | {z} ~ {name}{arguments.replace(',)', ')')}]"

    def _latex(self, printer: Any) -> str:
        function, z, name, arguments = (printer._print(part) for part in self.args)
        return rf"\left\langle {function} \right\rangle_{{{z} \sim \mathrm{{{name}}}{arguments}}}"


class delta(sympy.Function):
    """Dirac's δ inside an average over a continuous draw, where it has a finite value."""

    is_real = True


def expectation(
    expression: sympy.Expr, draws: Sequence[Draw], parameters: frozenset[sympy.Symbol]
) -> sympy.Expr:
    """The mean of an expression over draws, of which later ones may depend on earlier ones."""
    for draw in reversed(draws):
        if draw.name == "choice":
            options = [expression.xreplace({draw.symbol: value}) for value in draw.arguments]
            expression = sympy.Add(*options) / len(options)
        else:
            z, leaves = draw.symbol, {}
            if not FAMILIES[draw.name].discrete:
                expression = _linear_in_edges(_kinks_as_edges(expression, z), z)
            if draw.name in _CENTRED and expression.is_polynomial(z):
                leaves[z] = {sympy.S.One: _moment(draw, 1), _DEVIATION: sympy.S.One}
            terms = collected(expression, leaves, [z]).items()
            expression = sympy.Add(*(fixed * _mean(f, draw, parameters) for f, fixed in terms))
    return expression


def _mean(function: sympy.Expr, draw: Draw, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
    base, power = function.as_base_exp()
    if base == _DEVIATION:
        return _central_moment(draw.name, int(power))(*draw.arguments)
    if not function.has(draw.symbol):
        return function
    if base == draw.symbol and power.is_Integer and 0 < power <= _MAX_CLOSED_MOMENT:
        return _moment(draw, int(power))
    function = function.xreplace({_DEVIATION: draw.symbol - _moment(draw, 1)})
    if draw.name == "uniform" and isinstance(function, sympy.Heaviside):
        gap, (low, high) = function.args[0], draw.arguments
        if not (slope := gap.diff(draw.symbol)).has(draw.symbol):  # a coin, as in step(p − u)
            middle = gap.xreplace({draw.symbol: (low + high) / 2})
            chance = sympy.S.Half + middle / sympy.Abs(slope * (high - low))
            return FUNCTIONS["max"](sympy.S.Zero, FUNCTIONS["min"](sympy.S.One, chance))
    arguments = draw.arguments
    if not draw.free_symbols <= parameters:
        value, arguments = _standardised(draw)
        function = function.xreplace({draw.symbol: value})
    if not sympy.Tuple(*arguments).free_symbols <= parameters:
        raise Unavailable(
            f"the mean of {function} has no closed form, and the shape of the {draw.name} draw "
            "moves with the state"
        )
    return Average(function, draw.symbol, sympy.core.symbol.Str(draw.name), sympy.Tuple(*arguments))


def _kinks_as_edges(e: sympy.Expr, z: sympy.Symbol) -> sympy.Expr:
    """max(a, b) as b + (a − b) step(a − b), and so on, wherever that is outside all functions."""
    if not e.has(z):
        return e
    if isinstance(e, sympy.Abs):
        return _kinks_as_edges(e.args[0], z) * sympy.sign(e.args[0], evaluate=False)
    if isinstance(e, sympy.Min | sympy.Max):
        a, b = e.args[0], e.func(*e.args[1:], evaluate=False)
        edge = sympy.Heaviside(a - b if isinstance(e, sympy.Max) else b - a, 1)
        return edge * _kinks_as_edges(a, z) + (1 - edge) * _kinks_as_edges(b, z)
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer and e.exp > 0):
        return e.func(*(_kinks_as_edges(part, z) for part in e.args))
    return e


def _linear_in_edges(function: sympy.Expr, z: sympy.Symbol) -> sympy.Expr:
    """f(step(g)) as f(0) + (f(1) − f(0)) step(g), which quadrature can integrate over the edge."""
    inner = {average: sympy.Dummy(real=True) for average in function.atoms(Average)}
    function = function.xreplace(inner)
    edges = (edge for edge in function.atoms(sympy.Heaviside, sympy.sign) if edge.has(z))
    for edge in sorted(edges, key=str)[:_MAX_EDGES]:
        beneath = sympy.S.NegativeOne if isinstance(edge, sympy.sign) else sympy.S.Zero
        low, high = (function.xreplace({edge: value}) for value in (beneath, sympy.S.One))
        function = low + (high - low) * sympy.Heaviside(edge.args[0], 1)
    return function.xreplace({dummy: average for average, dummy in inner.items()})


@cache
def _central_moment(name: str, k: int) -> sympy.Lambda:
    """⟨(z − ⟨z⟩)ᵏ⟩ as a function of the draw's arguments, with the large terms cancelled."""
    arguments = tuple(sympy.Dummy() for _ in FAMILIES[name].signature.split(","))
    draw = Draw(_DEVIATION, name, arguments)
    raw = [sympy.S.One, *(_moment(draw, j) for j in range(1, k + 1))]
    central = sum(sympy.binomial(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1))
    return sympy.Lambda(arguments, sympy.factor(sympy.expand(central)))


def _as_call(draw: Draw) -> tuple[Any, ...]:
    return draw.name, *draw.arguments


def _standardised(draw: Draw) -> tuple[sympy.Expr, tuple[sympy.Expr, ...]]:
    """The draw as a function of a standard one, so that one quadrature serves every state."""
    z, zero, one = draw.symbol, sympy.S.Zero, sympy.S.One
    match _as_call(draw):
        case "uniform", a, b:
            return a + (b - a) * z, (zero, one)
        case "normal", mean, sd:
            return mean + sd * z, (zero, one)
        case "exponential", mean:
            return mean * z, (one,)
        case "lognormal", mu, sigma:
            return sympy.exp(mu) * z**sigma, (zero, one)
        case "gamma", shape, scale:
            return scale * z, (shape, one)
    return z, draw.arguments


def _moment(draw: Draw, k: int) -> sympy.Expr:
    """⟨zᵏ⟩. The discrete ones are sums over factorial moments."""

    def rising(x: sympy.Expr, count: int, step: int = 1) -> sympy.Expr:
        return sympy.Mul(*(x + step * i for i in range(count)))

    orders = range(1, k + 1)
    match _as_call(draw):
        case "uniform", a, b:
            return sum(a**j * b ** (k - j) for j in range(k + 1)) / (k + 1)
        case "normal", mean, sd:
            return sum(
                sympy.binomial(k, j) * sympy.factorial2(j - 1) * sd**j * mean ** (k - j)
                for j in range(0, k + 1, 2)
            )
        case "exponential", mean:
            return sympy.factorial(k) * mean**k
        case "lognormal", mu, sigma:
            return sympy.exp(k * mu + k**2 * sigma**2 / 2)
        case "gamma", shape, scale:
            return rising(shape, k) * scale**k
        case "beta", a, b:
            return rising(a, k) / rising(a + b, k)
        case "binomial", n, p:
            return sum(stirling(k, j) * rising(n, j, -1) * p**j for j in orders)
        case "poisson", mean:
            return sum(stirling(k, j) * mean**j for j in orders)
    (p,) = draw.arguments  # geometric
    return sum(stirling(k, j) * sympy.factorial(j) * (1 - p) ** (j - 1) / p**j for j in orders)
