"""Fig. S6: a quasi-pattern in one dimension."""

from common import Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, GREY, PAGE, panels

ZOOM = 200  # sites


def draw(results: Results) -> Figure:
    figure, (a, b, c) = panels(3, 1, PAGE, 5.4, height_ratios=(1, 1, 1.7))
    history = results["pattern_1d"].rows(realisation=0)
    profile = history[history["param.t"] == (end := history["param.t"].max())]
    zoom = profile[profile.x < ZOOM]
    a.axvspan(0, ZOOM, color=GREY, alpha=0.2, linewidth=0)
    marks.line(a, profile, color=BLACK, linewidth=0.4)
    marks.line(b, zoom, color=BLACK, linewidth=0.7, marker="o", markersize=1.3)
    for ax in (a, b):
        ax.set_ylabel(rf"$\psi$ at $t = {end:g}$")
        ax.margins(x=0)
    image = marks.field(c, history[history.x < ZOOM], "param.t")
    figure.colorbar(image, ax=c, label=r"$\psi$", pad=0.01)
    c.set(xlabel="site", ylabel="$t$")
    return figure
