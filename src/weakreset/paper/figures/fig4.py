"""Fig. 4: quasi-cycles."""

from itertools import cycle

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, BLUE, COLUMN, GREEN, MARKERS, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b) = panels(2, 1, COLUMN, 4.4, height_ratios=(2, 3.3))
    path = tables["predator_path"]
    marks.line(a, select(path, method="jump"), color=BLACK, linewidth=0.7)
    marks.line(a, select(path, method="deterministic"), color=RED, linewidth=0.9)
    a.set(xlabel="$t$", ylabel="predators $x$")
    a.margins(x=0)

    curves = list(marks.by_parameter(tables["cycles"], "s"))[::-1]
    for (s, rows), color, marker in zip(curves, cycle((BLACK, RED, BLUE, GREEN)), cycle(MARKERS)):
        marks.line(b, select(rows, method="lna"), color=color, linewidth=0.8, zorder=3)
        simulated = select(rows, method="jump")
        marks.markers(
            b, simulated, color, hollow=True, marker=marker, ms=2.4, mew=0.5, label=f"$s = {s:g}$"
        )
    marks.key(b, "LNA", color=BLACK, linewidth=0.8)
    b.set(xlabel=r"$\omega$", ylabel=r"$S(\omega)$", yscale="log", xlim=(0, None))
    b.legend(loc="lower left")
    return figure, {"a": path, "b": tables["cycles"]}
