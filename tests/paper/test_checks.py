"""Quick versions of benchmarks/calibration.py and power.py, and the rules behind a verdict."""

import ast

import numpy as np
import pandas as pd
import pytest

from tests.bugs import BUGS, failures
from tests.studies import ROOT
from tests.support import AGREES
from tests.trial import Trial, scores
from weakreset import WeakresetError, checks
from weakreset.files import PACKAGE, write_json
from weakreset.jobs.runners import OnFiles
from weakreset.project import provenance
from weakreset.project.configuration import Configuration
from weakreset.project.jobs.run_checks import Verify
from weakreset.workflow.pipeline import Pipeline

CHECKS = pd.read_csv(ROOT / "figures/checks.csv")


@pytest.fixture(scope="module")
def trial():
    return Trial(["density"])


@pytest.mark.slow
def test_correct_code_has_standard_normal_scores(trial):
    rows = scores(trial, seeds := range(1, 41))
    assert set(rows.verdict) == {"pass"}
    z = rows.groupby("check").z
    assert np.all(z.mean().abs() < AGREES / np.sqrt(len(seeds)))
    assert np.all(np.log(z.std()).abs() < AGREES / np.sqrt(2 * len(seeds)))


def test_a_simulation_with_half_the_noise_fails(trial, monkeypatch):
    (point,) = trial.plans["density"].curves[0].points
    monkeypatch.setattr(point, "values", point.values | {"D": 0.05, "s": 0.05})
    verdicts = trial.checks(seed=1).set_index("check").verdict
    assert verdicts["density: whole density curve, jump against exact"] == "fail"
    assert verdicts["density: variance, sde against fokker_planck is in conflict"] == "fail"


def test_a_theory_that_gives_no_answer_fails_its_check(trial, monkeypatch):
    theory = trial.theories["density"]
    monkeypatch.setattr(theory, "rows", theory.rows.query("method != 'exact'"))
    verdicts = trial.checks(seed=1).set_index("check").verdict
    assert (
        verdicts["density: whole density curve, jump against exact lacks values to compare"]
        == "fail"
    )


@pytest.mark.slow
def test_a_planted_bug_is_caught(tmp_path):
    assert failures(BUGS["independent resets for common ones"], tmp_path)


@pytest.mark.parametrize("name", BUGS)
def test_every_bug_can_still_be_planted(name):
    assert BUGS[name].right in (PACKAGE / BUGS[name].file).read_text(encoding="utf-8")


def test_the_claims_follow_from_the_results(trial, monkeypatch):
    def claims():
        rows = trial.checks(seed=1, without="").query("kind == 'claim'")
        return rows.set_index("check")

    found, committed = claims(), CHECKS.set_index("check")
    assert len(found) == 3 and set(found.figure) == {"fig2"}
    assert found.value.to_numpy() == pytest.approx(committed.value[found.index], rel=1e-4)
    assert found.verdict.tolist() == ["holds", "partly", "holds"]

    rows = trial.theories["density"].rows  # now with linear noise and the limit s = 0 swapped
    swapped = rows.method.replace({"lna": "mean_drift", "mean_drift": "lna"})
    monkeypatch.setattr(trial.theories["density"], "rows", rows.assign(method=swapped))
    assert claims().verdict.tolist() == ["holds", "differs", "holds"]


def test_the_scripts_of_the_paper_use_public_names_alone():
    public = {"weakreset", "weakreset.checks", "weakreset.marks", "weakreset.style"}
    for file in ROOT.glob("workflow/scripts/*.py"):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        modules = {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
        modules |= {a.name for n in nodes if isinstance(n, ast.Import) for a in n.names}
        ours = {module for module in modules if module.startswith("weakreset")}
        # The printed formulas check the engine, so they owe nothing to it.
        assert ours <= (set() if file.name == "formulas.py" else public), file
        assert not [n.attr for n in nodes if isinstance(n, ast.Attribute) and n.attr[0] == "_"], (
            file
        )


@pytest.mark.parametrize(
    "results",
    [
        [checks.agrees("", gap) for gap in (-0.04, 0.1, -0.2)],
        [checks.deviates("", gap) for gap in (0.06, -0.02, 0.001)],
        [checks.sampled("", x, 10, 1) for x in (12, 6, 16)],
        [checks.computed("", x, 27.8, 1) for x in (27.84, 27.86, 29)],
        [checks.exceeds("", x, 0, 1) for x in (4, 1, -4)],
    ],
)
def test_the_rules_for_claims(results):
    assert [result.verdict for result in results] == ["holds", "partly", "differs"]


def test_a_failed_check_fails_the_run_by_name(tmp_path, capsys):
    CHECKS.assign(verdict=["fail", *CHECKS.verdict[1:]]).to_csv(file := tmp_path / "checks.csv")
    write_json(skipped := tmp_path / "skipped", ["a claim"])
    with pytest.raises(WeakresetError, match=CHECKS.check[0]):
        Verify([file, skipped], [file]).start(OnFiles())
    assert "Skipped a claim" in capsys.readouterr().out


@pytest.mark.slow
def test_the_committed_figures_come_from_this_code():
    figures = Pipeline(Configuration(ROOT / "config.yaml")).drawn
    recorded = {
        name: entry.split(";")[0] for name, entry in provenance.read(ROOT / "figures").items()
    }
    current = {name: provenance.code_of(figure) for name, figure in figures.items()}
    assert recorded == current, "Run snakemake, and commit figures/."
