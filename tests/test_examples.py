"""Every example runs and draws, and gives the answer that is derived here."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

import weakreset
from tests.studies import ROOT
from tests.support import Sampled, mean, sampled, solved
from weakreset.data.table import select


def batch_resetting(rows):
    # tests/simulate/test_copies_and_lattices.py derives the exact values.
    exact = solved(rows, "exact", "pair_covariance")
    sampled(rows, "jump", "pair_covariance").check(exact, wrong=exact[-1])


def dosing(rows):
    # With Poisson intake, Campbell's theorem gives the mean and the variance.
    left = np.exp(-0.06 * 48)
    level, sd = 10 * left + 10 / 0.72 * (1 - left), np.sqrt(100 / 1.44 * (1 - left**2))
    sampled(rows, "jump", "mean", regularity=1, x=48).check(level, wrong=level + 5)
    punctual = sampled(rows, "jump", "sd", regularity=200, x=48)
    sampled(rows, "jump", "sd", regularity=1, x=48).check(sd, wrong=punctual.value)


def epidemic(rows):
    cases, susceptible = 0.05 * 20000 * (2 / 3) / 1.05, 3 * 0.05 * (2 / 3) / 1.05
    found = select(rows, method="lna")
    omega, damping = found.x.to_numpy(), susceptible + 0.05
    power = 2 * cases * (susceptible**2 - susceptible * damping + damping**2 + omega**2)
    resonance = (omega**2 - 1.05 * susceptible) ** 2 + (damping * omega) ** 2
    assert found.y.to_numpy() == approx(power / resonance)
    simulated = select(rows, method="jump")
    assert simulated.x[simulated.y.idxmax()] == approx(np.sqrt(1.05 * susceptible), abs=0.04)


def farthest_particle(rows):
    # Between resets the moves are Gaussian, so this simulation is exact. Resets see time averages.
    rng, x, squares = np.random.default_rng(0), np.zeros((2000, 10)), []
    for _ in range(1000):
        x += rng.normal(size=x.shape) * np.sqrt(2 * rng.exponential(0.1, (len(x), 1)))
        squares.append((x**2).mean(axis=1))
        x[np.arange(len(x)), np.abs(x).argmax(axis=1)] = 0
    ours, theirs = sampled(rows, "jump", "variance"), mean(np.mean(squares[200:], axis=0))
    Sampled(ours.value, np.hypot(ours.error, theirs.error)).check(theirs.value, wrong=2)


def survival(t):
    return special.erf(1 / np.sqrt(4 * t))


def sharp_restart(rows):
    def sharp(r):
        return integrate.quad(survival, 0, 1 / r)[0] / (1 - survival(1 / r))

    laws = (lambda r: np.expm1(np.sqrt(r)) / r, sharp)
    best = [optimize.minimize_scalar(f, bounds=(1, 5), options={"xatol": 1e-7}) for f in laws]
    for i, (own, other) in enumerate([best, best[::-1]]):
        assert solved(rows, "exact", ["optimum", "optimum_value"], sharp=i) == approx(
            [own.x, own.fun], rel=1e-4
        )
        sampled(rows, "jump", "optimum_value", sharp=i).check(own.fun, wrong=other.fun)
        sampled(rows, "jump", "optimum", sharp=i).check(own.x, wrong=4)


def slow_return(rows):
    times, instant = (
        solved(rows, "formula", "mean_time", x=[0.25, 0.5, 1, 2, 4, 8], v=v) for v in (1, 100)
    )
    sampled(rows, "jump", "mean_time", v=1).check(times, wrong=instant)
    sampled(rows, "jump", "mean_time", v=2, x=1).check(np.e - 1.5 + np.sinh(1), wrong=np.e - 1)


def threshold_gas(rows):
    # A particle's mean is 0 while it is free, so the survivors balance those that stopped at 1.
    lost = integrate.quad(lambda t: (1 - survival(t)) * survival(t) ** 9, 0, np.inf)[0]
    cycle = integrate.quad(lambda t: survival(t) ** 10, 0, np.inf)[0]
    sampled(rows, "jump", "mean").check(-lost / cycle, wrong=-1.2 * lost / cycle)


def fishery(rows):
    # The mean of d(ln x)/dt vanishes.
    mean = 100 / (1 - 0.5 * np.log(0.8) / 0.2)
    assert solved(rows, "exact", "mean", s=0.2) == approx(mean, rel=1e-5)
    sampled(rows, "jump", "mean", s=0.2).check(mean, wrong=100 / 1.5)
    sampled(rows, "sde", "mean", s=0.2).check(100 / 1.55, wrong=mean)


def gene_bursts(rows):
    law = stats.nbinom(4, 1 / 6)
    found = select(rows, method="exact", quantity="density")
    assert found.y.to_numpy() == approx(law.pmf(found.x), abs=1e-8)
    diffusive = solved(rows, "fokker_planck", "skewness")
    sampled(rows, "jump", "skewness").check(law.stats("s"), wrong=diffusive)


def insurance(rows):
    # With Cramér and Lundberg's chance of ruin ψ, that of reaching b is (1 − ψ(u))/(1 − ψ(b)).
    u = np.linspace(1, 19, 10)
    safe = (1 - np.exp(-u / 6) / 1.2) / (1 - np.exp(-20 / 6) / 1.2)
    diffusive = np.expm1(-u / 5) / np.expm1(-20 / 5)
    assert solved(rows, "exact", "exit_above", x=list(u)) == approx(safe, abs=1e-5)
    sampled(rows, "jump", "exit_above").check(safe, wrong=diffusive)
    sampled(rows, "sde", "exit_above").check(diffusive, wrong=safe)


def neuron(rows):
    # For kicks of exponential size, at the rate r: T = ∫ (1 − wu)^r [e^u/(1 − wu) − 1] du/u.
    def integrand(u):
        return (1 - u / 20) ** 20 * (np.exp(u) / (1 - u / 20) - 1) / u

    time = integrate.quad(integrand, 0, 20)[0]
    assert solved(rows, "exact", "mean_time", x=1) == approx(time, rel=1e-5)
    diffusive = solved(rows, "fokker_planck", "mean_time", x=1)
    sampled(rows, "jump", "mean_time", x=1).check(time, wrong=diffusive)


def soil_moisture(rows):
    # In the dry season the wall is far, so the mean is that of forced shot noise.
    def mean(t):
        def rain(age):
            return 0.07 * 0.25 * (1 + 0.7 * np.sin(2 * np.pi * (t - age) / 365))

        return integrate.quad(lambda age: rain(age) * np.exp(-0.04 * age), 0, t)[0]

    found = select(rows, method="jump", t=273.75)
    centre = np.average(found.x, weights=found.y)
    error = np.sqrt(np.average((found.x - centre) ** 2, weights=found.y) / 20000)
    Sampled(centre, error).check(mean(273.75), wrong=0.07 * 0.25 * 0.3 / 0.04)


@pytest.mark.parametrize(
    "file",
    [
        pytest.param(file, marks=[pytest.mark.slow] * (file.stem != "fishery"), id=file.stem)
        for file in sorted(ROOT.glob("examples/*.yaml"))
    ],
)
def test_example(file, tmp_path):
    result = weakreset.load_study(file).run()
    if f"# examples/{file.name}" in (gallery := (ROOT / "docs/gallery.md").read_text("utf-8")):
        assert file.read_text("utf-8").partition("\n")[2] in gallery
    globals()[file.stem](result.table)
    if file.stem == "fishery":  # the tutorial quotes its summary
        tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
        quoted = re.findall(r"^    (?:fokker_planck|lna|next_order) .*", tutorial, re.MULTILINE)
        assert quoted and set(quoted) <= set(result.summary.splitlines())
    assert all(path.stat().st_size for path in result.save(tmp_path))
