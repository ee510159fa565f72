"""Fig. 3b with the exact law beside its approximations."""

from common import NEXT_ORDER, Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, BLUE, DASH_DOTTED, DASHED, DOTTED, PAGE, RED, panels


def draw(results: Results) -> Figure:
    figure, (a, b) = panels(1, 2, PAGE, 2.9)
    population = results["population"]
    marks.keep(a, population.table.query("method != 'sde'"))
    law = population.rows(quantity="density").query("method != 'sde'")
    for ax in (a, b):
        marks.histogram(
            ax, law[law.method == "jump"], "#d4d4d4", fill=1, label="individuals", csv=False
        )
        for method, name, color, dashes in (
            ("exact", "master equation", BLACK, "-"),
            ("fokker_planck", "SDE", RED, DASHED),
            ("lna", "LNA", BLUE, DOTTED),
            ("next_order", "next order", NEXT_ORDER, DASH_DOTTED),
        ):
            for skew in population.rows(method=method, quantity="skewness").y:
                name += f", skew ${skew:.2f}$"
            marks.line(
                ax, law[law.method == method], color=color, linestyle=dashes, label=name, csv=False
            )
        ax.set(xlabel="$n$", ylabel="$P(n)$")
        ax.margins(x=0)
    a.set_ylim(0, 1.7 * law.y.max())
    a.legend(loc="upper left")
    b.set(yscale="log", ylim=(1e-4 * law.y.max(), 2 * law.y.max()))
    return figure
