import numpy as np
import pytest
from numba import njit
from scipy import special, stats

from weakreset.simulate import random
from weakreset.simulate.streams import streams

LANES = 64
LAWS = {"normal": stats.norm, "exponential": stats.expon}


def lanes(count=LANES):
    return np.ascontiguousarray(streams(1, "test", [], range(count)).T)


@njit
def raw(rng, count):
    return np.array([random.bits(rng, 0) for _ in range(count)])


@njit
def side_by_side(normal, rng, count):
    out, words = np.empty((count, rng.shape[1])), np.empty(rng.shape[1], np.uint64)
    for row in out:
        if normal:
            random.fill_normal(row, words, rng, len(row))
        else:
            random.fill_exponential(row, words, rng, len(row))
    return out


@njit
def one_by_one(normal, rng, lane, count):
    return np.array(
        [
            random.normal(rng, lane) if normal else random.exponential(rng, lane)
            for _ in range(count)
        ]
    )


def test_the_bits_are_those_of_numpy():
    theirs = np.random.SFC64(12345)
    state = theirs.state["state"]["state"].reshape(4, 1).copy()
    assert np.array_equal(raw(state, 10_000), theirs.random_raw(10_000))


@pytest.mark.parametrize("name", LAWS)
def test_a_stream_is_the_same_in_a_lane_and_alone(name):
    together = side_by_side(name == "normal", lanes(), 20_000)
    assert np.array_equal(together[:, 37], one_by_one(name == "normal", lanes(), 37, 20_000))


@pytest.mark.parametrize("name", LAWS)
def test_the_distribution_out_to_one_in_a_million(name):
    tails = 10.0 ** np.arange(-6, -2.4, 0.5)
    levels = np.concatenate([[0], tails, np.linspace(0.01, 0.99, 197), 1 - tails[::-1], [1]])
    edges, rng = LAWS[name].ppf(levels), lanes()
    chunks = (side_by_side(name == "normal", rng, 2**15) for _ in range(24))
    counts = sum(np.histogram(chunk, edges)[0] for chunk in chunks)
    expected = np.diff(levels) * counts.sum()
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    assert np.abs((counts - expected) / np.sqrt(expected)).max() < 4.5
    stretched = np.diff(LAWS[name].cdf(edges * 1.002)) * counts.sum()
    assert stats.chisquare(counts, stretched).pvalue < 1e-9


@pytest.mark.parametrize("name", LAWS)
def test_streams_are_independent_from_their_first_number(name):
    x = special.ndtri(LAWS[name].cdf(side_by_side(name == "normal", lanes(), 20_000)))
    for f in (x, x * x):
        z = np.corrcoef(np.hstack([f[1:], f[:-1]]).T)[np.triu_indices(2 * LANES, 1)] * len(f) ** 0.5
        assert np.abs(z).max() < 5.5
        assert abs(z.std() - 1) < 4 / np.sqrt(2 * len(z))
    many = lanes(20_000)
    first = [one_by_one(name == "normal", many, lane, 1)[0] for lane in range(20_000)]
    assert stats.kstest(first, LAWS[name].cdf).pvalue > 1e-4
    assert stats.spearmanr(first[1:], first[:-1]).pvalue > 1e-4


def test_no_two_curves_methods_or_realisations_share_a_stream():
    states = [
        streams(seed, method, swept, range(100))
        for seed in (1, 2)
        for method in ("jump", "sde")
        for swept in ([], [0.1], [1], [1, 0.1], [0.1, 1])
    ]
    assert len(np.unique(states)) == np.size(states)
    assert np.array_equal(streams(1, "jump", [1.0], range(40, 42)), states[2][40:42])
