"""A project with one study that is settled, and one whose budget is too small."""

import shutil
import subprocess

import pytest

import weakreset
from tests.project.test_workflow import run

pytestmark = pytest.mark.slow

BOX = """
model:
  variables:
    x: {start: 1, diffusion: 1, reflect: {below: 0, above: 30}}
measure: {kind: stationary, duration: 10}
methods: [jump, exact]
precision: {mean: 2%}"""
CONFIG = """
shard_size: 32
studies: {rich: rich.yaml, poor: poor.yaml}
numbers:
  Settled: {study: rich, quantity: mean, method: jump}
  Withheld: {study: poor, quantity: mean, method: jump}"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settled")
    (folder / "config.yaml").write_text(CONFIG)
    (folder / "rich.yaml").write_text(BOX)
    (folder / "poor.yaml").write_text(f"{BOX}\nbudget: 0")
    output = run("weakreset", "workflow", "deposit", folder=folder)
    assert "The number Withheld is withheld: not stationary" in output
    return folder


@pytest.mark.parametrize("name", ["rich", "poor"])
def test_python_the_workflow_and_its_deposit_give_the_same_bytes(built, name, tmp_path):
    result = weakreset.load_study(built / f"{name}.yaml").run()
    assert result.rows(method="jump").y.isna().all() == (name == "poor")
    result.save(tmp_path / "alone")
    run("weakreset", "replot", built / "results/deposit.zip", "--out", "again", folder=tmp_path)
    folders = built / "figures", tmp_path / "alone", tmp_path / "again"
    assert len({(folder / f"{name}.csv").read_bytes() for folder in folders}) == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
@pytest.mark.parametrize("macro", ["Settled", "Withheld"])
def test_a_withheld_number_stops_latex_only_where_it_is_used(built, macro):
    preamble = r"\documentclass{article}\input{figures/numbers}"
    (built / "paper.tex").write_text(rf"{preamble}\begin{{document}}$\{macro}$\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "paper"]
    done = subprocess.run(command, cwd=built, capture_output=True, text=True)
    stopped = "Error: The number Withheld is withheld: not stationary" in done.stdout
    assert stopped == bool(done.returncode) == (macro == "Withheld")
