import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy import optimize

import weakreset
from tests.studies import paper_study
from tests.support import sampled, study
from weakreset import WeakresetError
from weakreset.jobs.workers import workers
from weakreset.model.document import Document


@pytest.fixture(scope="module")
def exits():
    keys = {"curves": {"s": [0.1, 1]}, "along": {"x0": [-0.25, 0.5]}}
    return paper_study("exit_times", **keys)


def test_workers_change_no_number(exits):
    assert_frame_equal(exits.run().table, exits.run(cores=2).table, check_exact=True)


def test_raw_times_are_those_behind_the_table_and_can_be_replayed(exits):
    at = {"s": 1, "x0": 0.5}
    times = exits.passage_times("sde", at=at)
    assert times.mean() == approx(sampled(exits.run().table, "sde", "mean_time", **at).value)
    assert exits.passage_times("sde", at=at, realisations=range(700, 701)) == times[700]
    with pytest.raises(WeakresetError, match="must pick one point"):
        exits.passage_times()


def test_a_result_draws_on_given_axes(exits):
    result, ax = exits.run(), pyplot.subplots()[1]
    assert result.plot(ax=ax) is ax
    assert ax.lines and "time" in ax.get_ylabel()
    with pytest.raises(WeakresetError, match="mean 'sd_time'"):
        result.plot(quantity="sd_tim")


def test_the_summary_tells_a_real_gap_from_noise(exits):
    summary = exits.updated(curves={"s": [1]}).run().summary
    lines = {line.split()[0]: line for line in summary.splitlines()}
    assert lines["jump"].endswith("within the noise")
    assert lines["fokker_planck"].endswith("% too high) at x0 = -0.25, its worst: beyond the noise")


def test_fixed_points_in_closed_form():
    lam, s = sympy.symbols("lambda s")
    empty, full = weakreset.load_model("logistic").fixed_points
    assert (empty.stable, full.stable) == (False, True)
    assert (full.state[0], full.jacobian[0]) == (1 - lam, lam - 1)
    assert sympy.expand(full.noise[0] - lam * s * (1 - lam) ** 2) == 0
    assert full.covariance.item() == approx(0.1 * 0.1 * 0.9 / 2)
    assert "frac" in weakreset.load_model("population").drift._repr_latex_()


def test_fixed_points_without_a_closed_form():
    model = weakreset.load_model({"variables": {"x": {"drift": "tanh(2*x) - x"}}})
    root = optimize.brentq(lambda x: np.tanh(2 * x) - x, 0.5, 1)
    assert [p.values["x"] for p in model.fixed_points] == approx([-root, 0, root])
    assert [p.stable for p in model.fixed_points] == [True, False, True]


def test_a_changed_model_goes_into_a_study():
    model = weakreset.load_model("logistic").updated(parameters={"lambda": 0})
    runs = weakreset.load_study({"model": model, "measure": {"kind": "paths", "duration": 5}})
    t, paths = runs.paths()
    assert paths["x"][0] == approx(1 / (1 + 9 * np.exp(-t)))


def test_names_stay_text(tmp_path):
    result = study("""
        model:
          parameters: {λ: 0.1, on: 0.1}
          variables: {NO_2_x: {start: 0.1, drift: NO_2_x*(1 - NO_2_x)}}
          events: {"$\\\\frac{": {rate: λ/on, set: {NO_2_x: (1 - on)*NO_2_x}}}
        curves: {λ: [0.1, 0.2]}
        measure: {kind: paths, duration: 5}""").run()
    *_, csv = result.save(tmp_path)
    header, first, *_ = csv.read_text(encoding="utf-8").splitlines()
    assert (
        header
        == "panel,quantity,variable,method,realisation,x,x_width,y,error,warning,unsettled,param.λ"
    )
    assert first == ",path,NO_2_x,jump,0,0,,0.1,,,,0.1"


@pytest.mark.slow
def test_a_field_in_two_dimensions_is_saved_as_parquet(tmp_path):
    result = paper_study("pattern", lattice=[8, 8], measure={"times": [1]}).run()
    assert [path.suffix for path in result.save(tmp_path)] == [".pdf", ".png", ".csv", ".parquet"]
    assert len(result.table) == 64


@pytest.mark.slow
def test_an_sde_that_blows_up_is_left_out_unless_it_was_asked_for():
    epidemic = study("""
        model:
          variables: {S: {start: 999, integer: true}, I: {start: 1, integer: true}}
          events:
            infection: {rate: S*I/500, set: {S: S - 1, I: I + 1}}
            recovery: {rate: I, set: {I: I - 1}}
        measure: {kind: moments, times: [100]}""")
    result = epidemic.run()
    assert {"jump", "sde"} & set(result.table.method) == {"jump"}
    assert any(note.startswith("no sde") and "'absorb'" in note for note in result.notes)
    with pytest.raises(weakreset.WeakresetError, match="no longer finite"):
        epidemic.updated(methods="sde").run()


THEORY = "{model: linear, measure: {kind: moments, times: [1]}, methods: [lna]}"


def test_a_script_without_a_main_guard_works_where_workers_are_spawned(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import weakreset, weakreset.jobs.workers as workers, sys\n"
        "workers.START_METHOD = 'spawn'\n"
        "print(len(weakreset.load_study(sys.argv[1]).run(cores=2).table))\n"
    )
    (file := tmp_path / "study.yaml").write_text(THEORY)
    assert subprocess.check_output([sys.executable, script, file], text=True) == "2\n"


def test_two_threads_leave_each_others_workers_alone():
    outline = study("{model: linear, measure: {kind: paths, duration: 1}}")._definition.outline
    with workers(1, outline) as first:
        with ThreadPoolExecutor(1) as thread:
            second = thread.submit((later := workers(1, outline)).__enter__).result()
        assert first.submit(abs, -1).result() == 1
    assert second.submit(abs, -2).result() == 2
    later.__exit__(None, None, None)


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    result = weakreset.load_study(Document.parse(THEORY, "").data, name="../up").run()
    with pytest.raises(weakreset.WeakresetError, match="leads out of the folder"):
        result.save(tmp_path / "inner")


def test_looking_at_an_exact_path_does_not_change_it():
    def path(every):
        measure = {"kind": "paths", "duration": 4, "every": every}
        return weakreset.load_study({"model": "population", "measure": measure}).paths()[1]["n"]

    assert (path(1) == path(1 / 2**15)[:, :: 2**15]).all()  # which takes three chunks
