"""Estimates, intervals and warnings, on data whose fits are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import weakreset
from tests.fit.files import fit, prepared
from tests.studies import ROOT
from tests.support import sampled, solved
from tests.survey.fits import GOMPERTZ, KINDS, PREDATORS, gompertz, hidden_prey
from weakreset.errors import WeakresetError
from weakreset.fit.likelihoods.choice import likelihood_of
from weakreset.fit.surface import Surface

DRIFTING = """
model:
  parameters: {v: 1, D: 1}
  variables: {x: {start: 0, drift: v, diffusion: D}}
data: {time: t, observe: {y: x}}
fit: {v: [-10, 10], D: [0.001, 100]}
"""
STEPS = np.random.default_rng(1).normal(0.3, 0.5, 25)
WALK = {"t": np.arange(26), "y": np.append(0, np.cumsum(STEPS))}
ENDS = "interval_low", "interval_high"


def number(result, quantity, variable="", method=None):
    return result.rows(quantity=quantity, variable=variable, **{"method": method} if method else {})


def ends(result, variable, method=None):
    return [number(result, end, variable, method).y.item() for end in ENDS]


@pytest.mark.parametrize("method", ["exact", "lna"])
def test_a_drift_gets_students_interval(tmp_path, method):
    result, n = fit(tmp_path, DRIFTING, WALK, methods=method), len(STEPS)
    assert number(result, "estimate", "v").y.item() == approx(STEPS.mean(), abs=2e-3)
    assert number(result, "estimate", "D").y.item() == approx(STEPS.var() / 2, rel=5e-3)
    half = stats.t(n - 2).isf(0.025) * STEPS.std() / np.sqrt(n - 2)
    assert np.ptp(ends(result, "v")) / 2 == approx(half, rel=0.01)
    assert half != approx(1.96 * STEPS.std() / np.sqrt(n), rel=0.05)

    def excess(ratio):  # of twice the loss over the cut, at this multiple of the best D
        return np.log(ratio) + 1 / ratio - 1 - np.log1p(half**2 / STEPS.var())

    ratios = [optimize.brentq(excess, *bracket) for bracket in ((0.1, 1), (1, 10))]
    assert ends(result, "D") == approx(STEPS.var() / 2 * np.array(ratios), rel=0.01)
    assert result.notes == [] and not result.table.warning.any()
    residuals = (STEPS - STEPS.mean()) / STEPS.std()
    assert number(result, "residual", "y").y.to_numpy() == approx(residuals, abs=0.06)
    high = WALK["y"][:-1] + STEPS.mean() + 1.96 * STEPS.std()
    assert number(result, "predicted_high", "y").y.to_numpy() == approx(high, abs=0.06)


def test_a_guess_that_is_far_off_finds_the_same(tmp_path):
    result = fit(tmp_path, DRIFTING, WALK, parameters={"v": -9, "D": 0.001})
    assert result.parameters == approx({"v": STEPS.mean(), "D": STEPS.var() / 2}, rel=0.01)


def test_a_ridge_is_withheld_even_where_another_bound_ends_it(tmp_path):
    keys = {"parameters": {"D": "a*b"}, "fit": {"D": None, "a": [0.1, 1], "b": [1e-4, 1e4]}}
    result = fit(tmp_path, DRIFTING, WALK, methods="lna", **keys)
    rows = result.rows(quantity=["estimate", *ENDS], variable=["a", "b"])
    assert rows.y.isna().all() and (rows.warning == "unidentified").all()
    assert "the bound of a" in result.notes[1] and "both bounds" in result.notes[0]
    assert number(result, "estimate", "v").y.item() == approx(STEPS.mean(), abs=2e-3)


def test_one_open_end_leaves_the_other(tmp_path):
    whole, cut = (fit(tmp_path, DRIFTING, WALK, fit={"v": [low, 10]}) for low in (-10, 0.2))
    low, high = ends(cut, "v")
    assert np.isnan([low, number(cut, "estimate", "v").y.item()]).all()
    assert high == approx(ends(whole, "v")[1], rel=0.01)
    assert f"unidentified, below {high:.3g}" in cut.summary


@pytest.mark.parametrize(("errors", "warning"), [(2.7, "unidentified"), (3.5, "weak"), (6, "")])
def test_a_profile_that_levels_off_is_doubted(tmp_path, errors, warning):
    """The drift is some standard errors from 0, which a logarithm approaches for ever."""
    steps = STEPS - STEPS.mean() + errors * STEPS.std() / 5
    walk = WALK | {"y": np.append(0, np.cumsum(steps))}
    result = fit(tmp_path, DRIFTING, walk, fit={"v": [1e-4, 10]})
    assert list(result.rows(quantity="estimate").warning) == [warning, ""]


@pytest.mark.parametrize(
    ("steps", "finding"),
    [
        (np.random.default_rng(1).exponential(size=200), "not normal"),
        (np.convolve(np.random.default_rng(1).normal(size=200), [1, 1]), "correlated"),
    ],
)
def test_a_wrong_model_keeps_its_estimates_as_a_misfit(tmp_path, steps, finding):
    result = fit(tmp_path, DRIFTING, {"t": range(len(steps)), "y": np.cumsum(steps)}, methods="lna")
    rows = result.rows(quantity="estimate")
    assert rows.y.notna().all() and (rows.warning == "misfit").all() and finding in result.notes[0]


def test_without_fit_the_values_are_tested(tmp_path):
    right, wrong = (
        fit(tmp_path, DRIFTING, WALK, fit=None, parameters={"v": 0.3, "D": D}) for D in (0.125, 1)
    )
    assert right.notes == [] and "have the size" in wrong.notes[0]


def test_a_measure_is_predicted_at_the_estimates(tmp_path):
    measure = {"kind": "moments", "times": [4]}
    keys = {"derived": {"twice": "2*mean/v"}, "formulas": {"mean": "v*t"}}
    result = fit(tmp_path, DRIFTING, WALK, measure=measure, methods=["jump", "exact"], **keys)
    v = number(result, "estimate", "v").y.item()
    sampled(result.table, "jump", "mean").check(4 * v, wrong=4)
    for method, quantity, y in [
        ("exact", "mean", 4 * v),
        ("formula", "mean", 4 * v),
        ("exact", "twice", 8),
    ]:
        assert result.row(method=method, quantity=quantity, x=4).y == approx(y)
    doubted = fit(tmp_path, DRIFTING, WALK, measure=measure, methods="lna", fit={"v": [0.2, 10]})
    assert set(doubted.rows(quantity="mean").warning) == {"unidentified"}


@pytest.mark.slow
def test_large_counts_go_to_lna_which_has_no_bias_there(tmp_path):
    rng, y = np.random.default_rng(1), [100_000]
    for _ in range(40):
        y.append(round(rng.normal(1.02 * y[-1], np.sqrt(0.4 * y[-1]))))
    model = """
    model:
      variables: {n: {start: 9, integer: true}}
      events: {birth: {rate: b*n, set: {n: n + 1}}, death: {rate: d*n, set: {n: n - 1}}}
    data: {time: t, observe: {y: n}}
    fit: {b: [0.01, 2], d: [0.01, 2]}
    """
    result = fit(tmp_path, model, {"t": range(41), "y": y})
    assert result.parameters["b"] - result.parameters["d"] == approx(np.log(1.02), abs=1e-3)
    (note,) = result.notes
    assert note.startswith("no fit by exact: it is slow")


def columns_of(kind, seed, time, name):
    data = kind.question_for(seed).data
    return {time: data.times, name: data.values}


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "verdict"), [(0.1, "can be told"), (0, "cannot be told")])
def test_resets_are_told_from_diffusion_only_if_there_are_some(tmp_path, rate, verdict):
    columns = columns_of(gompertz(rate, 0.47), 0, "year", "stock")
    result = fit(tmp_path, GOMPERTZ, columns, methods=["exact", "fokker_planck"])
    assert verdict in result.summary
    assert (solved(result.table, "exact", "p_value") < 1e-6) == bool(rate)
    assert np.isnan(number(result, "estimate", "s", "fokker_planck").y.item())


@pytest.mark.slow
@pytest.mark.parametrize(("s", "is_biased"), [(0.01, False), (0.4, True)])
def test_a_biased_approximation_does_not_pass_for_right(tmp_path, s, is_biased):
    result = fit(tmp_path, PREDATORS, columns_of(hidden_prey(s), 0, "t", "predators"))
    assert ("invalid" in number(result, "estimate", "s").warning.item()) == is_biased
    assert result.notes[-1].startswith("no fit by exact: its likelihood is for one variable")


@pytest.mark.slow
def test_an_interval_holds_a_second_summit():
    """These data are nearly as likely with other jumps, and a slower return."""
    kind = KINDS["1 resets, exact"]
    found, question = kind.fit(1009), kind.question_for(1009)
    surface = Surface(question, likelihood_of(question, "exact"))
    with np.errstate(all="ignore"):
        start = np.log([kind.truth[name] for name in surface.names[1:]])
        best = optimize.minimize(
            lambda u: -surface.at(np.append(np.log(0.5), u), 1).height, start, method="Nelder-Mead"
        )
    assert found.log_likelihood + best.fun < 1
    assert found.estimates[0].ends[0] < 0.5


@pytest.mark.slow
def test_the_example_prints_what_its_page_shows():
    result = weakreset.load_study(ROOT / "examples/fitting/stock.yaml").run()
    page = (ROOT / "docs/fitting.md").read_text("utf-8")
    shown = page.split("```text\n")[1].split("```")[0].splitlines()
    for name, line in zip(result.parameters, shown[2:7], strict=True):
        _, estimate, low, _, high, *_ = line.replace("(", "").replace(")", "").split()
        found = [number(result, "estimate", name, "exact").y.item(), *ends(result, name, "exact")]
        assert found == approx([float(estimate), float(low), float(high)], rel=0.01)
    assert result.summary.splitlines()[-1] == shown[-1]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"methods": "jump"}, "fits no data. Choose from: exact"),
        ({"fit": {"w": [1, 2]}}, "fit.w is not a parameter of the model, and nothing uses it"),
        ({"fit": {"x": [1, 2]}}, "is a variable, not a parameter"),
        ({"fit": {"v": 1}}, "a lower and an upper bound"),
        ({"fit": {"v": [2, 1]}}, "the lower bound first"),
        ({"along": {"v": [1, 2]}}, "serves a 'measure'"),
        ({"data": {"time": None}}, "should be a series"),
        ({"data": {"observe": {"y": "v"}}}, "reads no variable"),
        ({"data": {"observe": {"y": "gamma(x, 1)"}}}, "Choose from: normal, lognormal, poisson"),
        ({"data": {"time": None, "observe": None, "passage": "t"}}, "needs to know the passage"),
        ({"copies": 3}, "cannot be fitted. Not by exact: a model with copies"),
        (
            {"model": {"variables": {"x": {"diffusion": 0}}}, "methods": "exact"},
            r"exact values have no density. Give 'y' a noise, as in 'normal\(x, tau\)'",
        ),
    ],
)
def test_a_bad_question_is_refused_before_any_work(tmp_path, keys, message):
    with pytest.raises(WeakresetError, match=message):
        prepared(tmp_path, DRIFTING, WALK, **keys)
