"""Kinds of data with a known truth, simulated without weakreset, and the fit of one such set."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from weakreset.data.fit import Dataset
from weakreset.fit.fitting import fitted
from weakreset.model.document import Document
from weakreset.study.definition import Definition
from weakreset.study.replicates import replicates


@dataclass(frozen=True)
class Kind:
    text: str  # a study
    truth: dict[str, float]
    simulate: Callable[[np.random.Generator], Dataset]
    method: str = "exact"
    keys: dict = field(default_factory=dict)  # that change the study

    @cached_property
    def question(self):
        document = Document.parse(self.text, "survey").updated(Document.of(self.keys))
        return Definition(document, "survey", data=self.simulate(np.random.default_rng(0))).question

    def question_for(self, seed):
        return replace(self.question, data=self.simulate(np.random.default_rng(seed)))

    def fit(self, seed):
        question = self.question_for(seed)
        return fitted(question, self.method, partial(replicates, question, seed), seed)


def series(times, values):
    return Dataset(np.array(times, float), np.zeros(len(times), int), np.array(values, float))


GOMPERTZ = """
model:
  parameters: {r: 0.4, K: 110, D: 0.008, lambda: 0.1, s: 0.2}
  variables:
    x: {start: 80, drift: r*x*log(K/x) + D*x, diffusion: D*x^2}
  events:
    crash: {rate: lambda/s, set: {x: (1 - s)*x}}
data: {file: stock.csv, time: year, observe: {stock: x}}
fit: {r: [0.05, 5], K: [10, 1e5], D: [0.001, 0.1], lambda: [0.001, 3], s: [0.005, 0.9]}
"""


def gompertz(rate, s, rows=200, method="exact"):
    """ln x is an Ornstein–Uhlenbeck process with kicks, so its steps can be drawn exactly.

    A Gaussian method sees only the whole noise B, so it is told s and the resets' share of B.
    """
    r, K, D = 0.5, 100, 0.005

    def simulate(rng):
        y, found = 0.0, []
        for _ in range(rows + 40):
            kicks = math.log(1 - s) * np.exp(-r * rng.random(rng.poisson(rate))).sum()
            y = y * math.exp(-r) + kicks + rng.normal(0, math.sqrt(D / r * -math.expm1(-2 * r)))
            found.append(K * math.exp(y))
        return series(range(rows), found[40:])

    if method == "exact":
        return Kind(GOMPERTZ, {"r": r, "K": K, "D": D, "lambda": rate * s, "s": s}, simulate)
    B = 2 * D + rate * s**2
    told = {"B": 0.1, "s": s, "D": f"{D / B}*B", "lambda": f"{rate * s / B}*B"}
    keys = {"parameters": told, "fit": {"lambda": None, "s": None, "D": None, "B": [0.001, 1]}}
    return Kind(GOMPERTZ, {"r": r, "K": K, "B": B}, simulate, method, keys)


PREDATORS = """
model:
  parameters: {a: 0.12, c: 2, lambda: 0.1, s: 0.1, tau: 0.01}
  variables:
    x: {start: 0.4, drift: x*y - a*x}
    y: {start: 0.1, drift: y*(1 - y) - c*x*y}
  events:
    reset: {rate: lambda/s, set: {y: (1 - s)*y}}
data: {file: counts.csv, time: t, observe: {predators: "normal(x, tau)"}, begin: stationary}
fit: {a: [0.02, 0.4], c: [0.5, 10], s: [0.001, 0.9], tau: [0.0001, 0.1]}
"""


def hidden_prey(s):
    """The midpoint rule in the logarithms, with steps that end at each reset and each row."""
    a, c, tau = 0.1, 2.2, 0.005

    def simulate(rng):
        times = 300 + np.cumsum(rng.uniform(2, 5, 135))
        resets = rng.uniform(0, times[-1], rng.poisson(times[-1] * 0.1 / s))
        stops = np.sort([*times, *resets, *np.arange(0, times[-1], 0.1)])
        x, y, seen = 0.8 / c, a, []
        steps = np.diff(stops, prepend=0), np.isin(stops, times), np.isin(stops, resets)
        for h, is_row, is_reset in zip(*(part.tolist() for part in steps), strict=True):
            u, v = x * math.exp(h / 2 * (y - a)), y * math.exp(h / 2 * (1 - y - c * x))
            x, y = x * math.exp(h * (v - a)), y * math.exp(h * (1 - v - c * u)) * (1 - s * is_reset)
            seen += [x] * is_row
        return series(times, rng.normal(seen, tau))

    return Kind(PREDATORS, {"a": a, "c": c, "s": s, "tau": tau}, simulate, "lna")


SEARCH = """
model:
  parameters: {D: 0.7, r: 1}
  variables:
    x: {start: 1, diffusion: D}
  events:
    restart: {rate: r, set: {x: 1}}
measure: {kind: first_passage, below: 0}
data: {file: times.csv, passage: time, censored: stopped}
fit: {D: [0.1, 10], r: [0.1, 20]}
"""


def censored_searches(count=300, limit=3.0):
    """An attempt from 1 would reach 0 after 1/(2D z²), for a standard normal z."""
    D, r = 1.0, 2.0

    def one(rng):
        spent = 0.0
        while (needed := 1 / (2 * D * rng.normal() ** 2)) > (allowed := rng.exponential(1 / r)):
            spent += allowed
        return min(spent + needed, limit)

    def simulate(rng):
        times = np.sort([one(rng) for _ in range(count)])
        return series(times, times == limit)

    return Kind(SEARCH, {"D": D, "r": r}, simulate)


COUNTS = """
model:
  parameters: {a: 5, d: 0.3}
  variables:
    n: {integer: true, start: 10}
  events:
    arrival: {rate: a, set: {n: n + 1}}
    death: {rate: d*n, set: {n: n - 1}}
data: {file: counts.csv, time: t, observe: {seen: n}, begin: stationary}
fit: {a: [0.1, 100], d: [0.01, 10]}
"""


def counts(rows=60):
    """Over an uneven gap, the survivors are binomial, and the newcomers are Poisson."""
    a, d = 3.0, 0.5

    def simulate(rng):
        gaps, found = rng.uniform(0.2, 2, rows), [rng.poisson(a / d)]
        for kept in np.exp(-d * gaps[1:]):
            found.append(rng.binomial(found[-1], kept) + rng.poisson(a / d * (1 - kept)))
        return series(np.cumsum(gaps), found)

    return Kind(COUNTS, {"a": a, "d": d}, simulate)


RESETS = {0.1: 0.47, 1: 0.18, 5: 0.086, 25: 0.039}  # their size, by their number in a gap
KINDS = {
    **{f"{rate:g} resets, exact": gompertz(rate, s) for rate, s in RESETS.items()},
    "30 rows, exact": gompertz(0.1, RESETS[0.1], rows=30),
    "censored times, exact": censored_searches(),
    "counts, exact": counts(),
    **{f"hidden prey, s = {s:g}, lna": hidden_prey(s) for s in (0.05, 0.4)},
    **{
        f"{rate:g} resets, {method}": gompertz(rate, s, method=method)
        for method in ("lna", "fokker_planck")
        for rate, s in RESETS.items()
    },
}
