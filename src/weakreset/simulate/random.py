"""Uniform, normal and exponential variates, from many independent streams side by side.

The generator is SFC64, bit for bit as in NumPy. `rng` has shape (4, lanes), and each column is the
state of one stream.

Normal and exponential variates come from a ziggurat: the density is covered by 256 horizontal
layers of equal area, and a random point in a random layer is accepted if it lies under the curve.
See Marsaglia and Tsang, The ziggurat method for generating random variables (2000).
"""

import math
from collections.abc import Callable

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy import uint64

from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array

_LAYERS = 256
# Where the tail starts, such that the layers end exactly at the top of the density.
_NORMAL_TAIL = 3.6541528853610088
_EXPONENTIAL_TAIL = 7.69711747013105


def _ziggurat(
    density: Callable[[float], float], inverse: Callable[[float], float], tail: float, beyond: float
) -> tuple[Array, Array]:
    """The widths of the layers from the base up, and the density at each width.

    `beyond` is the area under the density past `tail`, which belongs to the base layer.
    """
    area = tail * density(tail) + beyond
    widths = [area / density(tail), tail]
    while len(widths) < _LAYERS:
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([density(width) for width in widths])


_NORMAL_WIDTH, _NORMAL_HEIGHT = _ziggurat(
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
    _NORMAL_TAIL,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_TAIL / math.sqrt(2)),
)
_EXPONENTIAL_WIDTH, _EXPONENTIAL_HEIGHT = _ziggurat(
    lambda x: math.exp(-x), lambda y: -math.log(y), _EXPONENTIAL_TAIL, math.exp(-_EXPONENTIAL_TAIL)
)


@inlined
def bits(rng: Array, lane: int) -> uint64:
    """The next 64 random bits of one stream, by one step of SFC64."""
    a, b, c, counter = rng[0, lane], rng[1, lane], rng[2, lane], rng[3, lane]
    result = a + b + counter
    rng[0, lane] = b ^ (b >> uint64(11))
    rng[1, lane] = c + (c << uint64(3))
    rng[2, lane] = ((c << uint64(24)) | (c >> uint64(40))) + result
    rng[3, lane] = counter + uint64(1)
    return result


@inlined
def _fraction(word: uint64) -> float:
    """The top 52 bits as a number in [0, 1).

    They become the mantissa of a double in [1, 2). Unlike a conversion from an integer, this
    vectorises on any CPU.
    """
    return float(uint64((word >> uint64(12)) | uint64(0x3FF << 52)).view(np.float64)) - 1.0


@inlined
def uniform(rng: Array, lane: int) -> float:
    return _fraction(bits(rng, lane))


@inlined
def _candidate(word: uint64, widths: Array, signed: bool) -> tuple[float, bool]:
    """A point in the layer that the word's low bits select, and whether it is accepted at once.

    About 98% are, because they lie within the width of the layer above, and so under the curve.
    """
    layer = word & uint64(_LAYERS - 1)
    x = (2 * _fraction(word) - 1 if signed else _fraction(word)) * widths[layer]
    return x, abs(x) < widths[layer + uint64(1)]


@inlined
def _height(word: uint64, heights: Array, rng: Array, lane: int) -> float:
    """A random height within the word's layer."""
    layer = word & uint64(_LAYERS - 1)
    return heights[layer] + uniform(rng, lane) * (heights[layer + uint64(1)] - heights[layer])


@compiled
def _settle_normal(word: uint64, rng: Array, lane: int) -> float:
    """The ziggurat's slow path: test the word's point against the density, and redraw if needed."""
    while True:
        x, accepted = _candidate(word, _NORMAL_WIDTH, True)
        if accepted:
            return x
        if word & uint64(_LAYERS - 1) == 0:
            while True:  # Marsaglia's method for the tail
                excess = -math.log(1 - uniform(rng, lane)) / _NORMAL_TAIL
                if excess * excess < -2 * math.log(1 - uniform(rng, lane)):
                    return math.copysign(_NORMAL_TAIL + excess, x)
        if _height(word, _NORMAL_HEIGHT, rng, lane) < math.exp(-x * x / 2):
            return x
        word = bits(rng, lane)


@compiled
def _settle_exponential(word: uint64, rng: Array, lane: int) -> float:
    while True:
        x, accepted = _candidate(word, _EXPONENTIAL_WIDTH, False)
        if accepted:
            return x
        if word & uint64(_LAYERS - 1) == 0:
            return _EXPONENTIAL_TAIL - math.log(1 - uniform(rng, lane))
        if _height(word, _EXPONENTIAL_HEIGHT, rng, lane) < math.exp(-x):
            return x
        word = bits(rng, lane)


@inlined
def normal(rng: Array, lane: int) -> float:
    word = bits(rng, lane)
    x, accepted = _candidate(word, _NORMAL_WIDTH, True)
    return x if accepted else _settle_normal(word, rng, lane)


@inlined
def exponential(rng: Array, lane: int) -> float:
    word = bits(rng, lane)
    x, accepted = _candidate(word, _EXPONENTIAL_WIDTH, False)
    return x if accepted else _settle_exponential(word, rng, lane)


@compiled
def fill_normal(out: Array, words: Array, rng: Array, lanes: int) -> None:
    """Set out[lane] = normal(rng, lane) for up to 64 lanes. `words` is scratch space.

    The first loop has no branch, so it vectorises. The second takes the slow path for the few lanes
    whose candidate was not accepted at once.
    """
    unsettled = uint64(0)
    for lane in range(lanes):
        words[lane] = word = bits(rng, lane)
        out[lane], accepted = _candidate(word, _NORMAL_WIDTH, True)
        unsettled |= uint64(not accepted) << uint64(lane)
    while unsettled:
        lane, unsettled = pop_lane(unsettled)
        out[lane] = _settle_normal(words[lane], rng, lane)


@compiled
def fill_from_one(out: Array, rng: Array, lane: int, is_common: bool) -> None:
    """Fill `out` with unit normals from one stream, or with the same one if it `is_common`."""
    for i in range(len(out)):
        out[i] = out[0] if is_common and i else normal(rng, lane)


@compiled
def fill_exponential(out: Array, words: Array, rng: Array, lanes: int) -> None:
    """Like `fill_normal`, for unit exponential variates."""
    unsettled = uint64(0)
    for lane in range(lanes):
        words[lane] = word = bits(rng, lane)
        out[lane], accepted = _candidate(word, _EXPONENTIAL_WIDTH, False)
        unsettled |= uint64(not accepted) << uint64(lane)
    while unsettled:
        lane, unsettled = pop_lane(unsettled)
        out[lane] = _settle_exponential(words[lane], rng, lane)


@inlined
def pop_lane(mask: uint64) -> tuple[int, uint64]:
    """The highest lane whose bit is set, and the mask without it."""
    lane = 63 - int(np.int64(leading_zeros(mask)))
    return lane, mask ^ (uint64(1) << uint64(lane))
