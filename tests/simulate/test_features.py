"""Each thing that a model can do, on a system whose answer is derived beside it.

Independent systems share a model, so that one compilation serves them all.
"""

import numpy as np
import pytest
from scipy import stats

from tests.support import mean, sampled, solved, study, table
from weakreset import WeakresetError

FLOWS = """
model:
  variables:
    age: {drift: 1}
    price: {start: 1, diffusion: 0.05*price^2}
    wave: {drift: cos(t) - wave}
    clicks: {integer: true}
    tank: {drift: 1}
    since: {drift: 1}
    gene: {integer: true}
    protein: {drift: gene - protein}
    grain: {start: "exponential(0.5)", drift: -1, diffusion: 0.5, reflect: {below: 0}}
  events:
    failure: {rate: age, set: {age: 0}}
    click: {rate: 1 + sin(t), set: {clicks: clicks + 1}}
    drain: {wait: 0.75, set: {tank: tank/2}}
    renewal: {wait: "gamma(4, 1/4)", set: {since: 0}}
    on: {rate: 1 - gene, set: {gene: 1}}
    off: {rate: 3*gene, set: {gene: 0}}
measure: {kind: moments, times: [0, 10], dt: 0.02}
methods: [jump]
realisations: 20000
"""


@pytest.fixture(scope="module")
def flows():
    return {name: x[:, -1] for name, x in study(FLOWS).paths()[1].items()}


def test_a_rate_that_moves_between_events(flows):
    # The age has the density exp(−x²/2), up to a factor. A rate of ⟨x⟩ would give a mean of 1.
    mean(flows["age"]).check(np.sqrt(2 / np.pi), wrong=1)


def test_noise_that_depends_on_the_state_is_ito_noise(flows):
    mean(flows["price"]).check(1, wrong=np.exp(0.5))
    mean(np.log(flows["price"]) ** 2).check(1 + 0.5**2, wrong=1)


def test_forcing(flows):
    assert flows["wave"] == pytest.approx((np.cos(10) + np.sin(10) - np.exp(-10)) / 2, abs=1e-7)
    mean(flows["clicks"]).check(11 - np.cos(10), wrong=10)


def test_a_periodic_clock(flows):
    # After n drains the tank holds T (1 − 2⁻ⁿ). The 13th was at t = 9.75.
    assert flows["tank"] == pytest.approx(0.75 * (1 - 2**-13) + 0.25)


def test_a_renewal_clock(flows):
    # The mean age is ⟨τ²⟩/2⟨τ⟩, which would be 1 for a Poisson clock.
    mean(flows["since"]).check((1 + 1 / 4) / 2, wrong=1)


def test_an_integer_that_drives_a_continuous_variable(flows):
    # The protein has a beta(1, 3) law. Its linear noise would not be skewed.
    mean(flows["protein"] ** 3).check(stats.beta(1, 3).moment(3), wrong=1 / 64 + 3 / 4 * 3 / 80)


def test_a_reflecting_wall(flows):
    # The barometric law. Putting a run back on the wall after each step would lower the mean.
    mean(flows["grain"]).check(0.5, wrong=0.5 - 0.58 * np.sqrt(0.02))


DRAWS = {
    "uniform(1, 4)": stats.uniform(1, 3),
    "normal(1, 2)": stats.norm(1, 2),
    "exponential(3)": stats.expon(0, 3),
    "lognormal(0.2, 0.5)": stats.lognorm(0.5, 0, np.exp(0.2)),
    "gamma(2.5, 3)": stats.gamma(2.5, 0, 3),
    "gamma(0.3, 1)": stats.gamma(0.3),
    "beta(2, 5)": stats.beta(2, 5),
    "binomial(12, 0.3)": stats.binom(12, 0.3),
    "binomial(900, 0.1)": stats.binom(900, 0.1),
    "poisson(4)": stats.poisson(4),
    "poisson(300)": stats.poisson(300),
    "geometric(0.25)": stats.geom(0.25),
    "choice(1, 2, 3)": stats.randint(1, 4),
}


