"""One random stream for each realisation.

A stream's state is the SHA-256 hash of the seed, the method, the swept parameter values and the
index of the realisation. So it does not depend on how realisations are divided among jobs.
"""

import hashlib
import json
from collections.abc import Iterable

import numpy as np


def streams(seed: int, method: str, swept: Iterable[float], indices: range) -> np.ndarray:
    """The SFC64 state of each realisation, as rows of four words."""
    prefix = hashlib.sha256(json.dumps([seed, method, [float(value) for value in swept]]).encode())

    def state(index: int) -> bytes:
        hashed = prefix.copy()
        hashed.update(index.to_bytes(8, "little"))
        return hashed.digest()

    return np.frombuffer(b"".join(map(state, indices)), "<u8").reshape(-1, 4).copy()


def uniforms(states: np.ndarray, count: int) -> np.ndarray:
    """The next `count` numbers in (0, 1) from each stream. `states` is advanced in place."""
    generator, result = np.random.SFC64(0), np.empty((len(states), count))
    for state, row in zip(states, result, strict=True):
        generator.state = {
            "bit_generator": "SFC64",
            "state": {"state": state},
            "has_uint32": 0,
            "uinteger": 0,
        }
        row[:] = ((generator.random_raw(count) >> np.uint64(12)) + 0.5) / 2**52
        state[:] = generator.state["state"]["state"]
    return result
