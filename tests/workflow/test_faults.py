import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

pytestmark = pytest.mark.slow


def damage(file):
    """In its middle, so that its length and both ends stay as they were."""
    content = file.read_bytes()
    start, stop = len(content) // 3, len(content) // 2
    file.write_bytes(content[:start] + b"7" * (stop - start) + content[stop:])


def remake(clone, shard, **options):
    """Delete a shard, and run its job alone."""
    shard.unlink()
    command = [sys.executable, "-m", "weakreset.workflow", "simulate", shard]
    return subprocess.run(
        command, cwd=clone.folder, env=clone.environment, capture_output=True, text=True, **options
    )


def test_a_killed_run_resumes_and_a_live_one_keeps_others_out(clone, built):
    clone.forget("results/shards", "results/store/tables", "results/paper", "figures")
    first = clone.start(start_new_session=True)
    try:
        next(line for line in first.stdout if " steps (" in line)
        os.killpg(first.pid, signal.SIGSTOP)
        assert "Another run is using this directory" in clone.run(succeeds=False)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    clone.run()
    assert clone.outputs() == built.outputs()


def test_a_run_resumes_after_its_orphans_have_finished(clone, built):
    """On a cluster the jobs outlive Snakemake, and leave outputs that it never saw finished."""
    clone.forget("results/shards", "results/store/tables", "results/store/figures", "figures")
    clone.edit("Snakefile", "start(workflow.local_exec)", "start(local=False)")
    first = clone.start()
    while not any("simulate" in job.cmdline() for job in psutil.Process(first.pid).children(True)):
        assert first.poll() is None
        time.sleep(0.05)
    first.kill()
    first.communicate()  # until the jobs have closed their output too
    assert list(clone.folder.glob("results/shards/v2/*/*.parquet"))
    clone.run()
    assert clone.outputs() == built.outputs()


def held_up_in_a_script(clone):
    """A run whose one remaining job sleeps, and the process in which it does."""
    (clone.folder / "slow.py").write_text(
        "import os, pathlib, time\n"
        "def draw(results):\n"
        "    pathlib.Path(os.environ['PID_FILE']).write_text(f'{os.getpid()}\\n')\n"
        "    time.sleep(600)\n"
    )
    with (clone.folder / "config.yaml").open("a") as config:
        config.write("figures: {slow: {script: slow.py, studies: [path]}}\n")
    clone.environment["PID_FILE"] = str(pid := clone.folder / "pid")
    run = clone.start("--cores=1", "slow")
    while not (pid.exists() and pid.read_text().endswith("\n")):
        assert run.poll() is None, run.communicate()[0]
        time.sleep(0.05)
    return run, psutil.Process(int(pid.read_text()))


@pytest.mark.skipif(sys.platform != "linux", reason="only there are jobs forked from a server")
@pytest.mark.parametrize("victim", ["fork", "command"])
def test_a_forked_job_and_its_command_die_together(clone, victim):
    run, fork = held_up_in_a_script(clone)
    family = psutil.Process(run.pid).children(recursive=True)
    assert "weakreset.workflow.server" in fork.cmdline()
    (command,) = (process for process in family if "plot" in process.cmdline())
    (fork if victim == "fork" else command).kill()
    output = run.communicate(timeout=60)[0]
    assert run.returncode != 0 and ("was killed" in output) == (victim == "fork")
    assert not psutil.wait_procs(family, timeout=10)[1]


@pytest.mark.skipif(sys.platform != "linux", reason="only there are jobs forked from a server")
def test_a_script_that_hangs_dies_with_snakemake(clone):
    run, _ = held_up_in_a_script(clone)
    family = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    run.communicate(timeout=60)  # until all of them have closed their output
    assert not psutil.wait_procs(family, timeout=10)[1]


def test_a_job_without_a_server_makes_the_same_shard(clone):
    clone.environment["WEAKRESET_JOB_SERVER"] = "one-that-has-gone"
    before = (shard := clone.shards()[0]).read_bytes()
    assert remake(clone, shard).returncode == 0 and shard.read_bytes() == before


def test_a_job_refuses_code_that_has_changed_since_the_run_began(clone):
    clone.edit("src/weakreset/simulate/streams.py", "index.to_bytes", "(index + 1).to_bytes")
    job = remake(clone, shard := clone.shards()[0])
    assert (job.returncode, "source has changed" in job.stderr) == (2, True), job.stderr
    assert not shard.exists()


def test_damaged_files_of_the_store_are_made_again(clone, built):
    for pattern in ("figures/*.csv", "figures/path*.png", "tables/*.parquet", "plans/*.json"):
        for file in clone.folder.glob(f"results/store/{pattern}"):
            damage(file)
    assert ".csv is damaged. It is made again." in clone.run()
    assert clone.outputs() == built.outputs()


def test_bad_shards_are_named_and_then_remade(clone, built):
    first, second = clone.shards()
    shutil.copy(first, second)
    first.write_bytes(first.read_bytes()[:-100])
    clone.forget("results/store/tables", "results/paper")
    output = clone.run()
    assert f"{first.name} cannot be read" in output
    assert f"{second.name} belongs elsewhere" in output
    assert clone.outputs() == built.outputs()


def test_a_shard_survives_the_failure_of_its_slurm_job(clone):
    """Snakemake then deletes it. What comes back is the same file, and no new simulation."""
    clone.environment["SLURM_JOB_ID"] = "1"
    shard = clone.shards()[0]
    assert remake(clone, shard).returncode == 0
    made = shard.stat().st_ino
    assert remake(clone, shard).returncode == 0 and shard.stat().st_ino == made
    assert shard.stat().st_nlink == 2


def test_a_kernel_cache_that_is_damaged_heals(clone, built):
    for ending in ("nbc", "nbi"):
        files = list(clone.folder.glob(f"results/**/*.{ending}"))
        assert files
        for file in files:
            damage(file)
        job = remake(clone, clone.shards()[0])
        assert job.returncode == 0, job.stderr


def test_a_file_in_utf_16_a_profile_of_ones_own_and_the_backend_of_jupyter(clone):
    (clone.folder / "mine.yaml").write_text("name: café\n", "utf-16")
    (clone.folder / "profiles/default/config.yaml").write_text("scheduler: greedy\n")
    clone.forget("results/store/figures")
    environment = clone.environment | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "weakreset", "workflow", "path", "--configfile", "mine.yaml"]
    done = subprocess.run(
        command, cwd=clone.folder, env=environment, capture_output=True, text=True
    )
    assert (clone.folder / "results/café/figures/path.pdf").exists(), done.stderr
    assert "a killed run may not resume" in done.stderr


def test_a_write_that_fails_halfway_leaves_no_file(clone):
    """A limit on the size of files stands in for a full disk."""
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (1000, 1000))
    job = remake(clone, shard := clone.shards()[0], preexec_fn=limit)
    assert (job.returncode, "File too large" in job.stderr) == (2, True), job.stderr
    assert [file.name for file in shard.parent.iterdir()] == ["32-64.parquet"]


def test_an_overflow_says_where_and_the_previous_figures_survive(clone, built):
    clone.edit("config.yaml", "duration: 5}", "duration: 5}\n    parameters: {gamma: 200}")
    output = clone.run(succeeds=False)
    assert "Error in path, jump: " in output
    assert "no longer finite at t = 3." in output
    assert "in realisation 0" in output
    assert clone.outputs() == built.outputs()
