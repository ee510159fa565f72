"""What the paper asserts and quotes, against what we find. Gaps come from theory if possible."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import optimize

from weakreset.data.table import select
from weakreset.model.dynamics import Dynamics
from weakreset.paper.checks.evidence import Evidence, Inapplicable, Registry, Result, Studies
from weakreset.paper.checks.rules import (
    agrees,
    computed,
    deviates,
    distance,
    exceeds,
    largest_gap,
    sampled,
)
from weakreset.results.gaps import fitted_order, paired, relative_gaps, total_variations

CHECKS = Registry()
SDE = "fokker_planck"
_LINEAR = {"alpha": 1, "gamma": 0.5, "lam": 1, "D": 0.1}
_EXIT = {"alpha": 0.02, "gamma": 0.5, "lam": 0.55, "D": 0}
_QUOTED_RUNS = 10_000


def _spectrum_gap(data: Evidence, low: float, high: float) -> tuple[float, float]:
    """The simulated power over the linear-noise one, less 1, between multiples of the peak's x."""
    pair = paired(data.rows("jump", "spectrum"), data.rows("lna", "spectrum"))
    peak = pair.x[pair.y_ref.idxmax()]
    if (band := pair[pair.x.between(low * peak, high * peak)]).empty:
        raise Inapplicable(f"the spectrum of {data.name} is too short")
    return band.y.sum() / band.y_ref.sum() - 1, math.hypot(*band.error) / band.y_ref.sum()


def _peak(claim: str, data: Evidence) -> Result:
    rows = data.rows("jump", "spectrum")
    top, first = rows.loc[rows.y.idxmax()], rows.iloc[0]
    return exceeds(claim, top.y, first.y, math.hypot(top.error, first.error))


@CHECKS.of("fig1")
def logistic(studies: Studies) -> Iterator[Result]:
    strong, weak = (studies.one("logistic_law", s=s) for s in (0.5, 0.02))
    yield agrees("an SDE describes the process at s = 0.02", distance(weak, SDE))
    ratio = weak.plan.points[0].rate / strong.plan.points[0].rate
    yield computed("resets are 25 times more frequent in (b)", ratio, 25, 0)


@CHECKS.of("fig2")
def density(studies: Studies) -> Iterator[Result]:
    data = studies.one("density", s=0.1, **_LINEAR)
    yield agrees("Eq. 5 captures the density at s = 0.1", distance(data, SDE))
    yield agrees("the LNA is fairly accurate at s = 0.1", distance(data, "lna"))
    yield deviates("the limit s = 0 is visibly off", distance(data, "mean_drift"))


@CHECKS.of("fig2")
def search(studies: Studies) -> Iterator[Result]:
    weak, full = (studies.one("search", s=s) for s in (0.1, 1))
    yield agrees("the SDE captures the search time at s = 0.1", largest_gap(weak, SDE, "mean_time"))
    yield deviates("the SDE misses the search time at s = 1", largest_gap(full, SDE, "mean_time"))
    times = full.rows(SDE, "mean_time").y
    ends = min(times.iloc[0], times.iloc[-1])
    yield exceeds("the SDE still has an optimal rate at s = 1", ends, times.min())


@CHECKS.of("fig3")
def population(studies: Studies) -> Iterator[Result]:
    data = studies.one("population", s=0.1, lam=0.1, Omega=1000)
    yield agrees("the SDE's law agrees with the population's", distance(data, SDE))
    yield agrees("the LNA's law agrees with the population's", distance(data, "lna"))
    for quantity in ("variance", "skewness"):
        yield agrees(f"the SDE has the population's {quantity}", largest_gap(data, SDE, quantity))
    size = np.array([data.values["Omega"]])  # where births and deaths cancel
    loss = -Dynamics(data.curve.study.system, data.values).drift(size)[0] / size[0]
    share = 100 * loss * data.values["s"] / data.values["lambda"]
    yield computed("a catastrophe kills 10% on average", share, 10, 0)


@CHECKS.of("fig4")
def cycles(studies: Studies) -> Iterator[Result]:
    curves = studies.all("cycles")
    for data in curves:
        claim = f"Eq. 14 gives the spectrum's peak at s = {data.values['s']:g}"
        yield agrees(claim, *_spectrum_gap(data, 0.9, 1.1))
    yield _peak("resets induce cycles", curves[-1])
    if len(curves) > 1:
        powers = [data.rows("jump", "spectrum").y.sum() for data in curves]
        exponent = np.polyfit(np.log([data.values["s"] for data in curves]), np.log(powers), 1)[0]
        yield agrees("the amplitude of the cycles grows as √s", exponent - 1)


@CHECKS.of("fig5")
def spectrum(studies: Studies) -> Iterator[Result]:
    data = studies.one("pattern_spectrum", s=0.05, lam=0.1)
    yield _peak("the spectrum peaks at a non-zero wavenumber", data)
    yield agrees("the LNA gives the spectrum at its peak", *_spectrum_gap(data, 0.85, 1.15))
    yield agrees("the LNA gives the spectrum at long waves", *_spectrum_gap(data, 0, 0.36))
    yield agrees("the LNA gives the spectrum at twice the peak's k", *_spectrum_gap(data, 1.9, 2.1))


