"""Renewal clocks: exact theory against closed forms, and the diffusion by its order in s."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

from tests.support import sampled, solved, study, table
from weakreset import WeakresetError

LINEAR = """
model:
  parameters: {c2: 1, D: 0.1, s: 0.01}
  variables: {x: {start: 2, drift: 1 + x/2, diffusion: D}}
  events: {reset: {wait: "gamma(1/c2, s*c2)", set: {x: (1 - s)*x}}}
measure: {kind: stationary, duration: 100, bins: {from: 0, to: 4, count: 4}}
"""
SEARCH = """
model:
  variables: {x: {start: 1, diffusion: 1}}
  events: {reset: {wait: 1, set: {x: 1}}}
measure: {kind: first_passage, below: 0}
methods: [exact]
"""


def clock(**keys):
    return {"events": {"reset": keys}}


def order(values, errors):
    return np.polyfit(np.log(values), np.log(np.abs(errors)), 1)[0]


@pytest.mark.parametrize("c2", [0.25, 4])
def test_the_exact_mean(c2):
    # x + 2 grows by the factor g = E[exp(R/2)] in one wait, and its integral is 2(g − 1)(x + 2).
    s, rows = 0.01, table(LINEAR, parameters={"c2": c2}, methods=["exact"])
    g = (1 - s * c2 / 2) ** (-1 / c2)
    after = 2 * s / (1 - (1 - s) * g)
    assert solved(rows, "exact", "mean") == approx(2 * (g - 1) * after / s - 2, rel=1e-8)


def test_exponential_waits_are_a_poisson_clock():
    methods, shape = ["exact", "lna"], ["mean", "variance", "skewness", "kurtosis"]
    renewal = table(LINEAR, methods=methods)
    poisson = table(LINEAR, model=clock(wait=None, rate="1/s"), methods=methods)
    for method in methods:
        assert solved(renewal, method, shape) == approx(solved(poisson, method, shape), rel=1e-6)


@pytest.mark.parametrize("wait", ["s", "gamma(4, s/4)", "gamma(1/4, 4*s)"])
def test_the_error_of_the_diffusion_falls_as_the_square_of_s(wait):
    values = [0.01, 0.005, 0.0025]
    keys = {"curves": {"s": values}, "methods": ["exact", "fokker_planck", "mean_drift"]}
    rows = table(LINEAR, model=clock(wait=wait), **keys)
    for quantity in ("mean", "variance"):
        exact, diffusive, limit = (solved(rows, m, quantity) for m in keys["methods"])
        assert order(values, diffusive - exact) == approx(2, abs=0.1)
        assert order(values, limit - exact) == approx(1, abs=0.1)


def test_a_wait_that_reads_the_state_lags_behind_it():
    # Without noise x runs a fixed cycle: it relaxes towards 2 for a time s/x, and then drops by s.
    s, model = 0.02, {"variables": {"x": {"start": 1, "drift": "2 - x", "diffusion": 0}}}
    x = 1.0
    for _ in range(2000):
        x = 2 + (x - 2) * np.exp(-s / x) - s
    mean = 2 - x  # the drift makes up for one drop in each wait
    model |= clock(wait="s/x", set={"x": "x - s"})
    rows = table(LINEAR, model=model, parameters={"s": s}, methods=["lna", "deterministic"])
    assert abs(solved(rows, "lna", "mean") - mean) < s**2
    assert abs(solved(rows, "deterministic", "mean") - mean) > s / 5


def test_a_fresh_clock_shifts_the_start_of_the_diffusion():
    # With two exponential stages in each wait, a count has the mean rt − (1 − exp(−4rt))/4.
    model = {"variables": {"x": {"start": 0, "drift": 0}}}
    model |= clock(wait="gamma(2, 0.05)", set={"x": "x + 1"})
    measure = {"kind": "moments", "times": [3], "duration": None, "bins": None}
    rows = table(LINEAR, model=model, measure=measure, methods=["lna"])
    assert solved(rows, "lna", "mean") == approx(30 - 1 / 4)


def test_what_is_unverified_is_flagged():
    second = {
        "events": {"other": {"wait": "2*s", "set": {"x": "x + s"}}} | clock(wait="s")["events"]
    }
    quiet = {"variables": {"x": {"diffusion": 0}}} | clock(wait="s")
    for model, reason in ((second, "lock"), (quiet, "sawtooth"), (clock(wait="2*s/x"), "reads")):
        result = study(LINEAR, model=model, methods=["lna"]).run()
        assert set(result.table.warning) == {"invalid"} and reason in result.notes[-1]


def test_a_growth_that_the_resets_cannot_hold_has_no_mean():
    rows = table(LINEAR, model=clock(wait="3*s"), methods=["exact"])
    assert solved(rows, "exact", "mean") == np.inf


@pytest.mark.parametrize(
    ("wait", "law"),
    [("uniform(0.2, 1)", stats.uniform(0.2, 0.8)), ("pareto(0.2, 3)", stats.pareto(3, 0, 0.2))],
)
def test_full_restarts(wait, law):
    def survival(t):
        return special.erf(1 / np.sqrt(4 * t))

    cycle = integrate.quad(lambda t: survival(t) * law.sf(t), 0, 400, points=[0.2, 1, 10])[0]
    rows = table(SEARCH, model=clock(wait=wait))
    assert solved(rows, "exact", "mean_time") == approx(
        cycle / (1 - law.expect(survival)), rel=2e-5
    )


def test_restarts_after_exponential_waits_are_poisson_restarts():
    quantities = ["mean_time", "sd_time", "exit_above", "mean_time_below", "mean_time_above"]
    to = {"draw": {"z": "uniform(0.5, 1)"}, "set": {"x": "z"}}
    renewal, poisson = (
        solved(table(SEARCH, model=clock(**to, **keys), measure={"above": 3}), "exact", quantities)
        for keys in ({"wait": "exponential(0.5)"}, {"wait": None, "rate": 2})
    )
    assert renewal == approx(poisson, rel=1e-4)


def test_a_partial_restart_is_refused():
    with pytest.raises(WeakresetError, match="needs a full restart"):
        study(SEARCH, model=clock(set={"x": "x/2 + 1/2"}))


@pytest.mark.slow
def test_both_simulations_follow_their_theories():
    keys = {"parameters": {"c2": 0.25, "s": 0.04}, "realisations": 400}
    rows = table(LINEAR, methods=["jump", "exact", "sde", "fokker_planck"], **keys)
    poisson = solved(table(LINEAR, parameters={"s": 0.04}, methods=["exact"]), "exact", "variance")
    for method, theory in (("jump", "exact"), ("sde", "fokker_planck")):
        sampled(rows, method, "variance").check(solved(rows, theory, "variance"), wrong=poisson)
