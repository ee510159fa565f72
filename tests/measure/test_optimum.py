"""The fit of an optimum to noisy points: its error bars cover, and an end is reported."""

import numpy as np
import pytest
from pytest import approx

from tests.support import study
from weakreset.study.optimum import fitted

CURVES = {
    "search": (np.geomspace(0.25, 8, 11), lambda r: np.expm1(np.sqrt(r)) / r, 2.539638),
    "lopsided": (np.linspace(0, 3, 13), lambda x: np.exp(x) - 3 * x + 1, np.log(3)),
}


@pytest.mark.parametrize("noise", [0.02, 0.004])
@pytest.mark.parametrize("name", CURVES)
def test_two_standard_errors_cover_the_optimum(name, noise):
    (x, f, best), rng, trials = CURVES[name], np.random.default_rng(0), 60
    fits = [
        fitted(x, f(x) * (1 + noise * rng.normal(size=len(x))), noise * f(x)) for _ in range(trials)
    ]
    found, errors = (np.array([fit[i] for fit in fits]) for i in range(2))
    # A share of 95% has a standard error of 2.8% here. The best point alone would not do.
    assert np.all((np.abs(found - [best, f(best)]) < 2 * errors).mean(axis=0) > 0.95 - 4 * 0.028)
    assert errors[:, 0].mean() < np.diff(x)[np.searchsorted(x, best)] / 2


def test_each_curve_has_its_own_and_one_at_the_end_is_flagged():
    result = study("""
        model: search
        parameters: {s: 1}
        curves: {x0: [1, 0.25]}
        along: {lambda: [0.5, 1, 2, 4, 8]}
        optimum: {minimum: mean_time}
        measure: {kind: first_passage, below: 0}
        methods: [exact]""").run()
    inside, beyond = (result.row(quantity="optimum", x0=x0) for x0 in (1, 0.25))
    assert (inside.y, inside.warning) == (approx(2.539638, rel=1e-4), "")
    assert (beyond.y, beyond.warning) == (8, "invalid") and "end of its range" in result.notes[0]
    assert "exact         finds 1.5441 at lambda = 2.539" in result.summary
