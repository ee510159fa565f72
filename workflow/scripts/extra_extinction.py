"""Times to extinction over twenty decades."""

from common import SDE, Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, BLUE, DASHED, RED, panels


def draw(results: Results) -> Figure:
    figure, (ax,) = panels(height=2.9)
    times = results["extinction"].rows(quantity="mean_time")
    marks.line(ax, times[times.method == "exact"], color=BLACK, label="master equation")
    marks.line(ax, times[times.method == SDE], color=RED, linestyle=DASHED, label="SDE")
    simulated = results["rare_extinction"].rows(quantity="mean_time", method="weighted_ensemble")
    marks.markers(ax, simulated, BLUE, marker="D", label="weighted ensemble")
    ax.set(xlabel=r"$\Omega$", ylabel="mean time to extinction", yscale="log")
    ax.legend(loc="upper left")
    return figure
