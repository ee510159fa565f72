"""Each closed form that the paper prints, against what the engine derives from the model."""

from collections.abc import Callable, Iterator
from typing import Any

import formulas
import numpy as np
from common import Results, derived, rows_of, value_of

from weakreset import Result, checks
from weakreset.checks import Check, Skip, equal

Array = np.ndarray
_PLANKTON = {"b": 0.5, "d": 0.5, "e": 0.5, "p": 1}  # which the printed formulas assume


def _curve(
    name: str, data: Result, method: str, quantity: str, formula: Callable[[Array, Any], Array]
) -> Check:
    rows = rows_of(data, method, quantity)
    with np.errstate(all="ignore"):
        return equal(
            f"{name}, for {data.name}", rows.y, formula(rows.x.to_numpy(), data.parameters)
        )


def _densities(data: Result) -> Iterator[Check]:
    if data.parameters["D"] <= 0:
        raise Skip("Eq. 5 needs D > 0")
    yield _curve("Eq. 5", data, "fokker_planck", "density", formulas.stationary_density)
    if data.parameters["sigma"] == 0:
        yield _curve(
            "the linear-noise density", data, "lna", "density", formulas.linear_noise_density
        )
        yield _curve("the density at s = 0", data, "mean_drift", "density", formulas.limit_density)


@checks.about("fig1")
def logistic_sde(results: Results) -> Iterator[Check]:
    data, x = results["logistic_paths"], np.linspace(0.1, 1.5, 15)
    drift, noise = formulas.logistic_sde(x, data.parameters)
    yield equal("the drift of Eq. 4", derived(data, data.model.drift, x), drift)
    yield equal("the noise of Eq. 4", derived(data, data.model.noise, x), noise)


@checks.about("fig2")
def density(results: Results) -> Iterator[Check]:
    yield from _densities(results["density"])


@checks.about("fig2")
def search(results: Results) -> Iterator[Check]:
    for data in results["search"].curves:
        rows = rows_of(data, "fokker_planck", "mean_time").iloc[::8]
        printed = [formulas.diffusive_search_time(data.parameters | {"lambda": x}) for x in rows.x]
        yield equal(f"the double integral, for {data.name}", rows.y, printed)


@checks.about("fig3")
def population(results: Results) -> Iterator[Check]:
    """The paper takes the binomial variance ns(1 − s) as ns. That term is put back to compare."""
    data, x = results["population"], np.linspace(0.1, 1.5, 15)
    p = data.parameters
    size, dropped = p["Omega"], p["lambda"] * p["s"]  # per individual
    drift, noise = formulas.population_sde(x, p)
    yield equal("the drift of Eq. 10", derived(data, data.model.drift, size * x) / size, drift)
    restored = (derived(data, data.model.noise, size * x) + dropped * size * x) / size**2
    yield equal("the noise of Eq. 10, which drops a factor 1 − s", restored, noise)
    yield equal("the linear-noise mean", value_of(data, "lna", "mean"), formulas.population_mean(p))
    variance = value_of(data, "lna", "variance") + dropped * size / 2
    yield equal("the linear-noise variance, likewise", variance, formulas.population_variance(p))


@checks.about("fig4")
def cycles(results: Results) -> Iterator[Check]:
    for data in results["cycles"].curves:
        yield _curve("Eq. 14", data, "lna", "spectrum", formulas.predator_spectrum)


@checks.about("fig5")
def patterns(results: Results) -> Iterator[Check]:
    data = results["pattern_spectrum"].curve(**_PLANKTON)
    yield _curve("the spectrum P₁(k, 0)", data, "lna", "spectrum", formulas.plankton_spectrum)
    point = max(data.model.fixed_points, key=lambda point: min(point.values.values()))
    fixed_point = formulas.plankton_fixed_point(data.parameters)
    yield equal(
        "the uniform fixed point", [point.values[name] for name in ("psi", "phi")], fixed_point
    )


@checks.about("figS1")
def weak_density(results: Results) -> Iterator[Check]:
    yield from _densities(results["weak_density"].curve(sigma=0))


@checks.about("figS2")
def random_amplitudes(results: Results) -> Iterator[Check]:
    for data in results["weak_density"].curves:
        if data.parameters["sigma"]:
            yield from _densities(data)


@checks.about("figS3")
def exit_times(results: Results) -> Iterator[Check]:
    data, x = results["exit_times"].curve(sigma=0), np.linspace(-1, 1, 21)
    first, second = formulas.backward_equation(x, data.parameters)
    yield equal(
        "the factor of T′ in the backward equation", derived(data, data.model.drift, x), first
    )
    noise = derived(data, data.model.noise, x)
    yield equal("the factor of T″ in the backward equation", noise / 2, second)


@checks.about("figS5")
def correlations(results: Results) -> Iterator[Check]:
    for data in results["correlations"].curves:
        yield _curve("C(t)", data, "fokker_planck", "pair_covariance", formulas.correlator)


@checks.about("figS5")
def late_correlations(results: Results) -> Iterator[Check]:
    late = results["late_correlations"].curve(gamma=0.5, **{"lambda": 1})
    rows = rows_of(late, "fokker_planck", "pair_covariance")
    limits = [formulas.correlator_limit(late.parameters | {"s": s}) for s in rows.x]
    if late.measure.get("average_over") == ["10", "20"] and rows.x.max() <= 0.1:
        # By t = 10, what is left of the transient is below a thousandth.
        yield equal("Eq. 8, against the late average", rows.y, limits, 1e-3)
