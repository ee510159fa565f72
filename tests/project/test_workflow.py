"""docs/projects.md, followed with the real commands from `weakreset new` to the deposit."""

import re
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from tests.studies import ROOT

pytestmark = pytest.mark.slow


def run(module, *arguments, folder, status=0):
    command = [sys.executable, "-m", module, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "thèse de Zoé")


def test_the_deposit_is_the_same_anywhere_and_gives_the_same_figures(finished, copy):
    for folder in ("figures", "results/store/deposits", "results/store/figures"):
        shutil.rmtree(copy / folder)
    run("snakemake", "--cores=2", "deposit", folder=copy)
    deposit = copy / "results/deposit.zip"
    assert deposit.read_bytes() == (finished / "results/deposit.zip").read_bytes()
    with zipfile.ZipFile(deposit) as archive:
        assert not [
            n
            for n in archive.namelist()
            if re.search(rb"/tmp|finished|weakreset/", archive.read(n))
        ]
    run("weakreset", "replot", deposit, "--out", "again", "--trust", folder=copy)
    again = {file.name: file.read_bytes() for file in (copy / "again").iterdir()}
    assert len(again) == 8 and all((copy / "figures" / n).read_bytes() == again[n] for n in again)


def test_a_wrong_formula_fails_the_run_and_simulates_nothing(copy):
    file = copy / "config.yaml"
    file.write_text(file.read_text("utf-8").replace("2*D/r", "2.5*D/r"), "utf-8")
    output = run("snakemake", "--cores=2", folder=copy, status=1)
    assert "law at r = 2: variance, exact against formula (1 against 1.25)" in output
    assert not re.search("Simulating|Solving|Planning", output)


def test_the_page_on_projects_works_as_it_is_written(copy):
    """Each block that starts with the name of a file is written there, and the page then builds."""
    page = (ROOT / "docs/projects.md").read_text("utf-8")
    for name, text in re.findall(r"```\w+\n# (\S+\.\w+)\n(.*?)```", page, re.DOTALL):
        (copy / name).write_text(text, "utf-8")
    run("weakreset", "workflow", "deposit", folder=copy)
    assert {f"fig{i}.pdf" for i in (1, 2, 3)} == {f.name for f in copy.glob("figures/*.pdf")}
    used = re.findall(r"\$(\\\w+)\$", (copy / "paper.tex").read_text())
    macros = re.findall(r"\\newcommand\{(.*?)\}", (copy / "figures/numbers.tex").read_text())
    assert used and {r"\SharpTime", *used} <= set(macros)
    checks = pd.read_csv(copy / "figures/checks.csv")
    assert set(checks.kind) == {"code", "formula", "claim"} and set(checks.verdict) == {
        "pass",
        "holds",
    }
    run("weakreset", "replot", "results/deposit.zip", "--out", "again", "--trust", folder=copy)
    assert (copy / "again/fig3.png").read_bytes() == (copy / "figures/fig3.png").read_bytes()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
def test_a_rule_of_ones_own_compiles_the_manuscript(copy):
    run("snakemake", "--cores=2", "manuscript", folder=copy)
    assert (copy / "paper.pdf").read_bytes().startswith(b"%PDF")


def test_the_default_target_is_ours_and_not_the_first_rule_of_ones_own(copy):
    (copy / "figures/checks.csv").unlink()
    planned = run("snakemake", "--dry-run", folder=copy)
    assert "publish_checks" in planned and "manuscript" not in planned
