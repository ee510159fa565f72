"""A fit in a project is a result like any other."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import weakreset
from tests.clone import jobs

STUDY = """
model:
  parameters: {k: 1, D: 1}
  variables: {x: {start: 0, drift: -k*x, diffusion: D}}
data: {file: trace.csv, time: t, observe: {y: x}}
fit: {k: [0.01, 20], D: [0.01, 20]}
measure: {kind: moments, times: [1, 2]}
methods: [jump, exact, lna]
realisations: 200
"""
CONFIG = """
studies:
  trace: data/trace.yaml
  alone:
    model: {variables: {x: {start: 0, drift: -x, diffusion: D}}}
    data: {file: data/trace.csv, time: t, observe: {y: x}}
    fit: {D: [0.01, 20]}
figures:
  trace: {studies: [trace]}
  parts:
    panels:
      - {study: trace, quantity: profile, variable: k}
      - {study: trace, quantity: predicted}
      - {study: trace, quantity: estimate, variable: D}
      - {study: trace, quantity: observed}
numbers:
  Rate: {study: trace, quantity: estimate, variable: k, method: exact}
checks: {studies: [trace], scripts: [claims.py]}
"""
CLAIMS = """
from weakreset import checks

@checks.about("trace")
def rate(results):
    row = results["trace"].row(quantity="estimate", variable="k", method="exact")
    yield checks.exceeds("it returns", row.y, 0, row.error)
"""


def command(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", "weakreset", *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.slow
def test_the_workflow_the_command_python_and_a_deposit_agree(tmp_path):
    rng, y = np.random.default_rng(0), [0.0]
    for _ in range(99):
        y.append(y[-1] * np.exp(-0.3) + rng.normal(0, 0.7))
    (tmp_path / "data").mkdir()
    rows = pd.DataFrame({"t": 0.3 * np.arange(100), "y": y})
    rows.to_csv(file := tmp_path / "data/trace.csv", index=False)
    for name, text in {
        "data/trace.yaml": STUDY,
        "config.yaml": CONFIG,
        "claims.py": CLAIMS,
    }.items():
        (tmp_path / name).write_text(text)
    command(tmp_path, "workflow", "deposit", "--cores=2")
    command(tmp_path, "run", "data/trace.yaml", "--out=data", "--cores=2")
    command(tmp_path, "replot", "results/deposit.zip", "--out=again")
    result = weakreset.load_study(tmp_path / "data/trace.yaml").run()
    result.save(tmp_path / "python")
    stems = "figures/trace", "data/trace_fit", "python/trace_fit", "again/trace"
    assert len({(tmp_path / f"{stem}.csv").read_bytes() for stem in stems}) == 1
    assert len({imread(tmp_path / f"{stem}.png").tobytes() for stem in stems}) == 1
    for name in ("parts.png", "alone.png"):
        assert (tmp_path / "figures" / name).read_bytes() == (
            tmp_path / "again" / name
        ).read_bytes()
    assert f"{{{result.parameters['k']:#.3g}\\ [" in (tmp_path / "figures/numbers.tex").read_text()
    assert "it returns" in (tmp_path / "figures/checks.csv").read_text()

    rows[::-1].to_csv(file, index=False, sep=";")
    assert not jobs(command(tmp_path, "workflow", "--dry-run"))
    rows[1:].to_csv(file, index=False)
    due = jobs(command(tmp_path, "workflow", "--dry-run"))
    assert (due["fit"], due["simulate"], due["solve"]) == (2, 1, 1)
