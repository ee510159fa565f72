"""Our kernels and their peers on the same work. Ours run through the public interface."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, optimize

import weakreset
from benchmarks import plain
from benchmarks.weak_error import matching_steps
from tests.studies import plans_of
from weakreset.simulate.stepping.arrays import ArrayModel

Array = np.ndarray
OURS, PLAIN = "weakreset", "plain numba"


class Contest(NamedTuple):
    title: str
    entrants: dict[str, Callable[[], Array]]
    units: dict[str, float]  # how many events, steps or evaluations each entrant goes through
    agree: Callable[[Array, Array], bool]
    per_unit: bool = False  # whether the ratio is taken for one unit, or for the whole work


def _final(model: Any, method: str, time: float, runs: int, **keys: Any) -> Callable[[], Array]:
    measure = {"kind": "snapshot", "times": [time], "dt": keys.pop("dt", None)}
    study = weakreset.load_study({"model": model, "measure": measure, **keys})
    return lambda: next(iter(study.paths(method, realisations=runs)[1].values()))[:, -1]


def _euler_steps(model: Any, method: str, duration: float, grid: Array, start: float) -> int:
    """As many as match the weak error of our default step."""
    measure = {"kind": "snapshot", "times": [duration]}
    study = weakreset.load_study({"model": model, "measure": measure, "methods": method})
    (plan,), programs = plans_of(study)
    (point,) = plan.points
    arrays = ArrayModel(programs[method], point.values)
    return matching_steps(arrays, grid, start, duration, point.stepping[method].dt)


def _same_moments(ours: Array, theirs: Array) -> bool:
    centre = ours.mean()
    for a, b in ((ours, theirs), ((ours - centre) ** 2, (theirs - centre) ** 2)):
        if abs(a.mean() - b.mean()) > 4.5 * math.sqrt(a.var() / len(a) + b.var() / len(b)):
            return False
    return True


def birth_death() -> Contest:
    """Without the catastrophes, which rebop cannot draw, and with deaths by mass action."""
    import rebop

    runs, size, duration = 1024, 1000.0, 20.0
    events = {
        "birth": {"rate": "n", "set": {"n": "n + 1"}},
        "death": {"rate": "n*(n - 1)/size", "set": {"n": "n - 1"}},
    }
    model = {"variables": {"n": {"start": size, "integer": True}}, "events": events}
    peer = rebop.Gillespie()
    peer.add_reaction(1.0, ["n"], ["n", "n"])
    peer.add_reaction(1 / size, ["n", "n"], ["n"])

    def with_rebop() -> Array:
        # A few long runs with many samples, so that its cost for each call does not count.
        spaced = (
            peer.run({"n": int(size)}, 128 * duration, 128, rng=i) for i in range(runs // 128)
        )
        return np.concatenate([run.n.to_numpy()[1:] for run in spaced]).astype(float)

    entrants = {
        OURS: _final(model | {"parameters": {"size": size}}, "jump", duration, runs),
        "rebop": with_rebop,
        PLAIN: lambda: plain.birth_death(np.random.default_rng(1), runs, size, size, duration),
    }
    units = dict.fromkeys(entrants, 2 * size * duration * runs)
    return Contest("birth–death events", entrants, units, _same_moments)


def euler_bias(steps: float, duration: float) -> float:
    """The relative error of the variance after Euler steps of Fig. 2a's SDE, computed exactly."""
    h, start = duration / steps, np.array([1.0, 2.0, 4.0])  # ⟨1⟩, ⟨x⟩ and ⟨x²⟩
    rates = np.array([[0, 0, 0], [1, -0.5, 0], [0.2, 2, -0.9]])
    step = np.eye(3) + h * rates + h * h * np.array([[0, 0, 0], [0, 0, 0], [1, -1, 0.25]])
    euler = linalg.fractional_matrix_power(step, steps).real @ start
    exact = linalg.expm(rates * duration) @ start
    return (euler[2] - euler[1] ** 2) / (exact[2] - exact[1] ** 2) - 1


