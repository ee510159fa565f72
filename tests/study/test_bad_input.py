"""Whatever is wrong with a file, one message gives the file, the line, the key and the remedy."""

import codecs

import pytest
from typer.testing import CliRunner

import weakreset
from tests.studies import ROOT
from weakreset.cli import app
from weakreset.model.document import decoded

CLEAN = """\
model:
  parameters: {lambda: 1, s: 0.1, D: 0.001}
  variables:
    x: {start: -1, drift: 1 - x, diffusion: D}
  events:
    reset:
      rate: lambda/s
      set: {x: (1 - s)*x}
measure: {kind: stationary, duration: 50}
realisations: 20000
"""
BOMB = "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 9)}]\n"
    for old, new in zip("abcdefg", "bcdefgh", strict=True)
)


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ("rate: lambda", "rate: lamda", ["line 7", "events.reset.rate", "mean 'lambda'"]),
        ("drift:", "drfit:", ["line 4", "variables.x.drfit", "mean 'drift'"]),
        ("realisations", "realisatons", ["line 10", "mean 'realisations'"]),
        ("s: 0.1", "s: 0.1, s: 0.2", ["line 2", "parameters.s", "twice"]),
        ("s: 0.1", "s: 0,1", ["line 2", "decimal comma", "0.1"]),
        ("lambda/s", "0,5", ["line 7", "decimal point"]),
        (
            "      set:",
            "      draw: {z: uniform(0, 1)}\n      set:",
            ["line 8", "draw.z", "quotes"],
        ),
        ("lambda/s", "-lambda/s", ["line 7", "rate is negative"]),
        ("rate: lambda/s", 'rate: ""', ["line 7", "rate should be a number or an expression"]),
        ("rate: lambda/s", "wait: 0", ["line 7", "wait must be positive"]),
        ("diffusion: D", "diffusion: -D", ["line 4", "diffusion is negative"]),
        ("lambda/s", "__import__('os').getpid()", ["line 7", "not Python"]),
        ("lambda/s", "!!python/object/apply:os.getpid []", ["line 7", "YAML tag"]),
        ("s: 0.1", "s: 9^9^9", ["line 2", "no finite real value"]),
        ("s: 0.1", "s: s", ["line 2", "through itself"]),
        ("s: 0.1", "s: 0.1, t: 1", ["line 2", "reserved"]),
        ("{x: (1", "{y: (1", ["line 8", "set.y", "not a variable"]),
        ("{x: (1", "{x: exponential(1) + (1", ["line 8", "under 'draw'"]),
        ("20000", "2\ncurves: {x: [1, 2]}", ["line 11", "curves.x is a variable"]),
        ("stationary", "stationery", ["line 9", "mean 'stationary'"]),
        ("duration: 50", "duration: -5", ["line 9", "measure.duration", "positive"]),
        ("duration: 50", "duration: 1e15", ["line 9", "steps"]),
        ("stationary", "paths, every: 1e-7", ["line 9", "memory"]),
        ("20000", "2.5", ["line 10", "whole number"]),
        ("20000", "1e9", ["line 10", "memory"]),
        ("20000", "2\ncopies: 1e9", ["line 11", "limit"]),
        ("20000", "2\nparameters: {lamda: 2}", ["line 11", "mean 'lambda'"]),
        ("20000", "2\nformat: 2", ["line 11", "Upgrade"]),
        ("20000", "2\n" + BOMB, ["limit", "aliases"]),
        ("20000", "2\n#" + "-" * 300_000, ["limit of 256 kB"]),
        ("20000", "[" * 5000, ["nested"]),
        ("  events", "\tevents", ["line 5", "spaces"]),
        (CLEAN, "model: logistc\nmeasure: {}", ["line 1", "mean 'logistic'"]),
        (CLEAN, "", ["missing"]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_is_named(tmp_path, old, new, parts):
    assert old in CLEAN
    (file := tmp_path / "mine.yaml").write_text(CLEAN.replace(old, new))
    result = CliRunner().invoke(app, ["run", str(file), "--out", str(tmp_path / "out")])
    assert result.exit_code == 2
    (message,) = result.stderr.splitlines()
    for part in ("mine.yaml", *parts):
        assert part in message
    assert not (tmp_path / "out").exists()


def meaning(tmp_path, content):
    (file := tmp_path / "mine.yaml").write_bytes(content)
    study = weakreset.load_study(file)._definition
    return study.curves[0].identity, study.realisations, study.seed


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("0.001", "1e-3").replace("20000", "2e4").encode(),
        CLEAN.replace("1 - x", "1.0-x").replace("lambda: 1", "lambda: 1.0").encode(),
        CLEAN.replace("realisations", "realizations").encode(),
        CLEAN.replace("-", "\N{MINUS SIGN}").encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        f"# café\n{CLEAN}".encode("cp1252"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}").encode("cp1252"),
    ],
    ids=range(11),
)
def test_another_spelling_is_the_same_study(tmp_path, content):
    assert meaning(tmp_path, content) == meaning(tmp_path, CLEAN.encode())


def test_no_formula_in_a_comment_makes_utf_8_look_like_another_encoding():
    for file in (ROOT / "tests/cases").glob("*.yaml"):
        assert decoded(file.read_bytes()) == file.read_text("utf-8"), file.name
