"""Derived quantities, against closed forms and against the runs themselves."""

import numpy as np
import pytest
from pytest import approx

from tests.support import AGREES, study
from weakreset import WeakresetError
from weakreset.jobs.graph import StudyJobs
from weakreset.results.checks.checklist import Checklist

SEARCH = """
model:
  parameters: {r: 1, D: 1, spare: 1}
  variables: {x: {start: 1, diffusion: D}}
  events: {reset: {rate: r, set: {x: 1}}}
along: {r: [0.5, 1, 1.5, 2, 3, 4, 6, 8]}
measure: {kind: first_passage, below: 0}
methods: [jump, exact]
realisations: 20000
"""
BEST = 2.53964  # the root of 2(1 − exp(−√r)) = √r
DERIVED = {
    "cv": "sd_time/mean_time",
    "same": "mean_time",
    "nothing": "cv*mean_time - sd_time + r",
    "best": "argmin(mean_time)",
    "least": "min(same)",
    "there": f"at(cv, {BEST})",
    "excess": "mean_time/min(mean_time)",
}


@pytest.fixture(scope="module")
def search():
    formulas = {"same": [{"is": "1/sqrt(r*D)", "approximate": True, "label": "rare resets"}]}
    return study(SEARCH, derived=DERIVED, formulas=formulas).run()


def test_errors_respect_correlations(search):
    same, mean = (search.rows(quantity=q, method="jump") for q in ("same", "mean_time"))
    assert same.error.tolist() == approx(mean.error.tolist())
    nothing = search.rows(quantity="nothing", method="jump")
    assert nothing.y.tolist() == approx(nothing.x.tolist()) and nothing.error.max() < 1e-9
    # By the delta method, from the runs. Independent errors would be far larger.
    t, row = study(SEARCH).passage_times(at={"r": 2}), search.row(quantity="cv", method="jump", x=2)
    z = (t - t.mean()) / t.std()
    assert row.error == approx(
        row.y * np.std((z**2 - 1) / 2 - row.y * z) / np.sqrt(len(t)), rel=0.02
    )


@pytest.mark.parametrize(
    ("quantity", "value", "wrong"),
    [("best", BEST, 1.5), ("least", np.expm1(np.sqrt(BEST)) / BEST, 1.72), ("there", 1, 1.1)],
)
def test_a_reduction_along_the_sweep(search, quantity, value, wrong):
    assert search.row(quantity=quantity, method="exact").y == approx(value, rel=1e-3)
    row = search.row(quantity=quantity, method="jump")
    assert abs(row.y - value) < AGREES * row.error and abs(row.y - wrong) > 6 * row.error


def test_they_are_checked_and_a_limit_law_is_a_claim(search):
    (checklist := Checklist()).add_curve("figure", search)
    rows = checklist.table().set_index("check")
    assert set(rows[rows.kind == "code"].verdict) == {"pass"}
    assert "study: whole cv curve, jump against exact" in rows.index
    claim = rows.loc["study: same, exact is near rare resets"]
    assert (claim.kind, claim.verdict) == ("claim", "differs") and claim.value > 0.5


def test_a_reduction_along_an_axis_and_an_optimum_of_it():
    result = study("""
        model: {parameters: {a: 1}, variables: {x: {drift: t*(a - 2)^2 + t, diffusion: 1}}}
        along: {a: [0, 1, 1.5, 2.5, 3, 4]}
        measure: {kind: moments, times: [1, 2, 4, 8]}
        methods: [jump, lna]
        derived: {power: exponent(sd), late: "at(mean, 8)"}
        optimum: {minimum: late}""").run()
    powers = result.rows(quantity="power", method="jump")
    assert np.all(abs(powers.y - 0.5) < AGREES * powers.error) and powers.error.max() < 0.02
    assert result.rows(quantity="power", method="lna").y.to_numpy() == approx(0.5, rel=1e-4)
    assert result.row(quantity="late", method="lna", x=0).y == approx(160, rel=1e-4)
    assert result.row(quantity="optimum", method="lna").y == approx(2, rel=1e-3)  # is not swept
    best = result.row(quantity="optimum", method="jump")
    assert best.y == approx(2, abs=AGREES * best.error)


