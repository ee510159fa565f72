"""Each likelihood against a closed form or a plain matrix, and against a plausible wrong one."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, stats

from tests.fit.files import fit
from tests.support import solved

TOLERANCE = 0.02


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def log_likelihood(tmp_path):
    def found(model, columns, method="exact", measure=None, **data):
        data = data if "passage" in data else {"time": "t", "observe": {"y": "x"}} | data
        result = fit(
            tmp_path, f"model: {model}", columns, data=data, methods=method, measure=measure
        )
        return approx(float(solved(result.table, method, "log_likelihood")), abs=TOLERANCE)

    return found


def relaxing(k, m, D):
    return f"{{variables: {{x: {{start: {m}, drift: {k}*({m} - x), diffusion: {D}}}}}}}"


def covariance(t, k, D):
    return D / k * np.exp(-k * np.abs(t[:, None] - t))


def gaussian(y, mean, covariances):
    return stats.multivariate_normal(mean + 0 * y, covariances).logpdf(y)


@pytest.mark.parametrize("method", ["exact", "lna"])
@pytest.mark.parametrize(("k", "m", "D"), [(0.8, 2, 0.2), (1e4, -1e-6, 1e-14), (1e-3, 1e5, 1e-3)])
def test_gaps_over_six_decades_in_any_units(log_likelihood, rng, method, k, m, D):
    t = np.cumsum(10 ** rng.uniform(-5, 1, 80)) / k
    y = m + np.linalg.cholesky(covariance(t, k, D)) @ rng.normal(size=80)
    right, first = gaussian(y, m, covariance(t, k, D)), stats.norm(m, np.sqrt(D / k)).logpdf(y[0])
    model, columns = relaxing(k, m, D), {"t": t, "y": y}
    assert log_likelihood(model, columns, method, begin="stationary") == right
    assert log_likelihood(model, columns, method) == right - first != approx(right, abs=0.1)


@pytest.mark.parametrize("method", ["exact", "lna"])
@pytest.mark.parametrize("tau", [0.003, 0.1, 2])
def test_two_noisy_columns_with_holes(log_likelihood, rng, method, tau):
    t = np.cumsum(rng.uniform(0.1, 2, 40))
    both = np.kron(np.outer([1, 2], [1, 2]), covariance(t, 0.5, 0.1))
    both += np.diag(np.repeat([tau**2, 0.09], 40))
    mean, is_seen = np.repeat([1.0, 2.0], 40), rng.random(80) < 0.7
    z = rng.multivariate_normal(mean, both)
    y = np.where(is_seen, [*z[:40], *np.exp(z[40:])], np.nan)
    without_jacobian = gaussian(z[is_seen], mean[is_seen], both[is_seen][:, is_seen])
    found = log_likelihood(
        relaxing(0.5, 1, 0.1),
        {"t": t, "a": y[:40], "b": y[40:]},
        method,
        observe={"a": f"normal(x, {tau})", "b": "lognormal(2*x, 0.3)"},
        begin="stationary",
    )
    assert found == without_jacobian - z[40:][is_seen[40:]].sum()
    assert found != without_jacobian


def test_a_noisy_first_row_sets_the_state(log_likelihood, rng):
    t, y = np.arange(30.0), rng.normal(size=30)
    left = np.exp(-0.5 * t)
    given_first = covariance(t, 0.5, 0.3) + np.outer(left, left) * (0.25 - 0.6) + 0.25 * np.eye(30)
    right = gaussian(y[1:], y[0] * left[1:], given_first[1:, 1:])
    for method in ("exact", "lna"):
        observe = {"y": "normal(x, 0.5)"}
        assert (
            log_likelihood(relaxing(0.5, 0, 0.3), {"t": t, "y": y}, method, observe=observe)
            == right
        )


@pytest.mark.parametrize("observed", ["x", "log(x)"])
def test_growth_over_many_decades(log_likelihood, rng, observed):
    steps = rng.normal(0.2, 0.3, 100)
    logs, of_logs = np.append(0, np.cumsum(steps)), stats.norm(0.2, 0.3).logpdf(steps).sum()
    model = "{variables: {x: {start: 1, drift: 0.245*x, diffusion: 0.045*x^2}}}"
    columns = {"t": np.arange(101), "y": np.exp(logs) if observed == "x" else logs}
    found = log_likelihood(model, columns, observe={"y": observed})
    assert found == of_logs - (observed == "x") * logs[1:].sum()


def test_a_noise_that_vanishes_at_zero(log_likelihood, rng):
    """Feller's process has a non-central χ² law."""
    y, unit = [0.5], 0.4 * (1 - np.exp(-1)) / 2
    for _ in range(100):
        y.append(unit * rng.noncentral_chisquare(2.5, y[-1] * np.exp(-1) / unit))
    right = stats.ncx2(2.5, np.array(y[:-1]) * np.exp(-1) / unit, scale=unit).logpdf(y[1:]).sum()
    model = "{variables: {x: {start: 1, drift: 0.5 - x, diffusion: 0.4*x}}}"
    assert log_likelihood(model, {"t": np.arange(101), "y": y}) == right


