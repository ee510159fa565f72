"""Mean passage times far beyond what a linear solver can hold, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special

from tests.support import solved, table
from weakreset import WeakresetError

WELL = """
model: {parameters: {D: 1}, variables: {x: {drift: -x, diffusion: D}}}
measure: {kind: first_passage, above: 1}
methods: [exact]
"""


def escape_time(diffusion, both_sides):
    """From 0 to 1 in the potential x²/2. With exits at ±1, the middle acts as a wall."""
    top = 1 / np.sqrt(2 * diffusion)

    def integrand(u):
        return np.exp(u * u - top * top) * (special.erf(u) + (not both_sides))

    return np.sqrt(np.pi) * np.exp(top * top) * integrate.quad(integrand, 0, top, epsrel=1e-12)[0]


@pytest.mark.parametrize("barrier", [30, 70, 200])
@pytest.mark.parametrize("below", [None, -1])
def test_escape_from_a_well(barrier, below):
    rows = table(WELL, parameters={"D": 0.5 / barrier}, measure={"below": below})
    time = escape_time(0.5 / barrier, below is not None)
    assert solved(rows, "exact", ["mean_time", "sd_time"]) == approx([time, time], rel=1e-5)
    assert solved(rows, "exact", "exit_above") == approx(0.5 if below else 1)
    density = rows[(rows.quantity == "time_density") & (rows.x > 0)]
    assert len(density) and time * density.y.to_numpy() == approx(
        np.exp(-density.x / time), rel=1e-4
    )


@pytest.mark.parametrize("size", [40, 100, 400])
def test_the_extinction_of_a_logistic_population(size):
    rows = table(f"""
        model:
          variables: {{n: {{start: {size}, integer: true}}}}
          events:
            birth: {{rate: n, set: {{n: n + 1}}}}
            death: {{rate: n^2/{size}, set: {{n: n - 1}}}}
        measure: {{kind: first_passage, below: 0}}
        methods: [exact]""")
    # The time to go from n to n − 1 is τ(n) = (1 + birth(n) τ(n + 1))/death(n).
    step, time = 0.0, 0.0
    for n in range(6 * size, 0, -1):
        step = (1 + n * step) * size / n**2
        time += step * (n <= size)
    assert time > 1e15 and solved(rows, "exact", "mean_time") == approx(time, rel=1e-6)


@pytest.mark.slow
def test_the_far_tail_of_a_draw_can_be_the_way_out():
    # The population recovers at once, so it dies only if one catastrophe takes all sixty.
    rows = table("""
        model:
          variables: {n: {start: 60, integer: true}}
          events:
            catastrophe: {rate: step(n - 60), draw: {left: "binomial(n, 0.7)"}, set: {n: left}}
            recovery: {rate: 1e3*step(59 - n), set: {n: 60}}
        measure: {kind: first_passage, below: 0}
        methods: [exact]""")
    assert solved(rows, "exact", "mean_time") == approx(1.001 / 0.3**60, rel=1e-6)


def test_a_long_time_with_continuous_jumps_is_refused_and_not_guessed():
    kicks = {"kick": {"rate": 120, "draw": {"z": "exponential(1/240)"}, "set": {"x": "x + z"}}}
    with pytest.raises(WeakresetError, match="too long for the precision"):
        table(WELL, model={"events": kicks}, parameters={"D": 0}, start={"x": 0.5})
