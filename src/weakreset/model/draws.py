"""The random variables that an event draws, and symbolic expectations over them.

E[f(z)] is found by writing f as a sum of terms c g(z), where c does not depend on z. If g is a
power of z, its mean is a known moment of the distribution. The mean of a step function of a uniform
z is also known. Any other term becomes an `Average`, which is evaluated later by the quadrature
rules of distributions.py.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling

from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.algebra import collected
from weakreset.model.distributions import FAMILIES
from weakreset.model.expressions import FUNCTIONS, Floor, parse, symbol, tokens

_MAX_CLOSED_MOMENT = 16
_MAX_STEP_FUNCTIONS = 4  # in one average, since each doubles the number of terms
# The mean of these can be far larger than their spread, and raw moments would then cancel. So a
# polynomial in such a draw is expanded about the mean, and averaged with central moments.
_CENTRED = ("uniform", "normal", "binomial", "poisson")
_DEVIATION = sympy.Dummy("deviation", real=True)  # of a draw from its mean
_NO_WIDTH = sympy.Float(1e-300)  # keeps a uniform draw with a = b from giving 0/0
_BY_QUADRATURE = ("pareto", "weibull")  # even their moments, which tells if one is infinite

Names = Mapping[str, sympy.Expr]


@dataclass(frozen=True)
class Draw:
    """A random variable, `symbol`, with the distribution `name` and that distribution's arguments.

    A value that is not random is represented as a "choice" with a single option.
    """

    symbol: sympy.Symbol
    name: str
    arguments: tuple[sympy.Expr, ...]

    @classmethod
    def parse(
        cls, symbol: sympy.Symbol, text: str, names: Names, *, reductions: bool = False
    ) -> "Draw":
        """One call of a distribution, or an expression without any."""
        value = Random.parse("z", text, names, reductions=reductions)
        if len(value.draws) == 1 and value.expression == value.draws[0].symbol:
            return replace(value.draws[0], symbol=symbol)
        return cls(symbol, "choice", (parse(text, names, reductions=reductions),))

    @property
    def random(self) -> bool:
        return self.name != "choice" or len(self.arguments) > 1

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return sympy.Tuple(*self.arguments).free_symbols


@dataclass(frozen=True)
class Random:
    """An expression with draws written inside it, such as the wait 1 + exponential(2)."""

    expression: sympy.Expr
    draws: tuple[Draw, ...] = ()

    @classmethod
    def parse(cls, stem: str, text: str, names: Names, *, reductions: bool = False) -> "Random":
        """The draws get symbols that begin with `stem`."""
        draws: list[Draw] = []

        def new_draw(name: str, arguments: list[sympy.Expr]) -> sympy.Expr:
            draws.append(Draw(symbol(f"#{stem}{len(draws)}"), name, tuple(arguments)))
            return draws[-1].symbol

        try:
            return cls(parse(text, names, reductions=reductions, new_draw=new_draw), tuple(draws))
        except WeakresetError as error:
            called = tokens(text)[1:2] == ["("] and tokens(text)[0] not in FAMILIES
            hint = f" Draws are {', '.join(FAMILIES)}." * called
            raise WeakresetError(error.message + hint) from None

    @property
    def parts(self) -> sympy.Tuple:
        return sympy.Tuple(self.expression, *(a for draw in self.draws for a in draw.arguments))

    def moment(self, order: int, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        return expectation(self.expression**order, self.draws, parameters)


class Average(sympy.Expr):
    """The mean ⟨f(z)⟩ over a draw z, where it has no closed form and is left to quadrature.

    Its `args` are f, z, the name of the distribution and the arguments of the distribution.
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
        # A step in a continuous z contributes the density at the step, so its δ must be kept.
        if not FAMILIES[str(name)].discrete:
            deltas = (term for term in slope.atoms(sympy.DiracDelta) if term.has(z))
            slope = slope.xreplace({term: delta(term.args[0]) for term in deltas})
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
                expression = _linear_in_steps(_kinks_as_steps(expression, z), z)
            if draw.name in _CENTRED and expression.is_polynomial(z):
                leaves[z] = {sympy.S.One: _moment(draw, 1), _DEVIATION: sympy.S.One}
            terms = collected(expression, leaves, [z]).items()
            expression = sympy.Add(*(fixed * _mean(f, draw, parameters) for f, fixed in terms))
    return expression


