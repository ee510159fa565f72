"""docs/extending.md, followed in a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats

import weakreset
from tests.studies import ROOT
from tests.support import sampled, solved
from weakreset.files import PACKAGE


def test_a_new_measure_a_new_method_and_a_new_clock(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "weakreset")
    page = (ROOT / "docs/extending.md").read_text("utf-8")
    for language, name, text in re.findall(r"```(python|diff)\n# (\S+)\n(.*?)```", page, re.DOTALL):
        (file := package / name).parent.mkdir(exist_ok=True)
        if language == "diff":
            context, *added = (line[1:] for line in text.splitlines(keepends=True))
            assert context in file.read_text("utf-8")
            text = file.read_text("utf-8").replace(context, "".join([context, *added]))
        file.write_text(text, "utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    for name, text in zip(
        ["new", "clock"], re.findall(r"(?s)```yaml\n(.*?)```", page), strict=True
    ):
        (tmp_path / f"{name}.yaml").write_text(text)
        command = [sys.executable, "-m", "weakreset", "run", f"{name}.yaml"]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert pd.read_csv(tmp_path / "clock.csv").query("quantity == 'mean'").y.item() == approx(0.5)

    # From its fixed point, the linear model gains the variance B(1 − exp(−t)). The diffusion gives
    # B = 2D = 0.2, and the resets add λs x² = 0.04.
    rows, t = pd.read_csv(tmp_path / "new.csv"), [0.5, 1, 2]
    quiet, full = (
        stats.norm.sf(0.5, scale=np.sqrt(b * (1 - np.exp(-np.array(t))))) for b in (0.2, 0.24)
    )
    assert solved(rows, "quiet_lna", "chance", x=t) == approx(quiet)
    assert solved(rows, "lna", "chance", x=t) == approx(full)
    _, paths = weakreset.load_study(
        {"model": "linear", "start": {"x": 2}, "measure": {"kind": "moments", "times": t}},
        name="new",
    ).paths()
    assert sampled(rows, "jump", "chance").value == approx((paths["x"] > 2.5).mean(axis=0))
