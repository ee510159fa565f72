"""What a study gave: its table, a summary, and ways to pick, compare and draw its rows."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from weakreset import ownership
from weakreset.data.fit import DATA, quantities_of_fit
from weakreset.data.methods import FORMULA, METHODS
from weakreset.data.notes import describe, worded
from weakreset.data.outline import Outline
from weakreset.data.provenance import libraries, origin_of_figure
from weakreset.data.quantity import OPTIMA, Form
from weakreset.data.table import Table, drawn_rows, is_withheld, public, select, write_table
from weakreset.errors import NoSuchRow, WeakresetError, suggestion
from weakreset.measures import quantities_in
from weakreset.results import gaps
from weakreset.results.cross_check import cross_checked
from weakreset.results.fits import with_doubts_of_fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from weakreset.derive.model import Model
    from weakreset.measures.runs import Runs
    from weakreset.plot.drawing import Drawing
    from weakreset.plot.panels import StudyLayer


class Result:
    """Get one from `Study.run`. A project's scripts are given one for each study."""

    def __init__(
        self, study: Outline, table: Table, runs: "Callable[[int, str], list[Runs]] | None" = None
    ) -> None:
        self._study, self._raw = study, table
        self._runs = runs  # the realisations of a curve and a method, which some checks need
        self._quantities = quantities_in(study)
        self._is_strict = False

    @classmethod
    def _of(
        cls, study: Outline, table: Table, runs: "Callable[[int, str], list[Runs]] | None" = None
    ) -> "Result":
        """From a study as it is written, whose parameters a fit may have moved."""
        if study.fit:
            from weakreset.study.estimates import at_estimates

            study = at_estimates(study, table.rows)
        return cls(study, table, runs)

    def _strictly(self) -> "Result":
        """A missing row skips a check, so there a name that no row could have is an error."""
        strict = Result(self._study, self._raw, self._runs)
        strict._is_strict = True
        return strict

    def _check_names(self, columns: Mapping[str, Any]) -> None:
        if not self._is_strict:
            return
        model = self._study.model
        known = {
            "quantity": [*self._quantities, *self._raw.rows.quantity.unique()],
            "method": [*METHODS, FORMULA, DATA],
            "variable": [
                *self._study.all_variables,
                *model["variables"],
                *model.get("observables", ()),
            ],
        }
        parameters = [*self.parameters, "t"]
        names = [*self._raw.rows, FORMULA, *parameters, *(f"param.{name}" for name in parameters)]
        for name, values in columns.items():
            _check_name(name, names, f"column or parameter of {self.name}")
            if name in known:
                for value in np.ravel(values).tolist():
                    _check_name(value, known[name], f"{name} of {self.name}")

    def __repr__(self) -> str:
        return "\n".join([self.summary, *(f"Note: {note}" for note in self.notes)])

    @cached_property
    def _table(self) -> Table:
        table = cross_checked(self._raw, self._study, self._quantities)
        return with_doubts_of_fit(table, self._study)

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row for each number, with the columns of the CSV file."""
        return public(self._table.rows)

    @property
    def notes(self) -> list[str]:
        """Why rows are flagged, warnings about the settings, and why a method was left out."""
        return worded(self._table.notes)

    @cached_property
    def summary(self) -> str:
        """The numbers by method, and how far each approximation is from the real process."""
        from weakreset.results.summary import summarise

        return summarise(self._table, self._study)

    @property
    def name(self) -> str:
        """The study's name, with the swept values if this is one of its curves."""
        (first, *others), name = self._study.curves, self._study.name
        return f"{name} at {describe(first.swept)}" if first.swept and not others else name

    @property
    def parameters(self) -> dict[str, float]:
        """The value of every parameter, at the first point of the first curve."""
        values = self._study.curves[0].identity["values"][0]
        return {name: value for name, value in values.items() if not name.startswith("#")}

    @property
    def measure(self) -> dict[str, Any]:
        """The keys under `measure`, as text, if they differ from their defaults."""
        return deepcopy(self._study.settings)

    @cached_property
    def model(self) -> "Model":
        """The model, with those values."""
        from weakreset.derive.model import Model
        from weakreset.study.definition import Definition

        swept = self._study.curves[0].identity["swept"][0]
        return Model(Definition.of(self._study).system).updated(parameters=swept)

    @cached_property
    def curves(self) -> "list[Result]":
        """A result for each combination of the values under `curves`."""

        def one(index: int) -> Result:
            curve, runs = self._study.curves[index], self._runs
            rows = self._matching(self._raw.rows, {f"param.{k}": v for k, v in curve.swept.items()})
            study, table = replace(self._study, curves=[curve]), replace(self._raw, rows=rows)
            result = Result(study, table, runs and (lambda _, method: runs(index, method)))
            return result._strictly() if self._is_strict else result

        return list(map(one, range(len(self._study.curves))))

    def curve(self, **values: float) -> "Result":
        """The first curve that has these values of parameters, whether they are swept or not."""
        self._check_names(values)
        for curve in self.curves:
            if all(_close(curve.parameters.get(k, np.nan), v) for k, v in values.items()):
                return curve
        raise NoSuchRow(f"{self._study.name} has no curve with {describe(values)}")

    def rows(self, **columns: Any) -> pd.DataFrame:
        """The rows that have these values, each of which may be a list. A swept parameter goes by
        its bare name, as in `rows(quantity="mean", s=0.1)`."""
        return self._matching(self.table, columns)

    def row(self, **columns: Any) -> Any:
        """The one row that has these values, with its `y`, `error` and `warning`."""
        row = self._row(columns)
        if np.isnan(row.y):
            raise NoSuchRow(f"the {row.quantity} of {self.name} is withheld as '{row.warning}'.")
        return row

    def _row(self, columns: Mapping[str, Any]) -> Any:
        """It may be withheld."""
        self._check_names(columns)
        rows = self.table[self.table.y.notna() | is_withheld(self.table)]
        for name, value in columns.items():
            rows = self._narrowed(rows, name, value)
        if len(rows) > 1:
            results = ("y", "error", "warning", "unsettled")
            ways = (n for n in rows if n not in results and rows[n].nunique() > 1)
            name = next(ways, "x")
            raise NoSuchRow(f"{len(rows)} rows of {self.name} match. {_choices(rows, name)}")
        return rows.iloc[0]

    def paired(self, quantity: str, method: str, against: str = "exact") -> pd.DataFrame:
        """The rows of `method`, with `y_ref` and `error_ref` from `against`. Theory is averaged
        over the bins or the window, as a simulation sees it."""
        rows = self._narrowed(self._table.rows.dropna(subset="y"), "quantity", quantity)
        return public(gaps.paired(*(self._narrowed(rows, "method", m) for m in (method, against))))

    def errors(self, quantity: str, against: str = "exact") -> pd.DataFrame:
        """Rows that give the `relative_error` of each other method, or for a density its
        `total_variation` distance."""
        rows = self._narrowed(self._table.rows.dropna(subset="y"), "quantity", quantity)
        pairs = gaps.paired(rows[rows.method != against], self._narrowed(rows, "method", against))
        if self._quantities[quantity].form is Form.DENSITY:
            return public(gaps.total_variations(pairs, self._study.along))
        return public(gaps.relative_errors(pairs))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        quantity: str | None = None,
        variable: str | None = None,
        methods: Sequence[str] | Mapping[str, Mapping[str, str]] | None = None,
        where: Mapping[str, Any] | None = None,
        color: str | None = None,
        label: str | None = None,
    ) -> "Axes":
        """Draw one quantity of one variable, by default the first, on `ax` or a new figure.

        `methods` and `where` choose among the methods and the curves, as the keys of a panel do.
        A `color` and a `label` set this result apart from others on the same axes.
        """
        from weakreset.plot.panels import Panel

        layer = self._layer(quantity, variable, methods, where, color, label)
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        Panel([layer], legend=None).draw(ax)
        return ax

    def _layer(
        self,
        quantity: str | None,
        variable: str | None,
        methods: Sequence[str] | Mapping[str, Mapping[str, str]] | None,
        where: Mapping[str, Any] | None,
        color: str | None,
        label: str | None,
    ) -> "StudyLayer":
        from weakreset.plot.panels import StudyLayer

        methods = [methods] if isinstance(methods, str) else methods
        drawing = replace(self._drawing, color=color, label=label)
        if isinstance(methods, Mapping):
            drawing = replace(drawing, looks=methods)
        rows = self._table.rows
        rows = rows[rows.y.notna() | is_withheld(rows)]
        fit, first = self._study.fit, self._study.variables[:1]
        if fit and (not first or quantity in quantities_of_fit(fit)):
            quantity = quantity or "predicted"
            first = list(self._narrowed(rows, "quantity", quantity).variable[:1])
        rows = self._narrowed(rows, "variable", variable or first[0])
        rows = self._narrowed(rows, "quantity", quantity or drawing.main_quantities(rows)[0])
        rows = self._narrowed(rows, "method", list(methods)) if methods else rows
        for name, value in (where or {}).items():
            for one in np.ravel(value).tolist():  # each of them must be there
                self._narrowed(rows, f"param.{name}", one)
            rows = self._narrowed(rows, f"param.{name}", value)
        return StudyLayer(drawing, drawing.views(rows)[-1])

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write NAME.pdf, .png and .csv, and NAME.parquet for what is too large for a CSV.

        A fit writes NAME_fit, since its data may well be called NAME.csv.
        """
        from weakreset.plot.panels import default_figure
        from weakreset.plot.style import journal, save

        name, rows = self._study.name, self._table.rows
        *paths, whole = files_of(self._study, Path(folder))
        drawn = drawn_rows(rows)
        paths += [whole] if len(drawn) < len(rows) else []
        origin = origin_of_figure(name, [self._study]) | {"libraries": libraries()}
        with ownership.replacing(paths), journal():
            save(default_figure(self._drawing, rows), drawn, paths[:3], origin)
            if whole in paths:
                write_table(whole, Table(self.table, self._table.notes), origin)
        if whole not in paths:
            ownership.remove_ours([whole])
        return paths

    @property
    def _drawing(self) -> "Drawing":
        from weakreset.plot.drawing import Drawing

        censored = select(self._table.rows, quantity="censored").y.max() > 1e-9
        optima = select(self._table.rows, quantity=list(OPTIMA))
        fitted = self._table.rows if self._study.fit else None
        options: dict[str, Any] = {"censored": censored, "optima": optima, "fitted": fitted}
        return Drawing(self._study, self._quantities, **options)

    def _matching(self, rows: pd.DataFrame, columns: Mapping[str, Any]) -> pd.DataFrame:
        self._check_names(columns)
        for name, value in columns.items():
            column = name if name in rows else f"param.{name}"
            if column not in rows:
                known = [name.removeprefix("param.") for name in rows]
                raise NoSuchRow(f"{self.name} has no column '{name}'. {suggestion(name, known)}")
            wanted = list(value) if np.ndim(value) else [value]
            if rows[column].dtype.kind == "f":
                rows = rows[np.any([_close(rows[column], one) for one in wanted], axis=0)]
            else:
                rows = rows[rows[column].isin(wanted)]
        return rows

    def _narrowed(self, rows: pd.DataFrame, name: str, value: Any) -> pd.DataFrame:
        """Like `_matching`, but an error says what there is if nothing matches."""
        if len(chosen := self._matching(rows, {name: value})):
            return chosen
        column = name if name in rows else f"param.{name}"
        hint = (
            suggestion(value, rows[column].dropna().unique())
            if isinstance(value, str)
            else _choices(rows, column)
        )
        raise NoSuchRow(f"{self.name} has no {name.removeprefix('param.')} {value!r}. {hint}")


def files_of(study: Outline, folder: Path) -> list[Path]:
    """What `Result.save` writes for a study. Only a field of many sites needs the last."""
    name = study.name + "_fit" * bool(study.fit)
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise WeakresetError(f"The name '{name}' leads out of the folder. Give the study another.")
    return [folder / f"{name}.{end}" for end in ("pdf", "png", "csv", "parquet")]


def _check_name(name: str, known: list[str], what: str) -> None:
    if name not in known:
        raise WeakresetError(
            f"'{name}' is no {what}. {suggestion(str(name), dict.fromkeys(known))}"
        )


def _close(values: Any, wanted: float) -> Any:
    return np.isclose(values, wanted, rtol=1e-6, atol=0)


def _choices(rows: pd.DataFrame, column: str) -> str:
    values = [
        value if isinstance(value, str) else f"{value:.7g}"
        for value in rows[column].dropna().unique()
    ]
    listed = ", ".join(values if len(values) <= 12 else [*values[:6], "…", *values[-3:]])
    return (
        f"Choose {column.removeprefix('param.')} from: {listed}."
        if values
        else f"It has no {column}."
    )
