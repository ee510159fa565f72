"""What the paper asserts and quotes, against what we find. Gaps come from theory if possible."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from common import SDE, Results, derived, fitted_order, rows_of, value_of
from scipy import optimize

from weakreset import Result, checks
from weakreset.checks import (
    Check,
    Skip,
    agrees,
    computed,
    deviates,
    exceeds,
    sampled,
)

_LINEAR = {"alpha": 1, "gamma": 0.5, "lambda": 1, "D": 0.1}
_EXIT = {"alpha": 0.02, "gamma": 0.5, "lambda": 0.55, "D": 0}
_QUOTED_RUNS = 10_000


def distance(data: Result, method: str, quantity: str = "density") -> float:
    """The total variation distance of a method's density from the exact one."""
    return _errors(data, method, quantity).iloc[0]


def largest_gap(data: Result, method: str, quantity: str) -> float:
    """A method's largest relative difference from exact theory."""
    return max(_errors(data, method, quantity), key=abs)


def _errors(data: Result, method: str, quantity: str) -> Any:
    errors = data.errors(quantity)
    if (found := errors.y[errors.method == method]).empty:
        raise Skip(f"{data.name} has no {quantity} from {method}")
    return found


def spectrum_gap(data: Result, low: float, high: float, theory: str = "lna") -> tuple[float, float]:
    """The simulated power over a theory's, less 1, between multiples of the peak's x."""
    pair = data.paired("spectrum", "jump", theory)
    peak = pair.x[pair.y_ref.idxmax()]
    if (band := pair[pair.x.between(low * peak, high * peak)]).empty:
        raise Skip(f"the spectrum of {data.name} is too short")
    return band.y.sum() / band.y_ref.sum() - 1, math.hypot(*band.error) / band.y_ref.sum()


def _peak(claim: str, data: Result) -> Check:
    rows = rows_of(data, "jump", "spectrum")
    top, first = rows.loc[rows.y.idxmax()], rows.iloc[0]
    return exceeds(claim, top.y, first.y, math.hypot(top.error, first.error))


@checks.about("fig1")
def logistic(results: Results) -> Iterator[Check]:
    strong, weak = (results["logistic_law"].curve(s=s) for s in (0.5, 0.02))
    yield agrees("an SDE describes the process at s = 0.02", distance(weak, SDE))
    ratio = strong.parameters["s"] / weak.parameters["s"]  # of the rates λ/s
    yield computed("resets are 25 times more frequent in (b)", ratio, 25, 0)


@checks.about("fig2")
def density(results: Results) -> Iterator[Check]:
    data = results["density"].curve(s=0.1, **_LINEAR)
    yield agrees("Eq. 5 captures the density at s = 0.1", distance(data, SDE))
    yield agrees("the LNA is fairly accurate at s = 0.1", distance(data, "lna"))
    yield deviates("the limit s = 0 is visibly off", distance(data, "mean_drift"))


@checks.about("fig2")
def search(results: Results) -> Iterator[Check]:
    weak, full = (results["search"].curve(s=s) for s in (0.1, 1))
    yield agrees("the SDE captures the search time at s = 0.1", largest_gap(weak, SDE, "mean_time"))
    yield deviates("the SDE misses the search time at s = 1", largest_gap(full, SDE, "mean_time"))
    times = rows_of(full, SDE, "mean_time").y
    ends = min(times.iloc[0], times.iloc[-1])
    yield exceeds("the SDE still has an optimal rate at s = 1", ends, times.min())


@checks.about("fig3")
def population(results: Results) -> Iterator[Check]:
    data = results["population"].curve(s=0.1, Omega=1000, **{"lambda": 0.1})
    yield agrees("the SDE's law agrees with the population's", distance(data, SDE))
    yield agrees("the LNA's law agrees with the population's", distance(data, "lna"))
    for quantity in ("variance", "skewness"):
        yield agrees(f"the SDE has the population's {quantity}", largest_gap(data, SDE, quantity))
    size = np.array([data.parameters["Omega"]])  # where births and deaths cancel
    loss = -derived(data, data.model.drift, size)[0] / size[0]
    share = 100 * loss * data.parameters["s"] / data.parameters["lambda"]
    yield computed("a catastrophe kills 10% on average", share, 10, 0)


@checks.about("fig4")
def cycles(results: Results) -> Iterator[Check]:
    curves = results["cycles"].curves
    for data in curves:
        claim = f"Eq. 14 gives the spectrum's peak at s = {data.parameters['s']:g}"
        yield agrees(claim, *spectrum_gap(data, 0.9, 1.1))
    yield _peak("resets induce cycles", curves[-1])
    if len(curves) > 1:
        powers = [rows_of(data, "jump", "spectrum").y.sum() for data in curves]
        exponent = np.polyfit(np.log([data.parameters["s"] for data in curves]), np.log(powers), 1)[
            0
        ]
        yield agrees("the amplitude of the cycles grows as √s", exponent - 1)


@checks.about("fig5")
def spectrum(results: Results) -> Iterator[Check]:
    data = results["pattern_spectrum"].curve(s=0.05, **{"lambda": 0.1})
    yield _peak("the spectrum peaks at a non-zero wavenumber", data)
    yield agrees("the LNA gives the spectrum at its peak", *spectrum_gap(data, 0.85, 1.15))
    yield agrees("the LNA gives the spectrum at long waves", *spectrum_gap(data, 0, 0.36))
    yield agrees("the LNA gives the spectrum at twice the peak's k", *spectrum_gap(data, 1.9, 2.1))


