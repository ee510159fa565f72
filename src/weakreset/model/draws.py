"""Random draws as symbols, and averages over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling

from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.distributions import FAMILIES
from weakreset.model.expressions import expanded, parse, parse_arguments, tokens

_MAX_CLOSED_MOMENT = 16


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
        return Average(self.args[0].diff(variable), *self.args[1:])

    def _sympystr(self, printer: Any) -> str:
        function, z, name, arguments = (printer.doprint(part) for part in self.args)
        return f"E[{function} | {z} ~ {name}{arguments.replace(',)', ')')}]"

    def _latex(self, printer: Any) -> str:
        function, z, name, arguments = (printer._print(part) for part in self.args)
        return rf"\left\langle {function} \right\rangle_{{{z} \sim \mathrm{{{name}}}{arguments}}}"


def expectation(
    expression: sympy.Expr, draws: Sequence[Draw], parameters: frozenset[sympy.Symbol]
) -> sympy.Expr:
    """The mean of an expression over draws, of which later ones may depend on earlier ones."""
    for draw in reversed(draws):
        if draw.name == "choice":
            options = [expression.xreplace({draw.symbol: value}) for value in draw.arguments]
            expression = sympy.Add(*options) / len(options)
        else:
            terms = sympy.Add.make_args(expanded(expression))
            split = [term.as_independent(draw.symbol, as_Add=False) for term in terms]
            expression = sympy.Add(*(fixed * _mean(f, draw, parameters) for fixed, f in split))
    return expanded(expression)


def _mean(function: sympy.Expr, draw: Draw, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
    if not function.has(draw.symbol):
        return function
    base, power = function.as_base_exp()
    if base == draw.symbol and power.is_Integer and 0 < power <= _MAX_CLOSED_MOMENT:
        return _moment(draw, int(power))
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
