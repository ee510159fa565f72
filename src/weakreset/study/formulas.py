"""The key `formulas` of a study: closed forms to draw beside its results, and to check."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

import sympy
from pydantic import BeforeValidator, Field

from weakreset.data.methods import METHODS
from weakreset.data.outline import Formula
from weakreset.data.quantity import Quantity
from weakreset.errors import WeakresetError, at, suggestion
from weakreset.model.expressions import names_in, parse, symbol
from weakreset.model.system import System
from weakreset.model.validation import Number, Schema
from weakreset.scripts.script import Script

SCRIPT = re.compile(r".+\.py:\w+")
NO_SCRIPTS = (
    "names a script, which a study file may not run. Write an expression, or give this formula in "
    "the project's config.yaml."
)


class FormulaSchema(Schema):
    text: Annotated[str, BeforeValidator(str), Field(alias="is")]
    describes: str = Field("exact", alias="for")
    variable: str | None = None
    label: str | None = None
    approximate: bool = False
    where: dict[str, Number] = Field({}, alias="with")


def _long_form(value: Any) -> list[Any]:
    entries = value if isinstance(value, list) else [] if value is None else [value]
    return [entry if isinstance(entry, dict) else {"is": entry} for entry in entries]


Formulas = dict[str, Annotated[list[FormulaSchema], BeforeValidator(_long_form)]]


def names_used(formulas: Formulas) -> set[str]:
    found: set[str] = set()
    for quantity, entries in formulas.items():
        with at("formulas", quantity):
            found |= names_in([entry.text for entry in entries if not SCRIPT.fullmatch(entry.text)])
    return found


def resolved(
    formulas: Formulas,
    system: System,
    variables: list[str],
    quantities: dict[str, Quantity],
    scripts: Mapping[str, Script] | None,
) -> list[Formula]:
    """`scripts` are those that a project's configuration has named. None allows any."""
    found: list[Formula] = []
    for name, entries in formulas.items():
        with at("formulas", name):
            if name not in quantities:
                raise WeakresetError(
                    f"is not a quantity of this measure. {suggestion(name, quantities)}"
                )
            for entry in entries:
                formula = _formula(entry, name, system, variables)
                if not SCRIPT.fullmatch(entry.text):
                    expression_of(formula, quantities[name], system)
                elif scripts is not None:
                    formula = formula._replace(script=_script(entry.text, scripts))
                taken = [other.label for other in found if other[:2] == formula[:2]]
                labels = [formula.label, *(f"{formula.label} {i + 2}" for i in range(len(taken)))]
                found.append(formula._replace(label=min(labels, key=taken.count)))
    return found


def _script(text: str, scripts: Mapping[str, Script]) -> Script:
    if (name := text.rpartition(":")[0]) not in scripts:
        raise WeakresetError(NO_SCRIPTS)
    return scripts[name]


def _formula(entry: FormulaSchema, quantity: str, system: System, variables: list[str]) -> Formula:
    if entry.describes not in METHODS:
        raise WeakresetError(
            f"is for '{entry.describes}', which is no method. "
            f"{suggestion(entry.describes, METHODS)}"
        )
    if (variable := entry.variable or variables[0]) not in variables:
        raise WeakresetError(
            f"is for '{variable}', which is not measured. {suggestion(variable, variables)}"
        )
    for name in entry.where:
        if name not in system.constants:
            raise WeakresetError(
                f"holds with '{name}', which is no parameter. {suggestion(name, system.constants)}"
            )
    method = METHODS[entry.describes]
    label = entry.label or ("formula" if method.is_real else f"formula for {method.name}")
    return Formula(
        quantity,
        variable,
        entry.text,
        method.theory or method.name,
        label,
        entry.where,
        entry.approximate,
    )


def axis_of(formula: Formula, quantity: Quantity) -> str | None:
    return quantity.symbol and quantity.symbol.format(formula.variable)


def expression_of(formula: Formula, quantity: Quantity, system: System) -> sympy.Expr:
    """It reads the parameters and its axis. A density at given times also reads t."""
    axes = list(filter(None, [axis_of(formula, quantity), "t" if quantity.in_time else None]))
    for name in set(axes) & set(system.constants) & names_in(formula.text):
        raise WeakresetError(
            f"uses '{name}', which is both its axis and a parameter. Rename the parameter."
        )
    return parse(formula.text, system.constants | {name: symbol(name) for name in axes})
