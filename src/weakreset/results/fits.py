"""A fit in words, and what its doubts mean for a measure that is predicted from it."""

import math
from collections.abc import Iterator

from weakreset.data.fit import INTERVAL, quantities_of_fit
from weakreset.data.notes import Note
from weakreset.data.outline import Outline
from weakreset.data.table import Table, select
from weakreset.results.answer import aligned
from weakreset.results.gaps import Rows

_DETECTED = 0.05


def with_doubts_of_fit(table: Table, study: Outline) -> Table:
    if not study.fit:
        return table
    rows, estimates = table.rows, select(table.rows, quantity="estimate")
    warnings = estimates.drop_duplicates("variable").warning
    is_predicted = ~rows.quantity.isin(list(quantities_of_fit(study.fit)))
    if not (words := list(dict.fromkeys(" ".join(warnings).split()))) or not is_predicted.any():
        return table
    flagged = (rows.warning + " " + " ".join(words)).str.strip()
    note = Note(f"The measure is predicted from estimates that are flagged '{' '.join(words)}'.")
    return table.changed(rows.assign(warning=rows.warning.mask(is_predicted, flagged)), [note])


def summary_of_fit(rows: Rows, study: Outline) -> Iterator[str]:
    if not study.fit or (heights := select(rows, quantity="log_likelihood")).empty:
        return
    methods, data = list(heights.method), study.fit.data
    counted = f"{len(data.times)} values"
    if study.fit.is_passage:
        counted = f"{len(data.times)} times, of which {data.values.sum():.0f} are censored"
    heading = ["estimate (95% interval)" if study.fit.parameters else "", *methods]
    lines = [
        [name, *(_estimate(select(rows, method=method, variable=name)) for method in methods)]
        for name in study.fit.parameters
    ]
    marks = (" ?" * bool(warning) for warning in heights.warning)
    lines.append(["log_likelihood", *map("{:.2f}{}".format, heights.y, marks)])
    yield f"{'The fit to' if study.fit.parameters else 'The test of'} {counted}"
    yield from aligned([heading, *lines])
    if any("?" in cell for line in lines for cell in line[1:]):
        yield "A number with ? is flagged. A note says why."
    for _, test in select(rows, quantity="p_value").iterrows():
        verdict = "can" if test.y < _DETECTED else "cannot"
        doubt = " But exact does not describe the data either." * bool(test.warning)
        yield f"The events {verdict} be told from a diffusion: p_value = {test.y:.2g}.{doubt}"
    if study.kind and study.fit.parameters:
        yield f"The {study.kind} at the estimates of {methods[0]}"


def _estimate(rows: Rows) -> str:
    value, low, high = (select(rows, quantity=name).iloc[0] for name in ("estimate", *INTERVAL))
    if math.isnan(value.y):
        ends = zip(("above", "below"), (low, high), strict=True)
        known = [
            f"{way} {end.y:.3g}{' ?' * bool(end.warning)}" for way, end in ends if end.y == end.y
        ]
        return ", ".join(["unidentified", *known])
    digits = digits_of_estimate(value.y, low.y, high.y)
    estimate, start, end = (f"{row.y:.{digits}g}" for row in (value, low, high))
    return f"{estimate} ({start} to {end}){' ?' * bool(value.warning)}"


def digits_of_estimate(value: float, low: float, high: float) -> int:
    """Three, or as many as show the width of its interval to two."""
    return math.ceil(math.log10(max(abs(value) / (high - low), 10))) + 2