def test_jumps_of_random_size_and_their_diffusion(log_likelihood, rng):
    counts, n = rng.poisson(0.4, 120), np.arange(20)[:, None]
    steps = rng.normal(0.3 - counts, np.sqrt(0.1 + 0.25 * counts))
    mixture = stats.poisson(0.4).pmf(n) * stats.norm(0.3 - n, np.sqrt(0.1 + 0.25 * n)).pdf(steps)
    model = """{variables: {x: {start: 0, drift: 0.3, diffusion: 0.05}},
      events: {fall: {rate: 0.4, draw: {z: 'normal(1, 0.5)'}, set: {x: x - z}}}}"""
    columns = {"t": np.arange(121), "y": np.append(0, np.cumsum(steps))}
    assert log_likelihood(model, columns) == np.log(mixture.sum(axis=0)).sum()
    averaged = stats.norm(-0.1, np.sqrt(0.6)).logpdf(steps).sum()
    assert log_likelihood(model, columns, "fokker_planck") == averaged
    assert log_likelihood(model, columns, "lna") == averaged != log_likelihood(model, columns)


def test_full_restarts(log_likelihood, rng):
    y = rng.laplace(0, 1, 60)

    def density(before, after):
        def since_restart(u):  # the time is u²
            return 2 * u * np.exp(-(u**2)) * stats.norm.pdf(after, 0, np.sqrt(2) * u)

        free = np.exp(-2) * stats.norm.pdf(after, before, 2)
        return free + integrate.quad(since_restart, 0, np.sqrt(2))[0]

    right = np.log(list(map(density, y, y[1:]))).sum() + stats.laplace.logpdf(y[0])
    model = "{variables: {x: {start: 0, diffusion: 1}}, events: {back: {rate: 1, set: {x: 0}}}}"
    assert log_likelihood(model, {"t": 2 * np.arange(60), "y": y}, begin="stationary") == right


@pytest.mark.parametrize(("wall", "sign"), [("reflect", 1), ("absorb", -1)])
def test_a_wall_by_its_image(log_likelihood, rng, wall, sign):
    y = rng.uniform(0.05, 2.5, 30)
    right = np.log(stats.norm.pdf(y[1:] - y[:-1]) + sign * stats.norm.pdf(y[1:] + y[:-1])).sum()
    if wall == "absorb":  # the last two rows lie on the wall
        right, y = right + np.log(2 * stats.norm.sf(y[-1])), np.append(y, [0, 0])
    model = f"{{variables: {{x: {{start: 1, diffusion: 0.5, {wall}: {{below: 0}}}}}}}}"
    assert log_likelihood(model, {"t": np.arange(len(y)), "y": y}) == right


def counting(up, down):
    return f"""{{variables: {{x: {{start: 5, integer: true}}}}, events: {{
      up: {{rate: {up}, set: {{x: x + 1}}}}, down: {{rate: {down}, set: {{x: x - 1}}}}}}}}"""


def generator(up, down):
    rates = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    return rates - np.diag(rates.sum(axis=1))


N = np.arange(120.0)


