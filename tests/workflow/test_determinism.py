import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest
from clone import CONFIG, Clone
from numpy.testing import assert_array_equal

import weakreset
from weakreset.files import fingerprint
from weakreset.model.document import Document

pytestmark = pytest.mark.slow


def test_cores_shards_paths_threads_and_company_change_no_byte(built, tmp_path):
    other = Clone.fresh(tmp_path / "thèse de Zoé")
    other.edit("config.yaml", "shard_size: 32", "shard_size: 23")
    other.environment |= {"OMP_NUM_THREADS": "8", "OPENBLAS_NUM_THREADS": "8"}
    other.run("law", "--cores=8")
    assert other.outputs() == {n: data for n, data in built.outputs().items() if "law" in n}


def test_a_figure_records_its_origin_and_nothing_of_the_run(built):
    table = pq.read_metadata(built.folder / "results/paper/tables/law.parquet").metadata
    origin = json.loads(table[b"weakreset"])
    assert origin["code"] == fingerprint("simulate")
    assert origin["curves"][0]["values"][0]["gamma"] == 0.5
    pdf = built.outputs()["law.pdf"]
    for recorded in (origin["seed"], origin["code"], '"gamma": 0.5'):
        assert str(recorded).encode() in pdf
    for data in (pdf, table[b"weakreset"]):
        assert not re.search(rb"Date|shard|cores|" + built.folder.name.encode(), data)


def test_python_gives_the_numbers_of_the_workflow_and_replays_one_run(built, tmp_path):
    studies = Document.parse(CONFIG, "test").data["studies"]
    weakreset.load_study(studies["law"], name="law").run().save(tmp_path)
    assert (tmp_path / "law.csv").read_bytes() == built.outputs()["law.csv"]

    _, replayed = weakreset.load_study(studies["law"], name="law").paths(realisations=range(40, 41))
    stored = pd.read_parquet(built.shards()[1]).set_index("realisation")
    below_two = stored.loc[40, "0/x/counts"][:6].sum()
    assert_array_equal(((replayed["x"] >= -1) & (replayed["x"] < 2)).sum(), below_two)


def test_a_node_with_another_cpu_gets_machine_code_of_its_own(clone):
    kernels = set(clone.folder.glob("results/store/kernels/__pycache__/*.nbc"))
    clone.forget("results/shards", "results/store/tables")
    clone.environment |= {"NUMBA_CPU_NAME": "generic"}
    clone.run("results/paper/tables/path.parquet", "--cores=1", "--forcerun", "aggregate_study")
    assert len(set(clone.folder.glob("results/store/kernels/__pycache__/*.nbc")) - kernels) == 1
