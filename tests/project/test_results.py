"""Formulas, checks, numbers and figures of a project, with its jobs run in memory."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support import AGREES, study
from tests.trial import Trial, scores
from weakreset import WeakresetError, checks
from weakreset.data.table import write_csv
from weakreset.files import PACKAGE
from weakreset.jobs.runners import InMemory
from weakreset.model.document import Document
from weakreset.model.validation import validated
from weakreset.project.figures import draw_and_save
from weakreset.project.keys import FigureInputs, FigureKeys, NumberKeys
from weakreset.project.numbers import macros
from weakreset.project.texts import check_texts
from weakreset.results.checks.checklist import Checklist
from weakreset.results.checks.verdicts import read_checks
from weakreset.scripts.mistakes import check_script
from weakreset.scripts.script import Script

TEMPLATE = PACKAGE / "template"
# An Ornstein–Uhlenbeck process with the rate k = 1 and the stationary variance D/k = 1.
WELL = "model: {parameters: {k: 1, D: 1}, variables: {x: {start: 2, drift: -k*x, diffusion: D}}}\n"
IN_TIME = "exp(-(x - 2*exp(-t))^2/(2*V))/sqrt(2*pi*V)".replace("V", "(D*(1 - exp(-2*t)))")
COUNT = """
model:
  parameters: {b: 2}
  variables: {n: {integer: true}}
  events: {birth: {rate: b, set: {n: n + 1}}, wipe: {rate: 1, set: {n: 0}}}
