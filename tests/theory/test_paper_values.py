"""The solvers against the paper's closed forms, and against the plain solutions of
references.py."""

import formulas
import numpy as np
import pytest
from pytest import approx

from tests import references
from tests.studies import paper_study
from tests.support import solved
from weakreset.data.table import select

BOTH = ["exact", "fokker_planck"]


def theory(name, methods=BOTH, **keys):
    """With the rows that only the checks see."""
    return paper_study(name, methods=methods, **keys).run()._table.rows


@pytest.mark.parametrize(("s", "sigma"), [(0.1, 0), (0.01, 0), (0.01, 2)])
def test_stationary_laws(s, sigma):
    rows = theory("density", parameters={"s": s, "sigma": sigma})
    values = {"alpha": 1, "gamma": 0.5, "lambda": 1, "D": 0.1, "s": s, "sigma": sigma}
    for method, sde in zip(BOTH, (False, True), strict=True):
        variance, cumulant = references.linear_cumulants(s, sigma, sde=sde)
        assert solved(rows, method, "mean") == approx(2)
        assert solved(rows, method, "variance") == approx(variance)
        assert solved(rows, method, "skewness") * variance**1.5 == approx(cumulant)
        density = select(rows, method=method, quantity="density")
        x = density.x.to_numpy()
        expected = (
            formulas.stationary_density(x, values)
            if sde
            else references.linear_density(x, s, sigma)
        )
        assert density.y.to_numpy() == approx(expected, abs=1e-5)


def test_a_moment_that_does_not_exist_is_reported():
    result = paper_study("density", methods=BOTH, parameters={"s": 0.35}).run()
    assert (
        solved(result.table, "fokker_planck", "kurtosis") == np.inf
    )  # they end at the order 1 + 1/s
    assert np.isfinite(solved(result.table, "exact", "kurtosis"))
    assert result.notes == ["fokker_planck: the kurtosis of x does not exist"]


@pytest.mark.parametrize(("s", "strength"), [(0.1, 0.25), (0.1, 8), (1, 1), (1, 8)])
def test_search_on_the_half_line(s, strength):
    rows = theory("search", curves={"s": [s]}, along={"lambda": [strength]})
    assert solved(rows, "exact", "mean_time") == approx(
        references.search_time(s, strength), rel=1e-5
    )
    printed = formulas.diffusive_search_time({"s": s, "lambda": strength, "D": 1, "x0": 1})
    assert solved(rows, "fokker_planck", "mean_time") == approx(printed, rel=1e-6)


@pytest.mark.parametrize("s", [0.05, 1])
def test_exit_times_without_noise(s):
    rows = theory("exit_times", curves={"s": [s]}, along={"x0": (starts := [-0.25, 0.5])})
    for method, sde in zip(BOTH, (False, True), strict=True):
        expected = references.exit_times(starts, s, sde=sde)
        assert solved(rows, method, "mean_time", x=starts) == approx(expected, rel=1e-5)


def test_the_quasi_stationary_population():
    rows = theory("population", [*BOTH, "lna"])
    for method, shape in zip(
        BOTH, (references.population(), references.population_of_sde()), strict=True
    ):
        found = [solved(rows, method, quantity) for quantity in ("mean", "variance", "skewness")]
        assert found == approx(shape, rel=1e-5)
    assert solved(rows, "lna", "variance") == approx(5500 - 5)  # the paper drops a factor 1 − s


def test_the_peak_of_the_quasi_cycles():
    rows = theory("cycles", ["lna"], curves={"s": [0.1]})
    values = {"a": 0.1, "b": 1, "c": 2.2, "k": 1, "lambda": 0.1, "s": 0.1}
    assert rows.y.to_numpy() == approx(formulas.predator_spectrum(rows.x.to_numpy(), values))


def test_the_peak_of_the_patterns_and_what_a_window_sees_of_it():
    rows = theory("pattern_spectrum", ["lna"], measure={"bins": None})
    peak = rows.loc[rows.y.idxmax()]
    assert peak.as_measured / peak.y == approx(
        references.share_seen_in_window(peak.x, 2000), abs=1e-3
    )
    values = {"lambda": 0.1, "s": 0.05, "D_psi": 0.1, "D_phi": 2.5}
    assert rows.y.to_numpy() == approx(formulas.plankton_spectrum(rows.x.to_numpy(), values))


def test_the_correlator():
    rows = theory("correlations", curves={"s": [0.1]}, measure={"times": [0, 1, 5, 80]})
    values = {"gamma": 0.5, "lambda": 1, "s": 0.1, "D": 0.1}
    diffusive = select(rows, method="fokker_planck")
    assert diffusive.y.to_numpy() == approx(formulas.correlator(diffusive.x.to_numpy(), values))
    assert diffusive.y.iloc[-1] == approx(formulas.correlator_limit(values))
    assert solved(rows, "exact", "pair_covariance", x=80) == approx(
        references.late_pair_covariance(0.1)
    )
