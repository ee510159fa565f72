"""A map gives the numbers and the warnings that its cells give one by one."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from tests.support import solved, study
from weakreset.plot import drawing
from weakreset.study import definition, maps

LOGISTIC = """
model:
  parameters: {b: 2, K: 100}
  variables: {n: {integer: true, start: round(K)}}
  events:
    birth: {rate: b*n, set: {n: n + 1}}
    death: {rate: n + n^2/K, set: {n: n - 1}}
along: {b: {from: 0.55, to: 3, points: 7}}
curves: {K: [10, 100, 1e4]}
"""
TWO_WELLS = """
model:
  parameters: {a: 1, h: 0}
  variables: {x: {start: -0.3, drift: h + a*x - x^3, diffusion: 0.001}}
along: {h: {from: -0.65, to: 0.7, points: 7}}
curves: {a: [-1, 0.5, 1]}
"""
HOPF = """
model:
  parameters: {a: 1, b: 1}
  variables:
    x: {start: 1, drift: a - (b + 1)*x + x^2*y, diffusion: 1e-4}
    y: {start: 1, drift: b*x - x^2*y}
along: {b: {from: 0.5, to: 2.7, points: 5}}
curves: {a: [1, 1.5]}
"""
STATIONARY = {"kind": "stationary"}
SPECTRUM = {
    "kind": "spectrum",
    "duration": 200,
    "every": 0.1,
    "bins": {"from": 0, "to": 3, "count": 6},
}


@pytest.mark.parametrize(
    ("text", "measure"), [(LOGISTIC, STATIONARY), (TWO_WELLS, STATIONARY), (HOPF, SPECTRUM)]
)
def test_a_map_equals_its_cells(text, measure, monkeypatch):
    def rows():
        table = study(text, measure=measure, methods=["lna"]).run(cores=1).table
        table = table[table.quantity != "density"]
        keys = ["quantity", "variable", *table.filter(like="param."), "x"]
        return table.set_index(keys)[["y", "warning"]].sort_index()

    monkeypatch.setattr(definition.Curve, "is_continuous", False)
    one_by_one = rows()
    monkeypatch.setattr(definition, "_MAP", 1)
    at_once = rows()
    assert at_once.index.equals(one_by_one.index)
    assert at_once.warning.equals(one_by_one.warning)
    np.testing.assert_allclose(at_once.y, one_by_one.y, rtol=1e-6, atol=1e-12)


def test_a_large_map_examines_few_cells_and_has_one_note(monkeypatch):
    examined, alone = [], maps._Cells._alone
    monkeypatch.setattr(maps._Cells, "_alone", lambda *of: examined.append(of) or alone(*of))
    sweeps = {
        "along": {"b": {"from": 1.1, "to": 3, "points": 30}},
        "curves": {"K": {"from": 50, "to": 500, "points": 20}},
    }
    large = study(LOGISTIC, measure=STATIONARY, methods=["lna"], **sweeps)
    table = maps.mapped(large._definition.outline)
    variances = table.rows[table.rows.quantity == "variance"]
    assert len(variances) == 600
    assert 0 < len(examined) < 20
    np.testing.assert_allclose(
        solved(table.rows, "lna", "variance"), variances["param.b"] * variances["param.K"]
    )
    (note,) = [note for note in table.notes if note.word == "invalid"]
    assert 1 < len(note.points) == (variances.warning == "invalid").sum() < 600


def test_a_huge_quantity_is_thinned_for_a_figure_and_its_neighbours_are_not(monkeypatch):
    keys = {"along": {"b": [0.5, 1, 1.5]}, "curves": {}, "derived": {"peak": "argmax(spectrum)"}}
    result = study(HOPF, measure=SPECTRUM, methods=["lna"], **keys).run(cores=1)

    def drawn(quantity):
        ax = result.plot(Figure().subplots(), quantity=quantity, where={"a": 1})
        return sum(len(line.get_xdata()) for line in ax.lines)

    spectra, peaks = drawn("spectrum"), drawn("peak")
    monkeypatch.setattr(drawing, "_MAX_ROWS", spectra // 3)
    assert drawn("spectrum") < spectra / 2
    assert drawn("peak") == peaks > 0


def test_the_sawtooth_of_a_wait_is_flagged_in_its_own_cells(monkeypatch):
    """Its variance is dose²/12, and that of linear noise is 10 D."""
    monkeypatch.setattr(definition, "_MAP", 1)
    rows = (
        study("""
        model:
          variables: {x: {start: 100, drift: -0.1*x, diffusion: D}}
          events: {stock: {wait: 1, set: {x: x + dose}}}
        curves: {D: [10, 1000, 10000]}
        along: {dose: [5, 6, 150]}
        measure: {kind: stationary}
        methods: [lna]""")
        .run(cores=1)
        .rows(quantity="variance", x=[5, 6, 150])
    )
    matters = rows.x**2 / 12 > rows["param.D"]
    assert matters.sum() == 2 and list(rows.warning == "invalid") == list(matters)
