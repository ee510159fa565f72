"""The results of a fit as rows of a table."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from weakreset.data.fit import DATA
from weakreset.data.notes import Note
from weakreset.data.series import Doubt, Series
from weakreset.data.table import Table
from weakreset.fit.fitting import Estimate, Fitted
from weakreset.fit.question import Question


def table_of(question: Question, columns: list[str], fits: dict[str, Fitted]) -> Table:
    tables = [_table(list(_observed(question, columns)), DATA)]
    for method, fit in fits.items():
        numbers = [Series("log_likelihood", "", fit.log_likelihood)]
        if method == "exact" and "fokker_planck" in fits and question.system.events:
            gain = fit.log_likelihood - fits["fokker_planck"].log_likelihood
            numbers.append(Series("p_value", "", special.chdtrc(1, 2 * max(gain, 0))))
        tables.append(_table([replace(one, doubts=fit.doubts) for one in numbers], method))
        tables.append(Table(notes=[Note(remark, [method]) for remark in fit.remarks]))
        # Each has a table of its own, and so its own notes.
        tables += [_table(list(_of_estimate(one, fit.doubts)), method) for one in fit.estimates]
        tables.append(_table(list(_forecasts(question, columns, fit)), method))
    return Table.joined(tables)


def _table(series: list[Series], method: str) -> Table:
    table = Table.of([({}, series)], method, None)
    return replace(table, notes=[replace(note, points=()) for note in table.notes])


def _observed(question: Question, columns: list[str]) -> Iterator[Series]:
    times, indices, values, _ = question.data
    if question.is_passage:  # the share that lasts, after Kaplan and Meier
        values = np.cumprod(1 - (1 - values) / np.arange(len(values), 0, -1))
    for i, name in enumerate(columns):
        yield Series("observed", name, values[indices == i], times[indices == i])


def _of_estimate(estimate: Estimate, common: list[Doubt]) -> Iterator[Series]:
    """Its error is the width of its interval, over that of a standard normal's."""
    name, value, (low, high), (x, losses), doubts = estimate
    error = {"error": (high - low) / (2 * 1.96)}
    yield Series("estimate", name, value, columns=error, doubts=[*doubts, *common])
    for quantity, end in (("interval_low", low), ("interval_high", high)):
        own = [doubt for doubt in doubts if math.isnan(end) or not doubt.withholds]
        yield Series(quantity, name, end, doubts=[*own, *common])
    yield Series("profile", name, losses, x)


def _forecasts(question: Question, columns: list[str], fit: Fitted) -> Iterator[Series]:
    times, indices = (a[question.counts] for a in question.data[:2])
    quantities = "predicted", "predicted_low", "predicted_high", "residual"
    for i, name in enumerate(columns):
        for quantity, y in zip(quantities, [*fit.forecast.band, fit.residuals], strict=True):
            yield Series(quantity, name, y[indices == i], times[indices == i])
