"""The interval of a parameter: the values at which the others can keep the likelihood near its top.

A profile is walked outwards by secant steps on z = √(2 × loss of log-likelihood), which is linear
in the parameter if the likelihood is Gaussian.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.fit.climbing import MAX_LEVEL, Summit, climbed, with_summit_above
from weakreset.fit.surface import Point, Surface

_STRIDE = 1.2  # the longest step of a walk
_CLEAR = 1.8  # times the cut. A profile that levels off below this may have closed by chance
_PRESSED = 0.1  # another bound sets an end, if a factor e on it would move that by this share
# Chance has more ways to favour one of several summits. This factor on the cut restores the
# coverage in benchmarks/fits.py, if another summit has a smaller loss than a rival's.
_RUGGED, _RIVAL = 1.25, 8.0
_SETTLED = 0.05  # the change of the loss at a higher level


def cut_for(rows: int, parameters: int) -> float:
    """The z at the ends of a 95% interval: exact for a linear regression, and at last 1.96."""
    freedom = max(rows - parameters, 1)
    return math.sqrt(rows * math.log1p(special.stdtrit(freedom, 0.975) ** 2 / freedom))


class Higher(Exception):
    """A walk has found a higher point than the top."""

    def __init__(self, point: Point) -> None:
        self.point = point


class Side(NamedTuple):
    """One half of a profile."""

    losses: dict[float, float]  # by the coordinate
    end: float  # the coordinate at the end of the interval, or NaN
    why_open: str
    is_weak: bool  # whether it levels off soon after its end


def profiles(
    surface: Surface, summits: list[Summit], cuts: Array, report: Callable[[str], None]
) -> tuple[list[list[Side]], list[Summit]]:
    """The lower and upper side for each parameter, and all summits. The first of those is the top.

    Jumps can give a likelihood several summits, such as one for jumps half as long and twice as
    frequent. So each walk ends with a climb, and an interval holds all that are high enough.
    """
    top = summits[0]
    walks = [_Walk(surface, top, j, sign) for j in range(len(cuts)) for sign in (-1, 1)]

    def cut(j: int) -> float:
        losses = (top.point.height - other.point.height for other in summits)
        return cuts[j] * (_RUGGED if any(0.1 < loss < _RIVAL for loss in losses) else 1)

    for walk in walks:
        report(f"profile of {surface.names[walk.j]}")
        walk.close(cut(walk.j))
        summits = with_summit_above(surface, walk.found[max(walk.found)].point, summits)
        walk.check_top(summits[0].point)
    for walk in walks:
        if walk.cut < cut(walk.j):
            walk.close(cut(walk.j))
        for other in summits:
            walk.include(other)
    sides = [[walk.side(summits) for walk in walks if walk.j == j] for j in range(len(cuts))]
    return sides, summits


class _Walk:
    """Outwards from the top, in the direction `sign` of the coordinate j."""

    def __init__(self, surface: Surface, top: Summit, j: int, sign: int) -> None:
        self.surface, self.top, self.j, self.sign = surface, top, j, sign
        self.height, self.centre, self.level = top.point.height, top.point.u[j], top.point.level
        self.room = sign * ((surface.high if sign > 0 else surface.low)[j] - self.centre)
        self.found = {0.0: top}  # by the distance from the top
        self.cut, self.end, self.why_open, self.is_weak = 0.0, math.nan, "", False

    def z(self, distance: float) -> float:
        loss = self.height - self.found[distance].point.height
        return math.sqrt(2 * max(loss, 0)) if distance else 0.0

    def close(self, cut: float) -> None:
        """Find the end at this cut, and look beyond it."""
        self.cut = cut
        while True:
            self.end, self.why_open = self._end()
            self.is_weak = not self.why_open and self._levels_off()
            if not any(d > 1.05 * self.end and self.z(d) < cut for d in self.found):
                return

    def include(self, other: Summit) -> None:
        """Go on from another summit, if that or its slope is high enough beyond the end."""
        if other is self.top or self.height - other.point.height > self.cut**2 / 2:
            return
        own = self.sign * (other.point.u[self.j] - self.centre)
        if not (distance := max(own, min(1.05 * self.end, self.room))) > self.end:
            return
        if distance - own > 2 * self.cut * math.sqrt(
            np.linalg.inv(other.curvature)[self.j, self.j]
        ):
            return
        before = dict(self.found)
        self._visit(distance, other.point.u + self._tangent(other) * min(distance - own, _STRIDE))
        if self.z(distance) < self.cut:
            self.found = {d: one for d, one in self.found.items() if d <= distance}
            self.close(self.cut)
        else:
            self.found = before

    def check_top(self, point: Point) -> None:
        if point.height > self.height + _SETTLED:
            finer = self.surface.at(point.u, max(point.level, self.level) + 1)
            if finer.height > self.height + _SETTLED:
                raise Higher(finer)

    def side(self, summits: list[Summit]) -> Side:
        """Its curve also passes through any summit that is higher than the walk was there."""
        roots = {d: self.z(d) for d in sorted(self.found) if self.z(d) < math.inf}
        walked = list(roots), list(roots.values())
        for point in (summit.point for summit in summits):
            distance = self.sign * (point.u[self.j] - self.centre)
            z = math.sqrt(2 * max(self.height - point.height, 0))
            if 0 < distance < walked[0][-1] and z < np.interp(distance, *walked) - 0.1:
                roots[distance] = z
        losses = {self.centre + self.sign * d: z**2 / 2 for d, z in roots.items()}
        end = math.nan if self.why_open else self.centre + self.sign * self.end
        return Side(losses, end, self.why_open, self.is_weak)

    def _tangent(self, summit: Summit) -> Array:
        """How all coordinates change with the distance, along the ridge through a summit."""
        covariance = np.linalg.inv(summit.curvature)[self.j]
        return self.sign * covariance / covariance[self.j]

    def _visit(self, distance: float, guess: Array | None = None, tolerance: float = 4e-3) -> None:
        """The others begin where the nearest points suggest, or failing that where one is."""
        nearest, *others = sorted(
            self.found, key=lambda d: (self.z(d) == math.inf, abs(d - distance))
        )
        u = self.found[nearest].point.u
        if guess is None:
            others = [d for d in others if abs(d - nearest) > abs(distance - nearest) / 8]
            slope = self._tangent(self.top)
            if others:
                slope = (self.found[others[0]].point.u - u) / (others[0] - nearest)
            guess = u + slope * (distance - nearest)
        is_fixed, value = np.arange(len(u)) == self.j, self.centre + self.sign * distance
        start = self.surface.at(np.where(is_fixed, value, guess), self.level)
        if start.height < self.found[nearest].point.height - 15:
            plain = self.surface.at(np.where(is_fixed, value, u), self.level)
            start = max(start, plain, key=lambda point: point.height)
        summit = self.found[distance] = climbed(self.surface, start, tolerance, self.j)
        while summit.point.height > self.height + _SETTLED and self.level < MAX_LEVEL:
            if self._is_settled(summit.point):
                raise Higher(summit.point)
            finer = self.surface.at(summit.point.u, self.level)
            summit = self.found[distance] = climbed(self.surface, finer, tolerance, self.j)

    def _is_settled(self, point: Point) -> bool:
        """If it is not, the walk goes on at a higher level."""
        change = abs(self.surface.at(point.u, self.level + 1).height - point.height)
        is_settled = change < _SETTLED * max(1, len(point.rows) / 1000)
        self.level += not is_settled
        return is_settled

    def _end(self) -> tuple[float, str]:
        """Its distance from the top, or why there is none."""
        for _ in range(60):
            inner = max(d for d in self.found if self.z(d) < self.cut)
            outer = min((d for d in self.found if d > inner), default=math.inf)
            if inner >= self.room:
                return math.nan, "its bound"
            distance = self._secant(inner, outer)
            best = min(
                [inner, outer][: 1 + (outer < math.inf)], key=lambda d: abs(self.z(d) - self.cut)
            )
            is_tight = outer - inner < 0.01 * min(outer, 1)
            if not (is_tight or (abs(self.z(best) - self.cut) < 0.06 and distance < self.room)):
                self._visit(distance)
            elif (outer < math.inf and self.z(outer) == math.inf) or self.level >= MAX_LEVEL:
                break
            elif self._is_settled(self.found[best].point):
                return distance, self._pressed(best)
            else:  # what lies beyond may have been too coarse as well
                u = self.found[best].point.u
                self.found = {
                    d: one for d, one in self.found.items() if d < best and self.z(d) < self.cut
                }
                self._visit(best, u)
        return math.nan, "values at which the likelihood cannot be solved"

    def _secant(self, inner: float, outer: float) -> float:
        """Where z should reach the cut."""
        z = self.z(inner)
        if outer < math.inf:
            share = (self.cut - z) / (self.z(outer) - z)
            is_close = min(self.cut - z, self.z(outer) - self.cut) < 0.06
            return inner + (outer - inner) * (share if is_close else min(max(share, 0.1), 0.9))
        before = max((d for d in self.found if d < 0.95 * inner), default=None)
        slope = np.linalg.inv(self.top.curvature)[self.j, self.j] ** -0.5
        if before is not None:
            slope = (z - self.z(before)) / (inner - before)
        step = (self.cut - z) / max(slope, 1e-9)
        return min(inner + min(step, _STRIDE, 3 * inner or math.inf), self.room)

    def _pressed(self, distance: float) -> str:
        """Names another parameter whose bound holds the profile back here, if there is one."""
        surface, (point, gradient, _) = self.surface, self.found[distance]
        fall = abs(surface.slopes(point, np.array([self.j])).sum()) * distance
        for j, slope in zip(np.delete(range(len(point.u)), self.j), gradient, strict=True):
            is_held = abs(point.u[j] - (surface.high if slope > 0 else surface.low)[j]) < 1e-6
            if is_held and abs(slope) - abs(self.top.gradient[j]) > _PRESSED * fall:
                return f"the bound of {surface.names[j]}"
        return ""

    def _levels_off(self) -> bool:
        while (last := max(self.found)) < self.room and self.z(last) < _CLEAR * self.cut:
            self._visit(min(last + min(last, _STRIDE), self.room), tolerance=0.05)
        if self.z(last) >= _CLEAR * self.cut:
            return False
        before = max(d for d in self.found if d < 0.9 * last)
        return (self.z(last) - self.z(before)) / (last - before) < self.cut / self.end / 4
