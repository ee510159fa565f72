"""The master equation of several counts, and exact spectra, against closed forms and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import sampled, solved, study, table
from weakreset import WeakresetError

EPIDEMIC = """
model:
  parameters: {N: 45}
  variables: {S: {integer: true, start: N/3}, I: {integer: true, start: 2*N/9}}
  events:
    infect: {rate: 3*S*I/N, set: {S: S - 1, I: I + 1}}
    recover: {rate: I, set: {I: I - 1}}
    wane: {rate: (N - S - I)/2, set: {S: S + 1}}
methods: [exact]
"""
# A chain of first-order steps that starts empty has independent Poisson counts at all times.
STAGES = """
model:
  variables: {a: {integer: true}, b: {integer: true}}
  events:
    enter: {rate: 4, set: {a: a + 1}}
    pass: {rate: a, set: {a: a - 1, b: b + 1}}
    leave: {rate: 2*b, set: {b: b - 1}}
  observables: {empty: step(-b), both: a + b}
methods: [exact]
"""
RESETS = """
model:
  variables: {x: {diffusion: 1}}
  events: {reset: {rate: 1, set: {x: 0}}}
  observables: {size: abs(x)}
methods: [exact]
"""


def at_integers(rows, **wanted):
    found = rows.query("quantity == 'density' and x >= 0 and x == x // 1")
    for name, value in wanted.items():
        found = found[found[name] == value]
    assert len(found) > 5
    return found.x.to_numpy(), found.y.to_numpy()


def test_a_stationary_law():
    rows = table(
        STAGES, measure={"kind": "stationary", "duration": 100, "variable": ["both", "empty"]}
    )
    n, law = at_integers(rows, variable="both")
    assert law == approx(stats.poisson(6).pmf(n), abs=1e-7)
    assert solved(rows, "exact", "mean", variable="empty") == approx(np.exp(-2), rel=1e-6)


def test_laws_and_moments_in_time():
    mean = 2 * (1 - np.exp(-1)) ** 2
    n, law = at_integers(
        table(STAGES, measure={"kind": "distribution", "times": [1], "variable": "b"})
    )
    assert law == approx(stats.poisson(mean).pmf(n), abs=1e-6)
    rows = table(STAGES, measure={"kind": "moments", "times": [1], "variable": "empty"})
    assert solved(rows, "exact", "mean") == approx(np.exp(-mean), rel=1e-5)


@pytest.mark.parametrize("size", [30, 90])
def test_a_second_count_that_changes_nothing_leaves_a_rare_extinction_as_it_is(size):
    alone = f"""
        model:
          variables: {{n: {{start: {size}, integer: true}}}}
          events:
            birth: {{rate: n, set: {{n: n + 1}}}}
            death: {{rate: n^2/{size}, set: {{n: n - 1}}}}
        measure: {{kind: first_passage, variable: n, below: 0}}
        methods: [exact]"""
    flip = {
        "variables": {"k": {"integer": True}},
        "events": {"flip": {"rate": "n", "set": {"k": "1 - k"}}},
    }
    one, two = (solved(table(alone, model=model), "exact", "mean_time") for model in ({}, flip))
    assert one > 1e11 and two == approx(one, rel=1e-6)


def test_an_endemic_state_is_that_of_the_runs_that_last():
    # Its lifetime of 10⁶ is far beyond the window, so `absorb` must make no difference.
    keys = {"parameters": {"N": 180}, "measure": {"kind": "stationary", "duration": 20}}
    absorbing = {"variables": {"I": {"absorb": {"below": 0}}}}
    means = (
        solved(table(EPIDEMIC, model=m, **keys), "exact", "mean", variable="I")
        for m in ({}, absorbing)
    )
    free, absorbed = means
    assert free == approx(absorbed, rel=1e-6) and free == approx(40, rel=0.03)


def test_too_many_states_are_refused():
    keys = {"parameters": {"N": 9e5}, "measure": {"kind": "stationary", "duration": 100}}
    with pytest.raises(WeakresetError, match="over 600000 states"):
        study(EPIDEMIC, **keys).run()


def test_the_spectrum_of_full_resets_is_lorentzian():
    rows = table(RESETS, measure={"kind": "spectrum", "duration": 100, "variable": "x"})
    assert rows.y.to_numpy() == approx(4 / (1 + rows.x**2))


def test_an_autocovariance_whose_equations_do_not_close():
    # |x| is a reflected walk with resets. From a Laplace law, its covariance has the transform
    # below, which follows from the resolvent of the walk.
    measure = {
        "kind": "spectrum",
        "duration": 100,
        "variable": ["x", "size"],
        "bins": {"from": 0, "to": 5},
    }
    rows = table(RESETS, measure=measure).query("variable == 'size'")
    z = 1 + 1j * rows.x.to_numpy()
    root = np.sqrt(z)
    transform = (1 + (1 / (1 + root) ** 2 - 1 / (1 + root)) / root) / z
    assert rows.y.to_numpy() == approx(2 * transform.real, rel=2e-4)


@pytest.mark.slow
def test_an_epidemic_against_simulation():
    both = {"methods": ["jump", "exact"], "realisations": 4000}
    passage = {
        "kind": "first_passage",
        "variable": "I",
        "below": 0,
        "record": "S",
        "times": [20, 80],
    }
    rows = table(EPIDEMIC, measure=passage, **both)
    for quantity, wanted in (
        ("mean_time", {}),
        ("mean_at_exit", {}),
        ("survival", {"x": [20, 80]}),
    ):
        exact = solved(rows, "exact", quantity, **wanted)
        sampled(rows, "jump", quantity).check(exact, wrong=1.15 * exact)
    lagged = {"kind": "autocorrelation", "variable": "I", "duration": 60, "lags": [0, 1, 3]}
    rows = table(EPIDEMIC, parameters={"N": 180}, measure=lagged, **both)
    exact = solved(rows, "exact", "autocovariance", x=[0, 1, 3])
    sampled(rows, "jump", "autocovariance").check(
        exact, wrong=exact[0] * np.exp(-np.array([0, 1, 3]))
    )
