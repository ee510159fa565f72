"""From samples to a table: estimators, error bars, and bits that do not depend on the batches."""

from itertools import pairwise

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from tests.studies import paper_study, plans_of
from tests.support import AGREES, sampled, study, table
from weakreset.data.table import select
from weakreset.measures.record import record
from weakreset.measures.runs import Runs

# An Ornstein–Uhlenbeck process of unit rate and variance.
RELAXING = """
model: linear
parameters: {alpha: 0, gamma: -1, lambda: 0, D: 1}
measure: {kind: moments}
methods: [jump]
"""


def test_moments_and_their_errors_are_those_of_the_paths():
    runs = study(RELAXING, measure={"times": [0.5, 1]}, realisations=50)
    x, rows = runs.paths()[1]["x"], runs.run().table
    means, sds = sampled(rows, "jump", "mean"), sampled(rows, "jump", "sd")
    assert means.value == approx(x.mean(axis=0))
    assert means.error == approx(x.std(axis=0, ddof=1) / np.sqrt(50))
    assert sds.value == approx(x.std(axis=0, ddof=1))
    left_out = np.array([np.delete(x, i, axis=0).std(axis=0, ddof=1) for i in range(50)])
    assert sds.error == approx(np.sqrt(49) * left_out.std(axis=0))


def test_one_realisation_has_no_error_bar():
    rows = table(RELAXING, measure={"times": [1]}, realisations=1)
    assert rows.error.isna().all() and np.isfinite(select(rows, quantity="mean").y).all()


def test_error_bars_allow_for_correlations_in_time():
    rows = table(RELAXING, measure={"kind": "stationary", "duration": 100}, realisations=2000)
    # A time average has the variance 2(T − 1)/T², however often it samples.
    error = np.sqrt(2 * 99 / 100**2 / 2000)
    assert sampled(rows, "jump", "mean").error == approx(error, rel=AGREES / np.sqrt(2 * 2000))
    sampled(rows, "jump", "kurtosis").check(3, wrong=0)
    density = select(rows, quantity="density")
    assert (density.y * density.x_width).sum() == approx(1, abs=1e-3)


def test_a_spectrum_is_two_sided():
    bins = {"from": 0.2, "to": 2, "count": 9}
    measure = {"kind": "spectrum", "duration": 400, "every": 0.05, "bins": bins}
    rows = table(RELAXING, measure=measure, realisations=100)
    lorentzian = 2 / (1 + rows.x.to_numpy() ** 2)
    sampled(rows, "jump", "spectrum").check(lorentzian, wrong=2 * lorentzian)


def test_a_burn_in_that_is_too_short_shows_in_the_runs():
    measure = {"kind": "stationary", "duration": 12, "burn_in": 3}
    result = study(RELAXING, start={"x": 1000}, measure=measure).run()
    assert set(result.table.warning) == {"not_stationary"}
    assert any("mean of x still changes" in note for note in result.notes)


def test_runs_that_reach_max_time_are_counted():
    rows = paper_study("exit_density", methods=["jump"], measure={"max_time": 200}).run().table
    times = paper_study("exit_density").passage_times()
    assert sampled(rows, "jump", "censored").value == approx(np.mean(times > 200))
    assert np.isnan(sampled(rows, "jump", "mean_time").value)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("density", {}),
        ("exit_density", {}),
        ("population", {"measure": {"duration": 2, "burn_in": 1}}),
        ("cycles", {}),
        ("correlations", {"copies": 10}),
        ("faint_spectrum", {"lattice": [16]}),
    ],
)
def test_the_split_into_lanes_and_shards_changes_no_bit(name, keys):
    (plan, *_), programs = plans_of(paper_study(name, methods="jump", **keys))
    program = programs["jump"]

    def merged(*cuts):
        shards = [record(program, plan, 1, "jump", range(*ends)) for ends in pairwise(cuts)]
        return Runs(plan, "jump", shards.copy).table().rows

    assert_frame_equal(merged(0, 100), merged(0, 1, 4, 37, 100), check_exact=True)
