"""Settings of the `distribution` measure, which takes a histogram at each of its `times`."""

from weakreset.data.plan import Point
from weakreset.measures import sampling
from weakreset.measures.settings import BinSettings


class Settings(sampling.AtTimes):
    bins: BinSettings | None = None

    def needs_bins(self, along: str | None) -> bool:
        return True

    def numbers_per_sample(self, point: Point) -> int:
        return max((count for _, _, count in point.bins.values()), default=100)
