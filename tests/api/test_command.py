import resource
import signal
import subprocess
import sys
import time
from functools import partial
from importlib.metadata import version

import pandas as pd
import psutil
import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

from weakreset.cli import app

COMMAND = [sys.executable, "-m", "weakreset"]


def test_run_writes_a_table_and_a_figure(tmp_path):
    (file := tmp_path / "my études.yaml").write_text(
        "model: logistic\nmeasure: {kind: stationary, duration: 5}"
    )
    done = subprocess.run(
        [*COMMAND, "run", file, "--out", tmp_path], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "What was chosen" in done.stdout
    assert "How far each method is from the real process" in done.stdout
    assert {"jump", "exact", "sde", "lna"} < set(pd.read_csv(file.with_suffix(".csv")).method)
    assert file.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    assert file.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_stops_a_run_and_its_workers(tmp_path):
    (file := tmp_path / "endless.yaml").write_text(
        "{model: logistic, methods: jump, measure: {kind: moments, times: [1e8]}}"
    )
    command = [*COMMAND, "run", file, "--out", tmp_path / "out", "--cores", "2"]
    # A shell's background job ignores Ctrl-C, and would pass that on to the command.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = psutil.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen)
    try:
        while len(workers := process.children()) < 2 or workers[0].cpu_times().user < 1:
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].splitlines()[-1] == "Stopped."
    finally:
        if process.poll() is None:
            process.kill()
    assert process.returncode == 130
    assert not any(worker.is_running() for worker in workers)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_long_settling_shows_its_progress_and_ctrl_c_stops_it(tmp_path):
    (file := tmp_path / "wells.yaml").write_text("""
        model: {variables: {x: {start: 1, drift: x - x^3, diffusion: 0.005}}}
        measure: {kind: stationary}
        methods: [jump]
        budget: 1000""")
    command = [*COMMAND, "run", file, "--out", tmp_path / "out", "--cores", "2"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = psutil.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen)
    try:
        assert "of its budget" in next(line for line in process.stderr if "settling jump" in line)
        workers = process.children()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].splitlines()[-1] == "Stopped."
    finally:
        if process.poll() is None:
            process.kill()
    assert process.returncode == 130 and not any(worker.is_running() for worker in workers)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["logistic"], ["sqrt(lambda*s", "Fixed point 2 is stable", "x = 1 - lambda = 0.9"]),
        (["lotka_volterra", "--latex"], [r"\lambda s y^{2}", "% Fixed point", r"\Sigma"]),
        (["particles"], ["dV shared by all copies"]),
        (["levin_segel"], ["lattice Laplacian", "0.266667"]),
    ],
)
def test_derive(arguments, expected):
    result = CliRunner().invoke(app, ["derive", *arguments])
    assert result.exit_code == 0
    for part in expected:
        assert part in result.stdout


@pytest.mark.slow
def test_the_largest_snapshot_fits_in_four_gigabytes(tmp_path):
    (file := tmp_path / "large.yaml").write_text("""
        model: {lattice: [4000, 4000], variables: {h: {drift: -h, diffusion: 1, hopping: 1}}}
        measure: {kind: snapshot, times: [0.02]}""")
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (4 * 10**9,) * 2)
    command = [*COMMAND, "run", file, "--out", tmp_path, "--cores", "2"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit)
    assert done.returncode == 0, done.stderr
    assert "no sde: it would add" in done.stdout
    assert pq.read_metadata(file.with_suffix(".parquet")).num_rows == 4000**2


def test_version():
    done = subprocess.run([*COMMAND, "--version"], capture_output=True, text=True)
    assert done.stdout == f"weakreset {version('weakreset')}\n"


def test_a_study_with_one_method_opens_with_its_numbers(tmp_path):
    (file := tmp_path / "wait.yaml").write_text(
        "model: {variables: {n: {integer: true}}, events: {e: {rate: 4, set: {n: n + 1}}}}\n"
        "measure: {kind: first_passage, above: 1}\nmethods: [jump]"
    )
    done = subprocess.run(
        [*COMMAND, "run", file, "--out", tmp_path], capture_output=True, text=True
    )
    header, first, *_ = done.stdout.splitlines()
    name, value, _, error = first.split()
    assert (header.strip(), name) == ("jump", "mean_time") and "nothing" not in done.stdout
    assert abs(float(value) - 1 / 4) < 4 * float(error) < 1 / 4  # a second firing would take 1/2
