"""The few ways in which rows of a table are drawn. Each draws nothing if there are no rows."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from weakreset.plot.style import BLACK

Rows: TypeAlias = pd.DataFrame


def line(ax: Axes, rows: Rows, **style: Any) -> None:
    """One line, or one for each realisation."""
    for _, part in rows.groupby("realisation", dropna=False):
        part = part.sort_values("x")
        ax.plot(part.x, part.y.replace(np.inf, np.nan), **style)
        style.pop("label", None)


def markers(ax: Axes, rows: Rows, color: str, *, hollow: bool = False, **style: Any) -> None:
    if len(rows):
        style = {"marker": "o", "mfc": "white" if hollow else color, "elinewidth": 0.6, **style}
        ax.errorbar(rows.x, rows.y, rows.error, color=color, linestyle="none", **style)


def histogram(ax: Axes, rows: Rows, color: str, *, fill: float = 0, **style: Any) -> None:
    """`fill` is the opacity of the area under it."""
    if len(rows):
        edges = np.append(rows.x - rows.x_width / 2, rows.x.iloc[-1] + rows.x_width.iloc[-1] / 2)
        style = {"linewidth": 0 if fill == 1 else 0.8, "baseline": 0 if fill else None, **style}
        ax.stairs(rows.y, edges, edgecolor=color, facecolor=(color, fill), fill=fill > 0, **style)
        bars: dict[str, Any] = {"color": BLACK, "alpha": 0.5} if fill else {"color": color}
        ax.errorbar(rows.x, rows.y, rows.error, linestyle="none", elinewidth=0.4, **bars)


def band(ax: Axes, rows: Rows, color: str, **style: Any) -> None:
    """A line with its error as a shade, for more points than markers could show."""
    line(ax, rows, **{"color": color, "linewidth": 0.6} | style)
    ax.fill_between(rows.x, rows.y - rows.error, rows.y + rows.error, color=color, alpha=0.25, lw=0)


def field(ax: Axes, rows: Rows, vertical: str, **style: Any) -> Any:
    """The image of `y` over `x` and another column."""
    grid = rows.pivot(index=vertical, columns="x", values="y")
    style = {"shading": "nearest", "cmap": "viridis", "rasterized": True, **style}
    ax.tick_params(direction="out", top=False, right=False)
    return ax.pcolormesh(grid.columns, grid.index, grid.to_numpy(), **style)


def key(ax: Axes, label: str, **style: Any) -> None:
    """A legend entry that stands for no single curve."""
    ax.plot([], [], label=label, **style)


def by_parameter(rows: Rows, name: str) -> Iterator[tuple[float, Rows]]:
    """The rows of each value of a parameter, in the order of the study."""
    return iter(rows.groupby(f"param.{name}", sort=False))