RESONANCE = """
model:
  variables: {x: {drift: v}, v: {drift: -x - 0.02*v, diffusion: 1}}
measure: {kind: spectrum, variable: x, bins: {from: 0.2, to: 10, count: 50}}
methods: [lna]
derived: {height: max(spectrum), there: "at(spectrum, 1.003)"}
"""


def test_a_peak_between_distant_points_is_withheld_until_they_are_closer():
    coarse = study(RESONANCE).run()
    rows = coarse.rows(quantity=["height", "there"])
    assert rows.y.isna().all() and list(rows.warning) == ["unresolved"] * 2
    fine = study(RESONANCE, measure={"bins": {"from": 0.9, "to": 1.1}}).run()
    assert fine.row(quantity="height").y == approx(2 / 0.02**2 / (1 - 0.01**2), rel=1e-4)
    there = 2 / ((1 - 1.003**2) ** 2 + (0.02 * 1.003) ** 2)
    assert fine.row(quantity="there").y == approx(there, rel=1e-4)


def test_a_power_law_is_read_between_decades():
    result = study("""
        model: {variables: {x: {drift: -k*x, diffusion: 1}}}
        along: {k: [0.1, 1, 10, 100]}
        measure: {kind: moments, times: [200]}
        methods: [exact]
        derived: {late: "at(sd, 200)", between: "at(late, 4)"}""").run()
    assert result.row(quantity="between").y == approx(0.5)


@pytest.mark.parametrize(
    ("quantity", "measure"),
    [
        ("sd", {"kind": "moments", "times": [0.01, 0.3, 20]}),
        ("autocovariance", {"kind": "autocorrelation", "lags": [0.1, 0.5, 2]}),
        ("survival", {"kind": "first_passage", "above": 1, "times": [1, 2, 9]}),
        ("spectrum", {"kind": "spectrum", "bins": {"from": 0.5, "to": 8.5, "count": 4}}),
    ],
)
def test_the_slope_of_a_theory_does_not_depend_on_a_simulation_beside_it(quantity, measure):
    text = "model: {variables: {x: {drift: -x, diffusion: 1}}}"
    keys = {"measure": measure, "derived": {"power": f"exponent({quantity})"}}
    alone, beside = (
        study(text, methods=methods, **keys).run().row(quantity="power", method="exact").y
        for methods in (["exact"], ["jump", "exact"])
    )
    assert alone == approx(beside, rel=1e-3)


def test_what_is_withheld_carries_over():
    result = study("""
        model:
          variables: {x: {diffusion: 1}}
          events: {quake: {rate: 1e-9, set: {x: x + 1e9}}}
        measure: {kind: moments, times: [1, 2]}
        methods: [jump]
        budget: 0
        derived: {ratio: mean/sd, last: "at(ratio, 2)"}""").run()
    rows = result.rows(quantity=["ratio", "last"])
    assert len(rows) == 3 and rows.y.isna().all() and set(rows.warning) == {"heavy_tail"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sd_tme", "Did you mean 'sd_time'"),
        ("2*r", "reads no quantity"),
        ("r*max(mean_time)", "reads r, but belongs to the whole sweep"),
        ("max(max(mean_time))", "reduces a single number"),
        ("at(mean_time, sd_time)", "Give a number there"),
        ("at(mean_time)", "Give it two"),
    ],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(WeakresetError, match=f"derived.new .*{message}"):
        study(SEARCH, derived={"new": text})


@pytest.mark.parametrize(
    ("keys", "is_same"),
    [
        ({"parameters": {"spare": 2}}, True),
        ({"observables": {"square": "x^2"}}, True),
        ({"derived": DERIVED}, True),
        ({"parameters": {"D": 2}}, False),
        ({"parameters": {"D": "spare", "spare": 2}}, False),
    ],
)
def test_a_spare_name_simulates_nothing_again(keys, is_same):
    old, new = (StudyJobs(study(SEARCH, **k)._definition.outline).shards for k in ({}, keys))
    assert (old[0].outputs == new[0].outputs) == is_same
