"""Fig. 3: a population with binomial catastrophes."""

from common import Results, arrow_at_reset
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, COLUMN, RED, panels


def draw(results: Results) -> Figure:
    figure, (a, b) = panels(2, 1, COLUMN, 4.2, height_ratios=(2, 3))
    path = results["population_path"].rows(method="jump", realisation=0)
    marks.line(a, path, color=BLACK, linewidth=0.6)
    arrow_at_reset(a, path, 20)
    a.set(xlabel="$t$", ylabel="$n$")
    a.margins(x=0)
    a.set_ylim(bottom=path.y.min() - 0.4 * (path.y.max() - path.y.min()))

    marks.keep(b, results["population"].table)
    law = results["population"].rows(quantity="density")
    marks.histogram(b, law[law.method == "jump"], BLACK, fill=0.12, label="individuals")
    marks.histogram(b, law[law.method == "sde"], RED, label="SDE")
    marks.line(b, law[law.method == "lna"], color=BLACK, linewidth=1.3, label="LNA")
    b.set(xlabel="$n$", ylabel="$P(n)$", ylim=(0, None))
    b.margins(x=0)
    b.legend(loc="upper left")
    return figure