def test_counts_that_die_out(log_likelihood):
    y, t = [5, 8, 12, 9, 4, 1, 2, 0, 0], [0, 1, 1.5, 3, 4.2, 5, 5.01, 7, 9]
    matrix = generator(N, 1.1 * N)
    steps = zip(y, y[1:], np.diff(t), strict=False)
    right = sum(np.log(linalg.expm(matrix * gap)[i, j]) for i, j, gap in steps)
    assert log_likelihood(counting("x", "1.1*x"), {"t": t, "y": y}) == right


def test_counts_of_which_a_share_is_seen(log_likelihood, rng):
    y, law, right = rng.poisson(2, 50), stats.poisson(10).pmf(N), 0
    step = linalg.expm(generator(3 + 0 * N, 0.3 * N))
    for count in y:
        law = law @ step * stats.poisson.pmf(count, 0.2 * N)
        right, law = right + np.log(law.sum()), law / law.sum()
    keys = {"observe": {"y": "poisson(0.2*x)"}, "begin": "stationary"}
    found = log_likelihood(counting(3, "0.3*x"), {"t": np.arange(50), "y": y}, **keys)
    assert found == right
    assert found != stats.poisson(2).logpmf(y).sum()


def test_zeros_gain_nothing_as_a_mean_dies_away(log_likelihood):
    """A Gaussian density would grow without limit. The mean has no noise, so this is exact."""
    t, y = np.arange(30), np.append([100, 41, 12, 6, 1, 1], np.zeros(24))
    model = "{variables: {x: {start: 100, drift: -x}, z: {start: 0, diffusion: 0.5}}}"
    columns = {"t": np.append(-1, t), "y": [np.nan, *y], "z": [0] + [np.nan] * 30}
    found = log_likelihood(model, columns, "lna", observe={"y": "poisson(2.7*x)", "z": "z"})
    assert found == stats.poisson(270 * np.exp(-1.0 - t)).logpmf(y).sum()


def test_a_hidden_variable_under_a_forcing(log_likelihood, rng):
    """x is the integral of a hidden Brownian motion, and of cos t."""
    t = np.append(0, np.cumsum(rng.uniform(0.5, 3, 20)))
    early, late = np.minimum.outer(t[1:], t[1:]), np.maximum.outer(t[1:], t[1:])
    covariances, mean = early**2 * (3 * late - early) / 6, np.sin(t[1:] + 7) - np.sin(7) + 2 * t[1:]
    y = rng.multivariate_normal(mean, covariances)
    model = "{variables: {x: {start: 9, drift: v + cos(t)}, v: {start: 2, diffusion: 0.5}}}"
    found = log_likelihood(model, {"t": t + 7, "y": [0, *y]}, "lna")
    assert found == gaussian(y, mean, covariances)
    assert found != gaussian(y, np.sin(t[1:]) + 2 * t[1:], covariances)


@pytest.mark.parametrize(("drift", "D"), [(1, 0.5), (2, 0.004), (0.01, 1)])
def test_censored_passages_of_a_drift(log_likelihood, rng, drift, D):
    law = stats.invgauss(2 * D / drift, scale=1 / (2 * D))
    times, limits = law.rvs((2, 200), random_state=rng)
    is_cut = times > limits
    columns = {"time": np.minimum(times, limits), "cut": 1 * is_cut}
    found = log_likelihood(
        f"{{variables: {{x: {{start: 0, drift: {drift}, diffusion: {D}}}}}}}",
        columns,
        measure={"kind": "first_passage", "above": 1, "times": [1]},
        passage="time",
        censored="cut",
    )
    assert found == np.where(is_cut, law.logsf(limits), law.logpdf(times)).sum()
    assert found != law.logpdf(columns["time"]).sum()


def test_the_extinction_of_a_count(log_likelihood, rng):
    times = rng.exponential(1, (50, 5)).max(axis=1)
    right = np.log(5 * np.exp(-times) * (1 - np.exp(-times)) ** 4).sum()
    measure = {"kind": "first_passage", "below": 0}
    assert (
        log_likelihood(counting(0, "x"), {"time": times}, measure=measure, passage="time") == right
    )
