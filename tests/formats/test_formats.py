"""Files that were stored in each released format still open, whole. Never rewrite these files."""

import math
from pathlib import Path

import pandas as pd
from pytest import approx

from weakreset.api.replot import replot
from weakreset.data.storage import read_shard
from weakreset.data.table import read_table, select
from weakreset.project.configuration import Configuration
from weakreset.study.definition import Definition

V1, V2 = (Path(__file__).parent / name for name in ("v1", "v2"))


def test_a_configuration_with_its_study_and_model():
    study = Configuration(V1 / "config.yaml", [], {"preset": "small"}).studies["kept"]
    assert (study.seed, study.realisations, study.methods) == (3, 4, ["jump"])
    assert study.curves[0].identity["swept"] == [{"s": 0.2, "x0": 0.25}, {"s": 0.2, "x0": 0.75}]
    assert list(Definition.of(study).system.observables) == ["x", "square"]


def test_a_shard_and_the_table_that_was_merged_from_it():
    (records,) = read_shard(V1 / "shard.parquet", range(8), {"method": "jump", "seed": 3})
    means = select(read_table(V1 / "table.parquet").rows, quantity="mean_time")
    assert means.y.to_numpy() == approx([records[f"{i}/x/time"].mean() for i in range(2)])


def test_a_table_of_format_1_gains_an_empty_warning():
    assert set(read_table(V1 / "table.parquet").rows.warning) == {""}


def test_a_shard_of_format_2_and_its_table():
    (records,) = read_shard(V2 / "shard.parquet", range(8), {"method": "jump", "seed": 3})
    table = read_table(V2 / "table.parquet")
    centre, (count, total, *_) = records["0/x/centre"][:, 0], records["0/x/powers"].T
    assert select(table.rows, quantity="mean").y.item() == approx((centre + total / count).mean())
    assert set(table.rows.warning) == {"not_stationary"}
    assert any("is flagged 'not_stationary'" in str(note) for note in table.notes)


def test_a_deposit_of_format_1(tmp_path):
    said = list(replot(V1.parent / "deposit1.zip", tmp_path, trust=True))
    assert said == ["Drew fig1.", "Drew fig2.", "Copied checks.csv.", "Copied numbers.tex."]
    times = (
        pd.read_csv(tmp_path / "fig1.csv").query("panel == 'b' and x == 1").set_index("method").y
    )
    assert times["formula"] == approx(math.e - 1) and times["jump"] == approx(math.e - 1, rel=0.1)
