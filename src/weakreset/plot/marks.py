"""The few ways in which rows of a table are drawn. Each draws nothing if there are no rows.

A row with a warning is drawn faint. The rows also go into the figure's CSV, unless `csv` is false.
"""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset.data.table import COLUMNS, LABELS, drawn_rows, public, stacked
from weakreset.plot.style import BLACK

Rows: TypeAlias = pd.DataFrame

_FAINT: dict[str, Any] = {"alpha": 0.3, "label": None}
IN_DOUBT = "faint: flagged, see the notes"


def line(ax: Axes, rows: Rows, *, csv: bool = True, **style: Any) -> None:
    """One line, or one for each realisation."""
    for _, part in _noted(ax, rows, csv).groupby("realisation", dropna=False):
        part = part.sort_values("x", kind="stable")
        y, flagged = part.y.replace(np.inf, np.nan), _flagged(ax, part)
        if flagged.any():
            ax.plot(part.x, y, **style | _FAINT)
        ax.plot(part.x, y.mask(flagged), **style)
        style.pop("label", None)


def markers(
    ax: Axes,
    rows: Rows,
    color: str = BLACK,
    *,
    hollow: bool = False,
    csv: bool = True,
    **style: Any,
) -> None:
    """Points with their error bars."""
    if len(rows := _noted(ax, rows, csv)):
        style = {"marker": "o", "mfc": "white" if hollow else color, "elinewidth": 0.6, **style}
        style |= {"color": color, "linestyle": "none"}
        if (flagged := _flagged(ax, rows)).any():
            ax.errorbar(rows.x[flagged], rows.y[flagged], rows.error[flagged], **style | _FAINT)
        ax.errorbar(rows.x, rows.y.mask(flagged), rows.error, **style)


def histogram(
    ax: Axes, rows: Rows, color: str = BLACK, *, fill: float = 0, csv: bool = True, **style: Any
) -> None:
    """`fill` is the opacity of the area under it."""
    if len(rows := _noted(ax, rows, csv)):
        edges = np.append(rows.x - rows.x_width / 2, rows.x.iloc[-1] + rows.x_width.iloc[-1] / 2)
        style = {"linewidth": 0 if fill == 1 else 0.8, "baseline": 0 if fill else None, **style}
        opacity = _FAINT["alpha"] if _flagged(ax, rows).any() else 1
        colors: dict[str, Any] = {
            "edgecolor": (color, opacity),
            "facecolor": (color, fill * opacity),
        }
        ax.stairs(rows.y, edges, fill=fill > 0, **colors | style)
        bars = (BLACK, 0.5 * opacity) if fill else (color, opacity)
        ax.errorbar(rows.x, rows.y, rows.error, color=bars, linestyle="none", elinewidth=0.4)


def band(ax: Axes, rows: Rows, color: str = BLACK, *, csv: bool = True, **style: Any) -> None:
    """A line with its error as a shade, for more points than markers could show."""
    rows, style = _noted(ax, rows, csv), {"color": color, "linewidth": 0.6} | style
    line(ax, rows, csv=False, **style)
    error = rows.error.mask(_flagged(ax, rows))
    ax.fill_between(rows.x, rows.y - error, rows.y + error, color=color, alpha=0.25, lw=0)


def field(ax: Axes, rows: Rows, vertical: str, **style: Any) -> Any:
    """The image of `y` over `x` and another column. It is too large for the CSV."""
    grid = (rows := _completed(rows)).pivot(index=vertical, columns="x", values="y")
    style = {"shading": "nearest", "cmap": "viridis", "rasterized": True, **style}
    if _flagged(ax, rows).any():
        style |= {"alpha": 0.5}
    ax.tick_params(direction="out", top=False, right=False)
    return ax.pcolormesh(grid.columns, grid.index, grid.to_numpy(), **style)


def key(ax: Axes, label: str, **style: Any) -> None:
    """A legend entry that stands for no single curve."""
    ax.plot([], [], label=label, **style)


def _flagged(ax: Axes, rows: Rows) -> Any:
    """Which rows have a warning. If any has, the legend gets a line that says so."""
    flagged = (rows.warning != "").to_numpy() & rows.y.notna().to_numpy()
    if flagged.any() and IN_DOUBT not in ax.get_legend_handles_labels()[1]:
        key(ax, IN_DOUBT, color=BLACK, alpha=_FAINT["alpha"])
    return flagged


def keep(ax: Axes, rows: Rows) -> None:
    """Put rows into the figure's CSV, under this panel, whether they are drawn or not."""
    vars(ax).setdefault("_weakreset_rows", []).append(_completed(rows))


def forget(ax: Axes) -> None:
    """Take the rows of this panel out of the CSV again."""
    vars(ax).pop("_weakreset_rows", None)


def kept(figure: Figure) -> Rows:
    """The rows of all panels and insets, each once."""
    panels = [inner for ax in figure.axes for inner in (ax, *ax.child_axes)]
    parts = (
        drawn_rows(public(rows)).assign(panel=_letter(ax))
        for ax in panels
        for rows in vars(ax).get("_weakreset_rows", ())
    )
    return stacked(parts).drop_duplicates()


def _letter(ax: Any) -> str:
    return {"inset_axes": "inset"}.get(label := str(ax.get_label()), label)


def _completed(rows: Rows) -> Rows:
    """A frame of one's own needs only `x` and `y`."""
    blank = {name: "" if name in LABELS else np.nan for name in COLUMNS if name not in rows}
    return rows.assign(**blank)


def _noted(ax: Axes, rows: Rows, csv: bool) -> Rows:
    if csv:
        keep(ax, rows)
    return _completed(rows)
