"""The rows of a study's derived quantities, for each method that has their ingredients.

An expression becomes a function of the measured rows. A simulation's errors come from applying it
to the estimates with each run left out in turn, so they respect every correlation.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import sympy

from weakreset.data.grids import Array
from weakreset.data.notes import Note, Swept
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Doubt
from weakreset.data.table import Table, select, stacked
from weakreset.measures.runs import Estimates, Runs
from weakreset.model.source import ArrayFunction
from weakreset.results.gaps import Rows
from weakreset.results.result import Result
from weakreset.study.between import UNRESOLVED, Points, Value
from weakreset.study.definition import Definition
from weakreset.study.derived import REDUCERS, expression_of, ingredients_of, is_ingredient
from weakreset.study.extrema import Minimum
from weakreset.study.optimum import with_optimum
from weakreset.study.planner import plan_points

Measured = dict[Any, Array]  # each quantity as (version, row), and how far to move each `Reading`
Reading = Minimum | Value
_ABOUT = ["x_width", "warning", "is_withheld"]  # the columns of a term that are not its keys
_AT_THE_END = Doubt("invalid", "lies at the end of its range, or may do so. Widen the range.")


class Term(NamedTuple):
    rows: Rows  # its swept parameters, `x` if it has an axis of its own, and `_ABOUT`
    of: Callable[[Measured], Array]  # its values, as (version, row)


class _Reduction(NamedTuple):
    """From one curve to one number."""

    used: Any  # the points whose warnings it takes over
    of: Callable[[Array, Measured], Array]  # from their values, as (version, point)
    doubt: Doubt | None = None


def derived_rows(result: Result) -> Table:
    study, tables = result._study, []
    definition = Definition.of(study)
    for index, curve in enumerate(result.curves):
        for method in study.methods:
            found = [_Derivation(curve, definition, method, v).table() for v in study.variables]
            table = Table.joined(found)
            if study.optimum and not study.measured_optimum:
                table = with_optimum(table, study, index)
            tables.append(table)
    return Table.joined(tables)


class _Derivation:
    """Of one curve, method and variable."""

    def __init__(self, result: Result, study: Definition, method: str, variable: str) -> None:
        self.result, self.study, self.method, self.variable = result, study, method, variable
        self.rows = select(result._table.rows, method=method, variable=variable)
        self.along, self.is_simulated = f"param.{study.along}", method in result._study.simulated
        self.measured: Measured = {}
        self.terms: dict[str, Term | None] = {}
        self.notes: list[Note] = []
        self._runs: list[Runs] = []

    def table(self) -> Table:
        frames = []
        for text, quantity in self.result._study.derived:
            self.name = quantity.name
            expression = expression_of(text, self.result._quantities, self.study.system)
            with np.errstate(all="ignore"):
                term = self.terms[quantity.name] = self._term(expression)
                if term and len(term.rows):
                    frames.append(self._frame(term))
        return Table(stacked(frames), self.notes)

    def _frame(self, term: Term) -> Rows:
        rows, (y,) = term.rows, term.of(self.measured)
        errors = self._errors(term) if self.is_simulated else np.nan
        frame = rows.drop(columns="is_withheld").assign(
            panel="",
            quantity=self.name,
            variable=self.variable,
            method=self.method,
            realisation=np.nan,
            x=rows.get("x", rows.get(self.along, np.nan)),
            y=np.where(rows.is_withheld, np.nan, y),
            error=np.where(rows.is_withheld, np.nan, errors),
            unsettled=np.where(rows.is_withheld, y, np.nan),
        )
        if not self.is_simulated:
            seen = {k: v for k, v in self.measured.items() if not isinstance(k, str)}
            seen |= {
                k: self._of(k)[AS_MEASURED].to_numpy()[None] for k in self.measured.keys() - seen
            }
            has_axis = "x" in rows and rows.x_width.isna().all()
            as_measured = term.of(seen)[0] if has_axis else y
            frame = frame.assign(**{AS_MEASURED: as_measured + 0 * frame.y, SOLVER_ERROR: 1e-4})
        if (is_lost := np.isnan(y) & ~rows.is_withheld).any():
            self._note("has no value at some points", {})
        return frame[~is_lost]

    def _of(self, quantity: str) -> Rows:
        return select(self.rows, quantity=quantity)

    def _note(self, text: str, swept: Swept, **verdict: Any) -> None:
        place = self.result._study.curves[0].swept | swept
        self.notes.append(Note(f"the {self.name} {text}", [self.method], [place], **verdict))

    def _term(self, expression: sympy.Expr) -> Term | None:
        """None if this method lacks an ingredient."""
        if expression.func in REDUCERS.values():
            inner, *others = expression.args
            term = self._term(inner)
            return term and self._reduced(term, expression.func.__name__[1:], *others)
        if is_ingredient(expression):
            name = expression.name[1:]
            return self.terms[name] if name in self.terms else self._ingredient(name)
        terms = {part: self._term(part) for part in ingredients_of(expression)}
        present = {part: term for part, term in terms.items() if term}
        return self._combined(expression, present) if len(present) == len(terms) else None

    def _ingredient(self, name: str) -> Term | None:
        if (rows := self._of(name)).empty:
            return None
        self.measured[name] = rows.y.fillna(rows.unsettled).to_numpy(float)[None]
        keys = [key for key in rows if key.startswith("param.") and rows[key].notna().all()]
        if self.result._quantities[name].axis:
            keys.append("x")
        about = rows[[*keys, "x_width", "warning"]].assign(
            is_withheld=rows.y.isna() & (rows.warning != "")
        )
        return Term(about.reset_index(drop=True), lambda measured: measured[name])

    def _combined(self, expression: sympy.Expr, terms: dict[sympy.Expr, Term]) -> Term:
        """Row by row. A single number goes with every row of a curve at its point."""
        rows = pd.DataFrame({"all": [0]})
        for i, term in enumerate(terms.values()):
            keys = term.rows.drop(columns=_ABOUT).assign(all=0, **{f"#{i}": range(len(term.rows))})
            rows = rows.merge(keys)
        places = [rows.pop(f"#{i}").to_numpy() for i in range(len(terms))]
        about = [t.rows[_ABOUT].iloc[p] for t, p in zip(terms.values(), places, strict=True)]
        rows = rows.drop(columns="all").assign(
            x_width=np.fmax.reduce([one.x_width.to_numpy(float) for one in about]),
            warning=[_words(each) for each in zip(*(one.warning for one in about), strict=True)],
            is_withheld=np.any([one.is_withheld for one in about], axis=0),
        )
        slots = {part: sympy.Dummy(real=True) for part in terms}
        function = self._by_row(expression.xreplace(slots), list(slots.values()), rows)
        pairs = list(zip(terms.values(), places, strict=True))
        return Term(rows, lambda measured: function([t.of(measured)[:, p] for t, p in pairs]))

    def _by_row(
        self, expression: sympy.Expr, slots: list[sympy.Symbol], rows: Rows
    ) -> Callable[[list[Array]], Array]:
        """The expression as a function of its slots, with the parameters of each row."""
        names = sorted(expression.free_symbols - set(slots), key=str)
        values = self.study.values_by_row(rows, [name.name for name in names])
        function = ArrayFunction(expression, [*slots, *names])
        return lambda given: function(np.broadcast_arrays(*given, *values, np.zeros(len(rows))), {})

    def _reduced(self, term: Term, how: str, *place: sympy.Expr) -> Term:
        axis = "x" if "x" in term.rows else self.along
        keys = [key for key in term.rows if key not in (axis, *_ABOUT)]
        (y,), errors = term.of(self.measured), np.zeros(len(term.rows))
        if self.is_simulated and how != "exponent":
            errors = np.nan_to_num(self._errors(term))
        sign = -1 if "max" in how else 1
        is_irrelevant = (sign * y == np.inf) & (how not in ("at", "exponent"))
        usable = term.rows[~(np.isnan(y) | is_irrelevant)].sort_values(axis)
        found, functions = [], []
        for values, part in usable.groupby(keys) if keys else [((), usable)]:
            if part.empty:
                continue
            x, index = part[axis].to_numpy(), part.index.to_numpy()
            is_count = (part.x_width == 1) & (x % 1 == 0)  # and its bin holds no other
            are_binned = self.is_simulated and (part.x_width.notna() & ~is_count).any()
            points = Points(x, sign * y[index], errors[index], are_binned)
            if how == "at":
                (wanted,) = self._by_row(place[0], [], part[:1])([])
                reduction = self._read(Value(points, wanted))
            elif how == "exponent":
                reduction = _slope(x, self._is_measured(x, axis))
            else:
                reduction = self._extremum(points, sign, is_place=how.startswith("arg"))
            about = part.iloc[reduction.used]
            warnings, is_withheld = [*about.warning], about.is_withheld.any()
            if doubt := reduction.doubt:
                swept = {key.removeprefix("param."): v for key, v in zip(keys, values, strict=True)}
                verdict = "withheld" if doubt.withholds else "flagged"
                self._note(doubt.note, swept, verdict=verdict, word=doubt.word)
                warnings.append(doubt.word)
                is_withheld |= doubt.withholds
            found.append([*values, np.nan, _words(warnings), is_withheld])
            functions.append((index, reduction.of))
        rows = pd.DataFrame(found, columns=[*keys, *_ABOUT]).rename(columns={"param.t": "x"})

        def of(measured: Measured) -> Array:
            inner = term.of(measured)
            columns = [function(inner[:, index], measured) for index, function in functions]
            return np.array(columns).reshape(len(functions), len(inner)).T

        return Term(rows, of)

    def _is_measured(self, x: Array, axis: str) -> Array:
        """Theory has a finer grid, but a slope must be taken over the points of the study."""
        study = self.result._study
        swept = study.curves[0].identity["swept"]
        if axis == self.along:
            return np.isin(x, [point[study.along] for point in swept])
        simulated = select(self.result._raw.rows, method=study.simulated)
        own = [*simulated.x, *simulated.get("param.t", ())]
        seen = np.isin(x, own or self._planned_places)
        return seen if seen.sum() > 1 else np.ones(len(x), bool)

    @cached_property
    def _planned_places(self) -> list[float]:
        """Where a simulation would have rows: in the bins, and at the stated times or lags."""
        swept, places = self.result._study.curves[0].identity["swept"], []
        for _, rows in self.rows.groupby("quantity", observed=True):
            if (is_between_bins := rows[AS_MEASURED].isna() & rows.y.notna()).any():
                places += list(rows.x[~is_between_bins])
        for point in plan_points(self.study, swept[:1] if self.study.is_map else swept).points:
            places += self.study.measure.stated_places(point)
        return places

    def _extremum(self, points: Points, sign: int, is_place: bool) -> _Reduction:
        if np.isinf(points.y).any() and not is_place:
            return _Reduction(np.isinf(points.y), lambda y, _: np.full(len(y), -sign * np.inf))
        if np.isinf(points.y).any() or len(points.x) < 3:
            return _Reduction(slice(None), lambda y, _: np.full(len(y), np.nan))
        reduction = self._read(minimum := Minimum(points), sign, is_place)
        if is_place and not reduction.doubt and minimum.redrawn()[1]:
            return reduction._replace(doubt=_AT_THE_END)
        return reduction

    def _read(self, reading: Reading, sign: int = 1, is_place: bool = False) -> _Reduction:
        if self.is_simulated and reading.is_resolved and reading.doubt.any():
            self.measured[reading] = np.zeros(1)

        def of(values: Array, measured: Measured) -> Array:
            found = reading.refitted(sign * values)
            if reading in measured:
                found = found + reading.doubt[:, None] * measured[reading]
            return found[0] if is_place else sign * found[1]

        return _Reduction(reading.used, of, None if reading.is_resolved else UNRESOLVED)

    def _errors(self, term: Term) -> Array:
        """The points of a curve are independent, so the variances from its parts add up."""
        assert self.result._runs
        self._runs = self._runs or self.result._runs(0, self.method)
        variances = sum(runs.variances(self._left_out(term, runs)) for runs in self._runs)
        for reading in (key for key in self.measured if not isinstance(key, str)):
            moved = term.of(self.measured | {reading: np.ones(1)}) - term.of(self.measured)
            variances = variances + moved[0] ** 2
        return np.sqrt(variances)

    def _left_out(self, term: Term, runs: Runs) -> Callable[[Estimates], Array]:
        """The term, with these runs' estimates in place of their rows."""
        swept = [point.swept.get(self.study.along or "") for point in runs.plan.points]
        names = [name for name in self.measured if isinstance(name, str)]
        own = {n: self._of(n)[self.along].isin(swept) if self.study.along else ... for n in names}

        def statistic(estimates: Estimates) -> Array:
            measured, shape = dict(self.measured), ()
            for name in names:
                values = runs.values_of(estimates, name, self.variable)
                shape = values.shape[:-1]
                measured[name] = np.tile(measured[name], (*shape, 1))
                measured[name][:, own[name]] = values
            return term.of(measured).reshape(*shape, -1)

        return statistic


def _words(warnings: Any) -> str:
    return " ".join(dict.fromkeys(" ".join(warnings).split()))


def _slope(x: Array, chosen: Array) -> _Reduction:
    """By least squares on logarithmic axes. A curve that changes its sign has none."""
    used = np.flatnonzero(chosen & (x > 0))
    u = np.log(x[used]) - np.log(x[used]).sum() / max(len(used), 1)

    def slope(values: Array, measured: Measured) -> Array:
        logs = np.log(values[:, used] * np.sign(values[:, used[:1]]))
        return (logs * u).sum(axis=1) / np.float64(u @ u)

    return _Reduction(used, slope)
