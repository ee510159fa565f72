"""The cache of machine code."""

import os
import subprocess
import sys

import pytest

RUN = """
import sys, weakreset
for drift in sys.argv[1:]:
    model = {"parameters": {"a": 1}, "variables": {"x": {"drift": drift}}}
    study = weakreset.load_study({"model": model, "measure": {"kind": "snapshot", "times": [1]}})
    for a in (1, 10):
        print(round(study.updated(parameters={"a": a}).paths()[1]["x"].item()))
"""


@pytest.mark.slow
def test_kernels_from_two_processes_stay_apart_and_parameters_compile_nothing(tmp_path):
    def run(*drifts):
        environment = os.environ | {"WEAKRESET_CACHE": str(tmp_path)}
        return subprocess.check_output(
            [sys.executable, "-c", RUN, *drifts], env=environment
        ).split()

    assert run("2*a") + run("3*a") == [b"2", b"20", b"3", b"30"]
    compiled = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert len(compiled) == 2
    assert run("2*a", "3*a") == [b"2", b"20", b"3", b"30"]
    assert compiled == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
