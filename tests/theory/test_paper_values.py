"""The solvers against numbers that were found by other methods: closed forms and collocation."""

import numpy as np
import pytest
from pytest import approx
from support import solved

from benchmarks.studies import paper_study
from weakreset.data.table import select
from weakreset.paper import formulas
from weakreset.results.gaps import paired, total_variation

BOTH = ["exact", "fokker_planck"]


def theory(name, methods=BOTH, **keys):
    """With the rows that only the checks see."""
    return paper_study(name, methods=methods, **keys).run()._table.rows


@pytest.mark.parametrize(
    ("s", "sigma", "variance", "cumulants", "distances"),
    [
        (0.1, 0, 0.666667, (0.561983, 0.666667), (0.0167, 0.115, 0.274)),
        (0.01, 0, 0.242424, (0.019145, 0.019790), (0.00068, 0.0199, 0.0474)),
        (0.01, 2, 0.421053, (0.176828, 0.187135), (0.0039, 0.075, 0.174)),
    ],
)
def test_stationary_laws(s, sigma, variance, cumulants, distances):
    methods, bins = [*BOTH, "lna", "mean_drift"], {"from": -2, "to": 14, "count": 800}
    rows = theory("density", methods, parameters={"s": s, "sigma": sigma}, measure={"bins": bins})
    for method, cumulant in zip(BOTH, cumulants, strict=True):
        assert solved(rows, method, "mean") == approx(2)
        assert solved(rows, method, "variance") == approx(variance, abs=1e-6)
        assert solved(rows, method, "skewness") * variance**1.5 == approx(cumulant, abs=2e-6)
    exact, *others = (select(rows, method=method, quantity="density") for method in methods)
    assert [total_variation(paired(o, exact)) for o in others] == approx(distances, rel=0.01)
    values = {"alpha": 1, "gamma": 0.5, "lambda": 1, "D": 0.1, "s": s, "sigma": sigma}
    printed = formulas.stationary_density(others[0].x.to_numpy(), values)
    assert others[0].y.to_numpy() == approx(printed, abs=1e-5)


def test_a_moment_that_does_not_exist_is_reported():
    result = paper_study("density", methods=BOTH, parameters={"s": 0.35}).run()
    assert solved(result.table, "fokker_planck", "kurtosis") == np.inf  # they end at order 3.86
    assert np.isfinite(solved(result.table, "exact", "kurtosis"))
    assert result.notes == ["fokker_planck: the kurtosis of x does not exist"]


@pytest.mark.parametrize(
    ("s", "strength", "times"),
    [
        (0.1, 0.25, (3.1015, 3.1026)),
        (0.1, 8, (5.0303, 4.8511)),
        (1, 1, (np.e - 1, 1.8351)),
        (1, 8, (1.9899, 1.6617)),
    ],
)
def test_search_on_the_half_line(s, strength, times):
    rows = theory("search", curves={"s": [s]}, along={"lambda": [strength]})
    assert [solved(rows, method, "mean_time") for method in BOTH] == approx(times, abs=1e-4)
    printed = formulas.diffusive_search_time({"s": s, "lambda": strength, "D": 1, "x0": 1})
    assert solved(rows, "fokker_planck", "mean_time") == approx(printed, rel=1e-6)


@pytest.mark.parametrize(
    ("s", "times"),
    [(0.05, [287.148, 222.685, 280.699, 216.464]), (1, [53.176, 33.638, 64.009, 36.649])],
)
def test_exit_times_without_noise(s, times):
    rows = theory("exit_times", curves={"s": [s]}, along={"x0": [-0.25, 0.5]})
    assert solved(rows, BOTH, "mean_time", x=[-0.25, 0.5]) == approx(times, abs=1e-3)


def test_the_quasi_stationary_population():
    rows = theory("population", [*BOTH, "lna"])
    assert solved(rows, "exact", "mean") == approx(893.513, abs=1e-3)
    assert solved(rows, "exact", "variance") == approx(5796.3, abs=0.1)
    assert solved(rows, BOTH, "skewness") == approx([-0.525, 0.149], abs=1e-3)
    assert solved(rows, "lna", "variance") == approx(5500 - 5)  # the paper drops a factor 1 − s


def test_the_peak_of_the_quasi_cycles():
    rows = theory("cycles", ["lna"], curves={"s": [0.1]})
    values = {"a": 0.1, "b": 1, "c": 2.2, "k": 1, "lambda": 0.1, "s": 0.1}
    assert rows.y.to_numpy() == approx(formulas.predator_spectrum(rows.x.to_numpy(), values))
    assert formulas.predator_spectrum(0.273861, values) == approx(0.0170621, rel=1e-5)


def test_the_peak_of_the_patterns_and_what_a_window_sees_of_it():
    rows = theory("pattern_spectrum", ["lna"], measure={"bins": None})
    peak = rows.loc[rows.y.idxmax()]
    assert (peak.x, peak.y) == approx((0.828191, 7.57873), abs=2e-3)
    assert peak.as_measured / peak.y == approx(0.930, abs=1e-3)
    values = {"lambda": 0.1, "s": 0.05, "D_psi": 0.1, "D_phi": 2.5}
    assert rows.y.to_numpy() == approx(formulas.plankton_spectrum(rows.x.to_numpy(), values))


def test_the_correlator():
    rows = theory("correlations", curves={"s": [0.1]}, measure={"times": [0, 1, 5, 80]})
    values = {"gamma": 0.5, "lambda": 1, "s": 0.1, "D": 0.1}
    diffusive = select(rows, method="fokker_planck")
    assert diffusive.y.to_numpy() == approx(formulas.correlator(diffusive.x.to_numpy(), values))
    assert diffusive.y.iloc[-1] == approx(formulas.correlator_limit(values))
    assert solved(rows, "exact", "pair_covariance", x=80) == approx(0.012389, abs=1e-6)
