"""The weighted ensemble against exact times, and its guards."""

import numpy as np
import pytest

from tests.support import sampled, solved, study, table
from weakreset import WeakresetError
from weakreset.data.plan import Splitting

pytestmark = pytest.mark.slow

POPULATION = """
model:
  variables: {n: {integer: true, start: 30}}
  events: {birth: {rate: n, set: {n: n + 1}}, death: {rate: n^2/30, set: {n: n - 1}}}
measure: {kind: first_passage, below: 0}
methods: [weighted_ensemble, exact]
"""
WELL = """
model: {variables: {x: {drift: -x, diffusion: 0.04}}}
measure: {kind: first_passage, below: -1, above: 1}
methods: [weighted_ensemble, exact]
realisations: 16
"""


@pytest.mark.parametrize("text", [POPULATION, WELL], ids=["population", "well"])
def test_a_rare_passage(text):
    rows = table(text)
    exact = solved(rows, "exact", "mean_time")
    assert exact > 1e4 and set(rows.warning) == {""}
    sampled(rows, "weighted_ensemble", "mean_time").check(exact, wrong=2 * exact)


def test_a_badly_tuned_ensemble_gives_no_number(monkeypatch):
    def coarse(pilot, stepping, *_):
        splitting = Splitting(8, 1.0, 10, 30, 29, [29.0])
        return stepping._replace(splitting=splitting)

    monkeypatch.setattr("weakreset.study.pilot.tuned", coarse)
    result = study(POPULATION).run()
    times = result.table.query("quantity == 'mean_time'").set_index("method").y
    assert np.isnan(times["weighted_ensemble"]) and times["exact"] == pytest.approx(3.82e11, 0.01)
    assert "no mean_time, since the fluxes of its replicas scatter too much" in result.notes[0]


def test_workers_change_no_number_and_it_has_no_single_runs():
    small = study(POPULATION, measure={"below": 15}, realisations=6)
    assert small.run().table.equals(small.run(cores=2).table)
    with pytest.raises(WeakresetError, match="has no runs"):
        small.passage_times("weighted_ensemble")
