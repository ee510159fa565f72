"""⟨f(xᵢ) f(xⱼ)⟩ − ⟨f(xᵢ)⟩² for two different copies, estimated without bias."""

from weakreset.data.grids import Array
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields
from weakreset.measures.moments.estimator import OverSites


class Estimator(OverSites):
    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        alive, (mean, within, between, runs) = means["alive"], self.parts(means, n)
        # The mean over N independent copies would vary between runs by within/(N − 1).
        covariance = between * runs / (runs - 1) - within / (self.point.sites - 1)
        times: Array | None = self.point.sample_times()
        if "average_over" in self.plan.settings:
            covariance, mean = (y.mean(axis=-1, keepdims=True) for y in (covariance, mean))
            alive, times = alive[..., -1:], None
        return [
            self.series("pair_covariance", covariance, times),
            *self.censored(alive, times),
            self.series("mean", mean, times),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        covariance, *_, mean = series
        uncertain = covariance.columns["error"] > abs(covariance.y) / 10
        heavy_tails.flag(
            covariance, heavy_tails.has_dominated_square(mean, covariance, n) & uncertain
        )
        return series[:-1]
