"""The interval of a parameter: the values at which the others can keep the likelihood near its top.

A profile is walked outwards by secant steps on z = √(2 × loss of log-likelihood), which is linear
in the parameter if the likelihood is Gaussian.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from weakreset.data.grids import Array
from weakreset.fit.climbing import MAX_LEVEL, Summit, climbed
from weakreset.fit.surface import Point, Surface

_STRIDE = 1.2  # the longest step of a walk
_CLEAR = 1.8  # times the cut. A profile that levels off below this may have closed by chance
_PRESSURE = 0.25  # the slope at a bound, from which that bound shapes the profile
_SETTLED = 0.05  # the change of the loss at a higher level


def cut_for(rows: int, parameters: int) -> float:
    """The z at the ends of a 95% interval: exact for a linear regression, and at last 1.96."""
    freedom = max(rows - parameters, 1)
    return math.sqrt(rows * math.log1p(special.stdtrit(freedom, 0.975) ** 2 / freedom))


class Higher(Exception):
    """A walk has found a higher point than the top."""

    def __init__(self, point: Point) -> None:
        self.point = point


@dataclass
class Side:
    """One half of a profile."""

    losses: dict[float, float] = field(default_factory=dict)  # by the coordinate
    end: float = math.nan  # the coordinate at the end of the interval
    why_open: str = ""
    is_weak: bool = False  # whether it levels off soon after its end


class Walk:
    def __init__(
        self, surface: Surface, top: Summit, height: float, j: int, sign: int, cut: float
    ) -> None:
        self.surface, self.top, self.height = surface, top, height
        self.j, self.sign, self.cut = j, sign, cut
        self.centre, self.level = top.point.u[j], top.point.level
        self.room = sign * ((surface.high if sign > 0 else surface.low)[j] - self.centre)
        covariance = np.linalg.inv(top.curvature)[j]
        self.sd, self.tangent = math.sqrt(covariance[j]), sign * covariance / covariance[j]
        self.found = {0.0: top}  # by the distance from the top

    def z(self, distance: float) -> float:
        loss = self.height - self.found[distance].point.height
        return math.sqrt(2 * max(loss, 0)) if distance else 0.0

    def side(self, others: list[Summit]) -> Side:
        """The interval holds any other summits that are high enough."""
        for other in others:
            distance = self.sign * (other.point.u[self.j] - self.centre)
            if distance > 0 and self.height - other.point.height < self.cut**2 / 2:
                self._visit(distance, other.point.u)
        side = Side()
        end, side.why_open = self._end()
        if not side.why_open:
            side.end, side.is_weak = self.centre + self.sign * end, self._levels_off(end)
        known = (distance for distance in self.found if self.z(distance) < math.inf)
        side.losses = {self.centre + self.sign * d: self.z(d) ** 2 / 2 for d in known}
        return side

    def _visit(self, distance: float, guess: Array | None = None, tolerance: float = 4e-3) -> None:
        """The others begin where the nearest points suggest, or failing that where one is."""
        nearest, *others = sorted(
            self.found, key=lambda d: (self.z(d) == math.inf, abs(d - distance))
        )
        u = self.found[nearest].point.u
        if guess is None:
            others = [d for d in others if abs(d - nearest) > abs(distance - nearest) / 8]
            slope = self.tangent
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
                return distance, self._pressed(self.found[best])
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
        slope = 1 / self.sd if before is None else (z - self.z(before)) / (inner - before)
        step = (self.cut - z) / max(slope, 1e-9)
        return min(inner + min(step, _STRIDE, 3 * inner or math.inf), self.room)

    def _pressed(self, summit: Summit) -> str:
        """Names another parameter that its bound holds back, if there is one."""
        surface, u = self.surface, summit.point.u
        others = (j for j in range(len(u)) if j != self.j)
        for j, slope in zip(others, summit.gradient, strict=True):
            bound = (surface.high if slope > 0 else surface.low)[j]
            if abs(u[j] - bound) < 1e-6 and abs(slope) > _PRESSURE:
                return f"the bound of {surface.names[j]}"
        return ""

    def _levels_off(self, end: float) -> bool:
        while (last := max(self.found)) < self.room and self.z(last) < _CLEAR * self.cut:
            self._visit(min(last + min(last, _STRIDE), self.room), tolerance=0.05)
        if self.z(last) >= _CLEAR * self.cut:
            return False
        before = max(d for d in self.found if d < 0.9 * last)
        return (self.z(last) - self.z(before)) / (last - before) < self.cut / end / 4
