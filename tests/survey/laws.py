"""Each distribution, at ordinary values, at each end of its ranges, and with a heavy tail."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats


@dataclass
class Law:
    draw: str  # in the parameter q, so that one compiled kernel serves all values
    q: float
    known: Any  # a frozen law of SciPy's, or else a list of equally likely values

    def __str__(self):
        return f"{self.draw} at {self.q:g}"

    @property
    def is_whole(self):
        return self.draw.startswith(("binomial", "poisson", "geometric", "choice"))

    @cached_property
    def rule(self):
        """Values and their weights."""
        if isinstance(self.known, list):
            return np.array(self.known, float), np.full(len(self.known), 1 / len(self.known))
        if self.is_whole:
            return np.arange(4000.0), self.known.pmf(np.arange(4000))
        scores = np.linspace(-8, 8, 40_000)
        weights = np.exp(-(scores**2) / 2)
        return self.known.isf(special.ndtr(scores)), weights / weights.sum()

    def mean(self, function):
        """Of a function that is bounded."""
        values, weights = self.rule
        return float(function(values) @ weights)

    def moment(self, order):
        if isinstance(self.known, list) or self.is_whole:
            return self.mean(lambda z: z**order)
        if self.draw.startswith("pareto"):
            least = self.known.support()[0]
            return self.q * least**order / (self.q - order) if self.q > order else np.inf
        return self.known.moment(order)

    def is_light(self, order):
        """Whether some thousand draws estimate this moment."""
        return self.moment(2 * order) <= 300 * self.moment(order) ** 2 < np.inf


def _pareto(q):
    return Law("pareto(1 - 1/q, q)", q, stats.pareto(q, scale=1 - 1 / q))


def _lognormal(q):
    return Law("lognormal(-q^2/2, q)", q, stats.lognorm(q, scale=np.exp(-q * q / 2)) if q else [1])


LAWS = [
    *(Law("uniform(1 - q, 1 + q)", q, stats.uniform(1 - q, 2 * q) if q else [1]) for q in (0, 1)),
    *(Law("normal(1, q)", q, stats.norm(1, q) if q else [1]) for q in (0, 0.1)),
    *(Law("exponential(q)", q, stats.expon(0, q) if q else [0]) for q in (0, 1)),
    *(Law("gamma(q, 1/q)", q, stats.gamma(q, scale=1 / q)) for q in (0.05, 2, 1e6)),
    Law("gamma(2, q)", 0, [0]),
    *(Law("beta(q, q)", q, stats.beta(q, q)) for q in (0.001, 0.3, 2, 1e5)),
    *map(_lognormal, (0, 0.5, 1.8)),
    *(Law("weibull(q, 1)", q, stats.weibull_min(q)) for q in (0.4, 2, 200)),
    Law("weibull(2, q)", 0, [0]),
    *map(_pareto, (1.4, 2.5, 3.6, 9, 500)),
    *(Law("binomial(2, q)", q, stats.binom(2, q) if q % 1 else [2 * q]) for q in (0, 0.4, 1)),
    *(Law("binomial(q, 0.001)", q, stats.binom(q, 0.001) if q else [0]) for q in (0, 1000)),
    *(Law("poisson(q)", q, stats.poisson(q) if q else [0]) for q in (0, 1e-9, 1.5)),
    *(Law("geometric(q)", q, stats.geom(q) if q < 1 else [1]) for q in (0.05, 0.5, 1)),
    *(Law("choice(1, q)", q, [1, q]) for q in (0, 1)),
]
