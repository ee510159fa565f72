"""Bins for a study that states none, from a small run with a fixed seed."""

import math
from dataclasses import replace

import numpy as np

from weakreset.model.scales import rounded_down
from weakreset.simulate.ensemble import Ensemble, batches
from weakreset.simulate.program import Program
from weakreset.study.plan import Array, Plan, Point

_SEED = 0
_BINS = 50  # at least; a round width gives up to 2.5 times as many
_SAMPLES = 2000  # of each realisation


def with_bins(plan: Plan, program: Program) -> Plan:
    for point in plan.points:
        point.bins = _bins(program, plan, point)
    return plan


def _bins(program: Program, plan: Plan, point: Point) -> dict[str, tuple[float, float, int]]:
    if plan.kind == "first_passage":
        times, _ = Ensemble(program, plan, point, _SEED, "pilot", range(256)).passages()
        times = times[times > 0]
        longest = 1.3 * np.quantile(times, 0.98) if len(times) else point.duration
        return {plan.variables[0]: _covering(0.0, min(longest, point.duration), whole=False)}
    runs = 32 if plan.kind == "stationary" else 1024
    if point.count > _SAMPLES and not point.times:  # fewer samples, over the whole duration
        point = replace(point, count=_SAMPLES, every=point.duration / _SAMPLES)
    seen: dict[str, list[Array]] = {name: [] for name in plan.variables}
    stride = max(1, runs * point.count // 2**20) | 1
    for batch in batches(plan, point, range(max(2, runs // point.sites))):
        for _, chunk in Ensemble(program, plan, point, _SEED, "pilot", batch).chunks():
            for name, samples in chunk.items():
                seen[name].append(samples[~np.isnan(samples)][:: stride * (1 + point.sites // 64)])
    return {
        name: _around(np.concatenate(parts), name in plan.whole) for name, parts in seen.items()
    }


def _around(values: Array, whole: bool) -> tuple[float, float, int]:
    if not len(values):
        return _covering(0.0, 1.0, whole)
    low, q1, q3, high = np.quantile(values, [0.0005, 0.25, 0.75, 0.9995])
    if q3 > q1:  # a heavy tail must not squeeze the bulk into one bin
        low, high = max(low, q1 - 12 * (q3 - q1)), min(high, q3 + 12 * (q3 - q1))
    margin = 0.1 * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * (abs(high) or 1)
    return _covering(
        max(low - margin, 0) if low > 0 or low == 0 < high else low - margin, high + margin, whole
    )


def _covering(low: float, high: float, whole: bool) -> tuple[float, float, int]:
    """Bins of a round width. Whole numbers get an odd width, with edges between them."""
    width, shift = rounded_down((high - low) / _BINS), 0.0
    if whole:
        width, shift = float(int(width) | 1), -0.5
    first, last = math.floor(low / width), math.floor(high / width) + 1
    return (
        float(f"{first * width + shift:.14g}"),
        float(f"{last * width + shift:.14g}"),
        last - first,
    )
