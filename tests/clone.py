"""A copy of the project with a small configuration, in which the real Snakemake runs."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter

from tests.studies import ROOT

CONFIG = """\
studies:
  law:
    model: linear
    parameters: {lambda: 1}
    curves: {s: [0.1]}
    measure: {kind: stationary, duration: 40, bins: {from: -1, to: 9, count: 20}}
    methods: [jump, fokker_planck]
    realisations: 64
    shard_size: 32
  path:
    model: linear
    measure: {kind: paths, duration: 5}
    methods: [jump]
"""


class Clone:
    def __init__(self, folder):
        self.folder = folder
        self.environment = os.environ | {"PYTHONPATH": str(folder / "src")}

    @classmethod
    def fresh(cls, folder):
        for name in ("src", "workflow", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy(ROOT / "Snakefile", folder)
        (folder / "config.yaml").write_text(CONFIG)
        return cls(folder)

    def copy(self, folder):
        return Clone(shutil.copytree(self.folder, folder))

    def edit(self, file, old, new):
        path = self.folder / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def forget(self, *folders):
        for folder in folders:
            shutil.rmtree(self.folder / folder)

    def start(self, *arguments, under=(), **options):
        return subprocess.Popen(
            [*under, sys.executable, "-m", "snakemake", *(arguments or ["--cores=2"])],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, succeeds=True, under=()):
        process = self.start(*arguments, under=under)
        output = process.communicate(timeout=900)[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def pending(self):
        return jobs(self.run("--dry-run"))

    def outputs(self):
        """The bytes of all that a run publishes."""
        files = [
            *self.folder.glob("figures/[!.]*"),
            *self.folder.glob("results/paper/tables/[!.]*"),
        ]
        return {file.name: file.read_bytes() for file in files}

    def shards(self):
        """Those of the study `law`."""
        return sorted(self.folder.glob("results/shards/v2/*/*[24].parquet"))


def jobs(output):
    """How many jobs of each stage a run's output lists."""
    counts = dict(re.findall(r"^([a-z]+_[a-z]+) +(\d+)$", output, re.MULTILINE))
    return sum((Counter({rule.split("_")[0]: int(n)}) for rule, n in counts.items()), Counter())
