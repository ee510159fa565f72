"""An installed copy, in a clean environment away from the checkout, that cannot be written to."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.clone import CONFIG
from tests.studies import ROOT

pytestmark = pytest.mark.slow
# Root ignores file permissions unless it gives up that power.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def call(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with the locked libraries in `env`, and a git repository of the project."""
    folder = tmp_path_factory.mktemp("installed")
    skipped = shutil.ignore_patterns(".*", "__pycache__", "shards", "store", "logs")
    shutil.copytree(ROOT, folder / "repository", ignore=skipped)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
    for command in (["init"], ["add", "."], [*identity, "commit", "--message", "Test"]):
        call("git", *command, folder=folder / "repository")
    call(sys.executable, "-m", "venv", "--without-pip", "env", folder=folder)
    return folder


def install(source, home):
    options = "--python=env/bin/python", "--reinstall-package=weakreset"
    versions = f"--constraint={ROOT / 'requirements.lock'}"
    call(sys.executable, "-m", "uv", "pip", "install", *options, versions, source, folder=home)


def test_from_a_git_url(home):
    install(f"git+{(home / 'repository').as_uri()}", home)
    plan = call(home / "env/bin/weakreset", "workflow", "figS4", "--dry-run", folder=home)
    assert "Simulating exit_density, sde" in plan


def test_from_a_wheel_that_is_read_only(home, built, tmp_path):
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", folder=home / "repository")
    install(next(home.glob("repository/dist/*.whl")), home)
    (package,) = home.glob("env/lib/*/site-packages/weakreset")
    call("chmod", "-R", "a-w", package, folder=home)
    command = *UNPRIVILEGED, home / "env/bin/weakreset"
    try:
        (tmp_path / "config.yaml").write_text(CONFIG)
        call(*command, "workflow", "path", folder=tmp_path)
        assert (tmp_path / "figures/path.pdf").read_bytes() == built.outputs()["path.pdf"]
        assert "total variation" in call(
            *command, "run", ROOT / "examples/fishery.yaml", folder=tmp_path
        )
        assert not list(package.rglob("__pycache__"))
    finally:
        call("chmod", "-R", "u+w", package, folder=home)
