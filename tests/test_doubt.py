"""A row in doubt has a word in `warning` and a note, and both reach the user. Others have none."""

import os
import signal
import threading

import numpy as np
import pytest
from matplotlib import pyplot
from pytest import approx

from tests.support import sampled, solved, study
from weakreset.data.table import select
from weakreset.plot.marks import IN_DOUBT
from weakreset.simulate.ensemble import Ensemble

# One kernel serves all of these.
WELL = """
model:
  parameters: {k: 1, cubic: 0, D: 1}
  variables: {x: {drift: -k*x - cubic*x^3, diffusion: D}}
measure: {kind: stationary, duration: 100}
methods: [jump, exact]
"""
QUEUE = """
model:
  parameters: {load: 0.95}
  variables: {n: {start: 1, integer: true}}
  events: {arrive: {rate: load, set: {n: n + 1}}, serve: {rate: 1, set: {n: n - 1}}}
measure: {kind: first_passage, below: 0, bins: {from: 0, to: 10}}
methods: [jump]
"""


def warnings(result, method, **wanted):
    return set(select(result.table, method=method, **wanted).warning)


@pytest.fixture(scope="module")
def stuck():
    wells = {"k": -1, "cubic": 1, "D": 0.01}
    return study(WELL, parameters=wells, start={"x": 1}, measure={"burn_in": 10}).run()


@pytest.mark.parametrize(
    "measure",
    [
        {},
        {"kind": "spectrum"},
        {"kind": "moments", "times": [0.01, 1, 5], "duration": None},
        {"kind": "distribution", "times": [1], "duration": None},
        {"kind": "first_passage", "above": 1, "duration": None},
    ],
    ids=lambda measure: measure.get("kind", "stationary"),
)
def test_a_well_behaved_model_gets_no_warning(measure):
    keys = study(WELL)._definition.document.data | {"methods": ["jump", "lna"]}
    keys["measure"] = {k: v for k, v in (keys["measure"] | measure).items() if v is not None}
    result = study("{}", **keys).run()
    assert set(result.table.warning) == {""} and not result.notes


def test_a_flag_has_a_note_and_blames_no_other_method(stuck):
    assert warnings(stuck, "jump") == {"not_stationary"} and warnings(stuck, "exact") == {""}
    (note,) = stuck.notes
    assert "jump is flagged 'not_stationary'" in note and "scattered starts" in note
    assert "jump is flagged" in stuck.summary and "beyond the noise" not in stuck.summary


def test_flagged_rows_are_drawn_faint_and_the_legend_says_so(stuck):
    ax = stuck.plot(pyplot.subplots()[1])
    assert IN_DOUBT in [text.get_text() for text in ax.get_legend().get_texts()]
    faint = [line for line in ax.lines if line.get_alpha() and len(line.get_ydata())]
    density = select(stuck.table, method="jump", quantity="density")
    assert faint[0].get_ydata().astype(float) == approx(density.y.to_numpy())
    sound = study(WELL).run().plot(pyplot.subplots()[1])
    assert IN_DOUBT not in sound.get_legend_handles_labels()[1]


def test_a_given_step_is_flagged_if_it_biases_the_result():
    def run(dt):
        measure = {"dt": dt, "every": 1}
        linear = {"variables": {"x": {"drift": "-x", "diffusion": 1}}}
        keys = study(WELL, measure=measure)._definition.document.data | {"model": linear}
        return study("{}", **keys | {"methods": "jump", "realisations": 4000}).run()

    coarse, fine = run(0.5), run(0.05)
    # The splitting gives the variance kh/sinh(kh).
    sampled(coarse.table, "jump", "variance").check(0.5 / np.sinh(0.5), wrong=1)
    sampled(fine.table, "jump", "variance").check(1, wrong=0.5 / np.sinh(0.5))
    assert (warnings(coarse, "jump"), warnings(fine, "jump")) == ({"step"}, {""})
    assert "Leave out 'dt'" in coarse.notes[0]


def test_the_rows_that_sampling_spoils_are_flagged_as_aliased():
    measure = {"kind": "spectrum", "duration": 400, "every": 0.2, "bins": {"from": 0, "to": 15}}
    rows = study(WELL, measure=measure, methods="jump").run().table
    excess = rows.y * (1 + rows.x**2) / 2 - 1
    assert 0 < np.count_nonzero(rows.warning == "") < len(rows)
    assert set(rows.warning[excess > 0.1]) == {"aliased"}


