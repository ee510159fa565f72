"""A change that lies ahead: runs that seem steady may all be on their way to a condition or a step.

What is observed shows no trend until they get there, but the distance does.
"""

import numpy as np

from weakreset.data.series import Doubt
from weakreset.model.runtime import Array
from weakreset.simulate.stepping.arrays import stacked
from weakreset.simulate.stepping.pilot import Pilot

_STRAIGHT = 0.95  # the least correlation of a distance with the time, on every path
_UNBRAKED = 0.7  # the least ratio of the later speed to the earlier one


def slow_approach(pilot: Pilot) -> Doubt | None:
    """A doubt, if the paths would reach a zero of a distance or a switch after the burn-in."""
    model, point, (times, x) = pilot.model, pilot.point, pilot.paths
    late = (pilot.covered / 3 < times) & (times <= pilot.covered)
    if late.sum() < 8:
        return None
    t, x = times[late], x[:, late]
    states, their_times = tuple(x.reshape(len(x), -1)), t.repeat(x.shape[2])
    conditions = model.distances(states, their_times)[model.ENDS : model.ENDS + model.TRIGGERS]
    gaps = stacked((*conditions, *model.switches(states, their_times)), len(their_times))
    arrival = max(_arrival(t, gap.reshape(len(t), -1)) for gap in gaps)
    if arrival <= point.burn_in:
        return None
    note = f"runs are on their way to a change that they meet only at about t = {arrival:.2g}"
    factor = 2 * arrival / max(point.burn_in, point.duration / 20)
    return Doubt("not_stationary", note, cures=("burn_in", "duration"), factor=factor)


def _arrival(t: Array, gaps: Array) -> float:
    """When gaps (time, path) that all shrink steadily would close, or else 0."""
    gaps = gaps * np.sign(gaps[0])
    if not (np.all(gaps > 0) and np.all(np.corrcoef(t, gaps.T)[0, 1:] < -_STRAIGHT)):
        return 0.0
    mean, half = gaps.mean(axis=1), len(t) // 2
    early, late = (-np.polyfit(t[part], mean[part], 1)[0] for part in np.s_[:half, half:])
    is_steady = late > _UNBRAKED * early and mean[0] - mean[-1] > 1e-9 * mean[0]
    return float(t[-1] + mean[-1] / late) if is_steady else 0.0
