"""Fig. 1: what weak resetting looks like."""

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values, arrow_at_reset
from weakreset.plot import marks
from weakreset.plot.style import BLACK, BLUE, COLUMN, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    curves = list(marks.by_parameter(tables["logistic_paths"], "s"))
    figure, axes = panels(len(curves), 1, COLUMN, 1.55 * len(curves) + 0.4, sharex=True)
    for ax, (s, rows) in zip(axes, curves, strict=True):
        marks.line(ax, select(rows, method="sde"), color=RED, linewidth=0.5, label="SDE")
        marks.line(ax, select(rows, method="jump"), color=BLACK, linewidth=0.9, label="resetting")
        limit = select(rows, method="deterministic")
        marks.line(ax, limit, color=BLUE, linestyle=(0, (4, 1.5)), label="deterministic")
        ax.set_title(f"$s = {s:g}$", loc="right", pad=3)
        ax.set(ylabel="$x$", ylim=(0, None))
        ax.margins(x=0)
    arrow_at_reset(axes[0], select(curves[0][1], method="jump", realisation=0), 20)
    axes[-1].set_xlabel("$t$")
    axes[-1].legend(loc="lower right")
    return figure, {chr(ord("a") + i): rows for i, (_, rows) in enumerate(curves)}
