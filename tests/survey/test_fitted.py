"""Data from a model reject neither it nor its parameters too often. benchmarks/fits.py has more."""

import pytest
from scipy import stats

from tests.survey.fits import KINDS
from weakreset.fit.residuals import FALSE_ALARM

SETS = 20
CHANCE = 1e-3  # that a sound fit fails a test here


@pytest.mark.slow
@pytest.mark.thorough
@pytest.mark.parametrize("name", KINDS)
def test_the_truth_is_rejected_no_more_than_by_chance(name):
    kind = KINDS[name]
    fits = [kind.fit(seed) for seed in range(SETS)]
    if kind.method == "exact":
        assert sum(bool(fit.doubts) for fit in fits) <= stats.binom.isf(CHANCE, SETS, FALSE_ALARM)
    for i, (parameter, truth) in enumerate((e.name, kind.truth[e.name]) for e in fits[0].estimates):
        shown = [
            fit.estimates[i].ends for fit in fits if not (fit.doubts or fit.estimates[i].doubts)
        ]
        missed = sum(not low < truth < high for low, high in shown)
        assert missed <= stats.binom.isf(CHANCE, len(shown), 0.05), parameter


def test_intervals_of_censored_times_cover_the_truth_and_exclude_a_wrong_value():
    kind = KINDS["censored times, exact"]
    ends = [kind.fit(seed).estimates[0].ends for seed in range(SETS)]
    misses = [sum(not low < D < high for low, high in ends) for D in (1.0, 1.25)]
    assert misses[0] <= stats.binom.isf(CHANCE, SETS, 0.05) < misses[1]
