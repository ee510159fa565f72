"""A script sees its modules and the listed files, as they would be in a deposit, and no more."""

import os
from pathlib import Path

import pytest

from weakreset import WeakresetError
from weakreset.project.configuration import Configuration
from weakreset.scripts.running import running
from weakreset.workflow.pipeline import Pipeline


def configured(script, files="[]", **others):
    """The project, with this text in its figure's script. `others` are further files."""
    for name, text in {"scripts/fig2.py": script, "data/gain.csv": "2\n", **others}.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    text = Path("config.yaml").read_text("utf-8").partition("\nfiles:")[0]
    Path("config.yaml").write_text(f"{text}\nfiles: {files}\n", "utf-8")
    return Configuration(Path("config.yaml"))


def value_of(configuration):
    project = configuration.project
    with running(project.script_of(project.figures["fig2"])) as module:
        return module.value


@pytest.mark.parametrize(
    "reading",
    [
        "open('data/gain.csv').read()",
        "numpy.loadtxt('data/' + 'gain.csv')",
        "pandas.read_csv('data/gain.csv', header=None)[0][0]",
        "pyarrow.OSFile('data/gain.csv').read()",
        "(pathlib.Path(__file__).parent.parent / 'data' / 'gain.csv').read_text()",
        "os.chdir('scripts') or open('../data/gain.csv').read()",
    ],
)
def test_a_forgotten_file_is_named_with_a_remedy_that_works(project, reading):
    script = f"import os, pathlib, numpy, pandas, pyarrow\nvalue = float({reading})"
    with pytest.raises(WeakresetError, match=r"\nfiles: \[data/gain.csv\]$") as caught:
        value_of(configured(script))
    assert "weakreset-" not in str(caught.value)
    assert value_of(configured(script, "[data/gain.csv]")) == 2 and Path.cwd() == project


def test_a_forgotten_style_is_named(project):
    script = "import matplotlib.style\nmatplotlib.style.use('my.mplstyle')"
    with pytest.raises(WeakresetError, match=r"files: \[my.mplstyle\]"):
        value_of(configured(script, **{"my.mplstyle": "font.size: 7"}))


def test_an_absolute_path_in_a_script_is_refused(project):
    with pytest.raises(WeakresetError, match=r"fig2.py, line 1: .* Write 'data/gain.csv'"):
        configured(f"open('{project}/data/gain.csv')")


def test_a_script_cannot_change_the_data(project):
    assert value_of(configured("value = open('data/gain.csv', 'w').write('7')", "data")) == 1
    assert Path("data/gain.csv").read_text() == "2\n"


def test_links_and_paths_that_lead_outside_keep_their_names(project):
    (outside := project.parent / "lab").mkdir()
    (outside / "a.txt").write_text("a")
    (outside / ".secret").write_text("b")
    (outside / "loop").symlink_to(outside)
    Path("linked").symlink_to(outside)
    script = "value = open('../lab/a.txt').read() + open('linked/a.txt').read()"
    configuration = configured(script, "[../lab/a.txt, linked]")
    assert value_of(configuration) == "aa"
    scripts = {"scripts/fig2.py", "scripts/claims.py"}
    assert configuration.project.deposited()[1].keys() - scripts == {
        "../lab/a.txt",
        "linked/a.txt",
    }


def test_only_the_modules_that_are_imported_belong_to_a_script(project):
    used = {
        "scripts/tools/__init__.py": "",
        "scripts/tools/a.py": "from .b import two",
        "scripts/tools/b.py": "two = 2",
        "lib/units.py": "three = 3",
    }
    unrelated = {"scripts/tools/c.py": "", "scripts/math/notes.py": "", "lib/private.py": ""}
    script = "import math\nfrom tools import a\nfrom lib.units import three\nvalue = a.two * three"
    configuration = configured(script, **used, **unrelated)
    assert value_of(configuration) == 6
    assert configuration.project.deposited()[1].keys() == {
        *used,
        "scripts/fig2.py",
        "scripts/claims.py",
    }
    assert value_of(configured(script, **{"lib/units.py": "three = 4"})) == 8


def test_a_change_of_the_data_reruns_every_script_and_nothing_else(project):
    Path("scripts/theory.py").write_text("def variance(p): ...")
    config = Path("config.yaml")
    config.write_text(
        config.read_text("utf-8").replace("2*D/r", "scripts/theory.py:variance"), "utf-8"
    )
    before = Pipeline(configured("", "data")).jobs
    os.utime("data/gain.csv", (1, 1))
    assert Pipeline(configured("", "data")).jobs.keys() == before.keys()
    after = Pipeline(configured("", "data", **{"data/gain.csv": "3\n"})).jobs
    changed = {job.STAGE for path, job in after.items() if path not in before}
    assert changed == {"formulas", "plot", "numbers", "check", "verify", "deposit"}


@pytest.mark.parametrize("listed", ["figures/fig1.png", "figures"])
def test_an_input_may_not_be_an_output(project, listed):
    with pytest.raises(WeakresetError, match="is an output of this project"):
        Pipeline(configured("", listed, **{"figures/fig1.png": "by hand"}))
