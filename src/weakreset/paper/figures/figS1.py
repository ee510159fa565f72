"""Fig. S1: the stationary density for weaker resets."""

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values, stationary_panel
from weakreset.plot.style import COLUMN, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 2.6)
    rows = select(tables["weak_density"], sigma=tables["weak_density"]["param.sigma"].min())
    return figure, {"": stationary_panel(ax, rows)}
