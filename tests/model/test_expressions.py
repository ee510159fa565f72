import math
from contextlib import suppress

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from weakreset.errors import WeakresetError
from weakreset.model.expressions import evaluate, parse, symbol
from weakreset.model.source import ArrayFunction, function_source

VALUES = {"lambda": 0.7, "N": 3.0, "E": -1.25, "I": 2.5, "λ": 0.3, "on": 1.5, "gamma": 4.0}
NAMES = {name: symbol(name) for name in VALUES}


def value(text):
    return evaluate(parse(text, NAMES), VALUES)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-3", 0.001),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("8/4/2", 1),
        ("1 - 2 - 3", -4),
        ("−N × 2", -6),
        ("N²", 9),
        ("E*I + lambda*λ - on/gamma", -3.29),
        ("step(0) + step(-1) + sign(E)", 0),
        ("max(N, I, 1) + min(N, E)", 1.75),
        ("cos(pi)", -1),
    ],
)
def test_it_reads_arithmetic_as_a_physicist_does(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lamda", "Did you mean 'lambda'"),
        ("sqr(2)", "Did you mean 'sqrt'"),
        ("0,5", "decimal point"),
        ("2 N", r"Write \* for every product"),
        ("(N", "ends too early"),
        ("__import__('os')", "not Python"),
        ("N.real", "not Python"),
        ("[N]", "not Python"),
        ("9^9^9", "no finite real value"),
        ("N^N^N^N", "no finite real value"),
        ("1/0", "no finite real value"),
        ("sqrt(E)", "no finite real value"),
        ("1e999", "too large"),
        ("(" * 50 + "1" + ")" * 50, "nested more than"),
        ("1+" * 1000 + "1", "characters long"),
    ],
)
def test_it_refuses_with_the_cause(text, message):
    with pytest.raises(WeakresetError, match=message):
        value(text)


# Random expressions as (text, value), with the value worked out here in floating point.
OPERATORS = {"+": float.__add__, "-": float.__sub__, "*": float.__mul__}
FUNCTIONS = {"sin": math.sin, "cos": math.cos, "tanh": math.tanh, "abs": abs, "-": float.__neg__}


def _larger(parts):
    return st.one_of(
        st.builds(
            lambda a, op, b: (f"({a[0]} {op} {b[0]})", OPERATORS[op](a[1], b[1])),
            *(parts, st.sampled_from(list(OPERATORS)), parts),
        ),
        st.builds(
            lambda f, a: (f"({f}({a[0]}))", FUNCTIONS[f](a[1])),
            *(st.sampled_from(list(FUNCTIONS)), parts),
        ),
        st.builds(lambda a, b: (f"{a[0]}/(1 + ({b[0]})^2)", a[1] / (1 + b[1] ** 2)), parts, parts),
        st.builds(lambda a, b: (f"max({a[0]}, {b[0]})", max(a[1], b[1])), parts, parts),
    )


NUMBERS = st.integers(0, 400).map(lambda n: (f"{n}e-2", n / 100))
EXPRESSIONS = st.recursive(NUMBERS | st.sampled_from(list(VALUES.items())), _larger, max_leaves=8)


@given(EXPRESSIONS)
def test_parsed_and_generated_values_match_plain_arithmetic(case):
    text, expected = case
    assume(abs(expected) < 1e4)
    assert value(text) == pytest.approx(expected, abs=1e-7)
    assert ArrayFunction(parse(text, NAMES), [])([], VALUES) == pytest.approx(expected, abs=1e-7)


WORDS = [*VALUES, *"+-*/^(),.'[]:; ", "9", "0", "1e308", "exp(", "log(", "max(", "import", "__"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(WORDS), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_our_error(text):
    with suppress(WeakresetError):
        assert math.isfinite(value(text))


def test_names_never_reach_generated_code():
    state, parameter = symbol("exec"), symbol("__import__")
    source, parameters = function_source([parameter * sympy.exp(state)], [state])
    assert "exec" not in source and "import" not in source
    assert parameters == ["__import__"]
