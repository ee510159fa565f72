"""Conditions, schedules, pauses and copies that see each other. cases/ and examples/ have more."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.support import mean, sampled, solved, study, table
from weakreset import WeakresetError

# Each event writes its own digit into `order`, so the number tells which fired, and in what order.
INSTANTS = """
model:
  parameters: {rest: 0, endless: 0}
  variables: {x: {drift: 1}, n: {integer: true}, order: {integer: true}}
  events:
    at_start: {when: x >= 0, set: {order: 10*order + 1}}
    scheduled: {at: [1, 1.25], set: {n: n + 1, order: 10*order + 2}, pause: rest*t}
    periodic: {wait: 1, set: {order: 10*order + 3}}
    reached: {when: n >= 1, set: {order: 10*order + 4}}
    passed: {when: n > 1, set: {order: 10*order + 5}}
    raised: {when: endless*(n - 0.5) > 0, set: {n: 0, order: 0}}
    lowered: {when: endless*(n - 0.5) < 0, set: {n: 1}}
measure: {kind: paths, duration: 2.5, every: 0.5, at_events: true}
"""
NEURONS = """
model:
  copies: 20
  variables: {x: {drift: 1, diffusion: 0.5}, spikes: {integer: true}}
  events: {spike: {when: x >= 1, hits: each, set: {x: 0, spikes: spikes + 1}, pause:
  exponential(0.5)}}
measure: {kind: moments, variable: spikes, times: [10, 40]}
realisations: 300
"""


def at_samples(**parameters):
    _, paths = study(INSTANTS, parameters=parameters).paths()
    return {name: values[0] for name, values in paths.items()}


def test_the_order_of_events_at_one_instant():
    assert list(at_samples()["order"]) == [1, 1, 1243, 124325, 1243253, 1243253]


def test_a_pause_stops_the_motion_and_the_wait_and_a_scheduled_event_passes_by():
    found = at_samples(rest=0.5)
    assert found["x"] == approx([0, 0.5, 1, 1, 1.5, 2])
    assert list(found["order"]) == [1, 1, 1243, 1243, 1243, 12433]


def test_a_path_can_hold_both_sides_of_each_event():
    rows = table(INSTANTS).query("variable == 'n' and 0.9 < x < 1.3")
    assert rows[["x", "y"]].to_numpy() == approx(
        np.array([[1, 0], [1, 1], [1, 1], [1.25, 1], [1.25, 2]])
    )


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"endless": 1}, "without end at t = 0"), ({"rest": -1}, "pause is negative")],
)
def test_what_cannot_go_on_is_an_error(parameters, message):
    with pytest.raises(WeakresetError, match=message):
        at_samples(**parameters)


@pytest.mark.slow
def test_refractory_neurons_fire_at_the_rate_of_their_cycle():
    # A cycle is a passage of mean 1 and a pause of mean 0.5. Crossings that were seen only at the
    # ends of steps would lengthen it by several percent.
    _, paths = (neurons := study(NEURONS)).paths()
    rates = np.diff(paths["spikes"], axis=1).mean(axis=(1, 2)) / 30
    mean(rates).check(1 / 1.5, wrong=1 / 1.53)
    small = neurons.updated(realisations=5)
    assert small.run().table.equals(small.run(cores=2).table)


@pytest.mark.slow
def test_copies_that_are_drawn_to_their_mean():
    # The distance from the mean is an Ornstein–Uhlenbeck process that has lost one of N noises.
    rows = table("""
        model:
          copies: N
          variables: {x: {drift: 2*(mean(x) - x), diffusion: 1}}
          observables: {spread: mean((x - mean(x))^2)}
        along: {N: [2, 8]}
        measure: {kind: stationary, variable: spread, burn_in: 5, duration: 200}""")
    sampled(rows, "jump", "mean").check((1 - 1 / np.array([2, 8])) / 2, wrong=0.5)


def test_hits_all_on_a_lattice_is_refused_with_both_meanings():
    with pytest.raises(WeakresetError, match=r"reset.hits .*'hits: lattice'.*'hits: each'"):
        study("""
            model:
              lattice: [4]
              variables: {h: {drift: -h}}
              events: {reset: {rate: 1, hits: all, set: {h: 1}}}
            measure: {kind: moments, times: [1]}""")


def test_the_new_functions_and_their_names_as_parameters():
    rows = table("""
        model:
          parameters: {erf: 2, round: 3, pareto: 4, largest: 5}
          variables: {x: {start: 0.3, drift: 0*x}}
          observables:
            y: erf(x) + erfc(x)*erf + floor(x/0.1)*round + round(2.6)*pareto + largest*tan(atan(x))
            z: cosh(x)^2 - sinh(x)^2
        measure: {kind: moments, variable: [y, z], times: [1]}
        methods: [deterministic]""")
    assert solved(rows, "deterministic", "mean") == approx([1 + math.erfc(0.3) + 9 + 12 + 1.5, 1])
