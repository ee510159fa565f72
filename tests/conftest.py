import os

import pytest
from hypothesis import settings

from weakreset.startup import tune_process

tune_process()
os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


def pytest_configure(config):
    """All test processes share their compiled kernels, and leave the user's cache alone."""
    os.environ["WEAKRESET_CACHE"] = str(config.rootpath / ".pytest_cache" / "kernels")
