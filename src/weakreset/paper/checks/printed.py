"""Each closed form that the paper prints, against what the engine derives from the model."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from weakreset.data.grids import Array
from weakreset.model.dynamics import Dynamics
from weakreset.paper import formulas
from weakreset.paper.checks.evidence import Evidence, Inapplicable, Registry, Result, Studies

CHECKS = Registry()
TOLERANCE = 1e-5  # of the largest value
_PLANKTON = {"b": 0.5, "d": 0.5, "e": 0.5, "p": 1}  # which the printed formulas assume


def _equal(name: str, derived: Any, printed: Any, tolerance: float = TOLERANCE) -> Result:
    """The row shows the point at which the two differ most."""
    derived, printed = (np.ravel(np.asarray(a, dtype=float)) for a in (derived, printed))
    if not np.isfinite(printed).all():
        raise Inapplicable(f"{name} has no value at these parameters")
    worst = np.abs(derived - printed).argmax()
    equal = abs(derived[worst] - printed[worst]) <= tolerance * np.abs(printed).max()
    return Result(name, "pass" if equal else "fail", derived[worst], printed[worst])


def _curve(
    name: str, data: Evidence, method: str, quantity: str, formula: Callable[[Array, Any], Array]
) -> Result:
    rows = data.rows(method, quantity)
    with np.errstate(all="ignore"):
        return _equal(f"{name}, for {data.name}", rows.y, formula(rows.x.to_numpy(), data.values))


def _dynamics(data: Evidence) -> Dynamics:
    return Dynamics(data.curve.study.system, data.values)


def _densities(data: Evidence) -> Iterator[Result]:
    if data.values["D"] <= 0:
        raise Inapplicable("Eq. 5 needs D > 0")
    yield _curve("Eq. 5", data, "fokker_planck", "density", formulas.stationary_density)
    if data.values["sigma"] == 0:
        yield _curve(
            "the linear-noise density", data, "lna", "density", formulas.linear_noise_density
        )
        yield _curve("the density at s = 0", data, "mean_drift", "density", formulas.limit_density)


@CHECKS.of("fig1")
def logistic_sde(studies: Studies) -> Iterator[Result]:
    data, x = studies.one("logistic_paths"), np.linspace(0.1, 1.5, 15)
    drift, noise = formulas.logistic_sde(x, data.values)
    yield _equal("the drift of Eq. 4", _dynamics(data).drift(x[None]), drift)
    yield _equal("the noise of Eq. 4", _dynamics(data).covariance(x[None]), noise)


@CHECKS.of("fig2")
def density(studies: Studies) -> Iterator[Result]:
    yield from _densities(studies.one("density"))


@CHECKS.of("fig2")
def search(studies: Studies) -> Iterator[Result]:
    for data in studies.all("search"):
        rows = data.rows("fokker_planck", "mean_time").iloc[::8]
        printed = [formulas.diffusive_search_time(data.values | {"lambda": x}) for x in rows.x]
        yield _equal(f"the double integral, for {data.name}", rows.y, printed)
    full = studies.one("search", s=1)
    yield _curve(
        "Evans and Majumdar's time", full, "exact", "mean_time", formulas.full_reset_search_time
    )


@CHECKS.of("fig3")
def population(studies: Studies) -> Iterator[Result]:
    """The paper takes the binomial variance ns(1 − s) as ns. That term is put back to compare."""
    data, x = studies.one("population"), np.linspace(0.1, 1.5, 15)
    p, dynamics = data.values, _dynamics(data)
    size, dropped = p["Omega"], p["lambda"] * p["s"]  # per individual
    drift, noise = formulas.population_sde(x, p)
    yield _equal("the drift of Eq. 10", dynamics.drift(size * x[None]) / size, drift)
    derived = (dynamics.covariance(size * x[None]) + dropped * size * x) / size**2
    yield _equal("the noise of Eq. 10, which drops a factor 1 − s", derived, noise)
    yield _equal("the linear-noise mean", data.number("lna", "mean"), formulas.population_mean(p))
    variance = data.number("lna", "variance") + dropped * size / 2
    yield _equal("the linear-noise variance, likewise", variance, formulas.population_variance(p))


@CHECKS.of("fig4")
def cycles(studies: Studies) -> Iterator[Result]:
    for data in studies.all("cycles"):
        yield _curve("Eq. 14", data, "lna", "spectrum", formulas.predator_spectrum)


@CHECKS.of("fig5")
def patterns(studies: Studies) -> Iterator[Result]:
    data = studies.one("pattern_spectrum", **_PLANKTON)
    yield _curve("the spectrum P₁(k, 0)", data, "lna", "spectrum", formulas.plankton_spectrum)
    fixed_point = formulas.plankton_fixed_point(data.values)
    yield _equal("the uniform fixed point", _dynamics(data).fixed_point, fixed_point)


@CHECKS.of("figS1")
def weak_density(studies: Studies) -> Iterator[Result]:
    yield from _densities(studies.one("weak_density", sigma=0))


@CHECKS.of("figS2")
def random_amplitudes(studies: Studies) -> Iterator[Result]:
    for data in (data for data in studies.all("weak_density") if data.values["sigma"]):
        yield from _densities(data)


@CHECKS.of("figS3")
def exit_times(studies: Studies) -> Iterator[Result]:
    data, x = studies.one("exit_times", sigma=0), np.linspace(-1, 1, 21)
    first, second = formulas.backward_equation(x, data.values)
    yield _equal("the factor of T′ in the backward equation", _dynamics(data).drift(x[None]), first)
    noise = _dynamics(data).covariance(x[None])
    yield _equal("the factor of T″ in the backward equation", noise / 2, second)


@CHECKS.of("figS5")
def correlations(studies: Studies) -> Iterator[Result]:
    for data in studies.all("correlations"):
        yield _curve("C(t)", data, "fokker_planck", "pair_covariance", formulas.correlator)


@CHECKS.of("figS5")
def late_correlations(studies: Studies) -> Iterator[Result]:
    late = studies.one("late_correlations", lam=1, gamma=0.5)
    rows = late.rows("fokker_planck", "pair_covariance")
    limits = [formulas.correlator_limit(late.values | {"s": s}) for s in rows.x]
    if late.plan.points[0].burn_in >= 10 and rows.x.max() <= 0.1:
        # By t = 10, what is left of the transient is below a thousandth.
        yield _equal("Eq. 8, against the late average", rows.y, limits, 1e-3)
