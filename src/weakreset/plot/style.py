"""The look of every figure, and files that are the same bytes each time."""

import json
from contextlib import AbstractContextManager
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from weakreset.data.table import public, write_csv
from weakreset.files import write_bytes

COLUMN, PAGE = 3.4, 7.0  # REVTeX's widths, in inches

BLACK, RED, BLUE, GREEN = "#000000", "#cc2529", "#1f62b0", "#1a8a4a"
ORANGE, AMBER, PURPLE, GREY = "#f5a742", "#c97a00", "#7b4ea3", "#777777"
CYCLE = (BLACK, RED, BLUE, GREEN, PURPLE, AMBER, "#1a9aa8", GREY)
MARKERS = "os^Dv<>p"
DASHED, DASH_DOTTED, DOTTED = (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.3))

_SETTINGS = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "mathtext.fontset": "stix",
    "font.size": 9,
    "pdf.fonttype": 42,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.7,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 1.9,
    "legend.labelspacing": 0.25,
    "legend.columnspacing": 1.2,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 250,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
}


def journal() -> AbstractContextManager[None]:
    """Our style on top of matplotlib's own, whatever the user's matplotlibrc says."""
    return style.context(["default", _SETTINGS])


def panels(
    rows: int = 1, columns: int = 1, width: float = COLUMN, height: float = 2.6, **options: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, which are lettered if there are several."""
    figure = Figure(figsize=(width, height))
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for letter, ax in zip(
        "abcdefghijklmnopqrstuvwxyz", axes if len(axes) > 1 else (), strict=False
    ):
        tag(ax, letter)
    return figure, axes


def tag(ax: Axes, letter: str) -> None:
    """Letter a panel, in the picture and in the column `panel` of the CSV."""
    ax.set_label(letter)
    ax.set_title(f"({letter})" if letter else "", loc="left", pad=3)


def _plain_log_ticks(ax: Axes) -> None:
    """Over under two decades, matplotlib's own labels run into each other. These go 1, 2, 5."""
    for axis in (ax.xaxis, ax.yaxis):
        low, high = sorted(axis.get_view_interval())
        untouched = axis.get_scale() == "log" and isinstance(axis.get_major_locator(), LogLocator)
        if untouched and 5 * low < high < 60 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
        if untouched and 5 * low < high:
            axis.set_minor_formatter(NullFormatter())


def save(figure: Figure, rows: pd.DataFrame, paths: list[Path], origin: dict[str, Any]) -> None:
    """Write the PDF, the PNG and the CSV."""
    (pdf, png, csv), provenance = paths, json.dumps(origin)
    for ax in figure.axes:
        _plain_log_ticks(ax)

    def write(path: Path, **metadata: Any) -> None:
        """Through memory, since matplotlib turns a failed write into an error of its own."""
        figure.savefig(content := BytesIO(), format=path.suffix[1:], metadata=metadata)
        write_bytes(path, content.getvalue())

    write(
        pdf,
        Creator="weakreset",
        Producer=None,
        CreationDate=None,
        Subject=provenance,
        Title=origin["figure"],
    )
    figure.set_layout_engine("none")  # laid out once is enough
    write(png, Description=provenance, Software=None)
    write_csv(csv, public(rows))
