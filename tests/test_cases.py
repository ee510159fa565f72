"""Awkward models with known answers. Each file in cases/ derives its answers, and then states them:

    # right: QUANTITY [of VARIABLE] [at X] = VALUE by METHODS [within P%]

Such a row has no warning, and lies within four standard errors and P% of the value. P is 0.3 for a
simulation and 0.02 for a theory, unless the line gives it. With `right or withheld` the row may
instead be empty, and with `right or flagged` it may also have a warning. The file must then name
the word of that warning, or a phrase of the note that says why the row is empty:

    # reason for METHOD: TEXT

`# refused: TEXT` lets the study be refused with that phrase. Without a claim, it must be.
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
QUICK = ("limit_d", "limit_s", "theory_reset", "step_from_rest", "rounding_tenths")
IN_CI = (CASES[0].parent / "in_ci.txt").read_text("utf-8").splitlines()[1:]
CLAIM = re.compile(
    r"# right(?: or (?P<instead>\w+))?: (?P<quantity>\w+)(?: of (?P<variable>\S+))?"
    r"(?: at (?P<x>\S+))? = (?P<value>\S+) by (?P<methods>[\w, ]+?)"
    r"(?: within (?P<percent>[\d.]+)%)?"
)


def stated(lines, key):
    return [line.removeprefix(f"# {key}: ") for line in lines if line.startswith(f"# {key}: ")]


def check(result, claim, method, reasons):
    rows = select(result.table, method=method, quantity=claim["quantity"]).dropna(subset="y")
    rows = select(rows, variable=claim["variable"]) if claim["variable"] else rows
    if claim["x"]:  # the nearest row, since a spectrum's frequencies depend on its window
        rows = rows.sort_values("x", key=lambda x: abs(x - float(claim["x"])))
        rows = rows[np.isclose(rows.x, float(claim["x"]), 0.01, 0) | (rows.quantity == "spectrum")]
    if rows.empty:
        notes = [note for note in result.notes if re.search(rf"\b{method}\b", note)]
        assert claim["instead"] in ("flagged", "withheld"), notes
        assert any(reason in note for reason in reasons for note in notes), notes
        return
    if words := rows.warning.iloc[0].split():
        assert claim["instead"] == "flagged" and set(words) <= set(reasons), result.notes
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
@pytest.mark.filterwarnings("error:.*is projected to take")
def test_a_number_is_right_or_says_why_it_is_in_doubt(file):
    lines = file.read_text(encoding="utf-8").splitlines()
    claims = [CLAIM.fullmatch(line) for line in lines if line.startswith("# right")]
    try:
        result = weakreset.load_study(file).run()
    except weakreset.WeakresetError as error:
        if any(phrase in str(error) for phrase in stated(lines, "refused")):
            return
        raise
    assert claims, "It should have been refused."
    for claim in claims:
        for method in claim["methods"].split(", "):
            check(result, claim, method, stated(lines, f"reason for {method}"))


@pytest.mark.parametrize(
    "text",
    [
        "# right or flagged: mean = 1 by exact\n# reason for exact: did not converge\n",
        "# right or flagged: mean = 0 by lna\n# reason for lna: aliased\n",
        "# right or withheld: mean = 0 by lna\n# reason for lna: invalid\n",
        "# refused: is negative\nseed: -1\n",
    ],
)
def test_another_reason_is_no_excuse(text, tmp_path):
    (file := tmp_path / "case.yaml").write_text(f"""{text}
model:
  variables:
    x: {{drift: -x, diffusion: 1, reflect: {{below: -1}}}}
    y: {{drift: -y, diffusion: 1}}
measure: {{kind: stationary, variable: [x, y], duration: 100}}
methods: [lna]""")
    with pytest.raises((AssertionError, weakreset.WeakresetError)):
        test_a_number_is_right_or_says_why_it_is_in_doubt(file)