"""


def checked(result):
    checklist = Checklist()
    for curve in result.curves:
        checklist.add_curve("figure", curve)
    return checklist.table()


@pytest.mark.parametrize(
    ("text", "quantity", "right", "wrong"),
    [
        (
            WELL + "measure: {kind: moments, times: [0, 1, 2]}",
            "mean",
            "2*exp(-k*t)",
            "2*exp(-k*t/2)",
        ),
        (
            WELL + "measure: {kind: stationary, duration: 200}\nalong: {D: [1, 2]}",
            *("variance", "D/k", "D/(1.2*k)"),
        ),
        (
            WELL
            + "measure: {kind: distribution, times: [0.5, 1], bins: {from: -3, to: 5, count: 8}}",
            *("density", IN_TIME, IN_TIME.replace("2*exp(-t)", "2*exp(-2*t)")),
        ),
        (
            WELL + "measure: {kind: spectrum, duration: 200, bins: {from: 0.2, to: 3, count: 12}}",
            *("spectrum", "2*D/(k^2 + omega^2)", "D/(k^2 + omega^2)"),
        ),
        (
            COUNT
            + "measure: {kind: stationary, duration: 200, bins: {from: -0.5, to: 20.5, count: 7}}",
            *("density", "(b/(1 + b))^n/(1 + b)", "exp(-n/b)/b"),
        ),
    ],
    ids=["in time", "along", "two times", "spectrum", "counts"],
)
def test_a_right_formula_passes_and_a_wrong_one_fails(text, quantity, right, wrong):
    formulas = {quantity: [{"is": right, "label": "right"}, {"is": wrong, "label": "wrong"}]}
    methods = ["jump"] if quantity == "spectrum" else ["jump", "exact"]
    result = study(text, formulas=formulas, methods=methods).run()
    rows = checked(result)
    is_wrong = rows.check.str.contains("against wrong")
    assert set(rows.verdict[~is_wrong]) == {"pass"} and set(rows.verdict[is_wrong]) == {"fail"}
    assert rows.check.str.contains("jump against right").any()
    assert np.all(np.abs(rows.value / rows.reference - 1)[is_wrong] > 0.05)  # it shows the size
    assert f"{quantity} of" in result.summary.partition("against the wrong")[0]


def test_a_formula_for_the_sde_is_held_against_the_sde_alone():
    # Resets x → (1 − s)x at the rate 1/s give the variance 2D/(2 − s) in both processes, but the
    # fourth moments differ, and with them the kurtosis: 3(2 − s)/(2 − 3s) for the SDE.
    result = study("""
        model:
          parameters: {s: 0.2}
          variables: {x: {diffusion: 1}}
          events: {reset: {rate: 1/s, set: {x: (1 - s)*x}}}
        measure: {kind: stationary, duration: 50}
        methods: [exact, fokker_planck]
        formulas: {kurtosis: [{is: 3*(2 - s)/(2 - 3*s), for: sde}, 3*(2 - s)/(2 - 3*s)]}""").run()
    assert checked(result).set_index("check").verdict.to_dict() == {
        "study: kurtosis, fokker_planck against formula for sde": "pass",
        "study: kurtosis, exact against formula": "fail",
    }


@pytest.mark.slow
@pytest.mark.thorough
def test_the_checks_of_any_project_are_calibrated():
    rows = scores(Trial(preset=None, config=TEMPLATE / "config.yaml"), seeds := range(1, 25))
    z = rows.groupby("check").z
    assert set(rows.verdict) == {"pass"} and len(z) == 7
    assert np.all(z.mean().abs() < AGREES / np.sqrt(len(seeds)))
    assert np.all(np.log(z.std()).abs() < AGREES / np.sqrt(2 * len(seeds)))


@pytest.fixture(scope="module")
def results():
    runner, trial = InMemory(), Trial(preset=None, config=TEMPLATE / "config.yaml")
    return {name: jobs.result(runner) for name, jobs in trial.studies.items()}


def test_a_check_works_in_a_notebook_too():
    result = study(WELL, measure={"kind": "moments", "times": [1, 2]}).run(cores=2)
    assert checks.curve(result, "sd").verdict == "pass"
    assert checks.curve(result, "mean", "jump", "deterministic").verdict == "pass"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("method: jump, at: 3", "no x 3.0. Choose x from: 0.25, 0.5, 1, 2, 4, 8"),
        ("method: jump", "6 rows of search match. Choose x from"),
        ("at: 2", "3 rows of search match. Choose method from: jump, exact, formula"),
    ],
)
def test_a_number_must_be_one_row(results, keys, message):
    written = Document.parse(
        f"\nTime: {{study: search, quantity: mean_time, {keys}}}", "config.yaml"
    )
    with pytest.raises(WeakresetError, match=f"config.yaml, line 2: Time .*{message}"):
        macros({"Time": validated(NumberKeys, written["Time"])}, written, results)


def test_a_number_in_doubt_makes_latex_warn(results):
    result, keys = (
        results["search"],
        NumberKeys(study="search", quantity="mean_time", method="jump", at=2),
    )
    flagged = type(result)(
        result._study, replace(result._raw, rows=result._raw.rows.assign(warning="heavy_tail"))
    )
    assert len(macros({"T": keys}, Document(None), results).lines) == 2
    assert (
        "T is flagged: heavy tail"
        in macros({"T": keys}, Document(None), {"search": flagged}).lines[2]
    )


def drawn(text, results, folder):
    written, paths = (
        Document.parse(text, "config.yaml"),
        [folder / f"f.{e}" for e in ("pdf", "png", "csv")],
    )
    keys = validated(FigureKeys, written)
    script = keys.script and Script("script.py", Path(keys.script), folder)
    with written.blame():
        check_texts(keys)
    used = {name: results[name] for name in keys.used}
    draw_and_save(FigureInputs("f", keys, written, script), used, paths)
    return pd.read_csv(paths[2])


def test_the_csv_holds_what_each_panel_shows(results, tmp_path):
    text = """panels:
      - {study: law, methods: [jump], with: {r: 2}}
      - {study: search, methods: formula, letter: z}"""
    rows, first = drawn(text, results, tmp_path), (tmp_path / "f.pdf").read_bytes()
    shown = rows[["panel", "quantity", "method"]].drop_duplicates().to_numpy().tolist()
    assert shown == [["a", "density", "jump"], ["z", "mean_time", "formula"]]
    assert set(rows.query("panel == 'a'")["param.r"]) == {2}
    times = rows.query("panel == 'z'")
    assert times.y.to_numpy() == approx(np.expm1(np.sqrt(times.x)) / times.x)
    drawn(text, results, tmp_path)
    assert (tmp_path / "f.pdf").read_bytes() == first


@pytest.mark.parametrize(
    ("body", "methods"),
    [
        ("results['search'].plot(ax, methods=['exact'])", {"exact"}),
        ("marks.markers(ax, results['search'].rows(method='jump'))", {"jump"}),
        ("ax.plot([0, 1])", {"jump", "exact", "formula"}),
    ],
)
def test_the_csv_of_a_script_holds_what_it_drew_or_else_its_tables(
    results, tmp_path, body, methods
):
    lines = ["from matplotlib import pyplot", "from weakreset import marks", "def draw(results):"]
    lines += ["  figure, ax = pyplot.subplots()", f"  {body}", "  return figure"]
    (script := tmp_path / "script.py").write_text("\n".join(lines))
    assert set(drawn(f"{{studies: search, script: {script}}}", results, tmp_path).method) == methods


def test_an_error_in_a_script_shows_its_own_lines_alone(results, tmp_path):
    (tmp_path / "helper.py").write_text("def rate(result):\n    return result.row(method='jmp')\n")
    (script := tmp_path / "script.py").write_text(
        "import helper\ndef draw(r):\n    helper.rate(r['law'])\n"
    )
    with pytest.raises(WeakresetError) as caught:
        drawn(f"{{studies: law, script: {script}}}", results, tmp_path)
    text = str(caught.value)
    assert "helper.rate(r['law'])" in text and 'helper.py", line 2' in text
    assert text.endswith("Did you mean 'jump'?") and str(Path(PACKAGE)) not in text


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (r"xlabel: $\nonsense$", "xlabel has mathematics"),
        ("methods: {jump: {color: reed}}", "color is not a colour"),
        ("with: {r: 3}", "Choose r from: 0.5, 2"),
    ],
)
def test_a_panel_that_cannot_be_drawn_is_named(results, tmp_path, keys, message):
    with pytest.raises(WeakresetError, match=f"config.yaml, line 2: panels.0.*{message}"):
        drawn(f"panels:\n- {{study: law, {keys}}}", results, tmp_path)


def checked_by(body, results, folder):
    lines = ["from weakreset import checks", "@checks.about('f')", "def check(results):"]
    (file := folder / "check.py").write_text(
        "\n".join([*lines, "  s = results['search']", f"  {body}"])
    )
    check_script(script := Script(file.name, file, folder))
    (checklist := Checklist()).add_script(script, results | {"unused": None})
    return checklist


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("checks.agrees('a', 1)", "check.py, line 5: throws the result of checks.agrees away"),
        ("yield checks.agrees('a', 0); checks.equal('b', 1, 2)", "Put 'yield' before it"),
        ("verdict = checks.agrees('a', 1)", "check in check.py gives nothing"),
        ("yield s.row(quantity='mean_tme', method='jump', x=2)", "Did you mean 'mean_time'"),
        ("yield s.row(x=3, quantity='mean_tme')", "Did you mean 'mean_time'"),
        ("yield from s.curves[0].rows(quantity='mean_tme').y", "Did you mean 'mean_time'"),
        ("yield checks.curve(s, 'mean_tme')", "Did you mean 'mean_time'"),
        ("yield checks.curve(s, 'mean_time', 'jmp')", "Did you mean 'jump'"),
        ("yield checks.curve(s, 'mean_time', against='exakt')", "Did you mean 'exact'"),
        ("yield checks.number(s, 'sd_time', variable='y')", "'y' is no variable"),
        ("yield s.curve(rr=2)", "Did you mean 'r'"),
        ("yield results['serch']", "Did you mean 'search'"),
    ],
)
def test_a_slip_in_a_check_is_an_error(results, tmp_path, body, message):
    with pytest.raises(WeakresetError, match=message):
        checked_by(body, results, tmp_path)


@pytest.mark.parametrize(
    "body",
    [
        "yield s.row(quantity='mean_time', method='jump', x=3)",
        "yield s.row(quantity='mean_time', method='sde', x=2)",
        "yield checks.curve(s, 'mean_time', 'sde')",
        "yield s.curve(D=2)",
        "yield results['unused']",
        "yield from ()",
    ],
)
def test_a_row_that_could_be_there_skips_a_check(results, tmp_path, body):
    checklist = checked_by(body, results, tmp_path)
    assert not checklist.found and len(checklist.skipped) == 1


def test_text_stays_text_in_a_spreadsheet(results, tmp_path):
    texts = ["=1+1", "+x", "-x is negative", "@SUM(A1)", " =2", "a = b"]
    body = f"yield from (checks.agrees(text, -0.01) for text in {texts})"
    write_csv(file := tmp_path / "checks.csv", checked_by(body, results, tmp_path).table())
    rows = pd.read_csv(file)
    assert rows.check.tolist() == [*(f"'{text}" for text in texts[:-1]), "a = b"]
    assert set(rows.value) == {-0.01} and [row["check"] for row in read_checks(file)] == texts
