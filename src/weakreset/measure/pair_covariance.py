"""⟨f(xᵢ) f(xⱼ)⟩ − ⟨f(xᵢ)⟩² for two different copies, estimated without bias."""

from weakreset.measure import tails
from weakreset.measure.common import Fields
from weakreset.measure.moments import OverSites
from weakreset.study.plan import Array, Series


class PairCovariance(OverSites):
    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        alive, (mean, within, between, runs) = means["alive"], self.parts(means, n)
        # The mean over N independent copies would vary between runs by within/(N − 1).
        covariance = between * runs / (runs - 1) - within / (self.point.sites - 1)
        times: Array | None = self.point.sample_times()
        if self.plan.over == "time":
            covariance, mean = (y.mean(axis=-1, keepdims=True) for y in (covariance, mean))
            alive, times = alive[..., -1:], None
        return [
            self.series("pair_covariance", covariance, times),
            *self.censored(alive, times),
            self.series("mean", mean, times),
        ]

    def judged(self, series: list[Series], n: int) -> list[Series]:
        covariance, *_, mean = series
        uncertain = covariance.columns["error"] > abs(covariance.y) / 10
        tails.flag(covariance, tails.has_dominated_square(mean, covariance, n) & uncertain)
        return series[:-1]
