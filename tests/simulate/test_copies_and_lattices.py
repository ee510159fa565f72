import formulas
import numpy as np
import pytest
from scipy import integrate, stats

import weakreset
from tests import references
from tests.studies import ROOT, paper_study
from tests.support import mean, sampled, solved, study, table


def test_common_resets_correlate_particles_less_than_their_diffusion_limit():
    rows = paper_study("late_correlations", along={"s": [0.1]}, realisations=4000).run().table
    of_sde = formulas.correlator_limit({"gamma": 0.5, "lambda": 1, "s": 0.1, "D": 0.1})
    sampled(rows, "jump", "pair_covariance").check(
        references.late_pair_covariance(0.1), wrong=of_sde
    )


def batch_covariance(m, overlap):
    """For N = 20, D = ½ and λ = 1, at s = 0.1.

    A hit takes the share q of x². So d⟨x²⟩/dt = 2D − q⟨x²⟩/s, and with the chance c that a reset
    of x also hits y, d⟨x²y²⟩/dt = 4D⟨x²⟩ − (2q − c·overlap)⟨x²y²⟩/s.
    """
    s, q, chance = 0.1, 1 - 0.9**2, (m - 1) / 19
    square = s / q
    return 2 * square * s / (2 * q - chance * overlap) - square**2


@pytest.mark.parametrize(
    ("simulated", "theory", "overlap"), [("jump", "exact", 0.19**2), ("sde", "fokker_planck", 0.04)]
)
def test_batch_resetting(simulated, theory, overlap):
    batches = weakreset.load_study(ROOT / "examples/batch_resetting.yaml")
    keys = {"along": {"m": [8]}, "measure": {"average_over": [8, 28]}, "realisations": 2000}
    rows = batches.updated(methods=[simulated, theory], **keys).run().table
    right = batch_covariance(8, overlap)
    assert solved(rows, theory, "pair_covariance") == pytest.approx(right, rel=1e-4)
    sampled(rows, simulated, "pair_covariance").check(right, wrong=batch_covariance(4, overlap))


CLOCKS = """
model:
  copies: 4
  variables: {alone: {}, together: {}, alike: {}, since: {drift: 1}}
  events:
    own: {rate: 1, hits: each, set: {alone: alone + 1}}
    renewal: {wait: "gamma(4, 1/4)", hits: each, set: {since: 0}}
    common:
      rate: 1
      shared_draw: {z: exponential(1)}
      draw: {u: exponential(1)}
      set: {together: together + u, alike: alike + z}
measure: {kind: moments, times: [8], dt: 1}
methods: [jump]
realisations: 10000
"""


def test_own_and_shared_clocks_and_draws():
    x = {name: values[:, 0] for name, values in study(CLOCKS).paths()[1].items()}
    # The covariance of two copies grows at the rate of shared events times E[ΔΔ′].
    for name, right, wrong in (("alone", 0, 8), ("together", 8, 16), ("alike", 16, 8)):
        mean((x[name][:, 0] - 8) * (x[name][:, 3] - 8)).check(right, wrong=wrong)
    mean(x["since"][:, 1] * x["since"][:, 2]).check(0.625**2, wrong=0.625)


def test_the_first_of_many_copies_to_arrive():
    times = study("""
        model:
          copies: 5
          variables: {x: {drift: 1, diffusion: 0.5}}
          observables: {M: max(x)}
        measure: {kind: first_passage, variable: M, above: 1}
        methods: [jump]
        realisations: 20000""").passage_times()

    def first_of(count):
        return integrate.quad(lambda t: stats.invgauss(1).sf(t) ** count, 0, 50)[0]

    mean(times).check(first_of(5), wrong=first_of(4))


SITES = """
model:
  lattice: [1]
  variables:
    h: {drift: -h, diffusion: 1, hopping: 0.5}
    n: {start: 3, integer: true}
  events:
    arrival: {rate: 3, set: {n: n + 1}}
    departure: {rate: n, set: {n: n - 1}}
measure: {kind: stationary, duration: 50, every: 0.5, bins: {from: -5, to: 15}}
methods: [jump, lna]
"""


@pytest.mark.parametrize("shape", [[6, 8], [48]])
def test_noise_hopping_and_moving_rates_on_a_lattice(shape):
    rows = table(SITES, lattice=shape)
    waves = np.meshgrid(*(2 * np.pi * np.arange(length) / length for length in shape))
    decay = sum(2 - 2 * np.cos(k) for k in waves)
    variance = np.mean(1 / (1 + 0.5 * decay))  # each mode is an Ornstein–Uhlenbeck process
    sampled(rows, "jump", "variance", variable="h").check(variance, wrong=np.mean(1 / (1 + decay)))
    assert solved(rows, "lna", "variance", variable="h") == pytest.approx(variance)
    sampled(rows, "jump", "skewness", variable="n").check(3**-0.5, wrong=0)  # a Poisson law
    sampled(rows, "jump", "variance", variable="n").check(3, wrong=3.1)
