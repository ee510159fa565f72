"""What is turned to cure a doubt, and by how much."""

import math
from collections.abc import Collection
from typing import NamedTuple

from weakreset.data.plan import Point
from weakreset.data.series import Doubt

RUNS = "realisations"
# Each is turned before those after it, since it may cure their doubts too.
ORDER = ("dt", "burn_in", "max_time", "duration", "every", RUNS)


class Cure(NamedTuple):
    keys: dict[str, float]  # the new values of keys of the measure
    runs: int
    growth: float  # roughly the factor by which one run gets dearer


def key_for(doubt: Doubt, open_keys: Collection[str]) -> str | None:
    return next((key for key in doubt.cures if key in open_keys), None)


def cure_for(doubt: Doubt, open_keys: Collection[str], point: Point, dt: float, runs: int) -> Cure:
    factor, horizon = doubt.factor, point.burn_in + point.stagger / 2 + point.duration
    match key_for(doubt, open_keys):
        case "dt":
            return Cure({"dt": dt / factor}, runs, factor)
        case "every":
            return Cure({"every": point.every / factor}, runs, factor)
        case "max_time":
            return Cure({"max_time": rounded_up(factor * point.duration)}, runs, 1.0)
        case "duration":
            duration = whole_periods(point, factor * point.duration)
            return Cure({"duration": duration}, runs, 1 + (duration - point.duration) / horizon)
        case "burn_in":
            # A burn-in that differs between runs also averages over the phase of any cycle.
            burn_in = rounded_up(factor * max(point.burn_in, point.duration / 20))
            keys = {"burn_in": burn_in, "stagger": whole_periods(point, burn_in)}
            if "duration" in open_keys and point.duration < 2 * burn_in:
                keys["duration"] = whole_periods(point, 2 * burn_in)
            longer = burn_in + keys["stagger"] / 2 + keys.get("duration", point.duration)
            return Cure(keys, runs, longer / horizon)
    return Cure({}, int(rounded_up(factor * runs)), 1.0)


def whole_periods(point: Point, time: float) -> float:
    """At least this time, and a multiple of the longest period if there is one."""
    if not (period := max(point.periods, default=0.0)):
        return rounded_up(time)
    return float(f"{period * math.ceil(time / period - 1e-9):.12g}")


def rounded_up(value: float) -> float:
    """To two digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit - 1e-9) * unit:.2g}")
