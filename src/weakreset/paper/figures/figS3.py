"""Fig. S3: the mean exit time against the start."""

from itertools import cycle

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import COLUMN, CYCLE, GREY, MARKERS, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 3.0)
    curves = marks.by_parameter(select(tables["exit_times"], quantity="mean_time"), "s")
    for (s, rows), color, marker in zip(curves, cycle(CYCLE), cycle(MARKERS)):
        marks.line(ax, select(rows, method="fokker_planck"), color=color, linewidth=0.9)
        marks.markers(ax, select(rows, method="jump"), color, hollow=True, marker=marker, ms=4.2)
        marks.markers(ax, select(rows, method="sde"), color, marker=marker, ms=2.6)
        marks.key(ax, f"$s = {s:g}$", color=color, marker=marker, markersize=2.6, linewidth=0.9)
    marks.key(ax, "backward equation", color=GREY, linewidth=0.9)
    marks.key(ax, "SDE", color=GREY, marker="o", markersize=2.6, linestyle="none")
    marks.key(
        ax, "resetting", color=GREY, marker="o", markersize=4.2, mfc="white", linestyle="none"
    )
    ax.set(xlabel="$x_0$", ylabel="mean exit time", xlim=(-1, 1), ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=2)
    return figure, {"": tables["exit_times"]}
