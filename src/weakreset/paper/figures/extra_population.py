"""Fig. 3b with the exact law beside both approximations."""

from weakreset.data.table import select
from weakreset.paper.figures.common import DASHED, DOTTED, Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, BLUE, PAGE, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b) = panels(1, 2, PAGE, 2.7)
    rows = tables["population"][tables["population"].method != "sde"]
    law = select(rows, quantity="density")
    for ax in (a, b):
        marks.histogram(ax, select(law, method="jump"), "#d4d4d4", fill=1, label="individuals")
        for method, name, color, dashes in (
            ("exact", "master equation", BLACK, "-"),
            ("fokker_planck", "SDE", RED, DASHED),
            ("lna", "LNA", BLUE, DOTTED),
        ):
            for skew in select(rows, method=method, quantity="skewness").y:
                name += f", skew ${skew:.2f}$"
            marks.line(ax, select(law, method=method), color=color, linestyle=dashes, label=name)
        ax.set(xlabel="$n$", ylabel="$P(n)$")
        ax.margins(x=0)
    a.set_ylim(0, 1.4 * law.y.max())
    a.legend(loc="upper left")
    b.set(yscale="log", ylim=(1e-4 * law.y.max(), 2 * law.y.max()))
    return figure, {"": rows}
