"""The table of a study's fit."""

from collections.abc import Callable
from functools import partial

from weakreset.data.notes import absence
from weakreset.data.outline import Outline
from weakreset.data.table import Table
from weakreset.errors import Unavailable
from weakreset.fit.fitting import Fitted, fitted
from weakreset.fit.rows import table_of
from weakreset.study.data import cannot_fit, no_fit
from weakreset.study.definition import Definition
from weakreset.study.replicates import replicates


def fit_table(outline: Outline, report: Callable[[str], None]) -> Table:
    study, fits, failures = Definition.of(outline), dict[str, Fitted](), {}
    assert study.question and outline.fit
    runs = partial(replicates, study.question, outline.seed)
    with study.document.blame():
        for method in outline.fit.methods:
            status = partial(_report, report, method)
            try:
                fits[method] = fitted(study.question, method, runs, outline.seed, status)
            except Unavailable as error:
                if outline.fit.is_named:
                    raise cannot_fit(method, error.message) from None
                failures[method] = error.message
            if fits and not outline.fit.is_named:
                break
        if not fits:
            raise no_fit(failures)
    table = table_of(study.question, outline.fit.columns, fits)
    notes = [absence(f"fit by {method}", reason) for method, reason in failures.items()]
    return table.changed(table.rows, [*outline.fit.notes, *notes])


def _report(report: Callable[[str], None], method: str, status: str) -> None:
    report(f"fitting by {method}, {status}")
