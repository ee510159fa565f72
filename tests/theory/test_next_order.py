"""The next order against exact results, by the power of s with which its error falls."""

import numpy as np
import pytest
from pytest import approx

from tests import references
from tests.studies import paper_study
from tests.support import Sampled, solved, study
from weakreset import WeakresetError

METHODS = ["exact", "lna", "next_order"]


def order(errors):
    return np.polyfit(np.log(errors["param.s"]), np.log(errors.y.abs()), 1)[0]


@pytest.fixture(scope="module")
def population():
    keys = {"parameters": {"Omega": "20/s"}, "start": {"n": "0.9*Omega"}}
    keys |= {"curves": {"s": [0.02, 0.01, 0.005]}}
    measure = {"bins": {"from": "0.4*Omega + 0.5", "to": "1.4*Omega + 0.5", "count": 200}}
    result = paper_study("population", methods=METHODS, measure=measure, **keys).run()
    assert set(result.table.warning) == {""}
    return result


@pytest.mark.parametrize(
    ("quantity", "linear", "corrected"), [("mean", 1, 2), ("variance", 1, 2), ("density", 0.5, 1)]
)
def test_the_error_falls_one_order_faster(population, quantity, linear, corrected):
    errors = population.errors(quantity)
    assert order(errors.query("method == 'lna'")) == approx(linear, abs=0.1)
    assert order(errors.query("method == 'next_order'")) == approx(corrected, abs=0.2)


def test_the_skewness_of_the_population_has_the_right_sign():
    found = paper_study("population", methods=["next_order"]).run().row(quantity="skewness").y
    assert found == approx(references.population()[2], rel=0.02)


def test_an_affine_model_in_two_variables_against_its_closed_moments():
    result = study(
        """
        model:
          variables: {x: {start: 1, drift: 1 - x/2, diffusion: s}, y: {start: 1, drift: x - y}}
          events: {reset: {rate: 1/s, draw: {z: exponential(s)}, set: {x: (1 - z)*x, y: y + z*x}}}
          observables: {total: x + 2*y}
        curves: {s: [0.02, 0.01, 0.005]}
        measure: {kind: stationary, variable: total, duration: 100}""",
        methods=METHODS,
    ).run()
    for quantity, power in (("variance", 2), ("skewness", 1)):
        assert order(result.errors(quantity).query("method == 'next_order'")) == approx(
            power, abs=0.1
        )


def test_the_spectrum_integrates_to_the_variance():
    bins = {"from": 0, "to": 12, "count": 3000}
    keys = {"methods": ["next_order"], "curves": {"s": [0.1]}}
    rows = (
        paper_study("cycles", measure={"bins": bins, "every": 0.1, "duration": 8000}, **keys)
        .run()
        .table
    )
    law = paper_study("cycle_means", methods=["lna", "next_order"]).run().table
    variance, linear = (solved(law, m, "variance", variable="x") for m in ("next_order", "lna"))
    integral = (np.trapezoid(rows.y, rows.x) + rows.y.iloc[0] * rows.x.iloc[0]) / np.pi
    assert integral == approx(variance, rel=1e-3) and integral != approx(linear, rel=0.04)


def power_in(result, method, low, high):
    pair = result.paired("spectrum", "jump", method).query(f"{low} < x < {high}")
    return Sampled(pair.y.sum(), np.sqrt((pair.error**2).sum())), pair.y_ref.sum()


@pytest.mark.slow
def test_one_loop_gives_the_quasi_cycles_where_linear_noise_does_not():
    result = paper_study("cycles", curves={"s": [0.1]}, methods=["jump", "lna", "next_order"]).run()
    for band in ((0.2, 0.34), (0.5, 0.6)):
        (power, one_loop), (_, linear) = (power_in(result, m, *band) for m in ("next_order", "lna"))
        power.check(one_loop, wrong=linear)


@pytest.mark.slow
@pytest.mark.thorough
def test_one_loop_gives_the_shoulder_of_a_weak_pattern():
    keys = {
        "parameters": {"s": 0.0125},
        "lattice": [512],
        "realisations": 48,
        "measure": {"dt": 0.05},
    }
    result = paper_study("pattern_spectrum", methods=["jump", "lna", "next_order"], **keys).run()
    (power, one_loop), (_, linear) = (power_in(result, m, 1.4, 1.9) for m in ("next_order", "lna"))
    power.check(one_loop, wrong=linear)


def test_a_large_correction_is_flagged_and_a_kink_is_refused():
    text = "{model: linear, measure: {kind: stationary, duration: 100}, methods: [next_order]}"
    assert set(study(text, parameters={"s": 0.5}).run().table.warning) == {"invalid"}
    kinked = {"variables": {"x": {"drift": "1 - x - abs(x - 3)/4", "diffusion": 1}}}
    with pytest.raises(WeakresetError, match="without kinks or steps"):
        study(text, model=kinked).run()
