"""Settings of the `snapshot` measure, which keeps every site at each of its `times`."""

from weakreset.data.plan import Point
from weakreset.measures import sampling


class Settings(sampling.AtTimes):
    REALISATIONS = 1
    SHARD_SIZE = 64
    SINGLE_RUNS = True

    def numbers_per_sample(self, point: Point) -> int:
        return point.sites
