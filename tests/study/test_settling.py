"""What a study leaves open is settled, or its number is withheld with a remedy that works."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

import weakreset
from tests.support import Sampled
from weakreset import checks
from weakreset.data.series import AS_MEASURED
from weakreset.results.checks.checklist import Checklist
from weakreset.results.result import Result

BOX = """
model:
  variables:
    x: {start: 1, diffusion: 1, reflect: {below: 0, above: 30}}
measure: {kind: stationary, duration: 10}
methods: [jump, exact]"""
QUAKE = """
model:
  variables: {x: {}}
  events:
    claim: {rate: 10, set: {x: x + 1}}
    quake: {rate: 0.0001, set: {x: x + 100000}}
measure: {kind: moments, times: [1]}
methods: [jump]"""
TRAP = """
model:
  variables: {x: {drift: -x, diffusion: 1}}
measure: {kind: stationary}
methods: [jump, exact]"""
POPULATION = """
model:
  variables: {n: {start: 9, integer: true}}
  events:
    birth: {rate: n, set: {n: n + 1}}
    death: {rate: n^2/8, set: {n: n - 1}}
measure: {kind: stationary, duration: 50}
methods: [jump]"""


def study(text, **keys):
    return weakreset.load_study(YAML(typ="safe").load(text)).updated(**keys)


def jump(result, quantity):
    (row,) = result.rows(method="jump", quantity=quantity).itertuples()
    return row


def chosen(result):
    return YAML(typ="safe").load(result.summary.partition("What was chosen")[2].partition("\n")[2])


@pytest.fixture(scope="module")
def box():
    return study(BOX).run()


def test_a_slow_mode_gets_a_longer_burn_in_and_new_bins(box):
    mean = jump(box, "mean")
    assert mean.warning == ""
    assert abs(Sampled(mean.y, mean.error).z(15)) < 4 < Sampled(mean.y, mean.error).z(4)
    pairs = box.paired("density", "jump")
    assert pairs.y_ref @ pairs.x_width == pytest.approx(1, abs=1e-3)


def test_the_chosen_keys_give_the_same_numbers(box):
    again = study(BOX, **chosen(box)).run()
    assert (jump(again, "mean").y, jump(again, "mean").warning) == (jump(box, "mean").y, "")


def test_the_cores_change_no_bit(box):
    pd.testing.assert_frame_equal(study(BOX).run(cores=2).table, box.table, check_exact=True)


def test_paths_are_the_settled_runs(box):
    _, paths = study(BOX).paths()
    assert abs(paths["x"][:, 0].mean() - 15) < 4 * 30 / np.sqrt(12 * 100)


def test_a_settled_curve_is_checked_with_its_own_runs(box):
    assert checks.curve(box, "density").verdict == "pass"


def test_keys_that_bar_every_cure_give_a_flagged_number():
    result = study(BOX, measure={"burn_in": 1}).run()
    mean = jump(result, "mean")
    assert (mean.warning, mean.y < 6) == ("not_stationary", True)
    assert any("Leave out 'burn_in' and 'duration'" in note for note in result.notes)


def test_a_short_burn_in_is_made_up_for_by_a_longer_window():
    result = study(BOX, measure={"burn_in": 0, "duration": None}).run()
    mean = jump(result, "mean")
    assert mean.warning == "" and abs(Sampled(mean.y, mean.error).z(15)) < 4


@pytest.mark.parametrize(
    ("text", "word", "value"), [(BOX, "not_stationary", 15), (QUAKE, "heavy_tail", 20)]
)
def test_the_budget_that_a_withheld_row_names_gives_its_number(text, word, value):
    poor = study(text, budget=0).run()
    mean = jump(poor, "mean")
    assert np.isnan([mean.y, mean.error]).all()
    assert (mean.warning, mean.unsettled < 0.6 * value) == (word, True)
    (budget,) = re.findall(r"'budget: ([\d.e+]+)'", " ".join(poor.notes))
    mean = jump(study(text, budget=budget).run(), "mean")
    assert abs(Sampled(mean.y, mean.error).z(value)) < 4 < Sampled(mean.y, mean.error).z(value / 2)


def test_the_key_that_a_withheld_row_names_shows_its_runs():
    assert "Set 'realisations' yourself" in study(QUAKE, budget=0).run().notes[0]
    mean = jump(study(QUAKE, realisations=100).run(), "mean")
    assert (mean.warning, round(mean.y)) == ("heavy_tail", 10)


def test_a_withheld_row_reaches_no_figure_check_or_summary(tmp_path):
    result = study(BOX, budget=0).run()
    for ax in (result.plot(), result.plot(methods="jump")):
        drawn = [line.get_ydata() for line in ax.lines if line.get_marker() not in ("None", "")]
        assert not any(np.isfinite(np.asarray(y, float)).any() for y in drawn)
    assert result.save(tmp_path)
    header, *lines = map(str.split, result.summary.splitlines()[:3])
    assert header[0] == "jump" and [line[1] for line in lines] == ["withheld"] * 2
    assert "noise" not in result.summary  # it is compared with nothing
    with pytest.raises(checks.Skip, match="withheld"):
        checks.number(result, "mean")
    with pytest.raises(weakreset.WeakresetError, match="withheld as 'not_stationary'"):
        result.row(method="jump", quantity="mean")


def test_a_deep_well_is_remembered_over_a_burn_in_that_dwarfs_the_window():
    wells = {"variables": {"x": {"start": 1, "drift": "x - x^3", "diffusion": 0.005}}}
    measure = {"burn_in": 1e5, "duration": 20, "dt": 0.1}
    result = study(TRAP, model=wells, measure=measure, methods="jump", realisations=2).run()
    assert "not_stationary" in jump(result, "mean").warning


def test_an_easy_model_keeps_its_first_runs():
    result = study(TRAP).run()
    assert (result._raw.settled, result.notes) == ([], [])
    assert chosen(result)["realisations"] == 100


@pytest.mark.parametrize("precision", ["0.2%", 0.002])
def test_a_precision_is_reached_without_much_waste(precision):
    variance = jump(study(TRAP, precision={"variance": precision}).run(), "variance")
    assert 0.0014 < variance.error / variance.y <= 0.002
    assert abs(Sampled(variance.y, variance.error).z(1)) < 4


def test_a_precision_is_relative_to_the_peak_of_a_curve_and_to_the_sd_of_a_mean():
    density = study(TRAP, precision="1%").run().rows(method="jump", quantity="density")
    assert 0.006 < density.error.max() / density.y.max() <= 0.01
    assert 0.003 < jump(study(TRAP, precision={"mean": 0.005}).run(), "mean").error <= 0.005


def test_a_precision_past_the_budget_says_early_what_it_needs():
    asked = study(TRAP, precision={"variance": "0.3%"}, budget=0.0003)
    with pytest.warns(UserWarning, match="cannot reach a precision of 0.3%") as caught:
        variance = jump(asked.run(), "variance")
    assert variance.warning == "" and variance.error > 0.003
    (budget,) = re.findall(r"'budget: ([\d.e-]+)'", str(caught[0].message))
    assert jump(asked.updated(budget=budget).run(), "variance").error < 0.0031


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"precision": 0.01, "realisations": 10}, "Remove one of the two"),
        ({"precision": 1}, "such as 0.01 or 1%"),
        ({"precision": {"varience": "1%"}}, "Did you mean 'variance'"),
        (
            {"precision": "1%", "measure": {"kind": "paths", "duration": 1}, "methods": None},
            "single runs",
        ),
        ({"budget": -1}, "budget"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(weakreset.WeakresetError, match=message):
        study(TRAP, **keys)


def test_a_later_count_of_runs_takes_the_place_of_a_precision():
    outline = study(TRAP, precision="1%").updated(realisations=7)._definition.outline
    assert (outline.precision, outline.realisations) == ({}, 7)


def test_a_population_that_dies_out_slowly_says_so():
    result = study(POPULATION).run()
    assert np.isnan(jump(result, "mean").y)
    assert "extinct" in result.notes[0] and "Add 'absorb'" in result.notes[0]
    variables = {"n": {"absorb": {"below": 0}}}
    survivors = study(POPULATION, model={"variables": variables}).run()
    assert jump(survivors, "mean").y > 6


@pytest.mark.parametrize(
    "model",
    [
        "{variables: {x: {drift: -x + 0.1*x^2, diffusion: 0.7}}}",  # a runaway lies over a barrier
        "{variables: {x: {drift: c - x, diffusion: 1}, c: {start: 'normal(0, 3)'}}}",
        "{variables: {x: {start: 30, integer: true}}, events: {"
        "up: {rate: 2*x, set: {x: x + 1}}, down: {rate: x*(1 + x/60), set: {x: x - 1}}}}",
    ],
)
def test_what_is_no_second_state_costs_no_longer_run(model):
    keys = {"model": YAML(typ="safe").load(model), "methods": "jump"}
    result = weakreset.load_study(keys | {"measure": {"kind": "stationary", "variable": "x"}}).run()
    assert (result._raw.settled, set(result.table.warning)) == ([], {""})


@pytest.mark.parametrize(("factor", "word"), [(1.02, ""), (1.2, "conflict")])
def test_a_simulation_and_its_theory_that_disagree_are_both_withheld(factor, word):
    sound = study(TRAP).run()
    rows = sound._raw.rows.copy()
    rows.loc[(rows.method == "exact") & (rows.quantity == "variance"), ["y", AS_MEASURED]] *= factor
    result = Result(sound._study, replace(sound._raw, rows=rows), sound._runs)
    both = result.rows(quantity="variance")
    assert set(both.warning) == {word} and set(both.y.isna()) == {bool(word)}
    assert set(result.rows(quantity="mean").warning) == {""}
    (checklist := Checklist()).add_curve("figure", result)
    assert ("fail" in set(checklist.table().verdict)) == bool(word)
