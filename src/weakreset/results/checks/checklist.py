"""The rows of checks.csv: those that every listed study gets, and those of a project's scripts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, replace
from functools import partial

import numpy as np
import pandas as pd

from weakreset.data.methods import FORMULA, METHODS
from weakreset.data.notes import describe
from weakreset.data.outline import Formula
from weakreset.data.quantity import Quantity
from weakreset.data.series import SOLVER_ERROR
from weakreset.data.table import is_withheld, select
from weakreset.errors import NoSuchRow, WeakresetError, suggestion
from weakreset.results.checks import statistics
from weakreset.results.checks.check import Check, Checker, Skip
from weakreset.results.checks.claims import agrees
from weakreset.results.comparison import Comparison, step_bias
from weakreset.results.gaps import Rows, measured
from weakreset.results.result import Result
from weakreset.scripts.running import running
from weakreset.scripts.script import Script

_COLUMNS = ["figure", "check", "kind", "value", "error", "reference", "z", "verdict"]
_KINDS = ("code", "formula", "claim")


class _Given(dict[str, Result]):
    """The studies of a script. Those that are None are no part of this run."""

    def __init__(self, results: dict[str, Result | None]) -> None:
        super().__init__({name: one._strictly() for name, one in results.items() if one})
        self.names = list(results)

    def __missing__(self, name: str) -> Result:
        if name in self.names:
            raise Skip(f"the study '{name}' is no part of this run")
        raise WeakresetError(f"It is given no study '{name}'. {suggestion(name, self.names)}")


class Checklist:
    def __init__(self) -> None:
        self.found: list[tuple[str, Check]] = []
        self.skipped: list[str] = []  # why, for each check that had nothing to look at

    def table(self) -> pd.DataFrame:
        ordered = sorted(self.found, key=lambda found: (found[0], _KINDS.index(found[1].kind)))
        return pd.DataFrame(
            [{"figure": f, **asdict(check)} for f, check in ordered], columns=_COLUMNS
        )

    def add_curve(self, figure: str, result: Result) -> None:
        """Each simulation against the theory of its process, and each formula against both."""
        study, before = result._study, len(self.found) + len(self.skipped)
        for method in study.simulated:
            for variable in study.variables:
                for quantity in (q for q in result._quantities.values() if q.compared):
                    theory = METHODS[method].theory or ""
                    reference = select(
                        result._raw.rows, method=theory, quantity=quantity.name, variable=variable
                    )
                    if len(reference) or (theory in study.solved and theory not in study.optional):
                        self._add(
                            figure,
                            partial(
                                _simulation, result, quantity, variable, method, reference, theory
                            ),
                        )
        for formula in study.formulas:
            self._add(figure, partial(_formula, result, formula))
        reason = f"{study.name}: it has neither a theory of its simulations nor a formula"
        if before == len(self.found) + len(self.skipped) and reason not in self.skipped:
            self.skipped.append(reason)

    def add_script(self, script: Script, results: dict[str, Result | None]) -> None:
        given = _Given(results)
        with running(script) as module:
            checkers = [
                f
                for f in vars(module).values()
                if callable(f) and "figure" in getattr(f, "__dict__", ())
            ]
            checkers = [
                f for f in checkers if isinstance(f.figure, str) and f.__module__ == module.__name__
            ]
            if not checkers:
                raise WeakresetError(
                    f"{script.name} has no checks. Mark each function with @checks.about('FIGURE')."
                )
            for checker in checkers:
                source = f"{checker.__name__} in {script.source.name}"
                self._add(checker.figure, partial(_yielded, checker, given, source), source)

    def _add(self, figure: str, checks: Callable[[], Iterable[Check]], source: str = "") -> None:
        try:
            for check in checks():
                self.found.append((figure, check))
        except (Skip, NoSuchRow) as reason:
            self.skipped.append(f"{source or 'some checks'} for {figure}: {reason}")


def _yielded(checker: Checker, results: _Given, source: str) -> Iterator[Check]:
    found, check = checker(results), None
    for check in found if isinstance(found, Iterable) else [found]:
        if not isinstance(check, Check):
            raise WeakresetError(
                f"{source} gives {'nothing' if check is None else type(check).__name__}. "
                "Write 'yield' before what a function of weakreset.checks returns."
            )
        yield check
    if check is None:
        raise Skip("it has yielded no check")


def _simulation(
    result: Result,
    quantity: Quantity,
    variable: str,
    method: str,
    reference: Rows,
    against: str,
    bias: float = 0.0,
) -> Iterator[Check]:
    """One check for each curve of a quantity.

    Flagged rows are left out, since they claim nothing.
    """
    study, rows = result._study, statistics.rows_of(result, quantity.name, method, variable)
    rows = rows[rows.y.notna() | is_withheld(rows)]
    subject = f"{quantity.name} of {variable}" if len(study.variables) > 1 else quantity.name
    if rows.empty:
        return
    names = [study.along, "t" if quantity.in_time else None] if quantity.axis else []
    keys = [f"param.{name}" for name in names if name]
    for values, part in rows.groupby(keys) if keys else [((), rows)]:
        swept = describe(
            {key.removeprefix("param."): v for key, v in zip(keys, values, strict=True)}
        )
        if len(reference):
            pair = Comparison.of(part, reference, study).pairs
            part = part.drop(pair.label[pair.warning_ref != ""])
        if (part := part[part.warning == ""]).empty:
            raise Skip(f"the {subject} of {result.name} is in doubt for {method} or {against}")
        whole = f"whole {subject} curve" if len(part) > 1 else subject
        place = f" at {swept}" if swept else ""
        name = f"{result.name}: {whole}{place}, {method} against {against}"
        yield statistics.tested(name, result, part, reference, step_bias(study) + bias)


def _limit_law(result: Result, formula: Formula, rows: Rows, own: Rows) -> Check:
    """A claim, with its mean gap from the theory of its process, or else from a simulation."""
    for method in (formula.describes, *result._study.simulated):
        if formula.describes not in (method, METHODS[method].theory):
            continue
        pair = Comparison.of(select(rows, method=method), own, result._study).sound.pairs
        if len(pair):
            gap = (pair.y - pair.y_ref).abs().sum() / pair.y.abs().sum()
            return agrees(
                f"{result.name}: {formula.quantity}, {method} is near {formula.label}", gap
            )
    raise Skip(f"{result.name} has no sound result to hold {formula.label} against")


def _formula(result: Result, formula: Formula) -> Iterator[Check]:
    if (
        not all(np.isclose(result.parameters[k], v, 1e-9, 0) for k, v in formula.where.items())
        and result._study.along not in formula.where
    ):
        return
    quantity, label = result._quantities[formula.quantity], formula.label
    rows = select(result._raw.rows, quantity=formula.quantity, variable=formula.variable)
    own = select(rows, formula=label) if FORMULA in rows else rows[:0]
    if own.empty:
        yield Check(
            f"{result.name}: {label} has no value for {formula.quantity}", "formula", "fail", np.nan
        )
        return
    if formula.is_approximate:
        yield _limit_law(result, formula, rows, own)
        return
    solved = select(rows, method=formula.describes)
    keys = ["x", *(name for name in rows if name.startswith("param."))]
    alike = measured(own) if solved.x_width.notna().any() else own  # both as means over bins
    pair = solved[solved.warning == ""].merge(
        alike[[*keys, "y"]], on=keys, suffixes=("", "_formula")
    )
    if len(pair):
        # A solver's error for a curve is its mean error, all of which may lie at one cusp.
        error = pair[SOLVER_ERROR].max() * (max(len(pair), 10) if quantity.axis else 10)
        tolerance = float(np.clip(error, statistics.TOLERANCE, 1e-3))
        name = f"{result.name}: {formula.quantity}, {formula.describes} against {label}"
        check = statistics.equal(name, pair.y, pair.y_formula, tolerance)
        x = pair.x[pair.y == check.value].iloc[0] if check.verdict == "fail" else np.nan
        where = f", at {quantity.symbol or result._study.along} = {x:.4g}".replace("{}", "x")
        yield check if np.isnan(x) else replace(check, check=name + where)
    methods = [m for m in result._study.simulated if METHODS[m].theory == formula.describes]
    if not len(pair) and not methods:
        raise Skip(
            f"{result.name} has no sound result of {formula.describes} to hold {label} against"
        )
    for method in methods:
        for check in _simulation(
            result, quantity, formula.variable, method, own, label, quantity.bias
        ):
            yield replace(check, kind="formula")
