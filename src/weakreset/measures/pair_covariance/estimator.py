"""The covariance C = ⟨f(xᵢ) f(xⱼ)⟩ − ⟨f(xᵢ)⟩² between two different copies of a system.

Let m and v be the mean and the variance of f over the N copies of one run. If one copy has the
variance σ², then Var(m) = C + (σ² − C)/N and ⟨v⟩ = (σ² − C)(N − 1)/N. So

    C = Var(m) − ⟨v⟩/(N − 1),

which is estimated without bias from the sample variance of m over the runs. This is the
between-group variance component of a one-way analysis of variance.
"""

from weakreset.data.grids import Array, time_average
from weakreset.data.series import Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields
from weakreset.measures.moments.estimator import OverSites


class Estimator(OverSites):
    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        alive, (mean, within, between, runs) = means["alive"], self.parts(means, n)
        covariance = between * runs / (runs - 1) - within / (self.point.sites - 1)
        times: Array | None = self.point.sample_times()
        if "average_over" in self.plan.settings:
            covariance, mean = time_average(covariance), time_average(mean)
            alive, times = alive[..., -1:], None
        return [
            self.series("pair_covariance", covariance, times),
            *self.censored(alive, times),
            self.series("mean", mean, times),  # only for the heavy-tail test, which removes it
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        covariance, *_, mean = series
        uncertain = covariance.columns["error"] > abs(covariance.y) / 10
        heavy_tails.flag(
            covariance, heavy_tails.has_dominated_square(mean, covariance, n) & uncertain
        )
        return series[:-1]
