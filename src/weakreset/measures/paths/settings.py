"""Settings of the `paths` measure, which samples evenly, by default 2000 to 5000 times."""

from weakreset.data.grids import rounded_down
from weakreset.data.plan import Point
from weakreset.errors import WeakresetError
from weakreset.measures import sampling
from weakreset.measures.setup import Setup

_EVENTS = 5000  # the most that one run records, and fewer for many copies


class Settings(sampling.OverDuration):
    REALISATIONS = 1
    SHARD_SIZE = 64
    SINGLE_RUNS = True
    STAGGERED = False

    at_events: bool = False

    def needs_exact_states(self) -> bool:
        return self.at_events

    def plan(self, setup: Setup, point: Point) -> None:
        point.burn_in = setup.time(self, "burn_in", zero=True) or 0.0
        sampling.sample_evenly(self, setup, point, setup.time(self, "duration") or 0.0, _spacing)
        point.count += 1  # a path includes its end
        if self.at_events and setup.system.dimensions:
            raise WeakresetError("is not recorded on a lattice. Leave it out.", ("at_events",))
        point.log = 2 * max(1, min(_EVENTS, 50 * _EVENTS // point.sites)) * self.at_events

    def numbers_per_sample(self, point: Point) -> int:
        return point.sites


def _spacing(setup: Setup, point: Point, duration: float) -> float:
    return rounded_down(duration / 2000)
