"""Only files that we wrote, and that are unchanged since, are replaced."""

import os
import shutil

import pytest
from typer.testing import CliRunner

from tests.studies import ROOT
from tests.support import study
from weakreset import WeakresetError, load_study, ownership
from weakreset.cli import app

DECAY = """
model: {variables: {x: {start: 1, drift: -x}}}
measure: {kind: moments, times: [1, 2]}
methods: [deterministic]"""


@pytest.fixture(scope="module")
def result():
    return study(DECAY).run()


def test_the_command_refuses_before_the_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("weakreset.api.execution.execute", None)
    (tmp_path / "decay.yaml").write_text(DECAY)
    (tmp_path / "decay.csv").write_text("t,x\n1,0.37\n")
    done = CliRunner().invoke(app, ["run", "decay.yaml"])
    assert done.exit_code == 2 and done.stderr.startswith("decay.csv would be replaced")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["decay.csv", "decay.yaml"]


@pytest.mark.parametrize("suffix", ["pdf", "png", "csv"])
def test_our_files_are_replaced_until_they_are_changed(result, tmp_path, suffix):
    (tmp_path / "study.parquet").write_text("not in the way")
    assert result.save(tmp_path) == result.save(tmp_path)
    with (file := tmp_path / f"study.{suffix}").open("ab") as opened:
        opened.write(b"mine")
    with pytest.raises(WeakresetError, match=f"study.{suffix} would be replaced"):
        result.save(tmp_path)
    assert file.read_bytes().endswith(b"mine")
    file.unlink()
    assert file in result.save(tmp_path) and (tmp_path / "study.parquet").exists()


@pytest.mark.parametrize("name", ["plain", "thèse (2)"])
def test_without_a_ledger_a_signature_counts_but_not_that_of_a_renamed_copy(tmp_path, name):
    paths = load_study(study(DECAY)._definition.document.data, name=name).run().save(tmp_path)
    (tmp_path / ownership.LEDGER).unlink()
    assert all(map(ownership.is_ours, paths))
    copies = [shutil.copy(path, path.with_stem("other")) for path in paths]
    assert not any(map(ownership.is_ours, copies))


def test_a_link_is_never_replaced(result, tmp_path):
    (tmp_path / "study.png").symlink_to(tmp_path / "nowhere")
    with pytest.raises(WeakresetError, match="would be replaced"):
        result.save(tmp_path)


def test_the_committed_figures_are_ours_with_their_ledger_and_without(tmp_path):
    assert all(map(ownership.is_ours, (ROOT / "figures").glob("[!.]*")))
    copy = shutil.copytree(ROOT / "figures", tmp_path / "f", ignore=shutil.ignore_patterns(".*"))
    shutil.copy(ROOT / "tests/formats/deposit1.zip", copy / "deposit.zip")
    assert all(map(ownership.is_ours, copy.iterdir()))


def test_a_folder_that_cannot_be_written_is_named(result, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root could write in any
    with pytest.raises(WeakresetError, match="is not a folder that can be written"):
        result.save(tmp_path / "new")
