import subprocess
import sys

import pytest
from filelock import FileLock

from weakreset.api.new import new_project


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The folder of a new project, which is the working directory."""
    new_project(folder := tmp_path / "paper")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture(scope="session")
def finished(tmp_path_factory, worker_id):
    """A new project after `snakemake deposit`, which all test processes share and none changes."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "finished"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            new_project(folder)
            command = [sys.executable, "-m", "snakemake", "--cores=2", "deposit"]
            subprocess.run(command, cwd=folder, check=True)
    return folder
