"""Python source for SymPy expressions, to run on NumPy arrays or to compile with numba.

Only numbers, fixed function names and positional names such as `x0` and `p3` are written, so
nothing that a user typed becomes code. An `Average` over a draw becomes a loop that adds up Σ wᵢ
f(zᵢ) over a quadrature rule from distributions.py. The functions that the source calls are in
runtime.py.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from weakreset.model.algebra import derivative
from weakreset.model.distributions import FAMILIES, FINEST_NODES, ROUGH_NODES, SMOOTH_NODES
from weakreset.model.draws import Average, delta
from weakreset.model.expressions import CORNERS, FUNCTIONS, REDUCTIONS, TIME
from weakreset.model.runtime import Array, load_function
from weakreset.model.special import Special, integral

_FUNCTIONS = {
    **{name: name for name in FUNCTIONS},
    "Floor": "floor",
    "Abs": "abs",
    "Root": "root",
    "Ratio": "ratio",
} | {name: f"{name}_of_copies" for name in REDUCTIONS}
_DISCONTINUOUS = (sympy.Heaviside, sympy.sign, delta)


class Writer:
    """A translator from expressions to source text.

    `names` gives each symbol's name in the source, and `varying` lists the symbols that change
    during a run. Statements that must run before the text is evaluated are collected in `constants`
    and `lines`.
    """

    def __init__(
        self,
        names: Mapping[sympy.Symbol, str],
        varying: Iterable[sympy.Symbol],
        finest: bool = False,
    ) -> None:
        self.finest = finest  # whether even the averages that read the state get the finest rule
        # Renaming first makes the order of terms, and so the rounding, independent of user names.
        self.renamed = {old: sympy.Symbol(new, real=True) for old, new in names.items()}
        self.varying = {self.renamed[name] for name in varying}
        self.lines: list[str] = []
        self.constants: dict[str, list[str]] = {}  # name → statements that need parameters only
        self._indent = ""
        self._count = 0
        self.nodes = 0  # the most nodes of any average that reads the state
        # Inside an average over a continuous draw: the current node, and the spacing of the nodes.
        self._node: tuple[sympy.Symbol, str] | None = None

    def __call__(self, expression: sympy.Expr) -> str:
        return self._text(sympy.sympify(expression, strict=True).xreplace(self.renamed))

    def _text(self, e: sympy.Expr) -> str:
        if e.is_Symbol:
            return e.name
        if e.is_number:
            return f"({float(e)!r})"
        if e.is_Add or e.is_Mul:
            # Constants go first and together, so that the compiler lifts them out of loops.
            operator = " + " if e.is_Add else " * "
            fixed = [self._text(part) for part in e.args if not part.free_symbols & self.varying]
            moving = [self._text(part) for part in e.args if part.free_symbols & self.varying]
            return f"({operator.join(fixed + moving)})"
        if e.is_Pow:
            return self._power(self._text(e.base), e.exp)
        if isinstance(e, Special):
            return self._special(e)
        if isinstance(e, Average):
            return self._average(e)
        if isinstance(e, _DISCONTINUOUS) and self._node and e.has(self._node[0]):
            return self._smoothed(e, *self._node)
        if isinstance(e, sympy.Heaviside):  # its value at 0 is a half in derivatives of min and max
            return f"step({self._cancelled(e.args[0])}, {float(e.args[1])})"
        if isinstance(e, sympy.sign):
            return f"sign({self._cancelled(e.args[0])})"
        if isinstance(e, sympy.cot | sympy.coth):  # as SymPy rewrites tan(x + π/2)
            return f"(1.0 / {'tan' if e.func is sympy.cot else 'tanh'}({self._text(e.args[0])}))"
        first, *rest = map(self._text, e.args)
        if isinstance(e, sympy.Min | sympy.Max):
            for other in rest:
                first = f"{'minimum' if isinstance(e, sympy.Min) else 'maximum'}({first}, {other})"
            return first
        return f"{_FUNCTIONS[type(e).__name__]}({', '.join([first, *rest])})"

    def cancelled(self, expression: sympy.Expr) -> str:
        """Source for the expression that gives exactly 0 if its terms cancel to within rounding."""
        return self._cancelled(expression.xreplace(self.renamed))

    def _cancelled(self, e: sympy.Expr) -> str:
        if not e.is_Add:
            return self._text(e)
        return f"cancelled({self._text(e)}, {' + '.join(f'abs({self._text(t)})' for t in e.args)})"

    def _special(self, e: Special) -> str:
        """One that reads only parameters becomes a constant, since no kernel could call it."""
        arguments = list(map(self._text, e.args))
        if isinstance(e, integral):
            f, u, *ends = arguments
            arguments = [f"lambda {u}: {f}", *ends]
        call = f"numpy_functions['{type(e).__name__}']({', '.join(arguments)})"
        if any(part in self.varying or part.is_Dummy for part in e.free_symbols):
            return call
        self._count += 1
        name = f"special{self._count}"
        self.constants[name] = [f"{name} = float({call})"]
        return name

    def _power(self, base: str, exponent: sympy.Expr) -> str:
        if exponent.is_number and exponent < 0:
            return f"(1.0 / {self._power(base, -exponent)})"
        if exponent == sympy.S.Half:
            return f"sqrt({base})"
        small_integer = exponent.is_Integer and exponent <= 16
        return f"({base} ** {exponent if small_integer else self._text(exponent)})"

    def _smoothed(self, term: sympy.Expr, node: sympy.Symbol, spacing: str) -> str:
        """Source for a step, sign or δ function of a draw, smoothed over the nearest nodes."""
        offset = term.args[0]
        arguments = f"{self._text(offset)}, abs({self._text(derivative(offset, node))}) * {spacing}"
        if isinstance(term, delta):
            return f"spike({arguments})"
        return f"(2 * ramp({arguments}) - 1)" if term.func is sympy.sign else f"ramp({arguments})"

    def _average(self, average: Average) -> str:
        """Write the quadrature for an average, and return the name that holds its result."""
        self._count += 1
        if average.free_symbols & self.varying:
            is_alone = not (self._indent or average.args[0].has(Average))
            count = FINEST_NODES if self.finest and is_alone else _nodes_for(*average.args[:2])
            self.nodes = max(self.nodes, count)
            return self.loop(average, str(count))[0]
        total, used = f"mean{self._count}", sorted(average.free_symbols, key=str)
        arguments = "".join(f", {symbol.name}" for symbol in used)
        source = _constant_source(average, used)
        self.constants[total] = [f"{total} = settled_mean({source!r}{arguments})"]
        return total

    def loop(self, average: Average, count: str) -> tuple[str, str]:
        """Write the sum over a rule. Returns the name of the sum, and the source of its term."""
        function, z, name, arguments = average.args
        total, table, node = (f"{stem}{self._count}" for stem in ("mean", "rule", "node"))
        listed = ", ".join(map(self._text, arguments))
        self.constants[table] = [f"{table} = rule('{name}', {count}, {listed})"]
        outer = self._indent, self._node
        # Compiled code loops over single nodes, and NumPy over blocks of them on a new axis.
        self._add(f"{total} = 0.0")
        self._add(f"for {node} in nodes_of({table}, {len(self._indent) // 4}, x):")
        self._indent += "    "
        value = sympy.Symbol(f"{table}[{node}, 0]", real=True)
        self.varying.add(value)
        if not FAMILIES[str(name)].discrete:
            self._node = value, f"{table}[{node}, 2]"
        term = f"{table}[{node}, 1] * {self._text(function.xreplace({z: value}))}"
        self._add(f"{total} = {total} + summed({term})")
        self._indent, self._node = outer
        return total, term

    def _add(self, line: str) -> None:
        self.lines.append(self._indent + line)


def _constant_source(average: Average, parameters: list[sympy.Symbol]) -> str:
    """The source that `runtime.settled_mean` needs, for an average in the parameters alone.

    Its `function(count, *p)` gives the terms of a rule with so many nodes, block by block. `TAILS`
    are the ends at which the rule cuts something off.
    """
    write = Writer({symbol: f"p[{i}]" for i, symbol in enumerate(parameters)}, [])
    _, term = write.loop(average.xreplace(write.renamed), "count")
    constants = [line for lines in write.constants.values() for line in lines]
    body = ["x = 0.0", *constants, *write.lines[:-1], f"    yield {term}"]
    family = FAMILIES[str(average.args[2])]
    tails = [0, -1]
    if family.discrete:
        tails = [-1] if family.endless[1] else []
    heading = f"TAILS, NESTED = {tails}, {average.args[0].has(Average)}\ndef function(count, *p):"
    return "\n    ".join([heading, *body])


def _nodes_for(function: sympy.Expr, z: sympy.Symbol) -> int:
    """The number of quadrature nodes, which is larger if the integrand is not smooth in z."""
    corners = function.atoms(*CORNERS, delta)
    return ROUGH_NODES if any(corner.has(z) for corner in corners) else SMOOTH_NODES


def function_source(
    expressions: Sequence[sympy.Expr], variables: Sequence[sympy.Symbol], finest: bool = False
) -> tuple[str, list[str]]:
    """The source of `function(x, t, p)` for NumPy, and the names of the parameters in `p`."""
    used = sympy.Tuple(*expressions).free_symbols - {*variables, TIME}
    parameters = sorted(used, key=str)
    names = {x: f"x[{i}]" for i, x in enumerate(variables)} | {TIME: "t"}
    write = Writer(names | {p: f"p[{i}]" for i, p in enumerate(parameters)}, names, finest)
    results = ", ".join(map(write, expressions))
    constants = [line for lines in write.constants.values() for line in lines]
    body = [*constants, *write.lines, f"return [{results}]"]
    return "def function(x, t, p):\n    " + "\n    ".join(body), [p.name for p in parameters]


class ArrayFunction:
    """An expression, or an array of them, as one NumPy function of the state x and the time.

    x has the shape (variable, ...). The result has the shape of the expressions, followed by x's
    other axes. The value of a parameter may be an array, which is broadcast against those axes.
    """

    def __init__(
        self, expressions: Any, variables: Sequence[sympy.Symbol], *, finest: bool = False
    ) -> None:
        entries = np.array(expressions, dtype=object)
        self.shape = entries.shape
        source, self.parameters = function_source(list(entries.ravel()), variables, finest)
        self.function = load_function(source)

    def __call__(self, x: Any, values: Mapping[str, Any], t: Any = 0.0) -> Array:
        x = np.asarray(x, dtype=float)
        parameters = [np.float64(values[name]) for name in self.parameters]
        with np.errstate(all="ignore"):
            entries = self.function(x, np.asarray(t, dtype=float), parameters)
        result = np.empty((len(entries), *x.shape[1:]))
        for i, entry in enumerate(entries):
            result[i] = entry
        return result.reshape(self.shape + x.shape[1:])
