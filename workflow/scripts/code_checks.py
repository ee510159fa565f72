"""Simulations against what their process must give, beyond what every checked study gets.

A failure here is a bug. Where a figure has no exact theory, an identity or a limit takes its place.
"""

import math
from collections.abc import Iterator

from common import Results, value_of

from weakreset import Result, checks
from weakreset.checks import (
    Check,
    Skip,
    curve,
    number,
)

STEP_BIAS = 0.002
LATTICE_BIAS = 0.005  # of the lattice's step at dt = 0.05


@checks.about("fig1")
def logistic_law(results: Results) -> Iterator[Check]:
    """The mean of d(ln x)/dt vanishes, which fixes ⟨x⟩ and tells Itô from Stratonovich."""
    for data in results["logistic_law"].curves:
        strength, s = data.parameters["lambda"], data.parameters["s"]
        yield number(data, "mean", "jump", 1 + strength / s * math.log1p(-s))
        yield number(data, "mean", "sde", 1 - strength - strength * s / 2)
        yield from (number(data, "variance", method) for method in ("jump", "sde"))


@checks.about("fig3")
def population(results: Results) -> Iterator[Check]:
    yield from (number(results["population"], "skewness", method) for method in ("jump", "sde"))


@checks.about("fig4")
def weak_cycles(results: Results) -> Iterator[Check]:
    """At the smallest s, the nonlinear correction is as small as the step's bias."""
    yield curve(results["cycles"].curve(s=0.001), "spectrum", against="lna", bias=2 * STEP_BIAS)


@checks.about("fig4")
def faint_cycles(results: Results) -> Iterator[Check]:
    """Frequent resets cut every step short. Only rare ones put the full step to the test."""
    yield curve(results["faint_cycles"], "spectrum", against="lna", bias=2 * STEP_BIAS)


@checks.about("fig4")
def cycle_means(results: Results) -> Iterator[Check]:
    """The means of d(ln x)/dt and d(ln y)/dt vanish, at any s."""
    p = (data := results["cycle_means"]).parameters
    loss = p["lambda"] / p["s"] * math.log1p(-p["s"])
    predators = (p["b"] * (1 - p["a"] / p["k"]) + loss) / p["c"]
    for variable, mean in (("x", predators), ("y", p["a"])):
        # Between resets the step is of fourth order.
        yield number(data, "mean", against=mean, variable=variable, allowance=1e-5 * mean)


@checks.about("fig5")
def faint_patterns(results: Results) -> Iterator[Check]:
    yield curve(results["faint_spectrum"], "spectrum", against="lna", bias=LATTICE_BIAS)


@checks.about("fig5")
def faint_plane(results: Results) -> Iterator[Check]:
    allowance = LATTICE_BIAS * value_of(plane := results["faint_plane"], "lna", "variance")
    yield number(plane, "variance", against="lna", allowance=allowance)


@checks.about("figS4")
def exit_density(results: Results) -> Iterator[Check]:
    yield from (number(results["exit_density"], "sd_time", method) for method in ("jump", "sde"))


def _pair_covariance(data: Result) -> Check:
    p = data.parameters
    s = data.table["param.s"].max()
    if 8 * p["gamma"] + p["lambda"] / s * ((1 - s) ** 8 - 1) >= 0:
        raise Skip(f"⟨x⁸⟩ diverges at s = {s:g}, so error bars mean nothing")
    return curve(data, "pair_covariance")


@checks.about("figS5")
def correlations(results: Results) -> Iterator[Check]:
    curves = sorted(results["correlations"].curves, key=lambda data: data.parameters["s"])
    yield from map(_pair_covariance, curves)


@checks.about("figS5")
def late_correlations(results: Results) -> Iterator[Check]:
    yield _pair_covariance(results["late_correlations"])


@checks.about("figS5")
def one_history(results: Results) -> Iterator[Check]:
    """Given the times of the resets, the particles are independent."""
    yield number(results["one_history"], "pair_covariance", against=0.0)


@checks.about("figS6")
def pattern_balance(results: Results) -> Iterator[Check]:
    """On average, the plankton's growth makes up for what the resets take."""
    data = results["pattern_balance"]
    taken = data.parameters["lambda"] * data.model.start["psi"]  # per unit time
    yield number(data, "mean", against=0.0, allowance=STEP_BIAS * taken)
