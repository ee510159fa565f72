"""Whether moment equations that close on paper also hold for the process."""

from contextlib import suppress

import numpy as np

from weakreset.caching import cached_on_owner
from weakreset.dynamics.deterministic import coefficients
from weakreset.errors import Unavailable
from weakreset.theory.master_equation import meets_negative_rate
from weakreset.theory.problem import Problem

_OUTWARDS = np.geomspace(1e-2, 1e8, 11)  # distances from the start, in the variable's own unit


@cached_on_owner
def flaw_of_closure(problem: Problem) -> str | None:
    if _has_steep_noise(problem):
        return "its noise grows faster than the state, so its moment equations do not hold"
    with suppress(Unavailable):  # the states may be too many to search
        if meets_negative_rate(problem):
            return "a rate can be negative, so its moment equations do not hold"
    return None


def _has_steep_noise(problem: Problem) -> bool:
    """Such a noise is only a local martingale, and does not average to 0."""
    start, variances = problem.dynamics.start, coefficients(problem.process).variances
    for i, unit in enumerate(problem.typical_distance):
        for side in (-1, 1):
            way = start[i] + side * unit * _OUTWARDS
            states = np.tile(start[:, None], len(way) + 1)
            states[i] = np.append(0.0 if way[-1] * start[i] < 0 else start[i], way)
            noise = variances(states, problem.point.values)[i]
            # No run gets past a zero of the noise. One that is linear in x gains 100 in a decade.
            if np.all(noise > 0) and not noise[-1] < 110 * noise[-2]:
                return True
    return False
