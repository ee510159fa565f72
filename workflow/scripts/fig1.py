"""Fig. 1: what weak resetting looks like."""

from common import Results, arrow_at_reset
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, BLUE, COLUMN, DASHED, RED, panels


def draw(results: Results) -> Figure:
    curves = results["logistic_paths"].curves
    figure, axes = panels(len(curves), 1, COLUMN, 1.55 * len(curves) + 0.6, sharex=True)
    for ax, curve in zip(axes, curves, strict=True):
        marks.keep(ax, curve.table)
        marks.line(ax, curve.rows(method="sde"), color=RED, linewidth=0.5, label="SDE")
        marks.line(ax, curve.rows(method="jump"), color=BLACK, linewidth=0.9, label="resetting")
        limit = curve.rows(method="deterministic")
        marks.line(ax, limit, color=BLUE, linestyle=DASHED, label="deterministic")
        ax.set_title(f"$s = {curve.parameters['s']:g}$", loc="right", pad=3)
        ax.set(ylabel="$x$", ylim=(0, None))
        ax.margins(x=0)
    arrow_at_reset(axes[0], curves[0].rows(method="jump", realisation=0), 20)
    axes[-1].set_xlabel("$t$")
    axes[-1].legend(loc="lower right")
    return figure