@pytest.fixture(scope="module")
def draws():
    """Each draw as a start, and then as an event makes it."""
    texts = {f"x{i}": text for i, text in enumerate(DRAWS)}
    event = {
        "rate": 30,
        "draw": {f"z{x}": texts[x] for x in texts},
        "set": {x: f"z{x}" for x in texts},
    }
    model = {"variables": {x: {"start": texts[x]} for x in texts}, "events": {"e": event}}
    runs = study("{model: {}, measure: {kind: snapshot, times: [0, 1]}}", model=model)
    return dict(zip(DRAWS, runs.paths(realisations=50_000)[1].values(), strict=True))


@pytest.mark.parametrize("text", DRAWS)
def test_every_draw(draws, text):
    levels = DRAWS[text].ppf([0.01, 0.2, 0.4, 0.6])
    for samples in draws[text].T:
        below = mean(samples[:, None] <= levels)
        shifted = DRAWS[text].cdf(levels - DRAWS[text].std() / 10)
        below.check(DRAWS[text].cdf(levels), wrong=shifted)


WALK = """
model:
  parameters: {up: 1, down: 2}
  variables: {n: {integer: true, absorb: {above: 3}}}
  events:
    rise: {rate: up, set: {n: n + 1}}
    fall: {rate: down, set: {n: n - 1}}
measure: {kind: first_passage, below: -2}
methods: [jump, exact]
realisations: 20000
"""


def test_integers_that_go_negative_or_are_absorbed():
    # The gambler's ruin, from 2 steps above one end and 3 below the other.
    absorbed, rows = (2**2 - 1) / (2**5 - 1), table(WALK)
    sampled(rows, "jump", "censored").check(absorbed, wrong=(2**3 - 1) / (2**7 - 1))
    assert solved(rows, "exact", "censored") == pytest.approx(absorbed)
    assert np.isnan(solved(rows, "jump", "mean_time"))  # empty rather than biased


def test_a_threshold_that_is_crossed_between_steps():
    rows = table("""
        model: search
        parameters: {lambda: 0, x0: 0.5}
        measure: {kind: first_passage, below: -1, above: 1, dt: 0.05}
        methods: [jump]
        realisations: 100000""")
    # Looking only after each step would move each wall out by 0.58 √(2D dt).
    wall = 1 + 0.58 * np.sqrt(2 * 0.05 / 8)
    sampled(rows, "jump", "mean_time").check((1 - 0.5**2) / 2, wrong=(wall**2 - 0.5**2) / 2)
    sampled(rows, "jump", "exit_above").check(0.75, wrong=(wall + 0.5) / (2 * wall))


def test_a_threshold_on_an_observable():
    times = study("""
        model:
          variables: {x: {diffusion: 1}, y: {diffusion: 1}}
          observables: {R: "sqrt(x^2 + y^2)"}
        measure: {kind: first_passage, variable: R, above: 1}
        realisations: 200000""").passage_times()
    mean(times).check(1 / 4, wrong=1.02 / 4)  # ⟨R²⟩ = 4Dt


RUNAWAY = """
model:
  parameters: {a: 0, b: 0}
  variables: {x: {start: 1, drift: a*x^2 - b}}
  events: {tick: {rate: tanh(x), set: {x: x}}}
measure: {kind: moments, times: [3], dt: 0.01}
methods: [jump]
"""


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"a": 1}, r"no longer finite at t = 1(\.0\d*)? in realisation 0 .*smaller 'dt'"),
        ({"b": 1}, r"tick.rate is negative at t = 1\.0\d* in realisation 0 .*max\(0"),
    ],
)
def test_a_run_that_goes_wrong_stops_and_says_where(parameters, message):
    with pytest.raises(WeakresetError, match=message):
        table(RUNAWAY, parameters=parameters)
