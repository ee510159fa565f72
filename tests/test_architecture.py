"""What the import contracts in pyproject.toml cannot see: fingerprints, start-up and memory."""

import gc
import shutil
import subprocess
import sys
import weakref

import pytest

import weakreset
from tests.support import study
from weakreset import fingerprints
from weakreset.data.methods import METHODS
from weakreset.files import PACKAGE
from weakreset.jobs.graph import StudyJobs
from weakreset.measures import KINDS, solvers_of
from weakreset.plot.looks import LOOKS

SMALL = "{model: logistic, measure: {kind: stationary, duration: 5}, realisations: 4}"


@pytest.fixture
def edited(tmp_path, monkeypatch):
    """Edits a copy of the source, and says whether that changed the fingerprint of the kernel."""
    copy = shutil.copytree(PACKAGE, tmp_path / "weakreset", ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(fingerprints, "PACKAGE", copy)

    def current():
        fingerprints.forget()
        return fingerprints.fingerprint("weakreset.simulate.kernels.flow")

    def edit(*replacements):
        before = current()
        for name, old, new in replacements:
            text = (copy / name).read_text("utf-8") if (copy / name).exists() else ""
            assert old in text
            (copy / name).write_text(text.replace(old, new, 1), "utf-8")
        return current() != before

    yield edit
    fingerprints.forget()


def test_comments_layout_and_unused_modules_leave_a_fingerprint_alone(edited):
    assert not edited(("simulate/kernels/step.py", "Platen's", "Another"))
    assert not edited(("simulate/kernels/step.py", "np.sqrt(h)", "np.sqrt(\n  h,  # the step\n)"))
    assert not edited(("simulate/kernels/lattice.py", "h / 2", "h / 3"))


def test_a_move_leaves_a_fingerprint_alone(edited):
    constant = "_RETRIES = 1000"
    assert not edited(
        (
            "simulate/kernels/conditions.py",
            constant,
            "from weakreset.simulate.moved import _RETRIES",
        ),
        ("simulate/moved.py", "", constant),
    )


def test_any_change_of_meaning_changes_a_fingerprint(edited):
    assert edited(("simulate/random.py", "uint64(11)", "uint64(12)"))
    assert edited(("simulate/kernels/clocks.py", "import math", "import cmath as math"))
    assert edited(
        ("simulate/kernels/flow.py", "jit import compiled,", "jit import inlined as compiled,")
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_code_of_a_simulation_holds_no_theory_and_no_drawing(kind):
    jobs = StudyJobs(study(SMALL)._definition.outline)
    jobs.study.settings["kind"] = kind
    used = fingerprints.closure("weakreset.jobs.simulate", *jobs.shards[0].modules)
    assert {
        "weakreset.simulate.kernels.flow",
        "weakreset.simulate.draws",
        "weakreset.model.process",
    } < used
    assert not [name for name in used if {"theory", "plot"} & set(name.split("."))]


@pytest.mark.parametrize(
    ("modules", "unused"),
    [
        (["cli"], {"numpy", "sympy", "numba", "pandas", "matplotlib"}),
        (["jobs.simulate", "measures.record"], {"sympy", "pandas", "matplotlib", "pydantic"}),
        (["jobs.aggregate", "measures.runs"], {"sympy", "numba", "matplotlib"}),
        (["jobs.solve", "study.prediction"], {"numba", "matplotlib"}),
        (["project.jobs.draw", "project.figures", "plot.panels"], {"sympy", "numba"}),
        (["project.jobs.publish", "workflow.__main__"], {"numpy"}),
        (["workflow.pipeline"], {"numba", "pandas", "matplotlib"}),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, list) else "",
)
def test_a_job_imports_only_what_it_uses(modules, unused):
    code = f"import sys, {', '.join(f'weakreset.{m}' for m in modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not unused & set(loaded)


def test_a_finished_study_can_be_freed():
    finished = study(SMALL)
    result, system = finished.run(), weakref.ref(finished._definition.system)
    assert result.summary
    del finished
    gc.collect()
    assert system() is None


def test_every_method_has_a_look_and_every_solver_a_method():
    solved = {method for kind in KINDS for method in solvers_of(kind)}
    assert solved == {name for name, method in METHODS.items() if not method.simulated}
    assert {*METHODS, "formula", "data"} == set(LOOKS)


def test_every_public_name_exists():
    assert weakreset.marks.line and weakreset.style.panels and weakreset.checks.about
    assert [getattr(weakreset, name).__name__ for name in weakreset.__all__] == weakreset.__all__
