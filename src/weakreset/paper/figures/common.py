"""What several of the paper's figures share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset.data.table import select
from weakreset.plot import marks
from weakreset.plot.marks import Rows
from weakreset.plot.style import BLACK, BLUE, GREEN, ORANGE, RED

Tables = dict[str, Rows]
Values = dict[str, dict[str, float]]
Drawing = tuple[Figure, dict[str, Rows]]

DASHED, DASH_DOTTED, DOTTED = (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.3))


def arrow_at_reset(ax: Axes, path: Rows, length: float) -> None:
    """Point from below at the largest drop in a path. `length` is in points."""
    if len(path) > 1:
        after = np.diff(path.y).argmin() + 1
        style = {"arrowstyle": "-|>", "color": GREEN, "linewidth": 1.4, "shrinkB": 3}
        tip = path.x.iloc[after], path.y.iloc[after]
        ax.annotate("", tip, (0, -length), textcoords="offset points", arrowprops=style)


def stationary_panel(ax: Axes, rows: Rows) -> Rows:
    """The histogram of the linear model against its three approximations."""
    density = select(rows, quantity="density")
    marks.histogram(ax, select(density, method="jump"), ORANGE, fill=1, label="resetting")
    for method, label, color, dashes in (
        ("fokker_planck", "full SDE", BLACK, "-"),
        ("lna", "LNA", RED, DASHED),
        ("mean_drift", "limit $s = 0$", BLUE, DOTTED),
    ):
        marks.line(ax, select(density, method=method), color=color, linestyle=dashes, label=label)
    ax.set(xlabel="$x$", ylabel="$P(x)$", ylim=(0, None))
    ax.margins(x=0)
    ax.legend()
    return rows[rows.method != "sde"]
