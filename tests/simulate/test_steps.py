"""The order of convergence, and the bias that the figures' steps leave."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

from tests.studies import paper_study
from tests.support import AGREES, mean, sampled, study
from weakreset.simulate.kernels.step import step
from weakreset.study.pilot import piloted
from weakreset.study.planner import plan_curve
from weakreset.study.programs import program_for


def order(steps, errors):
    return np.polyfit(np.log(steps), np.log(np.abs(errors)), 1)[0]


def test_the_noisy_step_has_weak_order_two():
    """One step's error, averaged exactly over its normal, is one order smaller than the whole's."""
    definition = paper_study("density")._definition
    program, values, namespace = program_for(definition, "sde"), definition.system.values(), {}
    exec(program.source.split("@kernel")[0], namespace)
    model = namespace["bind"](*(values[name] for name in program.parameters))
    normals, weights = np.polynomial.hermite_e.hermegauss(20)
    # d⟨xᵏ⟩/dt for dx = (1 − x/2) dt + √(0.2 + 0.1 x²) dW
    k = np.arange(5)
    rates = np.diag(0.05 * k * (k - 1) - k / 2) + np.diag(k[1:], -1)
    rates += np.diag(0.1 * (k * (k - 1))[2:], -2)

    def error(scheme, h):
        after = np.array([scheme(h, z) for z in normals])
        return weights @ after**4 / weights.sum() - (linalg.expm(rates * h) @ 3.0**k)[4]

    def ours(h, z):
        return step(model, (3.0,), 0.0, h, np.array([[z]]), 0)[0][0]

    def euler(h, z):
        return 3 - h / 2 + np.sqrt(1.1 * h) * z

    steps = [0.04, 0.02, 0.01]
    assert order(steps, [error(ours, h) for h in steps]) == approx(3, abs=0.1)
    assert order(steps, [error(euler, h) for h in steps]) == approx(2, abs=0.1)


@pytest.mark.parametrize(("model", "expected"), [("lotka_volterra", 4), ("levin_segel", 2)])
def test_the_order_between_events(model, expected):
    def final(dt):
        starts = {"psi": "uniform(0.2, 0.4)"} if model == "levin_segel" else None
        keys = {"model": model, "start": starts, "measure": {"dt": dt}}
        runs = study("{model: linear, measure: {kind: snapshot, times: [4]}}", **keys)
        return next(iter(runs.updated(parameters={"lambda": 0}).paths()[1].values()))

    steps, exact = [0.05, 0.025, 0.0125], final(0.0005)
    errors = [np.abs(final(dt) - exact).max() for dt in steps]
    assert order(steps, errors) == approx(expected, abs=0.15)


@pytest.mark.parametrize("method", ["jump", "sde"])
def test_the_step_of_the_densities_biases_less_than_their_error_bars(method):
    """A hundred times the figure's sample would show a bias of 0.4 of its error bars."""
    rows = paper_study("density", methods=[method], realisations=12_800).run().table
    sampled(rows, method, "variance").check(2 / 3, wrong=2 / 3 * 1.026)
    sampled(rows, method, "mean").check(2, wrong=2.011)


@pytest.mark.slow
@pytest.mark.thorough
@pytest.mark.parametrize(("method", "exact"), [("jump", 287.148), ("sde", 280.699)])
def test_the_step_of_the_exit_times_biases_less_than_their_error_bars(method, exact):
    runs = paper_study("exit_density", methods=[method], realisations=170_000)
    time = mean(runs.passage_times(method))
    assert AGREES * time.error < 2.4  # the figure's error bar
    time.check(exact, wrong=287.148 + 280.699 - exact)


@pytest.mark.parametrize("side", ["below: -1", "above: 1"])
def test_a_drift_of_zero_takes_no_more_steps_than_a_tiny_one(side):
    def steps(drift):
        definition = study(f"""
            model: {{parameters: {{v: {drift}}}, variables: {{x: {{drift: v, diffusion: 1}}}}}}
            measure: {{kind: first_passage, {side}, max_time: 1, dt: 0.01}}""")._definition
        plan = plan_curve(definition.curves[0])
        return piloted(definition, plan, plan.points[0], "jump")[0].work

    assert steps(0) == approx(steps(1e-12), rel=0.01)
