"""Each simulation against the theory of the same process. A failure here is a bug."""

import math
from collections.abc import Iterator

from weakreset.paper.checks.evidence import Evidence, Inapplicable, Registry, Result, Studies
from weakreset.paper.checks.statistics import curve, number
from weakreset.results.gaps import STEP_BIAS

CHECKS = Registry()
SAME_PROCESS = {"jump": "exact", "sde": "fokker_planck"}
LATTICE_BIAS = 0.005  # of the lattice's step at dt = 0.05
IDENTITY = "an exact identity"


def _agreement(data: Evidence, whole: str, *numbers: str) -> Iterator[Result]:
    for method in data.runs:
        yield curve(data, method, whole, SAME_PROCESS[method])
        yield from (number(data, method, quantity, SAME_PROCESS[method]) for quantity in numbers)


@CHECKS.of("fig1")
def logistic_law(studies: Studies) -> Iterator[Result]:
    """The mean of d(ln x)/dt vanishes, which fixes ⟨x⟩ and tells Itô from Stratonovich."""
    for data in studies.all("logistic_law"):
        strength, s = data.values["lambda"], data.values["s"]
        yield number(data, "jump", "mean", IDENTITY, 1 + strength / s * math.log1p(-s))
        yield number(data, "sde", "mean", IDENTITY, 1 - strength - strength * s / 2)
        yield from (number(data, m, "variance", SAME_PROCESS[m]) for m in data.runs)


@CHECKS.of("fig2")
def density(studies: Studies) -> Iterator[Result]:
    yield from _agreement(studies.one("density"), "density", "mean", "variance")


@CHECKS.of("fig2")
def search(studies: Studies) -> Iterator[Result]:
    for data in studies.all("search"):
        yield from _agreement(data, "mean_time")


@CHECKS.of("fig3")
def population(studies: Studies) -> Iterator[Result]:
    yield from _agreement(studies.one("population"), "density", "mean", "variance", "skewness")


@CHECKS.of("fig4")
def weak_cycles(studies: Studies) -> Iterator[Result]:
    """At the smallest s, the nonlinear correction is as small as the step's bias."""
    yield curve(studies.one("cycles", s=0.001), "jump", "spectrum", "lna", 2 * STEP_BIAS)


@CHECKS.of("fig4")
def faint_cycles(studies: Studies) -> Iterator[Result]:
    """Frequent resets cut every step short. Only rare ones put the full step to the test."""
    yield curve(studies.one("faint_cycles"), "jump", "spectrum", "lna", 2 * STEP_BIAS)


@CHECKS.of("fig4")
def cycle_means(studies: Studies) -> Iterator[Result]:
    """The means of d(ln x)/dt and d(ln y)/dt vanish, at any s."""
    data = studies.one("cycle_means")
    p = data.values
    loss = p["lambda"] / p["s"] * math.log1p(-p["s"])
    predators = (p["b"] * (1 - p["a"] / p["k"]) + loss) / p["c"]
    for variable, mean in (("x", predators), ("y", p["a"])):
        # Between resets the step is of fourth order.
        yield number(data, "jump", "mean", IDENTITY, mean, variable=variable, allowance=1e-5 * mean)


@CHECKS.of("fig5")
def faint_patterns(studies: Studies) -> Iterator[Result]:
    yield curve(studies.one("faint_spectrum"), "jump", "spectrum", "lna", LATTICE_BIAS)


@CHECKS.of("fig5")
def faint_plane(studies: Studies) -> Iterator[Result]:
    plane = studies.one("faint_plane")
    yield number(
        plane, "jump", "variance", "lna", allowance=LATTICE_BIAS * plane.number("lna", "variance")
    )


@CHECKS.of("figS1")
def weak_density(studies: Studies) -> Iterator[Result]:
    yield from _agreement(studies.one("weak_density", sigma=0), "density", "mean", "variance")


@CHECKS.of("figS2")
def random_amplitudes(studies: Studies) -> Iterator[Result]:
    for data in (data for data in studies.all("weak_density") if data.values["sigma"]):
        yield from _agreement(data, "density", "mean", "variance")


@CHECKS.of("figS3")
def exit_times(studies: Studies) -> Iterator[Result]:
    for data in studies.all("exit_times"):
        yield from _agreement(data, "mean_time")


@CHECKS.of("figS4")
def exit_density(studies: Studies) -> Iterator[Result]:
    yield from _agreement(studies.one("exit_density"), "time_density", "mean_time", "sd_time")


def _pair_covariances(curves: list[Evidence]) -> Iterator[Result]:
    for data in sorted(curves, key=lambda data: data.values["s"]):
        for p in (point.values for point in data.plan.points):
            if 8 * p["gamma"] + p["lambda"] / p["s"] * ((1 - p["s"]) ** 8 - 1) >= 0:
                raise Inapplicable(f"⟨x⁸⟩ diverges at s = {p['s']:g}, so error bars mean nothing")
        yield from _agreement(data, "pair_covariance")


@CHECKS.of("figS5")
def correlations(studies: Studies) -> Iterator[Result]:
    yield from _pair_covariances(studies.all("correlations"))


@CHECKS.of("figS5")
def late_correlations(studies: Studies) -> Iterator[Result]:
    yield from _pair_covariances(studies.all("late_correlations"))


@CHECKS.of("figS5")
def one_history(studies: Studies) -> Iterator[Result]:
    yield number(studies.one("one_history"), "jump", "pair_covariance", "independence", 0.0)


@CHECKS.of("figS6")
def pattern_balance(studies: Studies) -> Iterator[Result]:
    data = studies.one("pattern_balance")
    taken = data.values["lambda"] * data.plan.points[0].starts[0][1][0]  # by resets, per unit time
    yield number(data, "jump", "mean", IDENTITY, 0.0, allowance=STEP_BIAS * taken)
