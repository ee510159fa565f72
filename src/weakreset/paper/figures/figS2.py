"""Fig. S2: resets of random amplitude."""

from itertools import cycle

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import COLUMN, CYCLE, GREY, MARKERS, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 2.6)
    rows = select(tables["weak_density"], method=["jump", "exact", "fokker_planck"])
    curves = marks.by_parameter(select(rows, quantity="density"), "sigma")
    for (sigma, density), color, marker in zip(curves, cycle(CYCLE), cycle(MARKERS)):
        marks.line(ax, select(density, method="fokker_planck"), color=color, linewidth=0.8)
        label, simulated = rf"$\sigma = {sigma:g}$", select(density, method="jump")
        marks.markers(
            ax, simulated, color, hollow=True, marker=marker, ms=2.4, mew=0.5, label=label
        )
    marks.key(ax, "full SDE", color=GREY, linewidth=0.8)
    ax.set(xlabel="$x$", ylabel="$P(x)$", ylim=(0, None))
    ax.margins(x=0)
    ax.legend()
    return figure, {"": rows}
