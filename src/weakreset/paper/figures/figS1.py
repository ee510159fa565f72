"""Fig. S1: the stationary density for weaker resets."""

from weakreset.paper.figures.common import Drawing, Tables, Values, stationary_panel
from weakreset.plot import marks
from weakreset.plot.style import COLUMN, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 2.6)
    _, rows = next(marks.by_parameter(tables["weak_density"], "sigma"))
    return figure, {"": stationary_panel(ax, rows)}
