"""⟨f(xᵢ) f(xⱼ)⟩ − ⟨f(xᵢ)⟩² for two different copies, estimated without bias."""

from weakreset.measure.common import Fields, Measure, survivors
from weakreset.study.plan import Array, Series


class PairCovariance(Measure):
    def record(self, samples: Array, first: int) -> Fields:
        alive, f = survivors(samples)
        copies, total = f.shape[2], f.sum(axis=2)
        pairs = (total * total - (f * f).sum(axis=2)) / (copies * (copies - 1))
        return {"alive": alive, "mean": total / copies, "pairs": pairs}

    def summands(self, fields: Fields) -> Fields:
        return fields | {"square": fields["mean"] * fields["mean"]}

    def estimate(self, means: Fields, n: int) -> list[Series]:
        alive = means["alive"]
        mean, square, pairs = (means[name] / alive for name in ("mean", "square", "pairs"))
        # ⟨f⟩² is the mean product of two different realisations.
        covariance = pairs - (n * alive * mean * mean - square) / (n * alive - 1)
        if self.plan.over == "time":
            average = covariance.mean(axis=-1, keepdims=True)
            return [self.series("pair_covariance", average), *self.censored(alive[..., -1:])]
        times = self.point.sample_times()
        return [self.series("pair_covariance", covariance, times), *self.censored(alive, times)]
