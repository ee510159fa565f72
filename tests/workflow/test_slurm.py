"""The cluster profile against a real Slurm, which `with-slurm` starts on loopback."""

import os
import re
import shutil

import pytest

from tests.clone import Clone
from tests.studies import ROOT

HERE = ROOT / "tests/workflow"
PROGRAMS = ("slurmctld", "slurmd", "sbatch", "munged", "ip")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        os.geteuid() != 0 or not all(map(shutil.which, PROGRAMS)),
        reason=f"starting a Slurm needs root, and {', '.join(PROGRAMS)}",
    ),
]

# Runs Snakemake, kills its first simulation job as a cluster would, spoils the configuration that
# the run started with, and then lists all jobs.
WITH_A_KILL = """
"$@" & snakemake=$!
until job=$(squeue -h -o '%i %k' | grep -m1 simulate); do
    kill -0 $snakemake && sleep 0.1 || exit 1
done
scancel "${job%% *}"
echo 'studies: [' | tee config.yaml > more.yaml
wait $snakemake && squeue -h --states=all -S i -o 'job %k: %T, %m, %l'
"""


def test_slurm_gives_the_same_bytes_and_retries_a_killed_job_with_more(built, tmp_path):
    clone = Clone.fresh(tmp_path / "cluster")
    (clone.folder / "more.yaml").write_text("preset: null\n")
    output = clone.run(
        *("--configfile", "more.yaml"),
        *("--profile", "profiles/slurm", "--profile", str(HERE / "no_accounting")),
        under=[HERE / "with-slurm", "bash", "-c", WITH_A_KILL, "bash"],
    )
    assert clone.outputs() == built.outputs()
    simulations = re.findall(r"^job \S*simulate\S*: (\w+), (\d+)M", output, re.MULTILINE)
    assert [state for state, _ in simulations] == ["CANCELLED", "COMPLETED"]  # three shards in each
    assert int(simulations[1][1]) == 2 * int(simulations[0][1])
