"""The solvers on systems that the paper does not have."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import solved, study, table
from weakreset import WeakresetError
from weakreset.data.table import select


def density(rows, method, **wanted):
    found = select(rows, method=method, quantity="density", **wanted)
    return found.x.to_numpy(), found.y.to_numpy()


def test_full_resets_give_a_laplace_law_with_a_cusp():
    rows = table("""
        model: search
        parameters: {s: 1, x0: 0, lambda: 4}
        measure: {kind: stationary, duration: 100, bins: {from: -2, to: 2}}
        methods: [exact]""")
    x, y = density(rows, "exact")
    assert y == approx(np.exp(-2 * np.abs(x)), abs=1e-4)


def test_shot_noise_has_a_gamma_law():
    rows = table("""
        model:
          variables: {x: {start: 1, drift: -x}}
          events: {shot: {rate: 3, draw: {z: "exponential(0.5)"}, set: {x: x + z}}}
        measure: {kind: stationary, duration: 100, bins: {from: 0, to: 6}}
        methods: [exact]""")
    x, y = density(rows, "exact")
    assert y == approx(stats.gamma(3, 0, 0.5).pdf(x), abs=1e-4)


def test_passage_times_with_drift_are_inverse_gaussian():
    rows = table("""
        model: {variables: {x: {drift: 2, diffusion: 0.5}}}
        measure: {kind: first_passage, above: 1, bins: {from: 0, to: 2}}
        methods: [exact]""")
    law, found = stats.invgauss(0.5), select(rows, quantity="time_density")
    assert found.y.to_numpy() == approx(law.pdf(found.x), abs=1e-3)
    assert solved(rows, "exact", ["mean_time", "sd_time"]) == approx([law.mean(), law.std()])


def test_a_distribution_in_time():
    rows = table("""
        model: {variables: {x: {start: 2, drift: -x, diffusion: 0.5}}}
        measure: {kind: distribution, times: [0.5], bins: {from: -1, to: 4}}
        methods: [fokker_planck, lna]""")
    law = stats.norm(2 * np.exp(-0.5), np.sqrt(0.5 * (1 - np.exp(-1))))
    for method in ("fokker_planck", "lna"):
        x, y = density(rows, method)
        assert y == approx(law.pdf(x), abs=1e-4)


def test_a_conserved_total_does_not_upset_the_linear_noise():
    rows = table("""
        model:
          variables: {a: {start: 100, integer: true}, b: {integer: true}}
          events:
            forth: {rate: a, set: {a: a - 1, b: b + 1}}
            back: {rate: 3*b, set: {a: a + 1, b: b - 1}}
        measure: {kind: stationary, variable: b, duration: 100, bins: {from: 0, to: 50}}
        methods: [lna]""")
    assert solved(rows, "lna", ["mean", "variance"]) == approx([25, 100 * 0.25 * 0.75])


@pytest.mark.parametrize("drift", [0, "2 + tanh(x)"])
def test_a_solve_that_cannot_converge_refuses_to_answer(drift):
    text = "{measure: {kind: stationary, duration: 100, bins: {from: -5, to: 5}}, methods: exact}"
    endless = study(text, model={"variables": {"x": {"drift": drift, "diffusion": 1}}})
    with pytest.raises(WeakresetError, match="cannot include exact"):
        endless.run()


def test_a_count_that_is_drawn_with_a_random_mean():
    # Poisson with an exponential mean is geometric, and such bursts give a negative binomial law.
    rows = table("""
        model:
          variables: {n: {start: 2, integer: true}}
          events:
            burst: {rate: 2, draw: {g: exponential(3), k: poisson(g)}, set: {n: n + k}}
            death: {rate: n, set: {n: n - 1}}
        measure: {kind: stationary, duration: 100, bins: {from: -0.5, to: 29.5, count: 30}}
        methods: [exact]""")
    n, p = density(rows, "exact")
    assert p == approx(stats.nbinom(2, 1 / 4).pmf(n), abs=1e-6)


def test_a_jump_with_an_edge_in_its_draw():
    rows = table("""
        model:
          variables: {x: {drift: -x}}
          events: {shot: {rate: 2, draw: {z: exponential(1)}, set: {x: x + 10*step(z - 3)}}}
        measure: {kind: moments, times: [30]}
        methods: [exact]""")
    assert solved(rows, "exact", "mean", x=30) == approx(20 * np.exp(-3), rel=1e-6)


def test_a_jump_with_kinks_in_its_draw():
    rows = table("""
        model:
          variables: {x: {}}
          events:
            claim: {rate: 1, draw: {z: exponential(1)}, set: {x: "x + min(max(z - 1, 0), 2)"}}
        measure: {kind: moments, times: [1]}
        methods: [exact]""")
    # The layer's first two moments are ∫ exp(−z) dz and ∫ 2(z − 1) exp(−z) dz, from 1 to 3.
    mean, square = np.exp(-1) - np.exp(-3), 2 * np.exp(-1) - 6 * np.exp(-3)
    assert solved(rows, "exact", ["mean", "sd"]) == approx([mean, np.sqrt(square)], rel=1e-6)


@pytest.mark.parametrize(("drift", "mean", "sd"), [(0, np.inf, np.inf), (1e-3, 1e3, np.sqrt(2e9))])
def test_a_passage_time_is_infinite_only_if_it_is(drift, mean, sd):
    text = "{measure: {kind: first_passage, above: 1, bins: {from: 0, to: 5}}, methods: exact}"
    rows = table(text, model={"variables": {"x": {"drift": drift, "diffusion": 1}}})
    # The inverse Gaussian law has the mean L/v and the variance 2DL/v³.
    assert solved(rows, "exact", ["mean_time", "sd_time"]) == approx([mean, sd], rel=1e-4)


def test_a_walk_in_tenths_is_solved_on_its_grid():
    rows = table("""
        model:
          variables: {x: {}}
          events: {up: {rate: 1, set: {x: x + 0.1}}, down: {rate: 1, set: {x: x - 0.1}}}
        measure: {kind: first_passage, below: -1, above: 0.7}
        methods: [exact]""")
    assert solved(rows, "exact", ["mean_time", "exit_above"]) == approx([10 * 7 / 2, 10 / 17])


def test_rounding_in_an_empty_tail_is_not_taken_for_an_infinite_moment():
    rows = table("""
        model:
          variables: {T: {start: 300, drift: 302 - T, diffusion: 1}}
          events: {drop: {rate: exp(-(T - 300)^2/50), set: {T: T - 1}}}
        measure: {kind: stationary, duration: 100, bins: {from: 295, to: 307}}
        methods: [exact]""")
    assert solved(rows, "exact", "kurtosis") == approx(3, abs=0.1)


def test_a_mean_path_that_only_creeps_up_to_a_threshold_has_no_passage_time():
    text = (
        "{measure: {kind: first_passage, below: 0, bins: {from: 0, to: 1}}, methods: deterministic}"
    )
    decay = study(text, model={"variables": {"x": {"start": 5, "drift": "-x/2"}}})
    with pytest.raises(WeakresetError, match="meets no threshold"):
        decay.run()
    reached = decay.updated(measure={"below": 1}).run().table
    assert solved(reached, "deterministic", "mean_time") == approx(2 * np.log(5))
