import math

import numpy as np
import pytest
from pytest import approx
from scipy import special

from tests.support import study
from weakreset import WeakresetError
from weakreset.model.expressions import evaluate, parse, symbol
from weakreset.model.source import ArrayFunction

A = {"a": symbol("a")}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("erf(erfinv(a/4)) + erfc(erfcinv(a/2))", 1.5),
        ("Gamma(a + 3) + Gamma(1/2)^2", 24 + math.pi),
        ("lambertw(a*exp(a))", 2),
        ("besselk(1/2, a) + besseli(0, 0)", math.sqrt(math.pi / 4) * math.exp(-2) + 1),
        ("mod(-0.5, a) + mod(0.3, 0.1)", 1.5),
        ("integral(exp(-a*u), u, 0, inf)", 0.5),
        ("integral(exp(-1e9*u), u, 0, inf)*1e9", 1),
        ("integral(exp(-(u - 30)^2), u, -inf, inf)^2", math.pi),
        ("integral(1/sqrt(a), a, 0, 4)", 4),
        ("integral(max(u, 5), u, a, 1)", -5),
        ("integral(integral(u*v, v, 0, u), u, 0, a)", 2),
        ("integral(exp(u - u^2), u, 0, inf)", 0.886226925 * math.exp(0.25) * special.erfc(-0.5)),
    ],
)
def test_a_value(text, value):
    assert evaluate(parse(text, A), {"a": 2}) == approx(value, rel=1e-7)


def test_an_integral_over_an_axis():
    x, at = symbol("x"), np.linspace(0.1, 3, 7)
    function = ArrayFunction(parse("integral(cos(u*x), u, 0, x)", {"x": x}), [x])
    assert function([at], {}) == approx(np.sin(at**2) / at)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("integral(1/u, u, 0, 1)", "no finite real value"),
        ("integral(sin(u), u, 0, inf)", "no finite real value"),
        ("lambertw(-a)", "no finite real value"),
        ("integral(u, 2, 0, 1)", "without a variable"),
        ("integral(u, u, 0)", "two proper ends"),
        ("besselk(a)", "Give it two"),
        ("a + inf", "not defined"),
    ],
)
def test_a_refusal(text, message):
    with pytest.raises(WeakresetError, match=message):
        evaluate(parse(text, A), {"a": 2})


def test_a_model_may_use_them_on_parameters_and_mod_on_anything():
    text = """
        model:
          parameters: {a: 3}
          variables: {x: {drift: "Gamma(a)*integral(u, u, 0, a)"}}
          observables: {phase: "mod(x, 4)"}
        measure: {kind: moments, variable: phase, times: [1]}
        methods: [jump, deterministic]"""
    means = study(text).run().rows(quantity="mean", x=1)
    assert means.y.tolist() == approx([1, 1])
    with pytest.raises(WeakresetError, match=r"drift has Gamma of x\. In a model"):
        study(text.replace("Gamma(a)", "Gamma(x)"))
