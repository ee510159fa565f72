"""The import rules of docs/architecture.md."""

import ast
import subprocess
import sys

import pytest

import weakreset
from weakreset.files import PACKAGE, STAGE_SOURCES

BASE = {"errors", "files", "startup"}
MAY_IMPORT = {
    "model": set(),
    "study": {"model"},
    "simulate": {"model", "study"},
    "measure": {"model", "study", "simulate"},
    "theory": {"model", "study"},
    "plot": {"study"},
    "api": {"model", "study", "simulate", "measure", "theory", "plot"},
}


def imports(path):
    """The dotted names that a file imports anywhere, also inside functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(path):
    """The files of this package that a file imports."""
    for name in imports(path):
        top, *parts = name.split(".")
        while top == "weakreset" and parts:
            if (file := PACKAGE.joinpath(*parts).with_suffix(".py")).exists():
                yield file
                break
            parts.pop()


def files_of(*names):
    roots = [PACKAGE / name for name in names]
    return {file for root in roots for file in ([root] if root.is_file() else root.rglob("*.py"))}


def layer(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


@pytest.mark.parametrize("name", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(name):
    used = {layer(imported) for file in files_of(name) for imported in own_imports(file)}
    assert name in used
    assert used <= BASE | MAY_IMPORT[name] | {name}


def test_drawing_the_paper_reads_tables_only():
    used = {layer(i) for file in files_of("paper/figures") for i in own_imports(file)}
    assert used <= BASE | {"paper", "plot", "study"}


def test_the_printed_formulas_owe_nothing_to_the_engine():
    assert not list(own_imports(PACKAGE / "paper/formulas.py"))


def test_the_package_never_imports_snakemake():
    assert not [f for f in files_of("") if any(n.startswith("snakemake") for n in imports(f))]


@pytest.mark.parametrize("stage", STAGE_SOURCES)
def test_a_fingerprint_covers_all_that_its_stage_imports(stage):
    covered = files_of(*STAGE_SOURCES[stage])
    # Whatever depends on a shard depends on the simulation's fingerprint through its path.
    inherited = files_of(*STAGE_SOURCES["simulate"]) if stage == "check" else set()
    assert {i for file in covered for i in own_imports(file)} <= covered | inherited


@pytest.mark.parametrize(
    ("module", "unused"),
    [
        ("cli", {"numpy", "sympy", "numba", "pandas", "matplotlib"}),
        ("stages.simulate", {"sympy", "pandas", "matplotlib", "pydantic"}),
        ("stages.aggregate", {"sympy", "numba", "matplotlib"}),
        ("stages.theory", {"numba", "matplotlib"}),
        ("stages.plot", {"sympy", "numba"}),
        ("stages.publish", {"numpy"}),
        ("workflow.pipeline", {"numba", "pandas", "matplotlib", "scipy"}),
    ],
)
def test_a_job_imports_only_what_it_uses(module, unused):
    code = f"import sys, weakreset.{module}; print(*sys.modules)"
    assert not unused & set(
        subprocess.check_output([sys.executable, "-c", code], text=True).split()
    )


def test_every_public_name_exists():
    assert [getattr(weakreset, name).__name__ for name in weakreset.__all__] == weakreset.__all__
