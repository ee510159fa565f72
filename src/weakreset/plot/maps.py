"""A single number over two swept parameters, as coloured cells."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from weakreset.data.grids import Array
from weakreset.plot import marks
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name


class Map(NamedTuple):
    rows: Rows
    across: str  # the parameter that is their x
    upwards: str
    label: str
    contours: Sequence[float]

    def draw(self, ax: Axes) -> None:
        """A cell without a number stays white, and a flagged one is hatched."""
        marks.keep(ax, self.rows)
        rows = self.rows.assign(flagged=1.0 * ((self.rows.warning != "") & self.rows.y.notna()))
        grid, flagged = (
            rows.pivot(index=f"param.{self.upwards}", columns="x", values=name)
            for name in ("y", "flagged")
        )
        values, x, y = np.ma.masked_invalid(grid.to_numpy()), grid.columns, grid.index
        ax.set(xscale=_scale(x.to_numpy()), yscale=_scale(y.to_numpy()))
        edges = _edges(x.to_numpy()), _edges(y.to_numpy())
        norm = LogNorm() if 0 < 100 * values.min() < values.max() else None
        cells = ax.pcolormesh(*edges, values, norm=norm, cmap="viridis", rasterized=True)
        if (hatched := np.ma.masked_less(flagged.fillna(0).to_numpy(), 1)).count():
            look: dict[str, Any] = {"hatch": "////", "edgecolor": "white", "linewidth": 0}
            ax.pcolor(*edges, hatched, **look).set_facecolor("none")
            ax.fill([], [], facecolor="grey", label="flagged", **look)
        if self.contours:
            lines = ax.contour(x, y, values, sorted(self.contours), colors="white", linewidths=0.8)
            ax.clabel(lines, fmt="%g", fontsize=8)
        ax.figure.colorbar(cells, ax=ax, label=self.label, pad=0.02)
        ax.set(xlabel=math_name(self.across), ylabel=math_name(self.upwards))
        ax.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])  # whatever other layers span
        ax.tick_params(which="both", direction="out", top=False, right=False)


def _scale(values: Array) -> str:
    """Logarithmic if that spaces the values more evenly."""
    if len(values) < 3 or values[0] <= 0:
        return "linear"
    linear, log = (np.diff(v).std() / np.diff(v).mean() for v in (values, np.log(values)))
    return "log" if log < linear else "linear"


def _edges(values: Array) -> Array:
    forward, back = (np.log, np.exp) if _scale(values) == "log" else (np.array, np.array)
    u = forward(values)
    padded = np.pad(u, 1, "reflect", reflect_type="odd") if len(u) > 1 else u + np.arange(-1, 2)
    return back((padded[1:] + padded[:-1]) / 2)
