"""The language of expressions: its functions, its parser to SymPy, and the value of a constant.

The parser uses recursive descent on this grammar, and never runs Python:

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/") signed)*
    signed  = ("+" | "-") signed | atom ("^" signed)?
    atom    = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import math
import operator
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import accumulate
from typing import Any

import sympy

from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.model.distributions import FAMILIES
from weakreset.model.special import INF, SPECIAL, Special, integral

MAX_LENGTH = 2000
MAX_DEPTH = 40
_MAX_EXACT = 10_000  # larger numerators become floats, so that no power can exhaust memory

TIME = sympy.Symbol("t", real=True)
NAME = r"[^\W\d]\w*"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"\s*({_NUMBER}|{NAME}|\*\*|[-+*/^(),])")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
COMPARISON = re.compile("(>=|<=|≥|≤|>|<)")
_TYPESET = str.maketrans("−–‐‑×·⋅∗", "----****")


class Floor(sympy.Function):
    """The largest integer up to x. Like `step`, it counts as flat between its discontinuities."""

    is_integer = True

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        return sympy.floor(x + 1e-12 * abs(x)) if x.is_number else None  # 0.3/0.1 is 3

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.S.Zero


STEPS = (sympy.Heaviside, sympy.sign, Floor)
CORNERS = (*STEPS, sympy.Abs, sympy.Min, sympy.Max)

FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "log": sympy.log,
    "abs": sympy.Abs,
    "sign": sympy.sign,
    "step": lambda x: sympy.Heaviside(x, 1),
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
    "atan": sympy.atan,
    "sinh": sympy.sinh,
    "cosh": sympy.cosh,
    "tanh": sympy.tanh,
    "erf": sympy.erf,
    "erfc": sympy.erfc,
    "floor": Floor,
    "round": lambda x: Floor(x + sympy.S.Half),
    "mod": lambda x, period: x - period * Floor(x / period),
    **SPECIAL,
    "min": lambda *xs: sympy.Min(*xs, evaluate=all(x.is_number for x in xs)),
    "max": lambda *xs: sympy.Max(*xs, evaluate=all(x.is_number for x in xs)),
}
_OF_TWO = ("mod", "besselk", "besseli")
# These reduce one argument over all copies or lattice sites. largest(x, k) is the k-th largest.
REDUCTIONS = {
    name: sympy.Function(name, real=True) for name in ("max", "min", "mean", "sum", "largest")
}
# Given the name and the arguments of a distribution, it returns a symbol for a new draw.
NewDraw = Callable[[str, list[sympy.Expr]], sympy.Expr]
Calls = Mapping[tuple[str, int], Callable[..., sympy.Expr]]


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def tokens(text: str) -> list[str]:
    """Split an expression into tokens, spelled canonically so that `1` and `1.0` are the same."""
    if len(text) > MAX_LENGTH:
        raise WeakresetError(f"is over {MAX_LENGTH} characters long. Name its parts as parameters.")
    text = _SUPERSCRIPT.sub(r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_TYPESET).strip()
    if re.fullmatch(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?", text):
        raise WeakresetError(
            f"has a comma in {text}. Write a decimal point, and no separator of thousands."
        )
    found, position = [], 0
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            raise WeakresetError(
                f"has {excerpt(text[position:].lstrip()[0])} in {excerpt(text)}. An expression "
                "is not Python: use numbers, names, + - * / ^ and the listed functions."
            )
        word, position = match[1], match.end()
        found.append(_canonical_number(word) if _is_number(word) else "^" if word == "**" else word)
    return found


def names_in(data: Any) -> set[str]:
    """The names that an expression uses, or that all expressions in nested data use."""
    if isinstance(data, dict | list):
        return set().union(*map(names_in, data.values() if isinstance(data, dict) else data))
    words = tokens(COMPARISON.sub(" ", data)) if isinstance(data, str) else []
    return {word for word in words if re.fullmatch(NAME, word)}


def parse(
    text: str,
    names: Mapping[str, sympy.Expr],
    *,
    reductions: bool = False,
    new_draw: NewDraw | None = None,
    calls: Calls | None = None,
) -> sympy.Expr:
    """The expression in `text`.

    It may use `names`, and reductions or draws if those are allowed. `calls` are further functions,
    by their names and their numbers of arguments.
    """
    parser = _Parser(text, names, reductions, new_draw, calls or {})
    expression = parser.sum()
    if parser.words:
        raise parser.unexpected(parser.take())
    return expression


def check_special(expression: sympy.Expr, constants: Iterable[sympy.Expr]) -> sympy.Expr:
    """The expression of a model, unless a special function in it reads more than the constants."""
    for part in expression.atoms(Special):
        if read := (part.free_symbols & expression.free_symbols) - set(constants):
            raise WeakresetError(
                f"has {type(part).__name__} of {min(map(str, read))}. In a model it may read only "
                "parameters. Write an approximation in the other functions."
            )
    return expression


def evaluate(expression: sympy.Expr, values: Mapping[str, float]) -> float:
    """The value of an expression in the parameters, which must be finite and real.

    A result within rounding of a short decimal is that decimal, so 0.57 × 100 is the count 57.
    """
    try:
        value = _value(expression, values)
    except (ArithmeticError, TypeError, ValueError):
        raise WeakresetError("has no finite real value. Check the parameters it uses.") from None
    short = float(f"{value:.12g}")
    return short if abs(short - value) < 2e-15 * abs(value) and not value.is_integer() else value


def _value(expression: sympy.Expr, values: Mapping[str, float]) -> float:
    """From the leaves up, stopping at the first overflow. SymPy's own arithmetic is slow."""
    if isinstance(expression, integral):
        from weakreset.model.source import ArrayFunction  # which builds on this module

        return _finite(ArrayFunction(expression, [])([], values).item())
    if not expression.args:
        return _finite(values[expression.name] if expression.is_Symbol else expression)
    parts = [_value(part, values) for part in expression.args]
    if expression.is_Add or expression.is_Mul:
        return _finite(reduce(operator.add if expression.is_Add else operator.mul, parts))
    if expression.is_Pow and parts[1] == -1:
        return _finite(1 / parts[0])
    return _finite(expression.func(*map(sympy.Float, parts)))