def test_a_heavy_tail_is_flagged_whenever_its_error_bar_misses():
    def run(load, seed):
        queue = study(QUEUE, parameters={"load": load}, seed=seed, realisations=1000)
        row = select(queue.run().table, quantity="sd_time")
        sd = np.sqrt((1 + load) / (1 - load) ** 3)  # of an M/M/1 queue's busy period
        return abs(row.y.item() - sd) > 2 * row.error.item(), row.warning.item()

    heavy, light = ([run(load, seed) for seed in range(40)] for load in (0.95, 0))
    assert sum(missed for missed, _ in heavy) > 5  # 2 would be normal
    assert {warning for missed, warning in heavy if missed} == {"heavy_tail"}
    assert {warning for _, warning in light} == {""}


def test_a_moment_that_theory_finds_infinite_is_flagged_in_the_simulation():
    result = study("""
        model: {variables: {x: {drift: -x, diffusion: 1 + 0.34*x^2}}}
        measure: {kind: stationary, duration: 20}
        methods: [jump, exact]
        realisations: 10""").run()  # Student's law, whose moments end at the order 1 + 1/0.34
    assert solved(result.table, "exact", "kurtosis") == np.inf
    assert "heavy_tail" in warnings(result, "jump", quantity="kurtosis").pop()


def test_linear_noise_is_flagged_from_when_it_meets_a_wall():
    result = study("""
        model: {variables: {x: {start: 1, drift: -1, diffusion: 0.001, reflect: {below: 0}}}}
        measure: {kind: moments, times: [0.5, 2]}
        methods: [lna, deterministic]""").run()
    assert warnings(result, "lna", x=0.5) == {""} and warnings(result, "lna", x=2) == {"invalid"}
    assert solved(result.table, "deterministic", "mean", x=[0.5, 2]) == approx([0.5, 0])


def test_a_passage_that_starts_on_its_threshold_takes_no_time():
    measure = {"kind": "first_passage", "above": 0}
    keys = study(WELL)._definition.document.data | {"measure": measure}
    assert solved(study("{}", **keys).run().table, ["jump", "exact"], "mean_time") == approx([0, 0])


def test_a_variable_whose_moments_do_not_close_gets_a_note():
    result = study("""
        model: {variables: {x: {drift: -x, diffusion: 1}, y: {drift: x - y^3}}}
        measure: {kind: moments, times: [1]}
        methods: [exact]""").run()
    assert set(result.table.variable) == {"x"}
    assert result.notes == [
        "exact: y is left out, since its moment equations do not close, "
        "and it is solved for models of one variable only"
    ]


def test_a_noise_that_a_switch_turns_off_draws_no_warning():
    result = study("""
        model:
          variables: {on: {integer: true}, x: {drift: -x, diffusion: on}}
          events: {flip: {rate: 1, set: {on: 1 - on}}}
        measure: {kind: stationary, variable: x, duration: 100}
        methods: [jump]""").run()
    assert not result.notes
    sampled(result.table, "jump", "variance").check(0.5, wrong=1)


def test_a_study_of_theory_alone_simulates_nothing(monkeypatch):
    monkeypatch.setattr(Ensemble, "__init__", None)
    density = select(study(WELL, methods="exact").run().table, quantity="density")
    assert np.trapezoid(density.y, density.x) == approx(1, abs=1e-4)


def test_the_times_of_stationary_paths_are_those_of_their_samples():
    times, paths = study("""
        model: {variables: {clock: {drift: 1}}, events: {tick: {wait: 1, set: {clock: clock}}}}
        measure: {kind: stationary, duration: 10, burn_in: 2}""").paths(realisations=3)
    assert paths["clock"] == approx(np.tile(2 + times, (3, 1)))


def test_a_long_run_says_so_before_it_starts_and_ctrl_c_stops_it():
    endemic = study("""
        model:
          variables: {I: {start: 5000, integer: true}}
          events:
            infection: {rate: 2*I*(1 - I/1e4), set: {I: I + 1}}
            recovery: {rate: I, set: {I: I - 1}}
        measure: {kind: first_passage, below: 0}
        methods: [jump]""")
    advance = Ensemble._advance

    def interrupted(ensemble, job):
        if ensemble.budget[0] > 1e12:  # not a pilot
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        advance(ensemble, job)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.MonkeyPatch.context() as patch, pytest.warns(match="projected to take .* minutes"):
        patch.setattr(Ensemble, "_advance", interrupted)
        with pytest.raises(KeyboardInterrupt):
            endemic.run()
    signal.signal(signal.SIGINT, previous)
