"""Settings of the `stationary` measure, which samples each run over a window of time."""

from weakreset.data.plan import Point
from weakreset.measures import sampling
from weakreset.measures.settings import BinSettings


class Settings(sampling.OverWindow):
    bins: BinSettings | None = None

    def needs_bins(self, along: str | None) -> bool:
        return True

    def solves_between_points(self) -> bool:
        return True

    def suits_a_map(self) -> bool:
        return self.bins is None  # and then it has no density

    def numbers_per_sample(self, point: Point) -> int:
        return 0  # the samples are summed as they come