def sde_paths() -> Contest:
    """Euler's step gives the variance a bias of 0.1%. Ours is the default, with less than that."""
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    runs, duration, dt = 16384, 20.0, 0.05
    steps = round(optimize.brentq(lambda n: euler_bias(n, duration) - 1e-3, 100, 1e6))

    def path(key: Any) -> Any:
        noise = diffrax.UnsafeBrownianPath((), key)  # its quickest, and right for fixed steps
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, _: 1 - 0.5 * x),
            diffrax.ControlTerm(lambda t, x, _: jax.numpy.sqrt(0.2 + 0.1 * x * x), noise),
        )
        span = 0.0, duration, duration / steps
        options = {"adjoint": diffrax.ForwardMode(), "max_steps": None}
        return diffrax.diffeqsolve(terms, diffrax.Euler(), *span, 2.0, **options).ys[0]

    paths, keys = jax.jit(jax.vmap(path)), jax.random.split(jax.random.key(1), runs)
    entrants = {
        OURS: _final("linear", "sde", duration, runs, dt=dt, parameters={"s": 0.1}),
        "diffrax": lambda: np.asarray(paths(keys)),
        PLAIN: lambda: plain.linear_sde(np.random.default_rng(1), runs, steps, duration / steps),
    }
    units = dict.fromkeys(entrants, float(runs * steps)) | {OURS: runs * duration / dt}
    return Contest("SDE paths at equal weak error", entrants, units, _same_moments)


def population_sde() -> Contest:
    """Ours takes its default step, and watches for extinction besides."""
    runs, duration = 4096, 50.0
    steps = _euler_steps("population", "sde", duration, np.linspace(50, 2500, 200), 900.0)
    entrants = {
        OURS: _final("population", "sde", duration, runs),
        PLAIN: lambda: plain.population_sde(
            np.random.default_rng(1), runs, steps, duration / steps
        ),
    }
    units = dict.fromkeys(entrants, runs * duration)
    return Contest("a unit of time of Fig. 3's SDE", entrants, units, _same_moments)


def copies(cubic: int) -> Contest:
    """With a linear drift ours is exact, and otherwise it takes its default step."""
    runs, count, duration = 256, 200, 10.0
    model = {
        "copies": count,
        "variables": {"x": {"drift": f"1 - x - {cubic}*x^3", "diffusion": 0.1}},
        "events": {"reset": {"rate": 1, "set": {"x": "x/2"}}},
    }
    # The bias is that of the motion between the resets.
    steps = _euler_steps(model, "jump", duration, np.linspace(-2, 3.5, 200), 0.0)
    ours, dt = _final(model, "jump", duration, runs), duration / steps
    entrants = {
        OURS: lambda: ours()[:, 0],
        PLAIN: lambda: plain.copies(np.random.default_rng(1), runs, count, steps, dt, cubic),
    }
    units = dict.fromkeys(entrants, runs * count * duration)
    title = f"a unit of time of a copy, with {'cubic' if cubic else 'linear'} drift"
    return Contest(title, entrants, units, _same_moments)


def levin_segel(shape: list[int], duration: float) -> Contest:
    """From the same rough start, and without resets, which py-pde does not have."""
    import pde

    dt, sites = 0.02, math.prod(shape)
    study = weakreset.load_study(
        {
            "model": "levin_segel",
            "parameters": {"lambda": 0, "b": 0.4, "D_phi": 2},
            "lattice": shape,
            "start": {"psi": "uniform(0.26, 0.28)", "phi": "uniform(0.52, 0.54)"},
            "measure": {"kind": "snapshot", "times": [0, 10, duration], "dt": dt},
        }
    )
    grid = pde.UnitGrid(shape, periodic=True)
    starts = study.paths()[1].values()
    fields = pde.FieldCollection([pde.ScalarField(grid, start[0, 0]) for start in starts])
    equations = pde.PDE(
        {
            "psi": "psi*(0.4 + 0.5*psi - phi) + 0.1*laplace(psi)",
            "phi": "phi*(psi - 0.5*phi) + 2*laplace(phi)",
        }
    )
    stepper = pde.EulerSolver(equations, backend="numba", adaptive=False).make_stepper(fields, dt)

    def with_py_pde() -> Array:
        stepper(state := fields.copy(), 0.0, 10.0)
        early = state[0].data.copy()
        stepper(state, 10.0, duration)
        return early

    def agree(ours: Array, theirs: Array) -> bool:
        """To within the error of Euler's step, while the pattern has not yet died away."""
        return bool(np.abs(ours - theirs).max() < 0.05 * ours.std())

    entrants = {OURS: lambda: study.paths()[1]["psi"][0, 1], "py-pde": with_py_pde}
    units = {OURS: 2 * sites * duration / dt, "py-pde": sites * duration / dt}
    title = f"Levin–Segel in {len(shape)}-D, per site and evaluation"
    return Contest(title, entrants, units, agree, per_unit=True)


CONTESTS: dict[str, Callable[[], Contest]] = {
    "events": birth_death,
    "sde": sde_paths,
    "population": population_sde,
    "affine": lambda: copies(0),
    "particles": lambda: copies(1),
    "chain": lambda: levin_segel([2048], 4000),
    "plane": lambda: levin_segel([256, 256], 100),
}
