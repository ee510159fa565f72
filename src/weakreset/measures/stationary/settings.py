"""Settings of the `stationary` measure, which samples each run over a window of time."""

from weakreset.data.plan import Point, Regime
from weakreset.measures import sampling
from weakreset.measures.settings import BinSettings
from weakreset.measures.setup import Setup


class Settings(sampling.OverDuration):
    REGIME = Regime.STATIONARY
    REALISATIONS = 100
    SHARD_SIZE = 128

    bins: BinSettings | None = None

    def plan(self, setup: Setup, point: Point) -> None:
        sampling.sample_stationary_window(self, setup, point, sampling.spacing_for_averages)
        if sampling.may_keep_step(setup):
            point.stagger = point.every

    def needs_bins(self, along: str | None) -> bool:
        return True

    def solves_between_points(self) -> bool:
        return True

    def numbers_per_sample(self, point: Point) -> int:
        return 0  # the samples are summed as they come
