"""The key `derived` of a study: new quantities, as expressions in those of its measure."""

from collections.abc import Mapping

import sympy

from weakreset.data.outline import Derived
from weakreset.data.quantity import OPTIMA, Form, Quantity
from weakreset.errors import WeakresetError, at
from weakreset.model.expressions import parse, symbol
from weakreset.model.system import System

# Each reduces a quantity along its own axis if it has one, and else along the sweep.
_ARGUMENTS = {"max": 1, "min": 1, "argmax": 1, "argmin": 1, "exponent": 1, "at": 2}
REDUCERS = {name: sympy.Function(f"#{name}", real=True) for name in _ARGUMENTS}


def expression_of(text: str, quantities: Mapping[str, Quantity], system: System) -> sympy.Expr:
    """A quantity is a symbol whose name starts with #, as no parameter's can."""
    names = {name: symbol(f"#{name}") for name in quantities if name not in OPTIMA}
    calls = {(name, count): REDUCERS[name] for name, count in _ARGUMENTS.items()}
    return parse(text, names | system.constants, calls=calls)


def is_ingredient(part: sympy.Basic) -> bool:
    return part.func in REDUCERS.values() or (part.is_Symbol and part.name.startswith("#"))


def ingredients_of(expression: sympy.Expr) -> list[sympy.Expr]:
    """Its outermost quantities and reductions."""
    if is_ingredient(expression):
        return [expression]
    return list(dict.fromkeys(part for arg in expression.args for part in ingredients_of(arg)))


def resolved(
    texts: Mapping[str, str], quantities: Mapping[str, Quantity], system: System, swept: set[str]
) -> list[Derived]:
    """`swept` are the parameters that change with `along`. Each name may use those before it."""
    known, found = dict(quantities), []
    for name, text in texts.items():
        with at("derived", name):
            if name in (*known, *OPTIMA, *system.constants):
                raise WeakresetError("is a quantity or a parameter already. Choose another name.")
            shape = _shape(expression_of(text, known, system), known, swept)
        known[name] = shape._replace(name=name, label=f"{name} of {{}}")
        found.append(Derived(text, known[name]))
    return found


def _shape(expression: sympy.Expr, known: Mapping[str, Quantity], swept: set[str]) -> Quantity:
    """A quantity with the axes that the expression has."""
    if expression.func in REDUCERS.values():
        if any(map(ingredients_of, expression.args[1:])):
            raise WeakresetError("has a quantity as the place in at(). Give a number there.")
        shape = _reduced(_shape(expression.args[0], known, swept), bool(swept))
        own = sympy.Tuple(*expression.args[1:])
    elif is_ingredient(expression):
        return _plain(known[expression.name[1:]])
    else:
        parts = ingredients_of(expression)
        shapes = [_shape(part, known, swept) for part in parts]
        if not shapes:
            raise WeakresetError("reads no quantity. Put it under 'parameters' or 'formulas'.")
        if len({(shape.symbol, shape.in_time) for shape in shapes if shape.axis}) > 1:
            raise WeakresetError("mixes curves over different axes. Reduce one, as with at().")
        shape = max(shapes, key=lambda shape: (bool(shape.axis), shape.swept))
        own = expression.xreplace({part: sympy.Dummy() for part in parts})
    if not shape.swept and (read := {s.name for s in own.free_symbols} & swept):
        raise WeakresetError(f"reads {min(read)}, but belongs to the whole sweep. Move it inside.")
    return shape


def _plain(quantity: Quantity) -> Quantity:
    if quantity.form is Form.RUNS:
        raise WeakresetError(f"needs an average, and {quantity.name} shows single runs.")
    return quantity._replace(
        form=Form.CURVE, logarithmic="", complement=None, main=True, compared=True, is_derived=True
    )


def _reduced(shape: Quantity, has_sweep: bool) -> Quantity:
    if shape.in_time:
        return shape._replace(axis="time", symbol="t", in_time=False, shown=1.0)
    if shape.axis:
        return shape._replace(axis=None, symbol=None, shown=1.0)
    if not (has_sweep and shape.swept):
        raise WeakresetError("reduces a single number. Sweep it, as in 'along: {r: [1, 2, 4]}'.")
    return shape._replace(swept=False)
