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
    again = {file.name: file.read_bytes() for file in (copy / "again").glob("[!.]*")}
    assert len(again) == 8 and all((copy / "figures" / n).read_bytes() == again[n] for n in again)


def test_a_wrong_formula_fails_the_run_makes_no_deposit_and_simulates_nothing(copy):
    file = copy / "config.yaml"
    file.write_text(file.read_text("utf-8").replace("2*D/r", "2.5*D/r"), "utf-8")
    last = (copy / "results/deposit.zip").read_bytes()
    output = run("snakemake", "--cores=2", "--keep-going", "-p", "deposit", folder=copy, status=1)
    assert (copy / "results/deposit.zip").read_bytes() == last and "Packing" not in output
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


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def test_a_figure_made_by_hand_stops_the_run_that_would_replace_it(copy):
    (copy / "figures/fig1.png").write_text("by hand")
    edit(copy / "config.yaml", "seed: 1", "seed: 2")
    output = run("snakemake", "--cores=2", "-p", folder=copy, status=2)
    assert "figures/fig1.png would be replaced" in output and "Simulating" not in output
    assert (copy / "figures/fig1.png").read_text() == "by hand"


def test_what_is_no_longer_made_is_removed_unless_it_was_changed(copy):
    def names():
        return {file.name for file in copy.glob("figures/[!.]*")}

    before, text = names(), (copy / "config.yaml").read_text("utf-8")
    (copy / "config.yaml").write_text(re.sub(r"(?s)  fig2:.*?\n\n|numbers:.*", "", text), "utf-8")
    (copy / "figures/fig2.png").write_text("touched up")
    run("snakemake", "--cores=2", "fig1", "--config", "scale=1", folder=copy)
    assert names() == before
    run("snakemake", "--cores=2", "fig1", folder=copy)  # which has nothing else to do
    assert before - names() == {"fig2.pdf", "fig2.csv", "numbers.tex"}
    assert "Nothing to be done" in run("snakemake", "--cores=2", "fig1", folder=copy)


def test_numbers_follow_their_data_and_the_deposit_replots(copy):
    (gain := copy.parent / "gain.txt").write_text("1")
    (copy / "scripts/theory.py").write_text(
        "import os\nos.chdir('scripts')\n"
        "def skewness(p):\n    return float(open('../../gain.txt').read())\n"
    )
    edit(copy / "scripts/fig2.py", '"search time"', 'open("../gain.txt").read()')
    edit(copy / "config.yaml", "2*D/r", "2*D/r\n      skewness: scripts/theory.py:skewness")
    edit(copy / "config.yaml", "studies: [law, search]", "studies: [search]")
    with (copy / "config.yaml").open("a") as config:
        config.write("  Gain: {study: law, method: formula, quantity: skewness, with: {r: 2}}\n")
        config.write("files: [../gain.txt]\n")
    for value in ("1.000", "7.000"):
        gain.write_text(value)
        run("snakemake", "--cores=2", "deposit", folder=copy)
        assert rf"{{\Gain}}{{{value}}}" in (copy / "figures/numbers.tex").read_text()
    gain.unlink()
    run("weakreset", "replot", "results/deposit.zip", "--out", "again", "--trust", folder=copy)
    assert (copy / "again/fig2.png").read_bytes() == (copy / "figures/fig2.png").read_bytes()
    shutil.unpack_archive(copy / "results/deposit.zip", unzipped := copy.parent / "unzipped")
    assert "plot_figure" in run("weakreset", "workflow", "--dry-run", folder=unzipped / "project")


def test_the_report_holds_no_path_of_this_machine(copy):
    run("snakemake", "--report", folder=copy)
    report = (copy / "report.html").read_text("utf-8")
    assert "fig1.pdf" in report and not [p for p in (sys.prefix, copy.parent) if str(p) in report]