@CHECKS.of("fig5")
def turing(studies: Studies) -> Iterator[Result]:
    data = studies.one("pattern_spectrum", b=0.5, d=0.5, e=0.5, p=1, lam=0.1)
    p, laplacians = data.values, -np.linspace(0, 4, 4001)

    def onset(strength: float) -> float:
        """The ratio of the hopping rates at which some wave begins to grow."""
        system, values = data.curve.study.system, p | {"lambda": strength}
        centre = Dynamics(system, values).fixed_point
        assert centre is not None

        def growth(ratio: float) -> float:
            dynamics = Dynamics(system, values | {"D_phi": ratio * p["D_psi"]})
            return dynamics.eigenvalues(centre, laplacians * 0.1 / p["D_psi"]).real.max()

        return optimize.brentq(growth, 1, 1000, xtol=1e-6)

    threshold = onset(p["lambda"])
    yield computed("resets leave the Turing threshold where it was", threshold, onset(0), 3)
    yield computed("Turing patterns need a ratio of hopping rates over 27.8", threshold, 27.8, 1)
    yield exceeds("the model lies below the Turing threshold", threshold, p["D_phi"] / p["D_psi"])


@CHECKS.of("fig5")
def plane(studies: Studies) -> Iterator[Result]:
    spreads = studies.one("pattern").rows("jump", "field").groupby("param.t").y.std()
    if len(spreads) > 1:
        claim = "the 2-D pattern is a steady fluctuation about the fixed point"
        yield agrees(claim, spreads.iloc[-1] / spreads.iloc[0] - 1)


@CHECKS.of("figS1")
def weak_density(studies: Studies) -> Iterator[Result]:
    data = studies.one("weak_density", s=0.01, sigma=0, **_LINEAR)
    yield agrees("Eq. 5 captures the density at s = 0.01", distance(data, SDE))
    gaps = total_variations(studies.one("density_errors").table, "s")
    yield exceeds(
        "the SDE's density improves as s falls", fitted_order(select(gaps, method=SDE)), 0
    )


@CHECKS.of("figS2")
def random_amplitudes(studies: Studies) -> Iterator[Result]:
    fixed, random = (studies.one("weak_density", sigma=sigma) for sigma in (0, 2))
    yield agrees("Eq. 5 captures random amplitudes", distance(random, SDE))
    variances = (data.number("exact", "variance") for data in (random, fixed))
    yield exceeds("random amplitudes broaden the density", *variances)


@CHECKS.of("figS3")
def exit_times(studies: Studies) -> Iterator[Result]:
    weak, full = (studies.one("exit_times", s=s, **_EXIT) for s in (0.05, 1))
    pair = paired(weak.rows("sde", "mean_time"), weak.rows(SDE, "mean_time"))
    gap, error = pair.y.sum() / pair.y_ref.sum() - 1, math.hypot(*pair.error) / pair.y_ref.sum()
    yield agrees("the backward equation agrees with the simulated SDE", gap, error)
    yield agrees("the SDE gives the exit time at s = 0.05", largest_gap(weak, SDE, "mean_time"))
    yield deviates("the SDE misses the exit time at s = 1", largest_gap(full, SDE, "mean_time"))
    gaps = relative_gaps(studies.one("exit_errors", **_EXIT).table, "mean_time")
    yield exceeds("the SDE's exit time improves as s → 0", fitted_order(gaps.nsmallest(12, "x")), 0)
    smallest = gaps.loc[gaps.x.idxmin()]
    yield agrees(f"the SDE gives the exit time at s = {smallest.x:g}", smallest.y)


@CHECKS.of("figS4")
def exit_density(studies: Studies) -> Iterator[Result]:
    data = studies.one("exit_density", s=0.05, **_EXIT)
    if data.plan.points[0].starts[0][1] != [-0.25]:
        raise Inapplicable("exit_density does not start at −0.25")
    yield agrees("the SDE gives the law of exit times", distance(data, SDE, "time_density"))
    real, diffusive = (data.number(method, "mean_time") for method in ("exact", SDE))
    errors = [data.number(m, "sd_time") / math.sqrt(_QUOTED_RUNS) for m in ("exact", SDE)]
    yield sampled("the real process exits after 291.8", 291.8, real, errors[0])
    yield sampled("the simulated SDE exits after 282.4", 282.4, diffusive, errors[1])
    yield computed("the backward equation gives 280.7", diffusive, 280.7, 1)
    yield sampled(
        "the two differ by about 3%", 0.03, 1 - diffusive / real, math.hypot(*errors) / real
    )


@CHECKS.of("figS5")
def correlations(studies: Studies) -> Iterator[Result]:
    for data in studies.all("correlations"):
        exact, approximate = (data.rows(m, "pair_covariance").y.iloc[-1] for m in ("exact", SDE))
        yield agrees(
            f"the SDE gives the late C(t) at s = {data.values['s']:g}", approximate / exact - 1
        )
    late = studies.one("late_correlations")
    first = late.rows("jump", "pair_covariance").iloc[0]
    yield exceeds("common resets correlate the particles", first.y, 0, first.error)
    if len(exact := late.rows("exact", "pair_covariance").y) > 1:
        yield exceeds("the correlations grow with s", np.diff(exact).min(), 0)
    given = studies.one("one_history").rows("jump", "pair_covariance").iloc[0]
    yield sampled(
        "given one history of resets, the particles are independent", given.y, 0, given.error
    )
