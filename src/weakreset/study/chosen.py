"""The settings that a study left open, as the keys that would give the same runs."""

from collections.abc import Iterable
from typing import Any

from weakreset.data.plan import Plan

_LEAST = ("dt", "every")  # for these the smallest value is the most demanding


def keys_of(plan: Plan, method: str) -> dict[str, float]:
    """Those of a plan of one point."""
    stepping, point = plan.points[0].stepping[method], plan.points[0].seen_by(method)
    keys = {"burn_in": point.burn_in, "duration": point.duration, "every": point.every}
    keys["max_time"] = point.duration
    if stepping.first == stepping.dt:  # no key gives a step that grows
        keys["dt"] = stepping.dt
    return {key: v for key, v in keys.items() if key in plan.open_keys and v} | plan.chosen


def most_demanding(choices: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """One set of keys that would do for all of several points and methods."""
    merged: dict[str, Any] = {}
    for keys in choices:
        for key, value in keys.items():
            merged[key] = (min if key in _LEAST else max)(value, merged.get(key, value))
    return merged
