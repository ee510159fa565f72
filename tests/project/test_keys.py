"""A mistake in a project is named with its file, its line and a remedy, before any job starts."""

from pathlib import Path

import pytest
from docutils.core import publish_doctree

from weakreset import WeakresetError
from weakreset.api.new import new_project
from weakreset.data import provenance
from weakreset.model.document import Document
from weakreset.project.configuration import Configuration
from weakreset.project.numbers import formatted
from weakreset.results.checks.verdicts import as_text
from weakreset.workflow.pipeline import Pipeline


def pipeline(*edits, file="config.yaml"):
    text = Path(file).read_text("utf-8")
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    Path(file).write_text(text, "utf-8")
    return Pipeline(Configuration(Path("config.yaml")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{study: law,", "{study: lwa,", "no study. Did you mean 'law'"),
        ("quantity: density,", "quantity: densty,", "Did you mean 'density'"),
        ("[jump, formula], ylabel", "[jump, sde], ylabel", "'sde', which is no method of law"),
        ("ylabel: $P", "ylable: $P", "Did you mean 'ylabel'"),
        ("xscale: log", "with: {q: 1}", "'q', which is no swept parameter"),
        ("xscale: log", "legend: upper lft", "Did you mean 'upper left'"),
        ("scripts/fig2.py", "scripts/fig9.py", "'scripts/fig9.py', which is no file"),
        ("scripts/claims.py", "claims.py", "'claims.py', which is no file"),
        ("studies: [law, search]", "studies: [law, serch]", "Did you mean 'search'"),
        ("  Variance:", "  var_2:", "only the letters A to Z. Call it VarTwo"),
        ("  Variance:", "  alpha:", "LaTeX has already. Call it Alpha"),
        ("  Variance:", "  Delta:", "LaTeX has already. Call it MyDelta"),
        ("variance: 2*D/r", "variance: 2*D/rr", "formulas.variance uses 'rr'"),
        ("variance: 2*D/r", "varience: 2*D/r", "Did you mean 'variance'"),
        ("variance: 2*D/r", "variance: {is: D, for: sed}", "Did you mean 'sde'"),
        ("variance: 2*D/r", "variance: __import__('os')", "not Python"),
        ("precision: 2%", "realisations: 1000000000", "limit of 100000 shards"),
        ("ylabel: $P(x)$", r'ylabel: "$\lambda$"', "Use single quotes"),
        ("ylabel: $P(x)$", r'ylabel: "$\xi$"', "Use single quotes"),
        ("seed: 1", "files: [/etc]", "absolute path.* Write '../"),
        ("seed: 1", "files: .", "the whole project"),
        ("  fig2:", "  all:", "is the name of a target"),
    ],
)
def test_a_mistake_is_named(project, old, new, message):
    lines = (project / "config.yaml").read_text("utf-8").splitlines()
    line = next(i for i, text in enumerate(lines, 1) if old in text)
    with pytest.raises(WeakresetError, match=f"^config.yaml, line {line}: .*{message}"):
        pipeline(old, new)


def test_only_the_configuration_may_name_a_script(project):
    (project / "scripts/theory.py").write_text("def variance(p):\n    return 2 * p['D'] / p['r']\n")
    formula = "formulas: {variance: 'scripts/theory.py:variance'}"
    study = f"model: searcher.yaml\nmeasure: {{kind: stationary, duration: 9}}\n{formula}"
    (project / "other.yaml").write_text(study)
    with pytest.raises(WeakresetError, match=r"other\.yaml, line 3: .* a study file may not run"):
        pipeline("studies:\n", "studies:\n  other: other.yaml\n")
    built = pipeline("  other: other.yaml\n", "", "2*D/r", "scripts/theory.py:variance")
    assert [script.name for script in built.studies["law"].tables[-1].scripts] == [
        "scripts/theory.py"
    ]


def test_a_study_may_take_a_name_of_the_paper_and_gets_its_default_figure(project):
    study = "{model: searcher.yaml, measure: {kind: paths, duration: 1}}"
    targets = pipeline("studies:\n", f"studies:\n  fig3: {study}\n  deposit: {study}\n").targets
    assert targets["fig3"][0] == "figures/fig3.pdf" and targets["deposit"][0].endswith(".pdf")
    assert "law" not in targets


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("config.yaml", "$P(x)$", "density", {"plot fig1"}),
        ("config.yaml", "The stationary density", "A density", set()),
        ("scripts/fig2.py", "search time", "time", set()),
        ("scripts/fig2.py", '"search time"', '"time"', {"plot fig2"}),
        ("scripts/claims.py", "- 1)", "- 2)", {"check checks"}),
        ("config.yaml", "digits: 4", "digits: 3", {"numbers numbers"}),
        (
            "config.yaml",
            "2*D/r",
            "3*D/r",
            {"formulas law", "plot fig1", "check checks", "numbers numbers"},
        ),
    ],
)
def test_an_edit_reruns_only_what_reads_it(project, file, old, new, stale):
    before, after = pipeline().jobs, pipeline(old, new, file=file).jobs
    changed = {f"{job.STAGE} {job.label}" for path, job in after.items() if path not in before}
    assert changed - {"deposit deposit", "verify checks"} == stale


