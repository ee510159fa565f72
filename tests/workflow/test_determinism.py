import json
import re
from importlib.metadata import version

import pandas as pd
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal

import weakreset
from tests.clone import CONFIG, Clone
from weakreset.model.document import Document

pytestmark = pytest.mark.slow


def test_cores_shards_paths_threads_and_company_change_no_byte(built, tmp_path):
    other = Clone.fresh(tmp_path / "thèse de Zoé")
    other.edit("config.yaml", "shard_size: 32", "shard_size: 23")
    other.environment |= {"OMP_NUM_THREADS": "8", "OPENBLAS_NUM_THREADS": "8"}
    other.run("law", "--cores=8")
    (alone := other.outputs()).pop("provenance.txt")
    assert alone == {name: data for name, data in built.outputs().items() if "law" in name}


def test_a_figure_records_its_origin_and_nothing_of_the_run(built):
    table = pq.read_metadata(built.folder / "results/paper/tables/law.parquet").metadata
    origin = json.loads(table[b"weakreset"])
    numba = f"numba {version('numba')}"
    assert numba in origin["libraries"]
    assert re.search(
        f"^law: .*simulate .*{numba}", built.outputs()["provenance.txt"].decode(), re.M
    )
    assert origin["curves"][0]["values"][0]["gamma"] == 0.5
    pdf = built.outputs()["law.pdf"]
    for recorded in (origin["seed"], '"gamma": 0.5'):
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


DOUBTFUL = """
model:
  variables: {S: {start: 999, integer: true}, I: {start: 1, integer: true}}
  events:
    infection: {rate: S*I/500, set: {S: S - 1, I: I + 1}}
    recovery: {rate: I, set: {I: I - 1}}
measure: {kind: stationary, duration: 100, burn_in: 0}
"""


def test_the_workflow_and_its_report_have_the_notes_of_the_command(tmp_path):
    """The default SDE of this epidemic blows up, and the epidemic itself is not stationary."""
    clone = Clone.fresh(tmp_path)
    (file := tmp_path / "outbreak.yaml").write_text(DOUBTFUL)
    (tmp_path / "config.yaml").write_text("studies: {outbreak: outbreak.yaml}")
    result = weakreset.load_study(file).run()
    assert {"no sde", "jump is flagged 'not_stationary'"} <= {n.split(":")[0] for n in result.notes}
    printed = re.findall(r"^(?:Note on|Warning for) outbreak: (.*)", clone.run(), re.MULTILINE)
    assert sorted(printed) == sorted(result.notes)
    assert result.save(tmp_path / "alone")[2].read_bytes() == clone.outputs()["outbreak.csv"]
    clone.run("--report")
    assert "not_stationary" in (tmp_path / "report.html").read_text()


def test_protocols_give_the_same_bytes_in_odd_shards_as_in_python(tmp_path):
    clone = Clone.fresh(tmp_path)
    model = {
        "variables": {"v": {"drift": "2 - v", "diffusion": 0.1}, "spikes": {}},
        "events": {"fire": {"when": "v >= 1", "set": {"v": 0, "spikes": "spikes + 1"}, "pause": 1}},
    }
    measures = {
        "memory": {"kind": "autocorrelation", "variable": "v", "duration": 40, "lags": [0, 1, 2]},
        "third": {"kind": "first_passage", "variable": "spikes", "above": 3, "record": ["v"]},
    }
    studies = {
        name: {"model": model, "measure": measure, "realisations": 50}
        for name, measure in measures.items()
    }
    sharded = {name: keys | {"shard_size": 17} for name, keys in studies.items()}
    (tmp_path / "config.yaml").write_text(json.dumps({"studies": sharded}))
    clone.run()
    for name, keys in studies.items():
        alone = weakreset.load_study(keys, name=name).run().save(tmp_path / "alone")[2]
        assert alone.read_bytes() == clone.outputs()[f"{name}.csv"]
