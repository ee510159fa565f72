"""Holds each simulation against the theory of its own process, and withholds what cannot stand.

If the theory shows what no run could see, the simulation alone is withheld. Any other gap far
beyond the errors is a conflict: one of the two is wrong, and nothing tells which.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from weakreset.data.methods import METHODS
from weakreset.data.notes import Note
from weakreset.data.outline import Outline
from weakreset.data.quantity import Form, Quantity
from weakreset.data.table import Table, select, withholding
from weakreset.results.comparison import Comparison
from weakreset.results.gaps import Rows

_SPREADS = ("sd", "variance")
_CHANCES = ("survival", "exit_above", "censored")
_FALSE_ALARM = 1e-9  # for one row with a normal error
_MARGIN = 0.01  # of the largest value of a curve. It covers the bias of a step


def cross_checked(table: Table, study: Outline, quantities: dict[str, Quantity]) -> Table:
    if not study.single_runs:
        for method in study.simulated:
            if (theory := METHODS[method].theory or "") in study.solved:
                table = _without_unseen(table, study, method, theory)
                table = _without_conflicts(table, study, quantities, method, theory)
    return table


def _compared(table: Table, study: Outline, method: str, theory: str) -> Comparison:
    return Comparison.of(
        select(table.rows, method=method), select(table.rows, method=theory), study
    )


def _without_unseen(table: Table, study: Outline, method: str, theory: str) -> Table:
    """A moment that does not exist, or a spread of which the runs show nothing at all."""
    pairs, rows = _compared(table, study, method, theory).pairs, table.rows
    largest = pairs.groupby(["quantity", "variable"], observed=True).y_ref.transform("max")
    flat = pairs.quantity.isin(_SPREADS) & (pairs.y == 0) & (pairs.y_ref > largest / 100)
    flat &= pairs.y_ref > 1e-6 * pairs.y_ref.abs().max() ** pairs.quantity.eq("variance").add(1)
    place = ["variable", "x", *(name for name in pairs if name.startswith("param."))]
    at_flat = flat.groupby([pairs[name] for name in place], dropna=False).transform("any")
    infinite = np.isinf(pairs.y_ref.to_numpy(float))
    if (found := pairs[infinite | flat | (at_flat & (pairs.quantity == "mean"))]).empty:
        return table
    first = found.iloc[0]
    seen = f"that the {first.quantity} of {first.variable} does not exist. Look at the density"
    if not np.isinf(first.y_ref):
        seen = f"a spread in {first.variable} that no run shows. Rely on {theory}"
    note = Note(f"{theory} finds {seen}.", [method], verdict="withheld", word="heavy_tail")
    return table.changed(withholding(rows, found.label, "heavy_tail"), [note])


def _without_conflicts(
    table: Table, study: Outline, quantities: dict[str, Quantity], method: str, theory: str
) -> Table:
    rows, notes = table.rows, []
    for quantity, curve, worst in _conflicts(_compared(table, study, method, theory), quantities):
        swept = {k.removeprefix("param."): v for k, v in worst.items() if k.startswith("param.")}
        swept = {name: value for name, value in swept.items() if not np.isnan(value)}
        both = select(rows, method=[method, theory], quantity=quantity, variable=curve)
        rows = withholding(
            rows, select(both, **{f"param.{k}": v for k, v in swept.items()}).index, "conflict"
        )
        note = (
            f"the {quantity} of {curve} is "
            f"{worst.y:.4g} ± {worst.error:.2g} by one and {worst.y_ref:.4g} by the other, so one "
            "is wrong. Name just one of them in 'methods' to see it, and please report the study."
        )
        notes.append(Note(note, [method, theory], [swept], "withheld", "conflict"))
    return table.changed(rows, notes[:3])


def _conflicts(
    comparison: Comparison, quantities: dict[str, Quantity]
) -> Iterator[tuple[str, str, pd.Series]]:
    """The quantity, the variable and the worst row of each curve that is in conflict."""
    study, count = comparison.study, comparison.study.realisations
    pairs = comparison.sound.pairs.dropna(subset="error")
    keys = ["quantity", "variable", *(name for name in pairs if name.startswith("param."))]
    for (name, variable, *_), pair in pairs.groupby(keys, dropna=False, observed=True):
        quantity = quantities[name]
        if not (quantity.compared or name in _CHANCES) or not quantity.swept or quantity.is_derived:
            continue
        error, size = pair.error, max(pair.y_ref.abs().max(), pair.y.abs().max())
        # A share that few runs make up has too small an error bar, so its true one is used.
        if name in _CHANCES:
            error, size = np.fmax(error, np.sqrt((pair.y_ref * (1 - pair.y_ref)).abs() / count)), 1
        elif quantities[name].form is Form.DENSITY:
            error = np.fmax(error, np.sqrt(pair.y_ref.abs() / pair.x_width / count))
        excess = Comparison(pair.assign(error=error), study).excess(_FALSE_ALARM, _MARGIN * size)
        if excess.max() > 1e-9 * _scale(pairs, variable):
            yield name, variable, pair.loc[excess.idxmax()]


def _scale(pairs: Rows, variable: str) -> float:
    """Against this a theory's rounding counts, where every run gives exactly 0."""
    own = pairs[(pairs.variable == variable) & np.isfinite(pairs.y_ref.to_numpy(float))]
    return float(own.y_ref.abs().max()) if own.y.any() else 1e3
