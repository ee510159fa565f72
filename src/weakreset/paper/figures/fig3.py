"""Fig. 3: a population with binomial catastrophes."""

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values, arrow_at_reset
from weakreset.plot import marks
from weakreset.plot.style import BLACK, COLUMN, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b) = panels(2, 1, COLUMN, 4.2, height_ratios=(2, 3))
    path = select(tables["population_path"], method="jump", realisation=0)
    marks.line(a, path, color=BLACK, linewidth=0.6)
    arrow_at_reset(a, path, 20)
    a.set(xlabel="$t$", ylabel="$n$")
    a.margins(x=0)
    a.set_ylim(bottom=path.y.min() - 0.4 * (path.y.max() - path.y.min()))

    law = select(tables["population"], quantity="density")
    marks.histogram(b, select(law, method="jump"), BLACK, fill=0.12, label="individuals")
    marks.histogram(b, select(law, method="sde"), RED, label="SDE")
    marks.line(b, select(law, method="lna"), color=BLACK, linewidth=1.3, label="LNA")
    b.set(xlabel="$n$", ylabel="$P(n)$", ylim=(0, None))
    b.margins(x=0)
    b.legend(loc="upper left")
    return figure, {"a": path, "b": tables["population"]}
