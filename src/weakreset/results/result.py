"""What a study gave: a table, a figure and a summary."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from weakreset.data.outline import Outline
from weakreset.data.provenance import libraries, origin_of_figure
from weakreset.data.table import Table, drawn_rows, public, select, write_csv, write_table
from weakreset.errors import WeakresetError, suggestion
from weakreset.measures import quantities_of
from weakreset.results.cross_check import cross_checked
from weakreset.results.summary import summarise

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result:
    """Get one from `Study.run`."""

    def __init__(self, study: Outline, tables: list[Table]) -> None:
        self._study, self._table = study, cross_checked(Table.joined(tables))

    def __repr__(self) -> str:
        return "\n".join([*(f"Note: {note}" for note in self.notes), self.summary])

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row for each number, with the columns of the CSV file."""
        return public(self._table.rows)

    @property
    def notes(self) -> list[str]:
        """Why rows are flagged, warnings about the settings, and why a method was left out."""
        return list(self._table.notes)

    @cached_property
    def summary(self) -> str:
        """How far each approximation is from the real process, in words."""
        return summarise(self._table.rows, self._study)

    def plot(
        self, ax: "Axes | None" = None, *, quantity: str | None = None, variable: str | None = None
    ) -> "Axes":
        """Draw one quantity of one variable, by default the first, on `ax` or a new figure."""
        from weakreset.plot.default import Drawing, thinned

        drawing = Drawing(self._study, quantities_of(self._study))
        rows = thinned(self._table.rows).dropna(subset="y")
        rows = _only(rows, "variable", variable or self._study.variables[0])
        rows = _only(rows, "quantity", quantity or drawing.main_quantities(rows)[0])
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        drawing.draw(ax, drawing.views(rows)[-1])
        if ax.get_legend_handles_labels()[0]:
            ax.legend()
        return ax

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write NAME.pdf, .png and .csv, and NAME.parquet for what is too large for a CSV."""
        from weakreset.plot.default import Drawing
        from weakreset.plot.style import journal, save

        study, rows = self._study, self._table.rows
        paths = [Path(folder, f"{study.name}.{end}") for end in ("pdf", "png", "csv", "parquet")]
        origin = origin_of_figure(study.name, [study]) | {"libraries": libraries()}
        with journal():
            save(Drawing(study, quantities_of(study)).figure(rows), paths[0], paths[1], origin)
        write_csv(paths[2], public(drawn := drawn_rows(rows)))
        if len(drawn) == len(rows):
            return paths[:3]
        write_table(paths[3], Table(self.table, self.notes), origin)
        return paths


def _only(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    if (chosen := select(rows, **{column: value})).empty:
        hint = suggestion(value, rows[column].unique())
        raise WeakresetError(f"The result has no {column} '{value}'. {hint}")
    return chosen
