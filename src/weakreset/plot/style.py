"""The look of every figure, and files that are the same bytes each time."""

import json
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset.files import atomic

COLUMN, PAGE = 3.4, 7.0  # REVTeX's widths, in inches

BLACK, RED, BLUE, GREEN = "#000000", "#cc2529", "#1f62b0", "#1a8a4a"
ORANGE, PURPLE, GREY = "#f5a742", "#7b4ea3", "#777777"
CYCLE = (BLACK, RED, BLUE, GREEN, PURPLE, "#c97a00", "#1a9aa8", GREY)
MARKERS = "os^Dv<>p"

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
    "legend.fontsize": 8,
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
    rows: int, columns: int, width: float, height: float, **options: Any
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
    ax.set_title(f"({letter})", loc="left", pad=3)


def save(figure: Figure, pdf: Path, png: Path, origin: dict[str, Any]) -> None:
    provenance = json.dumps(origin)
    with atomic(pdf) as partial:
        facts = {
            "Creator": "weakreset",
            "Producer": None,
            "CreationDate": None,
            "Subject": provenance,
        }
        figure.savefig(partial, format="pdf", metadata=facts | {"Title": origin["figure"]})
    figure.set_layout_engine("none")  # laid out once is enough
    with atomic(png) as partial:
        figure.savefig(
            partial, format="png", metadata={"Description": provenance, "Software": None}
        )
