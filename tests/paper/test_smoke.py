"""The whole paper at the size of the smoke preset, built by the real workflow in an empty
folder."""

import subprocess
import sys

import pandas as pd
import pytest

from tests.studies import ROOT

pytestmark = pytest.mark.slow


def test_the_paper_builds_in_an_empty_folder_and_replots_from_its_deposit(tmp_path):
    def weakreset(*arguments):
        command = [sys.executable, "-m", "weakreset", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr[-5000:]
        return done.stdout + done.stderr

    assert "Skipped" not in weakreset("workflow", "deposit", "--config", "preset=smoke")
    figures = tmp_path / "results/smoke/figures"
    found, committed = (
        pd.read_csv(folder / "checks.csv") for folder in (figures, ROOT / "figures")
    )
    assert found[["figure", "check", "kind"]].equals(committed[["figure", "check", "kind"]])
    code = found.query("kind == 'code'")
    assert set(code.verdict) == {"pass"}
    assert set(code.figure) >= {file.stem for file in figures.glob("fig*.pdf")}

    # A claim without an error bar rests on theory alone, which the preset leaves as it is.
    solved = (found.kind == "claim") & found.error.isna() & ~found.figure.isin(["fig4", "fig5"])
    assert solved.sum() > 25 and found.verdict[solved].equals(committed.verdict[solved])

    weakreset("replot", "results/smoke/deposit.zip", "--out", "again", "--trust")
    for file in (file for file in figures.glob("[!.]*") if file.name != "provenance.txt"):
        assert (tmp_path / "again" / file.name).read_bytes() == file.read_bytes(), file.name
