"""The table of `lna` over very many points, which are the cells of a map.

To plan and examine one point takes a hundred times as long as its algebra. So the fixed points and
the Gaussians of all cells are found at once, and the cells are sorted into regions of the same
kind: stable or not, with a second well, near extinction, and so on. A few cells of each region are
then solved as any other point is. If they confirm its numbers and agree on their warnings, the
region takes those warnings. If not, each of its cells is solved on its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd

from weakreset.data.grids import Array
from weakreset.data.methods import METHODS
from weakreset.data.notes import absence
from weakreset.data.outline import Outline
from weakreset.data.series import AS_MEASURED
from weakreset.data.table import Table
from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.landscape import Landscape
from weakreset.errors import Unavailable
from weakreset.measures import module_of, solvers_of
from weakreset.model.process import diffusion_approximation
from weakreset.model.source import ArrayFunction
from weakreset.study.definition import Definition
from weakreset.study.planner import plan_points
from weakreset.study.prediction import solved
from weakreset.theory.expansions.gaussians import Gaussians
from weakreset.theory.problem import Problem

_LNA = METHODS["lna"]


def mapped(outline: Outline) -> Table:
    with np.errstate(all="ignore"):
        cells = _Cells(Definition.of(outline))
        table = Table.joined(part for region in cells.regions() for part in cells.solve(region))
    if table.rows.empty:
        return table
    rows = table.rows.sort_values("cell", kind="stable", ignore_index=True)
    return replace(table, rows=rows.drop(columns="cell"))


class _Cells:
    def __init__(self, study: Definition) -> None:
        self.study, system = study, study.system
        self.swept = [swept for curve in study.curves for swept in curve.points()]
        values = [one for curve in study.curves for one in curve.identity["values"]]
        width = len(study.curves[0].points())
        middle = len(study.curves) // 2 * width + width // 2
        with system.document.blame():
            typical = Dynamics(system, values[middle], diffusion_approximation(system))
            self.landscape = Landscape(typical, values, width)
        self.values_of = import_module(module_of(study.kind, "theory")).over_a_map

    def regions(self) -> list[Array]:
        landscape, system = self.landscape, self.study.system
        terms = [event.clock.hazard for event in system.events]
        terms += [variable.diffusion for variable in system.variables]
        rates = ArrayFunction(terms, system.state)(
            landscape.start, landscape.at(landscape.all).values
        )
        traits = [*landscape.traits(), *(rates >= 0), landscape.is_unclear * (1 + landscape.all)]
        if len(stable := np.flatnonzero(landscape.counts)):
            for holds in Gaussians(landscape, stable).traits(list(self.study.observed.values())):
                traits.append(np.isin(landscape.all, stable[holds]))
        _, kinds = np.unique(np.transpose(traits), axis=0, return_inverse=True)
        return [np.flatnonzero(kinds.ravel() == kind) for kind in dict.fromkeys(kinds.ravel())]

    def solve(self, region: Array) -> Iterator[Table]:
        tried = {cell: self._alone(cell) for cell in np.unique(region[[0, len(region) // 2, -1]])}
        first = tried[region[0]]
        if all(self._confirms(cell, table, first) for cell, table in tried.items()):
            notes = [replace(note, points=[self.swept[i] for i in region]) for note in first.notes]
            yield Table(self._like(first.rows, region), notes)
        else:
            yield from (tried.get(cell) or self._alone(cell) for cell in region)

    def _alone(self, cell: int) -> Table:
        study = self.study
        plan = plan_points(study, [self.swept[cell]])
        problem = Problem(study.system, study.observed, plan, plan.points[0].seen_by("lna"), _LNA)
        try:
            table = solved(solvers_of(study.kind)["lna"], [problem])
        except Unavailable as error:
            table = Table(notes=[absence("lna", error.message, [self.swept[cell]])])
        return table.changed(table.rows.assign(cell=cell), plan.notes)

    def _confirms(self, cell: int, table: Table, first: Table) -> bool:
        """Whether a cell's own table has the form of the first, and the numbers of the map."""

        def form(table: Table) -> object:
            rows = table.rows[["quantity", "variable", "warning"]].drop_duplicates()
            return rows.to_numpy().tolist(), [(note.verdict, note.word) for note in table.notes]

        if form(table) != form(first) or table.rows.empty:
            return form(table) == form(first)
        if not self.landscape.counts[cell]:
            return False
        y = self._like(table.rows, np.array([cell])).y
        return np.allclose(y, table.rows.y, rtol=1e-6, atol=1e-14 * table.rows.y.abs().max())

    def _like(self, rows: pd.DataFrame, cells: Array) -> pd.DataFrame:
        """The rows of one cell, again for each of these, with their own values."""
        if rows.empty:
            return rows
        gaussians, observed = Gaussians(self.landscape, cells), self.study.observed
        y = np.empty((len(cells), len(rows)))
        for (quantity, variable), index in rows.groupby(["quantity", "variable"]).indices.items():
            y[:, index] = self.values_of(
                gaussians, observed[variable], quantity, rows.x.iloc[index]
            )
        columns = {"cell": cells} | {
            f"param.{name}": np.array([self.swept[cell][name] for cell in cells])
            for name in self.swept[0]
        }
        along = f"param.{self.study.along}"
        if (rows.x == rows[along]).all():
            columns["x"] = columns[along]
        return rows.iloc[np.tile(np.arange(len(rows)), len(cells))].assign(
            y=y.ravel(),
            **{AS_MEASURED: np.where(rows[AS_MEASURED].isna(), np.nan, y).ravel()},
            **{name: column.repeat(len(rows)) for name, column in columns.items()},
        )
