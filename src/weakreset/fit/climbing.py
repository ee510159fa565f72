"""The maximum of a likelihood within bounds, by a quasi-Newton method from several starts.

The first curvature comes from the slopes of the rows, as in Berndt, Hall, Hall and Hausman (1974),
so a climb needs no units and few steps. BFGS updates then correct it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.fit.surface import Point, Surface, information

STARTS = 5
MAX_LEVEL = 8
_STRIDE = 1.5  # the longest step in any coordinate
_MAX_STEPS = 150
_SETTLED = 0.01  # the change of the log-likelihood at a higher level


class Summit(NamedTuple):
    point: Point
    gradient: Array  # along the free coordinates, as is the curvature
    curvature: Array

    def holds(self, point: Point) -> bool:
        """Whether a point lies so close below it that a climb from there would end here."""
        gap = point.u - self.point.u
        return point.height < self.point.height + 0.01 and gap @ self.curvature @ gap < 1.5


def climbed(
    surface: Surface,
    here: Point,
    tolerance: float,
    fixed: int | None = None,
    known: Sequence[Summit] = (),
) -> Summit:
    """It stops when less than `tolerance` is left to gain, or close to a `known` summit."""
    free = np.array([j for j in range(len(here.u)) if j != fixed], int)
    if not len(free) or here.height == -np.inf:
        return Summit(here, np.zeros(len(free)), np.eye(len(free)))
    slopes = surface.slopes(here, free)
    gradient, curvature, is_fresh = slopes.sum(axis=0), information(slopes), True
    for _ in range(_MAX_STEPS):
        room = np.clip([surface.low - here.u, surface.high - here.u], -_STRIDE, _STRIDE)[:, free]
        step = np.zeros(len(here.u))
        step[free] = _best_step(gradient, curvature, room)
        rise = gradient @ step[free]
        if (expected := rise - step[free] @ curvature @ step[free] / 2) < tolerance:
            break
        if (there := _along(surface, here, step, rise)) is None:
            if is_fresh:
                break
            curvature, is_fresh = information(slopes), True
            continue
        gain, moved, here = there.height - here.height, (there.u - here.u)[free], there
        is_done = expected < 10 * tolerance and abs(gain - expected) < tolerance
        if is_done or any(summit.holds(here) for summit in known):
            break
        slopes = surface.slopes(here, free)
        fall, gradient = gradient - slopes.sum(axis=0), slopes.sum(axis=0)
        is_fresh = gain > 3  # far from the top, what was learnt is soon out of date
        curvature = information(slopes) if is_fresh else _updated(curvature, moved, fall)
    return Summit(here, gradient, curvature)


def _best_step(gradient: Array, curvature: Array, room: Array) -> Array:
    """The maximum of the quadratic model within the lower and upper limits of `room`."""
    units = np.sqrt(np.diag(curvature))
    root = linalg.cholesky(curvature / np.outer(units, units) + 1e-12 * np.eye(len(units)))
    target = linalg.solve_triangular(root, gradient / units, trans="T")
    step = linalg.solve_triangular(root, target) / units
    if np.all((room[0] <= step) & (step <= room[1])):
        return step
    return optimize.lsq_linear(root, target, room * units, method="bvls").x / units


def _along(surface: Surface, here: Point, step: Array, rise: float) -> Point | None:
    """A higher point in the direction of a step, over which the slope promises this `rise`."""
    share = 1.0
    for _ in range(6):
        there = surface.at(here.u + share * step, here.level)
        if (gain := there.height - here.height) > 0.05 * share * rise:
            break
        share *= max(share * rise / (share * rise - gain) / 2, 0.15)
    else:
        return None
    while share >= 1 and gain > 0.75 * share * rise and np.abs(2 * share * step).max() < _STRIDE:
        further = surface.at(here.u + (share := 2 * share) * step, here.level)
        if further.height <= there.height:
            break
        there, gain = further, further.height - here.height
    return there


def _updated(curvature: Array, moved: Array, fall: Array) -> Array:
    """BFGS, with Powell's damping to keep the curvature positive."""
    foreseen = curvature @ moved
    if (seen := moved @ fall) < 0.2 * (size := moved @ foreseen):
        fall = foreseen + 0.8 * size / (size - seen) * (fall - foreseen)
    return curvature + np.outer(fall, fall) / (moved @ fall) - np.outer(foreseen, foreseen) / size


def summits(surface: Surface, report: Callable[[str], None]) -> list[Summit]:
    """The highest comes first. One start is the model's values, and the others are scattered."""
    rng, found = np.random.default_rng(0), list[Summit]()
    for start in range(STARTS if surface.names else 1):
        report(f"start {start + 1} of {STARTS}")
        if start == 0:
            candidates = surface.guess[None]
        elif start == 1 or not found:
            candidates = rng.uniform(surface.low, surface.high, (8, len(surface.low)))
        else:  # far along the directions that the data hardly fix
            covariance = np.linalg.inv(found[0].curvature / 64 + np.eye(len(surface.low)) / 4)
            candidates = rng.multivariate_normal(found[0].point.u, covariance, 2, method="eigh")
        best = max(map(surface.at, candidates), key=lambda point: point.height)
        found = with_summit_above(surface, best, found)
    if not found:
        raise Unavailable(surface.obstacle)
    return found


def with_summit_above(surface: Surface, start: Point, known: list[Summit]) -> list[Summit]:
    """The known summits, highest first, and that above this start if it is a new one."""
    summit = climbed(surface, start, 3e-3, known=known)
    if start.height == -np.inf or any(one.holds(summit.point) for one in known):
        return known
    return sorted([*known, summit], key=lambda one: -one.point.height)


def settled(surface: Surface, point: Point) -> tuple[Summit, float]:
    """The top near a point, at a level that a higher one confirms, and the height at that one."""
    top = climbed(surface, point, 1e-4)
    while top.point.level < MAX_LEVEL:
        finer = surface.at(top.point.u, top.point.level + 1)
        if finer.height == -np.inf:
            raise Unavailable(surface.obstacle)
        if abs(finer.height - top.point.height) < _SETTLED * max(1, len(finer.rows) / 1000):
            return top, finer.height
        top = climbed(surface, finer, 1e-4)
    raise Unavailable("its likelihood does not settle as it is solved more finely")
