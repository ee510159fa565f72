"""Bugs to plant in a copy of the source. Run as a module, it lists a study's failing checks."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from tests.studies import ROOT
from tests.trial import Trial
from weakreset.files import PACKAGE


class Bug(NamedTuple):
    study: str  # the one that is run; others may catch it too
    file: str
    right: str
    wrong: str


_ONE_MAP = """\
            scale, shift, variance = _composed_map(model, call, w, next_sample(call, w, 0))
            for copy in range(field.shape[1]):
"""
_A_MAP_EACH = """\
            start = w.t[0]
            for copy in range(field.shape[1]):
                w.t[0] = start
                scale, shift, variance = _composed_map(model, call, w, next_sample(call, w, 0))
"""
BUGS = {
    "Stratonovich for Itô": Bug(
        "logistic_law", "simulate/kernels/step.py", "(z * z - 1)", "(z * z)"
    ),
    "a lost factor of two in the noise, in simulation and theory alike": Bug(
        "density", "model/process.py", "2 * variable.diffusion", "variable.diffusion"
    ),
    "independent resets for common ones": Bug(
        "late_correlations", "simulate/kernels/affine.py", _ONE_MAP, _A_MAP_EACH
    ),
    "no bridge test": Bug(
        "search", "simulate/kernels/boundaries.py", "exponential * variance", "-math.inf"
    ),
    "Euler steps between resets": Bug(
        "faint_cycles",
        "simulate/kernels/step.py",
        "model.moved(x, h * (1 / 6), slope)",
        "model.moved(x, h, k1)",
    ),
    "resets at regular times": Bug(
        "density", "simulate/kernels/clocks.py", "+= random.exponential(w.rng, lane)", "+= 1.0"
    ),
    "random amplitudes clipped so that no reset enlarges x": Bug(
        "weak_density",
        "simulate/draws.py",
        "a + (b - a) * random.uniform(rng, lane)",
        "max(-1.0, a + (b - a) * random.uniform(rng, lane))",
    ),
    "E[Δ]² for E[Δ²] in the Kramers–Moyal step": Bug(
        "weak_density",
        "model/process.py",
        "_average(system, event, column * column.T)",
        "_average(system, event, column) * _average(system, event, column).T",
    ),
    "a geometric draw that counts from 0, inside the binomial one": Bug(
        "population", "simulate/draws.py", "1 + random.exponential", "random.exponential"
    ),
    "a spectrum that forgets its taper": Bug(
        "cycles", "measures/spectrum/estimator.py", "(taper * taper).sum()", "len(taper)"
    ),
    "a lattice that counts the resets at a sample twice": Bug(
        "pattern_balance", "simulate/kernels/lattice.py", "h if 0 < n < steps else h / 2", "h"
    ),
    "a lattice without hopping between rows": Bug(
        "faint_plane", "simulate/compile/bodies.py", '["uint64(1)", "stride"]', '["uint64(1)"]'
    ),
}


def failures(bug: Bug, folder: Path) -> list[str]:
    """The checks that fail, in a process that imports a copy of the package with the bug."""
    shutil.copytree(ROOT / "workflow", folder / "workflow")
    file = shutil.copytree(PACKAGE, folder / "src/weakreset") / bug.file
    file.write_text(file.read_text(encoding="utf-8").replace(bug.right, bug.wrong), "utf-8")
    environment = os.environ | {"PYTHONPATH": f"{folder}/src", "WEAKRESET_CACHE": str(folder)}
    command = [sys.executable, "-m", "tests.bugs", bug.study]
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True).splitlines()


def print_failures(study: str) -> None:
    rows = Trial([study], preset=None).checks(seed=1)
    if rows.empty:
        raise SystemExit(f"No check looks at {study} alone.")
    for row in rows.query("verdict == 'fail'").itertuples():
        print(row.check + (f" (z = {row.z:.1f})" if row.kind == "code" else ""))


if __name__ == "__main__":
    print_failures(sys.argv[1])
