"""The default step sees sharp features that feed back on nothing, and says when it cannot."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from tests.support import sampled, solved, study

# One model serves all cases, so that it is compiled once. Each sets one factor to 1.
COUNTER = """
model:
  parameters: {box: 0, power: 0, bell: 0, wave: 0}
  variables: {x: {drift: 1}, n: {integer: true}}
  events:
    count:
      rate: >
        box*50*step(t - 10.1)*step(10.3 - t) + power/(t + 0.05)^2
        + bell*150*exp(-(x - 10.2)^2/0.002) + wave*(1 + sin(8*pi*x + 1))
      set: {n: n + 1}
measure: {kind: moments, variable: n, times: [20]}
methods: [jump, deterministic]
"""


@pytest.mark.parametrize(
    ("feature", "count"),
    [("box", 10), ("power", 20 - 1 / 20.05), ("bell", 150 * np.sqrt(0.002 * np.pi)), ("wave", 20)],
)
def test_a_sharp_rate_is_resolved(feature, count):
    runs = study(COUNTER, parameters={feature: 1})
    rows = runs.run().table
    # A fortieth of the duration is the step that the drift alone would ask for.
    coarse = runs.updated(measure={"dt": 0.5}, methods="sde").run().table
    sampled(rows, "jump", "mean").check(count, wrong=sampled(coarse, "sde", "mean").value)
    assert solved(rows, "deterministic", "mean", x=20) == approx(count, rel=1e-5)


def test_a_root_noise_that_reaches_zero_is_simulated_and_solved():
    result = study("""
        model: {variables: {x: {start: 1, drift: 0.3 - x, diffusion: x}}}
        measure: {kind: stationary, duration: 100, bins: {from: 0, to: 4, count: 20}}
        methods: [jump, exact]""").run()
    sampled(result.table, "jump", "mean").check(0.3, wrong=0.4)
    assert not result.table.warning.str.contains("step").any()
    shares = np.diff(special.gammainc(0.3, np.linspace(0, 4, 21)))  # a gamma law
    assert solved(result.table, "exact", "density") == approx(shares / 0.2, abs=1e-3)