@checks.about("fig5")
def turing(results: Results) -> Iterator[Check]:
    data = results["pattern_spectrum"].curve(b=0.5, d=0.5, e=0.5, p=1, **{"lambda": 0.1})
    p = data.parameters
    laplacians = -np.linspace(0, 4, 4001) * 0.1 / p["D_psi"]

    def onset(strength: float) -> float:
        """The ratio of the hopping rates at which some wave begins to grow."""
        model = data.model.updated(parameters={"lambda": strength})
        coexistence = max(model.fixed_points, key=lambda point: min(point.values.values()))
        jacobian = np.array(coexistence.jacobian.subs(model.parameters), float)

        def growth(ratio: float) -> float:
            hopping = np.multiply.outer(laplacians, np.diag([p["D_psi"], ratio * p["D_psi"]]))
            return np.linalg.eigvals(jacobian + hopping).real.max()

        return optimize.brentq(growth, 1, 1000, xtol=1e-6)

    threshold = onset(p["lambda"])
    yield computed("resets leave the Turing threshold where it was", threshold, onset(0), 3)
    yield computed("Turing patterns need a ratio of hopping rates over 27.8", threshold, 27.8, 1)
    yield exceeds("the model lies below the Turing threshold", threshold, p["D_phi"] / p["D_psi"])


@checks.about("fig5")
def plane(results: Results) -> Iterator[Check]:
    spreads = rows_of(results["pattern"], "jump", "field").groupby("param.t").y.std()
    if len(spreads) > 1:
        claim = "the 2-D pattern is a steady fluctuation about the fixed point"
        yield agrees(claim, spreads.iloc[-1] / spreads.iloc[0] - 1)


@checks.about("figS1")
def weak_density(results: Results) -> Iterator[Check]:
    data = results["weak_density"].curve(s=0.01, sigma=0, **_LINEAR)
    yield agrees("Eq. 5 captures the density at s = 0.01", distance(data, SDE))
    gaps = results["density_errors"].errors("density")
    yield exceeds(
        "the SDE's density improves as s falls", fitted_order(gaps[gaps.method == SDE]), 0
    )


@checks.about("figS2")
def random_amplitudes(results: Results) -> Iterator[Check]:
    fixed, random = (results["weak_density"].curve(sigma=sigma) for sigma in (0, 2))
    yield agrees("Eq. 5 captures random amplitudes", distance(random, SDE))
    variances = (value_of(data, "exact", "variance") for data in (random, fixed))
    yield exceeds("random amplitudes broaden the density", *variances)


@checks.about("figS3")
def exit_times(results: Results) -> Iterator[Check]:
    weak, full = (results["exit_times"].curve(s=s, **_EXIT) for s in (0.05, 1))
    pair = weak.paired("mean_time", "sde", SDE)
    gap, error = pair.y.sum() / pair.y_ref.sum() - 1, math.hypot(*pair.error) / pair.y_ref.sum()
    yield agrees("the backward equation agrees with the simulated SDE", gap, error)
    yield agrees("the SDE gives the exit time at s = 0.05", largest_gap(weak, SDE, "mean_time"))
    yield deviates("the SDE misses the exit time at s = 1", largest_gap(full, SDE, "mean_time"))
    gaps = results["exit_errors"].curve(**_EXIT).errors("mean_time")
    yield exceeds("the SDE's exit time improves as s → 0", fitted_order(gaps.nsmallest(12, "x")), 0)
    smallest = gaps.loc[gaps.x.idxmin()]
    yield agrees(f"the SDE gives the exit time at s = {smallest.x:g}", smallest.y)


@checks.about("figS4")
def exit_density(results: Results) -> Iterator[Check]:
    data = results["exit_density"].curve(s=0.05, **_EXIT)
    if data.model.start != {"x": -0.25}:
        raise Skip("exit_density does not start at −0.25")
    yield agrees("the SDE gives the law of exit times", distance(data, SDE, "time_density"))
    real, diffusive = (value_of(data, method, "mean_time") for method in ("exact", SDE))
    errors = [value_of(data, m, "sd_time") / math.sqrt(_QUOTED_RUNS) for m in ("exact", SDE)]
    yield sampled("the real process exits after 291.8", 291.8, real, errors[0])
    yield sampled("the simulated SDE exits after 282.4", 282.4, diffusive, errors[1])
    yield computed("the backward equation gives 280.7", diffusive, 280.7, 1)
    yield sampled(
        "the two differ by about 3%", 0.03, 1 - diffusive / real, math.hypot(*errors) / real
    )


@checks.about("figS5")
def correlations(results: Results) -> Iterator[Check]:
    for data in results["correlations"].curves:
        exact, approximate = (
            rows_of(data, m, "pair_covariance").y.iloc[-1] for m in ("exact", SDE)
        )
        yield agrees(
            f"the SDE gives the late C(t) at s = {data.parameters['s']:g}", approximate / exact - 1
        )
    late = results["late_correlations"]
    first = rows_of(late, "jump", "pair_covariance").iloc[0]
    yield exceeds("common resets correlate the particles", first.y, 0, first.error)
    if len(exact := rows_of(late, "exact", "pair_covariance").y) > 1:
        yield exceeds("the correlations grow with s", np.diff(exact).min(), 0)
    given = rows_of(results["one_history"], "jump", "pair_covariance").iloc[0]
    yield sampled(
        "given one history of resets, the particles are independent", given.y, 0, given.error
    )