def _finite(number: Any) -> float:
    if not math.isfinite(value := float(number)):
        raise OverflowError
    return value


def _is_number(word: str) -> bool:
    return word[0] in "0123456789."


def _canonical_number(number: str) -> str:
    if not math.isfinite(value := float(number)):
        raise WeakresetError(f"has the number {excerpt(number)}, too large. Use a smaller one.")
    return repr(value).removesuffix(".0")


class _Parser:
    def __init__(
        self,
        text: str,
        names: Mapping[str, sympy.Expr],
        reductions: bool,
        new_draw: NewDraw | None,
        calls: Calls,
    ) -> None:
        self.text = text
        self.words = tokens(text)[::-1]
        self.names = {"pi": sympy.pi, **names}
        self.reductions, self.new_draw = reductions, new_draw
        self.calls, self.depth = calls, 0

    def take(self) -> str:
        if not self.words:
            raise WeakresetError(f"ends too early: {excerpt(self.text)}. Complete the expression.")
        return self.words.pop()

    def accept(self, *words: str) -> str | None:
        return self.take() if self.words and self.words[-1] in words else None

    def unexpected(self, word: str) -> WeakresetError:
        return WeakresetError(
            f"has an unexpected {excerpt(word)} in {excerpt(self.text)}. Write * for every "
            "product, a point for decimals, and close every bracket."
        )

    def expect(self, word: str) -> None:
        if (found := self.take()) != word:
            raise self.unexpected(found)

    def apply(self, function: Callable[..., sympy.Expr], *arguments: sympy.Expr) -> sympy.Expr:
        """Build one node of the expression, and refuse it if it has no finite real value."""
        try:
            result = function(*arguments)
            large = [n for n in result.atoms(sympy.Rational) if max(abs(n.p), n.q) > _MAX_EXACT]
            result = result.xreplace({n: sympy.Float(n.p / n.q) for n in large})
            for number in [result] if result.is_number else result.atoms(sympy.Number):
                _finite(number)
            if result.has(sympy.zoo, sympy.I):
                raise ValueError
        except (ArithmeticError, TypeError, ValueError):
            raise WeakresetError(
                f"has a part with no finite real value: {excerpt(self.text)}. Check its numbers."
            ) from None
        return result

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return self.apply(sympy.Add, *terms)

    def product(self) -> sympy.Expr:
        factors = [self.signed()]
        while sign := self.accept("*", "/"):
            factor = self.signed()
            factors.append(factor if sign == "*" else self.apply(sympy.Pow, factor, -1))
        return self.apply(sympy.Mul, *factors)

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise WeakresetError(f"is nested more than {MAX_DEPTH} deep. Simplify it.")
        if sign := self.accept("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.accept("^"):
                result = self.apply(sympy.Pow, result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> sympy.Expr:
        word = self.take()
        if word == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if _is_number(word):
            return self.apply(sympy.Rational, word)
        if not re.fullmatch(NAME, word):
            raise self.unexpected(word)
        is_function = word in FUNCTIONS or word in REDUCTIONS or word in FAMILIES
        is_function |= any(word == name for name, _ in self.calls)
        if self.words[-1:] == ["("] and (is_function or word not in self.names):
            return self.call(word)
        if word not in self.names:
            raise WeakresetError(
                f"uses {excerpt(word)}, which is not defined here. {suggestion(word, self.names)}"
            )
        return self.names[word]

    def arguments(self) -> list[sympy.Expr]:
        self.expect("(")
        found = [self.sum()]
        while self.accept(","):
            found.append(self.sum())
        self.expect(")")
        return found

    def call(self, name: str) -> sympy.Expr:
        if name in FAMILIES:
            return self.draw(name)
        if name == "integral":
            return self.integral()
        known = [*FUNCTIONS, *(name for name, _ in self.calls)]
        if name not in known and not (self.reductions and name in REDUCTIONS):
            raise WeakresetError(
                f"calls {excerpt(name)}, which is not a function here. " + suggestion(name, known)
            )
        arguments = self.arguments()
        if call := self.calls.get((name, len(arguments))):
            return call(*arguments)
        if name == "largest" and len(arguments) != 2:
            raise WeakresetError("needs a rank in largest. Write largest(x, 2) for the second.")
        if self.reductions and name in REDUCTIONS and (len(arguments) == 1 or name == "largest"):
            return REDUCTIONS[name](*arguments)
        wanted = next((n for other, n in self.calls if other == name), 1 + (name in _OF_TWO))
        if name in ("min", "max") and len(arguments) < 2:
            raise WeakresetError(f"gives {name} 1 argument(s). Give it two or more.")
        if name not in ("min", "max") and len(arguments) != wanted:
            count = "one" if wanted == 1 else "two"
            raise WeakresetError(f"gives {name} {len(arguments)} argument(s). Give it {count}.")
        return self.apply(FUNCTIONS[name], *arguments)

    def integral(self) -> sympy.Expr:
        """Its second argument names the variable of the first, so that one is looked up ahead."""
        ahead, outer = self.words[::-1], self.names
        depths = accumulate({"(": 1, ")": -1}.get(word, 0) for word in ahead)
        commas = (i for i, depth in enumerate(depths) if depth == 1 and ahead[i] == ",")
        name, comma, *_ = [*ahead[next(commas, len(ahead)) + 1 :], "", ""]
        usage = "Write integral(f, u, from, to), with the name u of the variable in f."
        if comma != "," or not re.fullmatch(NAME, name):
            raise WeakresetError(f"has an integral without a variable. {usage}")
        bound = sympy.Dummy(f"u{self.depth}", real=True)
        self.names = {"inf": INF, **outer, name: bound}
        arguments, self.names = self.arguments(), outer
        if len(arguments) != 4 or sympy.Tuple(*arguments[2:]).has(bound):
            raise WeakresetError(f"has an integral without two proper ends. {usage}")
        return integral(*arguments)

    def draw(self, name: str) -> sympy.Expr:
        if self.new_draw is None:
            raise WeakresetError(
                f"has a draw inside an expression. Name it under 'draw', as z: {name}(...), and "
                "use z here."
            )
        arguments, signature = self.arguments(), FAMILIES[name].signature
        if name != "choice" and len(arguments) != len(signature.split(",")):
            raise WeakresetError(f"has {len(arguments)} argument(s). Write {name}({signature}).")
        return self.new_draw(name, arguments)
