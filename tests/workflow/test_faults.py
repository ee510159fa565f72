import os
import resource
import shutil
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


def test_a_killed_run_resumes_and_a_live_one_keeps_others_out(clone, built):
    clone.forget("results/shards", "results/store/tables", "results/paper", "figures")
    first = clone.start(start_new_session=True)
    try:
        next(line for line in first.stdout if "Finished jobid" in line)
        os.killpg(first.pid, signal.SIGSTOP)
        assert "Another run is using this directory" in clone.run(succeeds=False)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    clone.run()
    assert clone.outputs() == built.outputs()


def test_bad_shards_are_named_and_then_remade(clone, built):
    first, second = clone.shards()
    shutil.copy(first, second)
    first.write_bytes(first.read_bytes()[:-100])
    clone.forget("results/store/tables", "results/paper")
    output = clone.run("law", "--cores=2", succeeds=False)
    assert f"{first.name} cannot be read" in output
    assert f"{second.name} belongs elsewhere" in output
    clone.run()
    assert clone.outputs() == built.outputs()


def test_a_write_that_fails_halfway_leaves_no_file(clone):
    """A limit on the size of files stands in for a full disk."""
    shard = clone.shards()[0]
    shard.unlink()
    job = subprocess.run(
        [sys.executable, "-m", "weakreset.stages", "simulate", shard.parent.name, shard],
        cwd=clone.folder,
        env=clone.environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
    )
    assert (job.returncode, "File too large" in job.stderr) == (2, True), job.stderr
    assert [file.name for file in shard.parent.iterdir()] == ["32-64.parquet"]


def test_an_overflow_says_where_and_the_previous_figures_survive(clone, built):
    clone.edit("config.yaml", "duration: 5}", "duration: 5}\n    parameters: {gamma: 200}")
    output = clone.run(succeeds=False)
    assert "Error in path, jump: " in output
    assert "no longer finite at t = 3." in output
    assert "in realisation 0" in output
    assert clone.outputs() == built.outputs()
