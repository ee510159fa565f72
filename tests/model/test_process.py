"""The Kramers–Moyal step, against the paper's equations and against direct averages."""

import numpy as np
import pytest
import sympy
from scipy import stats

import weakreset

x, y, n, s, sigma, D, alpha, gamma, Omega = sympy.symbols("x y n s sigma D alpha gamma Omega")
lam = sympy.Symbol("lambda")


def same(derived, expected):
    return sympy.simplify(derived - sympy.Matrix(expected)).is_zero_matrix


def test_proportional_resets_of_random_amplitude():
    model = weakreset.load_model("linear")
    assert same(model.drift, [alpha + gamma * x - lam * x])
    assert same(model.noise, [2 * D + lam * s * (1 + sigma**2) * x**2])


def test_binomial_catastrophes():
    model = weakreset.load_model("population")
    assert same(model.drift, [n - n**2 / Omega - lam * n])
    assert same(model.noise, [n + n**2 / Omega + lam * s * n**2 + lam * (1 - s) * n])


def test_only_the_prey_gets_noise():
    assert same(weakreset.load_model("lotka_volterra").noise, [[0, 0], [0, lam * s * y**2]])


def test_one_event_that_moves_two_variables_correlates_them():
    event = {"rate": "x", "set": {"x": "x - 1", "y": "y + 2"}}
    model = weakreset.load_model({"variables": {"x": {}, "y": {}}, "events": {"e": event}})
    assert same(model.noise, [[x, -2 * x], [-2 * x, 4 * x]])


def jumping_by(draws, change):
    event = {"rate": 1, "draw": draws, "set": {"x": f"x + {change}"}}
    return weakreset.load_model({"variables": {"x": {}}, "events": {"e": event}})


LAWS = {
    "uniform(1, 4)": stats.uniform(1, 3),
    "normal(1, 2)": stats.norm(1, 2),
    "exponential(3)": stats.expon(0, 3),
    "lognormal(0.2, 0.5)": stats.lognorm(0.5, 0, np.exp(0.2)),
    "gamma(2.5, 3)": stats.gamma(2.5, 0, 3),
    "beta(2, 5)": stats.beta(2, 5),
    "binomial(12, 0.3)": stats.binom(12, 0.3),
    "poisson(4)": stats.poisson(4),
    "geometric(0.25)": stats.geom(0.25),
    "choice(1, 2, 3)": stats.randint(1, 4),
}


@pytest.mark.parametrize("draw", LAWS)
def test_the_moments_of_every_draw(draw):
    for power in (1, 2):
        model = jumping_by({"z": draw}, f"z^{power}")
        assert float(model.drift[0]) == pytest.approx(LAWS[draw].moment(power))
        assert float(model.noise[0]) == pytest.approx(LAWS[draw].moment(2 * power))


@pytest.mark.parametrize("draw", LAWS)
def test_quadrature_where_the_mean_has_no_closed_form(draw):
    drift = jumping_by({"z": draw}, "tanh(z/8 - x)")._dynamics.drift(np.array([0.3]))
    assert drift == pytest.approx(LAWS[draw].expect(lambda z: np.tanh(z / 8 - 0.3)), rel=1e-6)


def test_a_draw_may_read_an_earlier_one():
    model = jumping_by({"m": "gamma(2, 3)", "k": "poisson(m)"}, "k")
    assert (model.drift[0], model.noise[0]) == (6, 6 + 18 + 36)  # a negative binomial


@pytest.mark.parametrize(
    ("draw", "change"),
    [
        ("uniform(0, 1)", "step(z - x)"),
        ("uniform(0, 1)", "z*step(z^2 - x)"),
        ("exponential(1)", "sign(z - 3*x)"),
        ("normal(x, 0.3)", "step(z)*step(1 - z)"),
        ("gamma(2, x)", "max(z - 1, 0)"),
        ("lognormal(0, 0.5)", "exp(x*step(z - 2*x))"),
        ("poisson(3)", "x*step(z - 2.5)"),
    ],
)
def test_the_jacobian_against_finite_differences(draw, change):
    dynamics, h = jumping_by({"z": draw}, change)._dynamics, 1e-3
    for x in (0.2, 0.45, 0.8):
        low, high = dynamics.drift(np.array([[x - h, x + h]]))[0]
        slope = dynamics.jacobian(np.array([x])).item()
        assert slope == pytest.approx((high - low) / (2 * h), rel=1e-3)
        assert abs(slope) > 0.01  # which a Jacobian that ignored the edge would often miss


def test_the_average_over_an_edge_in_the_tail_of_a_draw():
    dynamics = jumping_by({"z": "exponential(1)"}, "2*step(z - x)")._dynamics
    x = np.array([[0.5, 3, 7]])
    assert dynamics.drift(x) == pytest.approx(2 * np.exp(-x), rel=1e-5)
    assert dynamics.covariance(x)[0] == pytest.approx(4 * np.exp(-x), rel=1e-5)
