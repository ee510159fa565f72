"""Only what changed reruns, and all that changed does."""

import os
import time

import pytest

from tests.clone import jobs

pytestmark = pytest.mark.slow


def test_respelling_and_touching_rerun_nothing(clone):
    clone.edit("config.yaml", "{lambda: 1}", "{lambda: 1.0}")
    clone.edit("config.yaml", "[0.1]", "[1e-1]")
    for file in sorted(clone.folder.rglob("*"), reverse=True):
        file.touch()
    assert "Nothing to be done" in clone.run()


@pytest.mark.parametrize(
    ("file", "stages"),
    [
        ("plot/style.py", {"plot", "publish"}),
        ("theory/scalar/generator.py", {"solve", "plot", "publish"}),
    ],
)
def test_style_and_theory_simulate_nothing(clone, file, stages):
    with (clone.folder / "src/weakreset" / file).open("a") as source:
        source.write("EDITED = True\n")
    assert set(clone.pending()) == stages


def test_a_comment_reruns_nothing(clone):
    clone.edit("src/weakreset/simulate/kernels/step.py", "Platen's", "E. Platen's")
    assert "Nothing to be done" in clone.run()


def test_a_change_that_alters_no_number_alters_no_picture(clone, built):
    clone.edit("src/weakreset/plot/style.py", "COLUMN, PAGE =", "UNUSED = 0\nCOLUMN, PAGE =")
    clone.run()
    changed = [name for name, data in clone.outputs().items() if data != built.outputs()[name]]
    assert changed == ["provenance.txt"]


def test_a_dry_run_writes_nothing(clone):
    def files():
        found = (file for file in clone.folder.rglob("*") if ".snakemake" not in file.parts)
        return {file: file.stat().st_mtime_ns for file in found if "src" not in file.parts}

    clone.forget("results")
    before = files()
    assert clone.pending()["publish"] and files().keys() == before.keys()
    assert all(files()[file] == time for file, time in before.items() if file.is_file())


def test_a_log_is_named_after_its_study(built):
    assert len(list(built.folder.glob("results/logs/simulate/law_s-0.1_jump.*/*.log"))) == 2


@pytest.mark.parametrize(
    ("old", "new", "shards"),
    [("[0.1]", "[0.2, 0.1]", 2), ("realisations: 64", "realisations: 96", 1)],
)
def test_only_new_values_and_realisations_are_simulated(clone, old, new, shards):
    clone.edit("config.yaml", old, new)
    pending = clone.pending()
    assert (pending["simulate"], pending["plot"]) == (shards, 1)


def test_an_edited_helper_gets_fresh_machine_code_and_going_back_costs_nothing(clone, built):
    """Snakemake's own records are deleted each time, so only our paths can tell what is stale."""
    edit = "src/weakreset/simulate/kernels/step.py", "root = np.sqrt(h)", "root = np.sqrt(2 * h)"
    clone.edit(*edit)
    clone.forget(".snakemake")
    clone.run("path", "--cores=2")
    assert clone.outputs()["path.csv"] != built.outputs()["path.csv"]

    clone.edit(edit[0], edit[2], edit[1])
    clone.forget(".snakemake")
    assert set(jobs(clone.run())) == {"publish"}
    assert clone.outputs() == built.outputs()


def test_committed_figures_are_really_recomputed(clone):
    clone.forget("results", ".snakemake")
    assert clone.pending()["simulate"] == 3


def test_shards_alone_spare_the_simulations(clone):
    clone.forget("results/store", ".snakemake")
    pending = clone.pending()
    assert (pending["simulate"], pending["aggregate"]) == (0, 2)


def test_a_stale_figure_is_labelled_in_the_report_and_replaced_whatever_its_date(clone, built):
    clone.edit("config.yaml", "[jump, fokker_planck]", "[fokker_planck, lna, jump]")
    clone.run()
    clone.edit("config.yaml", "[fokker_planck, lna, jump]", "[jump, fokker_planck]")
    assert clone.outputs() != built.outputs()
    for file in clone.folder.glob("figures/law.*"):
        os.utime(file, (time.time() + 3600,) * 2)
    for target, stale in (("law", True), ("path", False)):
        clone.run(target, "--report")
        assert ("Out of date." in (clone.folder / "report.html").read_text()) == stale
    clone.run()
    assert clone.outputs() == built.outputs()