def _mean(function: sympy.Expr, draw: Draw, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
    """The mean of a single factor: in closed form if one is known, and else as an `Average`."""
    base, power = function.as_base_exp()
    if base == _DEVIATION:
        return _central_moment(draw.name, int(power))(*draw.arguments)
    if not function.has(draw.symbol):
        return function
    closed = power.is_Integer and 0 < power <= _MAX_CLOSED_MOMENT
    if base == draw.symbol and closed and draw.name not in _BY_QUADRATURE:
        return _moment(draw, int(power))
    if draw.name in _CENTRED:
        function = function.xreplace({_DEVIATION: draw.symbol - _moment(draw, 1)})
    # Only an average that does not read the state is refined until it settles.
    is_constant = function.free_symbols | draw.free_symbols <= {draw.symbol, *parameters}
    if function.has(Floor) and not (FAMILIES[draw.name].discrete or is_constant):
        raise Unavailable("the floor of a continuous draw and the state cannot be averaged")
    if draw.name == "uniform" and isinstance(function, sympy.Heaviside):
        argument, (low, high) = function.args[0], draw.arguments
        # A step whose argument is linear in the draw, such as step(p − u), is a Bernoulli trial.
        if not (slope := argument.diff(draw.symbol)).has(draw.symbol):
            middle = argument.xreplace({draw.symbol: (low + high) / 2})
            width = sympy.Abs(slope * (high - low))
            chance = sympy.S.Half + middle / width
            if not (width.is_number and width > 0):  # with no width, it is the step itself
                nudge = (2 * function.args[1] - 1) * _NO_WIDTH / (width + _NO_WIDTH)
                chance = sympy.S.Half + middle / (width + _NO_WIDTH) + nudge
            return FUNCTIONS["max"](sympy.S.Zero, FUNCTIONS["min"](sympy.S.One, chance))
    if draw.name == "normal" and isinstance(function, sympy.Heaviside):
        argument, (mean, sd) = function.args[0], draw.arguments
        width = sd * argument.diff(draw.symbol)
        if width.is_number and width != 0:
            middle = argument.xreplace({draw.symbol: mean})
            return sympy.erfc(-middle / (sympy.sqrt(2) * abs(width))) / 2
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


def _kinks_as_steps(e: sympy.Expr, z: sympy.Symbol) -> sympy.Expr:
    """Rewrite abs, min and max of z with step functions: max(a, b) = b + (a − b) step(a − b).

    The arguments of other functions are left as they are.
    """
    if not e.has(z):
        return e
    if isinstance(e, sympy.Abs):
        return _kinks_as_steps(e.args[0], z) * sympy.sign(e.args[0], evaluate=False)
    if isinstance(e, sympy.Min | sympy.Max):
        a, b = e.args[0], e.func(*e.args[1:], evaluate=False)
        step = sympy.Heaviside(a - b if isinstance(e, sympy.Max) else b - a, 1)
        return step * _kinks_as_steps(a, z) + (1 - step) * _kinks_as_steps(b, z)
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer and e.exp > 0):
        return e.func(*(_kinks_as_steps(part, z) for part in e.args))
    return e


def _linear_in_steps(function: sympy.Expr, z: sympy.Symbol) -> sympy.Expr:
    """Rewrite f(step(g)) as f(0) step(−g) + f(1) step(g), for step and sign functions of z.

    Quadrature smooths each step over the nearest nodes, which is accurate only if the integrand is
    linear in that step. Each side keeps its own step, so that a capped z is never written as the
    difference of two terms whose means may be infinite. What both sides share needs no step.
    """
    inner = {average: sympy.Dummy(real=True) for average in function.atoms(Average)}
    function = function.xreplace(inner)
    steps = (step for step in function.atoms(sympy.Heaviside, sympy.sign) if step.has(z))
    for step in sorted(steps, key=str)[:_MAX_STEP_FUNCTIONS]:
        value_below = sympy.S.NegativeOne if isinstance(step, sympy.sign) else sympy.S.Zero
        low, high = (function.xreplace({step: value}) for value in (value_below, sympy.S.One))
        sides = collected(low, {}, [z]), collected(high, {}, [z])
        shared = {f: c for f, c in sides[0].items() if sides[1].get(f) == c}
        low, high = (sympy.Add(*(c * f for f, c in s.items() if f not in shared)) for s in sides)
        function = sympy.Add(*(c * f for f, c in shared.items()))
        function += low * sympy.Heaviside(-step.args[0], 0) + high * sympy.Heaviside(
            step.args[0], 1
        )
    return function.xreplace({dummy: average for average, dummy in inner.items()})


@cache
def _central_moment(name: str, k: int) -> sympy.Lambda:
    """⟨(z − ⟨z⟩)ᵏ⟩ as a function of the draw's arguments, with large terms cancelled exactly."""
    arguments = tuple(sympy.Dummy() for _ in FAMILIES[name].signature.split(","))
    draw = Draw(_DEVIATION, name, arguments)
    raw = [sympy.S.One, *(_moment(draw, j) for j in range(1, k + 1))]
    central = sum(sympy.binomial(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1))
    return sympy.Lambda(arguments, sympy.factor(sympy.expand(central)))


def _name_and_arguments(draw: Draw) -> tuple[Any, ...]:
    return draw.name, *draw.arguments


def _standardised(draw: Draw) -> tuple[sympy.Expr, tuple[sympy.Expr, ...]]:
    """The draw as a function of a standard draw of its family, and the arguments of that one.

    For example, normal(m, s) is m + s z with z from normal(0, 1). A single quadrature rule then
    serves every state, even if m and s depend on the state.
    """
    z, zero, one = draw.symbol, sympy.S.Zero, sympy.S.One
    match _name_and_arguments(draw):
        case "uniform", a, b:
            return a + (b - a) * z, (zero, one)
        case "normal", mean, sd:
            return mean + sd * z, (zero, one)
        case "exponential", mean:
            return mean * z, (one,)
        case "lognormal", mu, sigma:
            return sympy.exp(mu) * z**sigma, (zero, one)
        case "gamma" | "weibull", shape, scale:
            return scale * z, (shape, one)
        case "pareto", minimum, exponent:
            return minimum * z, (one, exponent)
    return z, draw.arguments


def _moment(draw: Draw, k: int) -> sympy.Expr:
    """The raw moment ⟨zᵏ⟩. For a discrete draw it is a Stirling sum over factorial moments."""

    def rising(x: sympy.Expr, count: int, step: int = 1) -> sympy.Expr:
        return sympy.Mul(*(x + step * i for i in range(count)))

    orders = range(1, k + 1)
    match _name_and_arguments(draw):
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
