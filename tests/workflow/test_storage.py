import numpy as np
import pytest
from numpy.testing import assert_array_equal

from weakreset.study.storage import BadShard, read_shard, write_shard

ORIGIN, INDICES = {"method": "jump", "seed": 1}, range(4, 7)
RECORDS = {"0/x/time": np.array([[1.5], [np.nan], [2.5]])}


@pytest.fixture
def shard(tmp_path):
    write_shard(path := tmp_path / "4-7.parquet", RECORDS, INDICES, ORIGIN)
    return path


def test_a_shard_comes_back_as_it_was_written(shard):
    (records,) = read_shard(shard, INDICES, ORIGIN)
    assert_array_equal(records["0/x/time"], RECORDS["0/x/time"])


@pytest.mark.parametrize(
    ("indices", "origin"), [(range(3), ORIGIN), (INDICES, ORIGIN | {"seed": 2})]
)
def test_a_duplicated_or_foreign_shard_is_refused(shard, indices, origin):
    with pytest.raises(BadShard, match=r"4-7\.parquet belongs elsewhere"):
        list(read_shard(shard, indices, origin))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-9],
        lambda data: data.replace(np.float64(1.5).tobytes()[-2:], b"\xf9\x3f", 1),
    ],
    ids=["truncated", "one bit flipped"],
)
def test_a_damaged_shard_is_refused(shard, damage):
    shard.write_bytes(damage(shard.read_bytes()))
    with pytest.raises(BadShard, match="cannot be read"):
        list(read_shard(shard, INDICES, ORIGIN))