def test_a_module_beside_a_script_counts_as_a_part_of_it(project):
    (project / "scripts/colours.py").write_text("MEAN = 'red'")
    before = pipeline("from weakreset", "import colours\nfrom weakreset", file="scripts/fig2.py")
    after = pipeline("red", "blue", file="scripts/colours.py")
    assert [name for name, job in after.drawn.items() if job.key != before.drawn[name].key] == [
        "fig2"
    ]


@pytest.mark.parametrize(
    ("library", "stages"),
    [
        ("numba", {"plan", "simulate", "aggregate", "theory", "formulas", "plot"}),
        ("pandas", {"aggregate", "theory", "formulas", "plot"}),
        ("matplotlib", {"plot"}),
        ("psutil", {"plot"}),  # which only a script imports
        ("typer", set()),
    ],
)
def test_an_upgrade_reruns_what_the_library_decides(project, monkeypatch, library, stages):
    before = pipeline(
        "from weakreset", "import psutil\nfrom weakreset", file="scripts/fig2.py"
    ).jobs
    installed = provenance._installed
    monkeypatch.setattr(provenance, "_installed", lambda n: installed(n) + "1" * (n == library))
    changed = {job.STAGE for path, job in pipeline().jobs.items() if path not in before}
    assert changed - {"deposit", "check", "verify", "numbers"} == stages


@pytest.mark.parametrize("letters", ["tau", "nu", "rho", "alpha", "beta", "eta", "frac12", "Phi"])
def test_tex_in_double_quotes_is_what_was_meant(letters):
    meant = f"two\nlines $\\{letters}$"
    for written in (rf'"two\nlines $\{letters}$"', rf'"two\nlines $\\{letters}$"'):
        assert Document.parse(written, "").data == meant


def test_a_new_project_overwrites_nothing(project):
    with pytest.raises(WeakresetError, match="not an empty folder"):
        new_project(project)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.543, 0.021, "1.54(2)"),
        (1.543, 0.0142, "1.543(14)"),
        (1.543, 0.096, "1.54(10)"),
        (1234.5, 42, "1230(40)"),
        (-0.004, 0.03, "0.00(3)"),
        (-0.53, 0.02, r"\ensuremath{-0.53(2)}"),
        (3.0912e-6, 2.6e-8, r"\ensuremath{3.09(3)\times 10^{-6}}"),
        (1.556625, float("nan"), "1.557"),
        (9.99996, float("nan"), "10.00"),
        (9.9996e10, float("nan"), r"\ensuremath{1.000\times 10^{11}}"),
        (9.9996e10, 3e8, r"\ensuremath{1.000(3)\times 10^{11}}"),
        (999999.6, float("nan"), r"\ensuremath{1.000\times 10^{6}}"),
        (5.1234e17, float("nan"), r"\ensuremath{5.123\times 10^{17}}"),
        (0.0, 0.0, "0"),
        (float("inf"), float("nan"), r"\ensuremath{\infty}"),
    ],
)
def test_a_number_is_rounded_to_its_error(value, error, text):
    assert formatted(value, error, digits=4) == text


def test_a_caption_stays_text_in_the_report():
    caption = "*a* `b` <i>c</i> |d|\n\n.. raw:: html\n\n  e_"
    (paragraph,) = publish_doctree(as_text(caption)).children
    assert paragraph.astext() == " ".join(caption.split()) and len(paragraph.children) == 1
