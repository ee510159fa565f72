"""⟨f(xᵢ) f(xⱼ)⟩ − ⟨f(xᵢ)⟩² for two different copies, estimated without bias."""

from weakreset.measure import tails
from weakreset.measure.common import Fields
from weakreset.measure.moments import OverSites
from weakreset.study.plan import Array, Series


class PairCovariance(OverSites):
    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        alive, (_, within, between, runs) = means["alive"], self.parts(means, n)
        # The mean over N independent copies would vary between runs by within/(N − 1).
        covariance = between * runs / (runs - 1) - within / (self.point.sites - 1)
        if self.plan.over == "time":
            average = covariance.mean(axis=-1, keepdims=True)
            return [self.series("pair_covariance", average), *self.censored(alive[..., -1:])]
        times = self.point.sample_times()
        return [self.series("pair_covariance", covariance, times), *self.censored(alive, times)]

    def judged(self, series: list[Series], n: int) -> list[Series]:
        covariance = series[0]
        uncertain = covariance.columns["error"] > abs(covariance.y) / 10
        tails.flag(covariance, tails.is_dominated(covariance, n) & uncertain)
        return series
