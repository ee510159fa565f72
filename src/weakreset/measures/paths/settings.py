"""Settings of the `paths` measure, which samples evenly, by default 2000 to 5000 times."""

from weakreset.data.grids import rounded_down
from weakreset.data.plan import Point
from weakreset.measures import sampling
from weakreset.measures.setup import Setup


class Settings(sampling.OverDuration):
    REALISATIONS = 1
    SHARD_SIZE = 64
    SINGLE_RUNS = True

    def plan(self, setup: Setup, point: Point) -> None:
        point.burn_in = setup.time(self, "burn_in", zero=True) or 0.0
        sampling.sample_evenly(self, setup, point, setup.time(self, "duration") or 0.0, _spacing)
        point.count += 1  # a path includes its end

    def numbers_per_sample(self, point: Point) -> int:
        return point.sites


def _spacing(setup: Setup, point: Point, duration: float) -> float:
    return rounded_down(duration / 2000)
