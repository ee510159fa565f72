"""The rows of a study's formulas, on the grids of its other results."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.data.methods import FORMULA, METHODS, SIMULATED
from weakreset.data.notes import Note
from weakreset.data.outline import CurveOutline, Formula, Outline
from weakreset.data.quantity import Form, Quantity
from weakreset.data.series import Series
from weakreset.data.table import Found, Table, select
from weakreset.measures import quantities_in
from weakreset.model import source
from weakreset.results.gaps import Rows
from weakreset.scripts.running import function_of, running
from weakreset.study.definition import Definition
from weakreset.study.formulas import axis_of, expression_of
from weakreset.theory.problem import finer, prediction

_GAUSS = np.polynomial.legendre.leggauss(8)
_MAX_COUNTS = 10_000  # in one bin; a wider one is averaged as a continuum

Function = Callable[[dict[str, Any]], Any]  # of the parameters and the axis, by name


def evaluated(study: Outline, rows: Rows) -> Table:
    """`rows` are the results of the other methods."""
    definition, quantities, tables = (
        Definition.of(study),
        quantities_in(study),
        [],
    )
    for formula in study.formulas:
        quantity = quantities[formula.quantity]
        others = select(rows, quantity=formula.quantity, variable=formula.variable)
        with _function(formula, quantity, definition) as function, np.errstate(all="ignore"):
            evaluation = _Evaluation(formula, quantity, definition, function)
            found = [one for curve in study.curves for one in evaluation.along(curve, others)]
        own = Table.of(found, FORMULA, study.along if quantity.swept else None).rows
        holes = f"{formula.label}: the {formula.quantity} has no value at some points"
        notes = [Note(holes)] if own.y.isna().any() else []
        tables.append(Table(own.dropna(subset="y").assign(**{FORMULA: formula.label}), notes))
    return Table.joined(tables)


@contextmanager
def _function(formula: Formula, quantity: Quantity, study: Definition) -> Iterator[Function]:
    if formula.script:
        with running(formula.script) as module:
            yield function_of(module, formula.text.rpartition(":")[2])
        return
    expression, axis = expression_of(formula, quantity, study.system), axis_of(formula, quantity)
    x = sympy.Dummy(real=True)
    compiled = source.ArrayFunction(
        expression.xreplace({sympy.Symbol(axis or "#", real=True): x}), [x]
    )
    yield lambda values: compiled([values.get(axis or "#", 0.0)], values, values.get("t", 0.0))


class _Evaluation:
    def __init__(
        self, formula: Formula, quantity: Quantity, study: Definition, function: Function
    ) -> None:
        self.formula, self.quantity, self.study, self.function = formula, quantity, study, function
        self.axis = axis_of(formula, quantity)
        counts = [v.symbol.name for v in study.system.variables if v.integer]
        self.counted = self.axis in counts and METHODS[formula.describes].is_real

    def along(self, curve: CurveOutline, others: Rows) -> Iterator[Found]:
        points = curve.identity["swept"] if self.axis else curve.theory_points
        for swept in points if self.quantity.swept else [curve.swept]:
            values = self.study.system.values(swept)
            if not all(np.isclose(values[k], v, 1e-9, 0) for k, v in self.formula.where.items()):
                continue
            if not self.axis:
                yield swept, [prediction(*self.formula[:2], float(self.function(values)))]
            elif len(others) and len(
                there := select(others, **{f"param.{k}": v for k, v in swept.items()})
            ):
                times = there.groupby("param.t") if self.quantity.in_time else [(None, there)]
                yield swept, [self._curve(values, t, part) for t, part in times]

    def _curve(self, values: dict[str, float], t: float | None, others: Rows) -> Series:
        def at(x: Array) -> Array:
            y = self.function(
                values | ({} if t is None else {"t": t}) | {self.axis or "": x.ravel()}
            )
            return np.broadcast_to(np.asarray(y, float), x.size).reshape(x.shape)

        binned = others.method.isin(SIMULATED) | others.x_width.notna()
        simulated = others[binned].drop_duplicates("x").sort_values("x")
        x = np.unique(others.x)
        if self.counted:
            x = np.union1d(simulated.x, x[x == np.round(x)])
        elif len(x) == len(simulated) and self.quantity.form is not Form.RUNS:
            x = finer(x)
        centres, widths = simulated.x.to_numpy(), simulated.x_width.fillna(0).to_numpy()
        time: dict[str, Any] = {} if t is None else {"param.t": t}
        seen = (centres, self._averages(at, centres, widths)) if widths.any() else None
        return prediction(*self.formula[:2], at(x), x, seen, **time)

    def _averages(self, at: Callable[[Array], Array], centres: Array, widths: Array) -> Array:
        """The mean over each bin, which is what a simulation sees."""
        if self.counted and widths.max() <= _MAX_COUNTS:
            edges = np.ceil(np.array([centres - widths / 2, centres + widths / 2]) - 1e-9)
            return np.array([at(np.arange(low, high)).sum() for low, high in edges.T]) / widths
        # Each half has a rule of its own, since a cusp often lies at a centre or at an edge.
        nodes = np.append(_GAUSS[0] - 1, _GAUSS[0] + 1) / 4
        return at(centres[:, None] + widths[:, None] * nodes) @ np.tile(_GAUSS[1], 2) / 4
