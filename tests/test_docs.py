"""The docs agree with the product."""

import re
import runpy
from collections import Counter

import pytest

import weakreset
from tests.studies import ROOT
from weakreset.data.methods import METHODS
from weakreset.measures import KINDS, settings_of, solvers_of
from weakreset.model.document import Document
from weakreset.model.schema import EventSchema, ModelSchema, VariableSchema
from weakreset.project.keys import FigureKeys, MethodLook, NumberKeys, PanelKeys
from weakreset.project.schema import ConfigSchema
from weakreset.results.checks.verdicts import read_checks, short, summary
from weakreset.study.formulas import FormulaSchema
from weakreset.study.schema import StudySchema

CHECKS = read_checks(ROOT / "figures/checks.csv")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def code(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_the_verdicts_are_those_of_checks_csv():
    text, claims = page("reproduction"), [row for row in CHECKS if row["kind"] == "claim"]
    rows = {
        "| {figure} | {check} | {0} | {1} | {verdict} |".format(
            short(row["value"]), short(row["reference"]), **row
        ): row["verdict"]
        for row in claims
    }
    listed = set(re.findall(r"^\| (?:figS?\d|extra_).*$", text, re.MULTILINE))
    assert {row for row in rows if rows[row] != "holds"} <= listed <= set(rows)
    assert all(line in text for line in summary(CHECKS).splitlines()[:3])


def test_the_readme_counts_the_checks():
    kinds = Counter(row["kind"] for row in CHECKS)
    text = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    assert all(f"{kinds[kind]} {kind}" in text for kind in kinds)


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_every_link_leads_somewhere(file):
    links = re.findall(r'(?:\]\(|src=")(?!https:)([^)"#]*)#?([^)"]*)', file.read_text("utf-8"))
    for path, anchor in links:
        target = file.parent / (path or file.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    ("name", "schemas"),
    [
        ("models", [ModelSchema, VariableSchema, EventSchema]),
        ("studies", [StudySchema, FormulaSchema, *map(settings_of, KINDS)]),
        ("configuration", [ConfigSchema]),
        ("projects", [FigureKeys, PanelKeys, MethodLook, NumberKeys]),
    ],
)
def test_every_key_is_described(name, schemas):
    keys = {f.alias or key for schema in schemas for key, f in schema.model_fields.items()}
    assert keys <= set(re.findall(r"`(\w+)", page(name)))


def test_the_public_interface_is_listed():
    modules = [*weakreset.checks.__all__, *weakreset.marks.__all__, *weakreset.style.__all__]
    members = {m for name in weakreset.__all__ for m in vars(getattr(weakreset, name))}
    public = {name for name in (*members, *weakreset.__all__, *modules) if not name.startswith("_")}
    assert public <= set(re.findall(r"`(\w+)", page("api")))


@pytest.mark.slow
def test_the_samples_work(capsys):
    def data(name):
        return Document.parse(code(name, "yaml"), name).data

    assert weakreset.load_model(data("models")).noise == weakreset.load_model("linear").noise
    assert weakreset.load_study(data("studies")).model.parameters["D"] == 0
    assert data("tutorial") == Document.read(ROOT / "examples/fishery.yaml").data
    exec(code("api", "python"), {})
    assert "How far each method is" in capsys.readouterr().out


def test_the_table_of_solvers_is_that_of_the_code():
    solved = [name for name, method in METHODS.items() if not method.simulated]
    lines = [f"| measure | {' | '.join(f'`{name}`' for name in solved)} |"]
    for kind in KINDS:
        lines.append(
            f"| `{kind}` | {' | '.join('✓' if m in solvers_of(kind) else '–' for m in solved)} |"
        )
    assert [line for line in lines if line not in page("studies")] == []


@pytest.mark.slow
def test_the_notebook_runs(capsys):
    cells = runpy.run_path(ROOT / "docs/notebook.py")
    assert cells["check"].verdict == "pass" and cells["right"].lines
    assert "mean of x, against the formula" in capsys.readouterr().out
