"""Layers, insets and maps, through `load_project`, the workflow and a deposit."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.studies import ROOT
from weakreset import WeakresetError, load_project
from weakreset.jobs.simulate import Simulate
from weakreset.plot import marks

STUDIES = """
studies:
  law:
    model: &well {parameters: {k: 1, D: 2}, variables: {x: {drift: -k*x, diffusion: D}}}
    curves: {k: [4, 0.10001, 0.10002]}
    measure: {kind: stationary, duration: 400, bins: {from: -4, to: 4, count: 8}}
    methods: [jump, lna]
    realisations: 30
  widths:
    model: *well
    along: {D: [1, 10, 100]}
    curves: {k: [1, 2]}
    measure: {kind: stationary}
    methods: [lna]
figures:
  f:
    panels:
"""
LAYERS = """
      - layers:
          - {study: law, methods: jump, x: x*sqrt(k/D), y: y*sqrt(D/k)}
          - {formula: exp(-x^2/2)/sqrt(2*pi)*D/2, label: _master}
          - {file: points.csv, x: z/10, y: P (%), error: dP, label: measured}
        inset: {study: law, methods: lna, with: {k: 4}}
      - {study: widths, quantity: variance, mark: map, contours: 20}
"""


def project_with(panels, folder):
    (folder / "config.yaml").write_text(STUDIES + panels)
    (folder / "points.csv").write_text("Run 3\nz;P (%);dP\n5;0,25;0,01\n\n10;0,2;0,02\n")
    return load_project(folder)


@pytest.fixture(scope="module")
def layered(tmp_path_factory):
    project = project_with(LAYERS, tmp_path_factory.mktemp("layers"))
    figure = project.figure("f")
    return project, figure, marks.kept(figure)


def test_errors_and_widths_follow_a_rescaling(layered):
    project, _, rows = layered
    plain = project.results["law"].rows(quantity="density", method="jump", k=4)
    drawn = rows[(rows.method == "jump") & (rows["param.k"] == 4)]
    for name, power in (("x", 0.5), ("x_width", 0.5), ("y", -0.5), ("error", -0.5)):
        assert drawn[name].to_numpy() == approx(plain[name].to_numpy() * 2**power)


def test_a_formula_and_a_file_are_drawn(layered):
    rows = layered[2]
    formula, measured = (rows[rows.method == name] for name in ("formula", "file"))
    assert formula.y.to_numpy() == approx(np.exp(-(formula.x**2) / 2) / np.sqrt(2 * np.pi))
    assert measured[["x", "y", "error"]].to_numpy().tolist() == [[0.5, 0.25, 0.01], [1, 0.2, 0.02]]


def test_the_legend_keeps_the_sweep_and_tells_close_values_apart(layered):
    labels = [text.get_text().strip() for text in layered[1].axes[0].get_legend().get_texts()]
    assert labels[:3] == ["$k$ = 4", "$k$ = 0.10001", "$k$ = 0.10002"] and "_master" in labels


def test_a_map_is_solved_and_drawn_on_its_cells(layered):
    project, figure, _ = layered
    assert len(project.results["widths"].rows(quantity="variance")) == 6
    ax = figure.axes[1]
    cells = np.asarray(ax.collections[0].get_array())
    assert cells == approx(np.array([[1, 10, 100], [0.5, 5, 50]])) and ax.get_xscale() == "log"


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ("{study: law, x: x*kk}", "panels.0.x .*kk"),
        ("{file: points.csv, x: z, y: 2*P (%)}", "Rename that column"),
        ("{formula: x}", "needs a range"),
        ("{study: law, mark: map}", "mark needs a single number"),
        ("{file: points.csv, x: z, y: dp}", "Did you mean 'dP'"),
        ("{layers: [{formula: x, label: '$\\\\nope$x$^$'}]}", "layers.0.label has mathematics"),
    ],
)
def test_a_slip_is_named_with_its_place(panel, message, tmp_path):
    with pytest.raises(WeakresetError, match=f"(?s)config.yaml, line \\d+: .*{message}"):
        project_with(f"      - {panel}", tmp_path).figure("f")


def test_an_edited_label_shows_at_once_and_computes_nothing(tmp_path):
    project = project_with("      - {study: widths, quantity: variance, title: old}", tmp_path)
    result = project.results["widths"]
    file = tmp_path / "config.yaml"
    file.write_text(file.read_text().replace("title: old", "title: new"))
    assert project.figure("f").axes[0].get_title("right") == "new"
    assert project.results["widths"] is result
    file.write_text(file.read_text().replace("[1, 10, 100]", "[1, 10, 200]"))
    assert project.results["widths"].row(quantity="variance", x=200, k=2).y == approx(100)


def weakreset(*arguments, folder):
    command = [sys.executable, "-m", "weakreset", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.slow
def test_the_workflow_is_quiet_and_its_store_and_deposit_serve_again(tmp_path, monkeypatch):
    in_memory = project_with(LAYERS, tmp_path).results["law"].table
    output = weakreset("workflow", "deposit", "--cores=2", folder=tmp_path)
    notes = re.findall("^Note.*", output, re.MULTILINE)
    assert len(output.splitlines()) <= 120 and "(100%) done" in output
    assert notes and len(notes) == len(set(notes))
    (tmp_path / "points.csv").rename(away := tmp_path / "away")
    weakreset("replot", "results/deposit.zip", "--out=again", folder=tmp_path)
    assert (tmp_path / "again/f.pdf").read_bytes() == (tmp_path / "figures/f.pdf").read_bytes()
    away.rename(tmp_path / "points.csv")
    monkeypatch.delattr(Simulate, "start")
    pd.testing.assert_frame_equal(load_project(tmp_path).results["law"].table, in_memory)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["reset_gas", "noisy_cycles"])
def test_an_example_project_builds_without_a_script(name, tmp_path):
    built = shutil.ignore_patterns("results", "figures", ".snakemake")
    folder = shutil.copytree(ROOT / "examples" / name, tmp_path / name, ignore=built)
    weakreset("workflow", "--cores=2", "--config", "preset=smoke", folder=folder)
    assert len(list(folder.glob("results/smoke/figures/*.png"))) == 3
    checks = pd.read_csv(folder / "results/smoke/figures/checks.csv")
    results = load_project(folder, preset="smoke").results
    if name == "reset_gas":
        for study in ("farthest", "gap"):  # each nears its limit law as N grows
            gaps = checks.value[checks.check.str.match(f"{study} at.*large N")]
            assert len(gaps) == 3 and gaps.is_monotonic_decreasing
        return
    lna, simulated = (results["spectrum"].row(quantity="peak", method=m) for m in ("lna", "jump"))
    by_hand = results["spectrum"].rows(method="formula")
    assert lna.y == approx(by_hand.x[by_hand.y.idxmax()], abs=by_hand.x.diff().max())
    assert abs(simulated.y - lna.y) < 4 * simulated.error < lna.y / 4
