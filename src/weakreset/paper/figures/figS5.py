"""Fig. S5: correlations between particles that share their resets."""

from itertools import cycle

from weakreset.data.table import select
from weakreset.paper.figures.common import DOTTED, Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, CYCLE, MARKERS, PAGE, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b) = panels(1, 2, PAGE, 2.7)
    curves = list(marks.by_parameter(tables["correlations"], "s"))[::-1]
    for (s, rows), color, marker in zip(curves, cycle(CYCLE), cycle(MARKERS)):
        marks.line(a, select(rows, method="fokker_planck"), color=color, linewidth=0.9)
        marks.line(a, select(rows, method="exact"), color=color, linestyle=DOTTED, linewidth=0.9)
        marks.markers(
            a, select(rows, method="jump"), color, marker=marker, ms=3, label=f"$s = {s:g}$"
        )
    a.set(xlabel="$t$", ylabel="$C(t)$", ylim=(0, None), xlim=(0, None))
    a.legend(loc="upper left")

    late = tables["late_correlations"]
    marks.line(
        b,
        select(late, method="fokker_planck"),
        color=BLACK,
        linewidth=0.9,
        label="diffusion approximation",
    )
    marks.line(
        b, select(late, method="exact"), color=BLACK, linestyle=DOTTED, linewidth=0.9, label="exact"
    )
    marks.markers(b, select(late, method="jump"), BLACK, label="resetting")
    b.set(xlabel="$s$", ylabel="$C$ at late times", ylim=(0, None), xlim=(0, None))
    b.legend(loc="upper left")
    return figure, {"a": tables["correlations"], "b": late}
