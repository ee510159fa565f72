import os

import pytest
from hypothesis import settings

from weakreset.startup import tune_process

SHARES = 11
NEIGHBOURS = 4  # tests that stay in one share, since they often use the same kernel

tune_process()
os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


def pytest_configure(config):
    """All test processes share their compiled kernels, and leave the user's cache alone."""
    os.environ["WEAKRESET_CACHE"] = str(config.rootpath / ".pytest_cache" / "kernels")


def pytest_addoption(parser):
    parser.addoption(
        "--turn",
        type=int,
        help=f"of the thorough tests, run only the one of {SHARES} shares whose turn it is",
    )


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if (turn := config.getoption("turn")) is None:
        return
    thorough = [item for item in items if item.get_closest_marker("thorough")]
    resting = {item for i, item in enumerate(thorough) if (i // NEIGHBOURS - turn) % SHARES}
    config.hook.pytest_deselected(items=list(resting))
    items[:] = [item for item in items if item not in resting]
