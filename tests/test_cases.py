"""Awkward models with known answers. Each file in cases/ derives its answers, and then states them:

    # right: QUANTITY [of VARIABLE] [at X] = VALUE by METHODS [within P%]

Such a row has no warning, and lies within four standard errors and P% of the value. P is 0.3 for a
simulation and 0.02 for a theory, unless the line gives it. With `right or flagged`, the row may
instead have a warning or be left out with a note, and with `right or refused` the study may be
refused. A file that says `# refused` must be.
"""

import re
from pathlib import Path

import numpy as np
import pytest

import weakreset
from tests.support import AGREES, Sampled
from weakreset.data.methods import SIMULATED
from weakreset.data.table import select

CASES = sorted((Path(__file__).parent / "cases").glob("*.yaml"))
IN_CI = (CASES[0].parent / "in_ci.txt").read_text("utf-8").splitlines()[1:]
QUICK = ("limit_d", "limit_s", "theory_reset", "step_from_rest", "rounding_tenths")
CLAIM = re.compile(
    r"# right(?: or (?P<instead>\w+))?: (?P<quantity>\w+)(?: of (?P<variable>\S+))?"
    r"(?: at (?P<x>\S+))? = (?P<value>\S+) by (?P<methods>[\w, ]+?)"
    r"(?: within (?P<percent>[\d.]+)%)?"
)


def check(result, claim, method):
    rows = select(result.table, method=method, quantity=claim["quantity"]).dropna(subset="y")
    rows = select(rows, variable=claim["variable"]) if claim["variable"] else rows
    if claim["x"]:  # the nearest row, since a spectrum's frequencies depend on its window
        rows = rows.sort_values("x", key=lambda x: abs(x - float(claim["x"])))
        rows = rows[np.isclose(rows.x, float(claim["x"]), 0.01, 0) | (rows.quantity == "spectrum")]
    if rows.empty or rows.warning.iloc[0]:
        assert claim["instead"] == "flagged" and any(method in note for note in result.notes)
        return
    row, value = rows.iloc[0], float(claim["value"])
    if np.isinf(value):
        assert row.y == value
        return
    size, simulated = abs(value) or 1, method in SIMULATED
    error = row.error if simulated else 0
    allowed = float(claim["percent"] or (0.3 if simulated else 0.02)) / 100 * size
    assert abs(row.y - value) <= AGREES * error + allowed
    assert not error or Sampled(row.y, error).z(value + size / 2) > 6, "too noisy to tell"


def marks(name):
    slow = [] if name.startswith(QUICK) else [pytest.mark.slow]
    return slow if name in IN_CI else [*slow, pytest.mark.thorough]


@pytest.mark.parametrize(
    "file",
    [pytest.param(file, marks=marks(file.stem)) for file in CASES],
    ids=lambda file: file.stem,
)
def test_a_number_is_right_or_says_that_it_is_in_doubt(file):
    lines = file.read_text(encoding="utf-8").splitlines()
    claims = [CLAIM.fullmatch(line) for line in lines if line.startswith("# right")]
    try:
        result = weakreset.load_study(file).run()
    except weakreset.WeakresetError:
        if "# refused" in lines or claims[0]["instead"] == "refused":
            return
        raise
    assert claims, "It should have been refused."
    for claim in claims:
        for method in claim["methods"].split(", "):
            check(result, claim, method)
