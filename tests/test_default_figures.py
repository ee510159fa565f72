"""What the default figure of a study shows."""

import numpy as np
import pytest
from pytest import approx

from tests.support import study
from weakreset.plot.names import math_name
from weakreset.plot.panels import default_figure
from weakreset.plot.style import journal

WELL = "model: {parameters: {D: 1}, variables: {x: {start: 1, drift: -x, diffusion: D}}}\n"


def figure_of(text, **keys):
    result = study(text, **{"methods": ["exact", "lna"]} | keys).run()
    with journal():
        return default_figure(result._drawing, result._table.rows), result


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize(
    ("keys", "labels"),
    [
        ({"measure": {"kind": "stationary", "duration": 50}}, [("$x$", "density of $x$")]),
        (
            {"measure": {"kind": "stationary", "duration": 50}, "along": {"D": [1, 2]}},
            [("$D$", "mean of $x$"), ("$D$", "variance of $x$")],
        ),
        (
            {"measure": {"kind": "moments", "times": [1, 2]}},
            [("time", "mean of $x$"), ("time", "sd of $x$")],
        ),
        (
            {"measure": {"kind": "first_passage", "below": 0}},
            [("time", "density of passage times")],
        ),
        (
            {"measure": {"kind": "spectrum", "duration": 50}, "methods": "lna"},
            [(r"frequency $\omega$", "spectrum of $x$")],
        ),
        (
            {"measure": {"kind": "paths", "duration": 1}, "methods": "deterministic"},
            [("time", "$x$")],
        ),
    ],
)
def test_each_measure_shows_its_main_quantities(keys, labels):
    figure, result = figure_of(WELL, **keys)
    assert [(ax.get_xlabel(), ax.get_ylabel()) for ax in figure.axes] == labels
    assert len(legend(figure)) == result.table.method.nunique()
    drawn = figure.axes[0].lines[0].get_ydata()
    assert np.isin(drawn, result.table.y).all() and len(drawn) > 20


def test_a_few_curves_get_a_legend_and_twelve_a_colour_scale():
    keys = {
        "measure": {"kind": "distribution", "times": [1], "bins": {"from": -9, "to": 9}},
        "methods": "lna",
    }
    few, _ = figure_of(WELL, curves={"D": [1, 2]}, **keys)
    assert legend(few) == ["$D$ = 1", "$D$ = 2", "linear noise"]
    many, _ = figure_of(WELL, curves={"D": list(range(1, 13))}, **keys)
    ax, bar = many.axes
    assert len({line.get_color() for line in ax.lines[:12]}) == 12
    assert bar.get_ylabel() == "$D$" and [t.get_text() for t in bar.get_yticklabels()][::11] == [
        "1",
        "12",
    ]


def test_an_approximation_that_is_far_off_does_not_squash_the_real_process():
    text = "{model: search, parameters: {s: 1}, measure: {kind: first_passage, below: 0}}"
    figure, result = figure_of(text, along={"lambda": [0.5, 2, 8, 16]})
    exact, lna = (result.rows(method=m, quantity="mean_time").y for m in ("exact", "lna"))
    low, high = figure.axes[0].get_ylim()
    assert lna.max() > 20 * exact.max() and low < exact.min() < exact.max() < high
    assert np.ptp(exact) > (high - low) / 3


def test_two_exits_show_the_chance_of_each():
    measure = {"kind": "first_passage", "below": 0, "above": 2}
    figure, _ = figure_of(WELL, measure=measure, along={"D": [1, 2]}, methods="exact")
    figure.draw_without_rendering()
    (lower,), upper = figure.axes[1].child_axes, figure.axes[1]
    assert "upper exit" in upper.get_ylabel() and "lower exit" in lower.get_ylabel()
    assert sorted(lower.get_ylim()) == approx(sorted(1 - np.array(upper.get_ylim())))


def test_names_are_set_as_mathematics_where_that_is_plain():
    names = ["x0", "lambda", "D_psi", "x^2", "effort", "NO_2_x"]
    assert list(map(math_name, names)) == [
        "$x_{0}$",
        r"$\lambda$",
        r"$D_{\psi}$",
        "$x^2$",
        "effort",
        "NO_2_x",
    ]
