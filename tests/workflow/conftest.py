import pytest
from filelock import FileLock

from tests.clone import Clone


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """A finished run on one core, which all test processes share and none changes."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "built"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            Clone.fresh(folder).run("--cores=1")
    assert len(Clone(folder).outputs()) == 9
    return Clone(folder)


@pytest.fixture
def clone(built, tmp_path):
    return built.copy(tmp_path / "clone")
