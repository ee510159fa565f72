import numpy as np
import pytest
from numpy.testing import assert_array_equal

from weakreset.data.storage import BadShard, read_shard, write_shard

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


def test_no_flipped_bit_passes_for_a_result(shard):
    whole, refused = shard.read_bytes(), 0
    for i in range(len(whole)):
        shard.write_bytes(whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :])
        try:
            (records,) = read_shard(shard, INDICES, ORIGIN)
        except BadShard:
            refused += 1
        else:  # the bit was one that nothing reads
            assert_array_equal(*(next(iter(r.values())) for r in (records, RECORDS)))
    assert refused > len(whole) / 4
