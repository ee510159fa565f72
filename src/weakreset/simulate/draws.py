"""One sampler for each distribution that a model can name. Invalid arguments give NaN.

Each takes its random numbers from the stream in column `lane` of `rng`. The binomial and Poisson
samplers are exact for any mean. They use the recursions in Knuth, The Art of Computer Programming,
volume 2, section 3.4.1.
"""

import math

from weakreset.simulate import random
from weakreset.simulate.compile.functions import nearest_integer
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array, State

_DIRECT = 16  # below this mean, successes or arrivals are counted one at a time


@inlined
def uniform(rng: Array, lane: int, a: float, b: float) -> float:
    return a + (b - a) * random.uniform(rng, lane)


@inlined
def normal(rng: Array, lane: int, mean: float, sd: float) -> float:
    return mean + sd * random.normal(rng, lane) if sd >= 0 else math.nan


@inlined
def exponential(rng: Array, lane: int, mean: float) -> float:
    return mean * random.exponential(rng, lane) if mean >= 0 else math.nan


@inlined
def lognormal(rng: Array, lane: int, mu: float, sigma: float) -> float:
    return math.exp(normal(rng, lane, mu, sigma))


@inlined
def weibull(rng: Array, lane: int, shape: float, scale: float) -> float:
    valid = shape > 0 and scale >= 0
    return scale * random.exponential(rng, lane) ** (1 / shape) if valid else math.nan


@inlined
def pareto(rng: Array, lane: int, minimum: float, exponent: float) -> float:
    valid = minimum > 0 and exponent > 0
    return minimum * math.exp(random.exponential(rng, lane) / exponent) if valid else math.nan


@inlined
def choice(rng: Array, lane: int, options: State) -> float:
    return options[int(len(options) * random.uniform(rng, lane))]


@compiled
def geometric(rng: Array, lane: int, p: float) -> float:
    """The number of trials up to and including the first success."""
    return 1 + random.exponential(rng, lane) // -math.log1p(-p) if 0 < p <= 1 else math.nan


@compiled
def gamma(rng: Array, lane: int, shape: float, scale: float) -> float:
    """See Marsaglia and Tsang, A simple method for generating gamma variables (2000)."""
    if not (0 < shape < math.inf and scale >= 0):
        return math.nan
    if shape < 1:
        scale *= (1 - random.uniform(rng, lane)) ** (1 / shape)
        shape += 1
    d = shape - 1 / 3
    while True:
        z = random.normal(rng, lane)
        v = (1 + z / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(1 - random.uniform(rng, lane)) < z * z / 2 + d * (
            1 - v + math.log(v)
        ):
            return d * v * scale


@compiled
def beta(rng: Array, lane: int, a: float, b: float) -> float:
    """x/(x + y), for gamma variates of the shapes a and b."""
    if 0 < min(a, b) < 1:  # both may underflow, so their small factors are compared in logarithms
        small = random.exponential(rng, lane) / a - random.exponential(rng, lane) / b
        odds = gamma(rng, lane, b + 1, 1.0) / gamma(rng, lane, a + 1, 1.0) * math.exp(small)
        return 1 / (1 + odds)
    x = gamma(rng, lane, a, 1.0)
    return x / (x + gamma(rng, lane, b, 1.0))


@compiled
def binomial(rng: Array, lane: int, n: float, p: float) -> float:
    """The number of n uniform variates that lie below p.

    Their median is a beta variate. Drawing it settles on which side of p half of them lie, and the
    problem is then repeated for the other half.
    """
    n = nearest_integer(n)
    if not (0 <= n < math.inf and 0 <= p <= 1):
        return math.nan
    count = 0.0
    while n * p > _DIRECT:
        rank = (n + 1) // 2
        median = beta(rng, lane, rank, n + 1 - rank)
        if median < p:
            count, n, p = count + rank, n - rank, (p - median) / (1 - median)
        else:
            n, p = rank - 1, p / median
    while p > 0:  # skip from one success to the next
        n -= geometric(rng, lane, p)
        if n < 0:
            break
        count += 1
    return count


@compiled
def poisson(rng: Array, lane: int, mean: float) -> float:
    """The number of arrivals of a unit-rate Poisson process before the time `mean`.

    The time of the k-th arrival is a gamma variate, so one draw can skip over k arrivals.
    """
    if not 0 <= mean < math.inf:
        return math.nan
    count = 0.0
    while mean > _DIRECT:
        rank = 0.875 * mean // 1
        arrival = gamma(rng, lane, rank, 1.0)
        if arrival >= mean:
            return count + binomial(rng, lane, rank - 1, mean / arrival)
        count, mean = count + rank, mean - arrival
    while True:
        mean -= random.exponential(rng, lane)
        if mean <= 0:
            return count
        count += 1
