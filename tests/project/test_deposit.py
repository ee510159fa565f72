"""A deposit comes from a stranger. tests/formats holds one that must go on opening."""

import hashlib
import json
import unicodedata
import zipfile

import pytest
from typer.testing import CliRunner

from tests.studies import ROOT
from weakreset.cli import app
from weakreset.ownership import LEDGER
from weakreset.project.deposit import read_deposit, write_deposit

STORED = ROOT / "tests/formats/deposit1.zip"


def replot(file, out, *flags):
    return CliRunner().invoke(app, ["replot", str(file), "--out", str(out), *flags])


def repacked(folder, edit, *, checksums=True):
    with zipfile.ZipFile(STORED) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files.pop("manifest.json"))
    edit(files, manifest)
    if checksums:
        manifest["sha256"] = {
            name: hashlib.sha256(data).hexdigest() for name, data in files.items()
        }
    with zipfile.ZipFile(path := folder / "deposit.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (files | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, data)
    return path


def configured(old, new):
    def edit(files, manifest):
        assert old in files["config.yaml"]
        files["config.yaml"] = files["config.yaml"].replace(old, new)

    return edit


def test_no_code_runs_without_trust(tmp_path):
    def edit(files, manifest):
        files["scripts/fig2.py"] += f"open({str(tmp_path / 'ran')!r}, 'w')".encode()

    deposit = repacked(tmp_path, edit)
    done = replot(deposit, tmp_path / "out")
    assert (
        done.exit_code == 0 and "Left out fig2" in done.stdout and not (tmp_path / "ran").exists()
    )
    drawn = {"fig1.pdf", "fig1.png", "fig1.csv", "checks.csv", "numbers.tex", LEDGER}
    assert {file.name for file in (tmp_path / "out").iterdir()} == drawn
    assert replot(deposit, tmp_path / "out", "--trust").exit_code == 0
    assert (tmp_path / "ran").exists() and (tmp_path / "out/fig2.pdf").exists()


@pytest.mark.parametrize(
    ("edit", "checksums", "message"),
    [
        (configured(b"seed: 1", b"seed: 2"), False, "fails its checksum for 'config.yaml'"),
        (lambda files, _: files.update({"more.py": b""}), False, "checksum for 'more.py'"),
        (lambda files, _: files.pop("tables/law.parquet"), False, "checksum for 'tables/law"),
        (lambda files, _: files.update({"../escaped": b""}), True, "outside its own folder"),
        (lambda files, _: files.update({"/escaped": b""}), True, "outside its own folder"),
        (lambda files, _: files.update({"zeros": bytes(10**8)}), True, "would unpack to over"),
        (lambda files, _: files.update({"tables/law.parquet": b"?"}), True, "no sound tables/law"),
        (lambda _, manifest: manifest.update(format=3), True, "Upgrade weakreset"),
        (configured(b"  fig1:", b"  ../fig1:"), True, "not usable as a file name"),
        (configured(b"scripts/fig2.py", b"../mine.py"), True, "not in the deposit"),
    ],
    ids=range(10),
)
def test_a_bad_deposit_is_refused_and_writes_nothing(tmp_path, edit, checksums, message):
    done = replot(repacked(tmp_path, edit, checksums=checksums), tmp_path / "out", "--trust")
    assert done.exit_code == 2 and message in done.stderr and len(done.stderr.splitlines()) == 1
    assert [file.name for file in tmp_path.rglob("*") if file.is_file()] == ["deposit.zip"]


def test_a_file_that_is_no_deposit_is_refused(tmp_path):
    assert "is damaged, or is no deposit" in replot(ROOT / "README.md", tmp_path).stderr


def test_a_deposit_that_a_mac_has_zipped_again_is_whole(tmp_path):
    theirs = {"data/café.csv": b"1", "../lab/gain.csv": b"2", "config.yaml": b"3"}
    write_deposit(first := tmp_path / "first.zip", {"seed": 1}, {}, theirs, [])
    with (
        zipfile.ZipFile(first) as old,
        zipfile.ZipFile(again := tmp_path / "again.zip", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(unicodedata.normalize("NFD", f"deposit 2/{name}"), old.read(name))
            new.writestr(f"__MACOSX/deposit 2/._{name}", b"Finder")
        new.writestr("deposit 2/.DS_Store", b"Finder")
    contents = read_deposit(again)
    assert contents.files == read_deposit(first).files and contents.config.data == {"seed": "1"}
    assert contents.as_scripts_see_it()["project/config.yaml"] == b"3"


def test_no_long_label_is_changed(tmp_path):
    labels = {"k" * n: "two lines\n" + r"$\alpha\beta$ " * 20 for n in range(1, 20)}
    write_deposit(file := tmp_path / "deposit.zip", labels, {}, {}, [])
    assert read_deposit(file).config.data == labels


def test_hits_all_on_a_lattice_is_migrated(tmp_path):
    def edit(files, manifest):
        files["config.yaml"] = b"""studies:
          field: {lattice: [8], model: {events: {a: {hits: all}, b: {hits: lattice}, c: {}}}}
          copies: {copies: 8, model: {events: {a: {hits: all}}}}"""

    field, copies = read_deposit(repacked(tmp_path, edit)).config.data["studies"].values()
    assert field["model"]["events"] == {"a": {"hits": "each"}, "b": {"hits": "lattice"}, "c": {}}
    assert copies["model"]["events"] == {"a": {"hits": "all"}}


def test_replot_spares_a_file_of_the_users(tmp_path):
    assert replot(STORED, tmp_path).exit_code == replot(STORED, tmp_path).exit_code == 0
    (tmp_path / "fig1.pdf").unlink()
    (tmp_path / "numbers.tex").write_text("mine")
    done = replot(STORED, tmp_path)
    assert done.exit_code == 2 and "numbers.tex would be replaced" in done.stderr
    assert (tmp_path / "numbers.tex").read_text() == "mine" and not (tmp_path / "fig1.pdf").exists()
