"""Python source for SymPy expressions, to run on NumPy arrays or to compile with numba.

Only numbers, fixed function names and positional names such as `x0` and `p3` are written, so
nothing that a user typed becomes code.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from weakreset.model.distributions import FAMILIES, FINEST_NODES, ROUGH_NODES, SMOOTH_NODES
from weakreset.model.draws import Average, delta
from weakreset.model.expressions import REDUCTIONS, TIME, derivative
from weakreset.model.runtime import Array, load_function

_FUNCTIONS = {
    "exp": "exp",
    "log": "log",
    "sin": "sin",
    "cos": "cos",
    "tanh": "tanh",
    "Abs": "abs",
    "Root": "root",
    "Ratio": "ratio",
} | {name: f"{name}_of_copies" for name in REDUCTIONS}
_EDGES = (sympy.Heaviside, sympy.sign, delta)
_HEAVY = 1e-3  # the outermost term of a quadrature, over its mean term


class Writer:
    """Writes expressions as text, and collects in `lines` the statements that they rely on."""

    def __init__(self, names: Mapping[sympy.Symbol, str], varying: Iterable[sympy.Symbol]) -> None:
        # Renaming first makes the order of terms, and so the rounding, independent of user names.
        self.renamed = {old: sympy.Symbol(new, real=True) for old, new in names.items()}
        self.varying = {self.renamed[name] for name in varying}
        self.lines: list[str] = []
        self.constants: dict[str, list[str]] = {}  # name → statements that need parameters only
        self._indent = ""
        self._count = 0
        self._node: tuple[sympy.Symbol, str] | None = None  # of a continuous draw, and its spacing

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
        if isinstance(e, Average):
            return self._average(e)
        if isinstance(e, _EDGES) and self._node and e.has(self._node[0]):
            return self._edge(e, *self._node)
        if isinstance(e, sympy.Heaviside):  # its value at 0 is a half in derivatives of min and max
            return f"step({self._cancelled(e.args[0])}, {float(e.args[1])})"
        if isinstance(e, sympy.sign):
            return f"sign({self._cancelled(e.args[0])})"
        first, *rest = map(self._text, e.args)
        if isinstance(e, sympy.Min | sympy.Max):
            for other in rest:
                first = f"{'minimum' if isinstance(e, sympy.Min) else 'maximum'}({first}, {other})"
            return first
        return f"{_FUNCTIONS[type(e).__name__]}({', '.join([first, *rest])})"

    def cancelled(self, expression: sympy.Expr) -> str:
        """The expression, made exactly 0 where it is a sum that is 0 but for its rounding."""
        return self._cancelled(expression.xreplace(self.renamed))

    def _cancelled(self, e: sympy.Expr) -> str:
        if not e.is_Add:
            return self._text(e)
        return f"cancelled({self._text(e)}, {' + '.join(f'abs({self._text(t)})' for t in e.args)})"

    def _power(self, base: str, exponent: sympy.Expr) -> str:
        if exponent.is_number and exponent < 0:
            return f"(1.0 / {self._power(base, -exponent)})"
        if exponent == sympy.S.Half:
            return f"sqrt({base})"
        whole = exponent.is_Integer and exponent <= 16
        return f"({base} ** {exponent if whole else self._text(exponent)})"

    def _edge(self, edge: sympy.Expr, node: sympy.Symbol, spacing: str) -> str:
        """An edge in a continuous draw is spread over the nearest nodes of its quadrature."""
        gap = edge.args[0]
        arguments = f"{self._text(gap)}, abs({self._text(derivative(gap, node))}) * {spacing}"
        if isinstance(edge, delta):
            return f"spike({arguments})"
        return f"(2 * ramp({arguments}) - 1)" if edge.func is sympy.sign else f"ramp({arguments})"

    def _average(self, average: Average) -> str:
        function, z, name, arguments = average.args
        self._count += 1
        total, table, node = (f"{stem}{self._count}" for stem in ("mean", "rule", "node"))
        listed = ", ".join(map(self._text, arguments))
        is_constant = not average.free_symbols & self.varying
        once = is_constant and not function.has(Average)
        count = FINEST_NODES if once else _nodes_for(function, z)
        self.constants[table] = [f"{table} = rule('{name}', {count}, {listed})"]
        outer = self.lines, self._indent, self._node
        if is_constant:
            self.lines, self._indent = [], ""
        # A kernel takes one node at a time, and NumPy a block of them along a new axis.
        depth, x = len(self._indent) // 4, "0.0" if is_constant else "x"
        self._add(f"{total} = {total}_size = 0.0")
        self._add(f"for {node} in nodes_of({table}, {depth}, {x}):")
        self._indent += "    "
        value = sympy.Symbol(f"{table}[{node}, 0]", real=True)
        self.varying.add(value)
        if not FAMILIES[str(name)].discrete:
            self._node = value, f"{table}[{node}, 2]"
        term = f"{table}[{node}, 1] * {self._text(function.xreplace({z: value}))}"
        self._add(f"{total} = {total} + summed({term})")
        if once and str(name) != "binomial":
            # If the far tail still counts, the mean is infinite or out of the quadrature's reach.
            self._add(f"{total}_size = {total}_size + summed(abs({term}))")
            outermost = "(-1,)" if FAMILIES[str(name)].discrete else "(0, -1)"
            ends = f"max([abs({term}) for {node} in {outermost}])"
            self.lines.append(f"if {ends} * len({table}) > {_HEAVY} * {total}_size:")
            self.lines.append(f"    {total} = float('nan')")
        if is_constant:
            self.constants[total] = self.lines
        self.lines, self._indent, self._node = outer
        return total

    def _add(self, line: str) -> None:
        self.lines.append(self._indent + line)


def _nodes_for(function: sympy.Expr, z: sympy.Symbol) -> int:
    corners = function.atoms(*_EDGES, sympy.Abs, sympy.Min, sympy.Max)
    return ROUGH_NODES if any(corner.has(z) for corner in corners) else SMOOTH_NODES


def function_source(
    expressions: Sequence[sympy.Expr], variables: Sequence[sympy.Symbol]
) -> tuple[str, list[str]]:
    """The source of `function(x, t, p)` for NumPy, and the names of the parameters in `p`."""
    used = sympy.Tuple(*expressions).free_symbols - {*variables, TIME}
    parameters = sorted(used, key=str)
    names = {x: f"x[{i}]" for i, x in enumerate(variables)} | {TIME: "t"}
    write = Writer(names | {p: f"p[{i}]" for i, p in enumerate(parameters)}, names)
    results = ", ".join(map(write, expressions))
    constants = [line for lines in write.constants.values() for line in lines]
    body = [*constants, *write.lines, f"return [{results}]"]
    return "def function(x, t, p):\n    " + "\n    ".join(body), [p.name for p in parameters]


class Formula:
    """Expressions as one function of arrays, with the expressions' own shape first."""

    def __init__(self, expressions: Any, variables: Sequence[sympy.Symbol]) -> None:
        entries = np.array(expressions, dtype=object)
        self.shape = entries.shape
        source, self.parameters = function_source(list(entries.ravel()), variables)
        self.function = load_function(source)

    def __call__(self, x: Any, values: Mapping[str, float], t: Any = 0.0) -> Array:
        x = np.asarray(x, dtype=float)
        parameters = np.array([values[name] for name in self.parameters], dtype=float)
        with np.errstate(all="ignore"):
            entries = self.function(x, np.asarray(t, dtype=float), parameters)
        result = np.empty((len(entries), *x.shape[1:]))
        for i, entry in enumerate(entries):
            result[i] = entry
        return result.reshape(self.shape + x.shape[1:])
