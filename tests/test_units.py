"""Another unit of time or of a variable, or another origin, changes nothing but the units.

Each model is rewritten for X = m + a·x and T = tau·t. The new constants are parameters, so one
kernel serves all of them.
"""

import re
from functools import cache

import numpy as np
import pytest

import weakreset
from tests.support import AGREES
from weakreset.model.document import Document

STUDIES = {
    "resets": """
        model:
          variables: {x: {start: 2, drift: 1 + x/2, diffusion: 0.1}}
          events: {reset: {rate: 20, draw: {z: "uniform(0, 2)"}, set: {x: (1 - z/20)*x}}}
        measure: {kind: stationary, duration: 100}""",
    "harvest": """
        model:
          variables: {x: {start: 0.6, drift: x*(1 - x)}}
          events: {catch: {rate: 5*x, set: {x: 0.9*x}}}
        measure: {kind: stationary, duration: 100}""",
    "wells": """
        model: {variables: {x: {start: -1, drift: x - x^3, diffusion: 0.3}}}
        measure: {kind: stationary, duration: 400, burn_in: 100}""",
    "wall": """
        model: {variables: {x: {start: 1, drift: -1 - x, diffusion: 0.5, reflect: {below: 0}}}}
        measure: {kind: moments, times: [0.3, 2]}""",
    "search": """
        model:
          variables: {x: {start: 1, drift: -0.2, diffusion: 1}}
          events: {reset: {rate: 2, set: {x: 1}}}
        measure: {kind: first_passage, below: 0}""",
    "kicks": """
        model:
          variables: {x: {drift: 1.5 - x}}
          events: {kick: {rate: 3, draw: {z: exponential(0.1)}, set: {x: x - z}}}
        measure: {kind: first_passage, above: 1, below: -0.1}""",
    "forced": """
        model:
          variables: {x: {drift: y}, y: {drift: sin(2*t) - x - y, diffusion: 0.2}}
        measure: {kind: moments, times: [0.1, 5]}""",
    "cycles": """
        model:
          variables: {x: {start: 0.4, drift: x*(y - 0.4)}, y: {start: 0.4, drift: y*(1 - y - x)}}
          events: {reset: {rate: 2, set: {y: 0.95*y}}}
        measure: {kind: spectrum, duration: 200}""",
    "spreading": """
        model: {variables: {x: {start: 0.5, drift: -tanh(x), diffusion: 0.5}}}
        measure: {kind: distribution, times: [1], bins: {from: -3, to: 3, count: 12}}""",
    "copies": """
        model:
          copies: 8
          variables: {x: {drift: 1 - x, diffusion: 0.5}}
          events: {reset: {rate: 2, set: {x: x/2}}}
        measure: {kind: pair_covariance, times: [1, 3]}""",
    "queue": """
        model:
          variables: {n: {start: 2, integer: true}}
          events: {arrive: {rate: 30, set: {n: n + 1}}, leave: {rate: n, set: {n: n - 1}}}
        measure: {kind: stationary, duration: 50}""",
}
# The power of the variable's unit and of the time's in each quantity.
POWERS = {
    **dict.fromkeys(("mean", "sd"), (1, 0)),
    **dict.fromkeys(("variance", "pair_covariance"), (2, 0)),
    **dict.fromkeys(("mean_time", "sd_time"), (0, 1)),
    **dict.fromkeys(("skewness", "kurtosis", "exit_above"), (0, 0)),
    "density": (-1, 0),
    "spectrum": (2, 1),
}


def rewritten(text):
    keys = Document.parse(text, "test").data
    model, measure = keys["model"], keys["measure"]
    first, *_ = names = list(model["variables"])

    def old(expression):
        expression = re.sub(r"\bt\b", "(t/tau)", expression)
        return re.sub(rf"\b({'|'.join(names)})\b", r"((\1 - m_\1)/a_\1)", expression)

    def value(name, expression):
        return f"m_{name} + a_{name}*({old(expression)})"

    for name, variable in model["variables"].items():
        variable["start"] = value(name, variable.get("start", "0"))
        for key, power in (("drift", 1), ("diffusion", 2)):
            if key in variable:
                variable[key] = f"a_{name}^{power}/tau*({old(variable[key])})"
        variable["reflect"] = {
            side: value(name, x) for side, x in variable.get("reflect", {}).items()
        }
    for event in model.get("events", {}).values():
        event["rate"] = f"({old(event['rate'])})/tau"
        event["set"] = {name: value(name, new) for name, new in event["set"].items()}
    for key in measure.keys() & {"duration", "burn_in"}:
        measure[key] += "*tau"
    for part, key in (
        (measure, "below"),
        (measure, "above"),
        *((measure.get("bins", {}), k) for k in ("from", "to")),
    ):
        if key in part:
            part[key] = value(first, part[key])
    if "times" in measure:
        measure["times"] = [f"{t}*tau" for t in measure["times"]]
    model["parameters"] = {"tau": 1, **{f"a_{x}": 1 for x in names}, **{f"m_{x}": 0 for x in names}}
    return weakreset.load_study(keys)


def in_old_units(study, units):
    """The rows that do not depend on default bins, by (method, quantity, variable)."""
    rows, found = study.updated(parameters=units).run().table.dropna(subset="y"), {}
    p = study.model.parameters | units
    for (method, quantity, name), part in rows.groupby(["method", "quantity", "variable"]):
        if quantity in POWERS and (quantity != "density" or "param.t" in rows):
            space, time = POWERS[quantity]
            unit = p[f"a_{name}"] ** space * p["tau"] ** time
            y = part.y - (quantity == "mean") * p[f"m_{name}"]
            if quantity == "spectrum":  # the default grid of frequencies depends on the unit
                band = (part.x * p["tau"]).between(0.2, 1)
                y, part = y[band], part[band]
                y, part = y.mean() + 0 * y[:1], part[:1].assign(error=part.error.mean() / 2)
            found[method, quantity, name] = (
                y.to_numpy() / unit,
                part.error.to_numpy() / unit,
                set(part.warning),
            )
    return found


@cache
def original(name):
    return in_old_units(study := rewritten(STUDIES[name]), {}), study


@pytest.mark.parametrize("change", ["small", "large", "mixed", "origin"])
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(n, marks=[pytest.mark.slow] * (i > 0) + [pytest.mark.thorough] * (i > 2))
        for i, n in enumerate(STUDIES)
    ],
)
def test_only_the_units_change(name, change):
    expected, study = original(name)
    rng = np.random.default_rng([*name.encode(), *change.encode()])
    low, high = {"small": (-15, -12), "large": (12, 15), "mixed": (-15, 15), "origin": (-1, 1)}[
        change
    ]
    units = {"tau": 10 ** rng.uniform(low, high)}
    for x in map(str, study.model.variables):
        units[f"a_{x}"] = a = 1 if name == "queue" else 10 ** rng.uniform(low, high)
        if change == "origin":
            spreads = [
                y.max() ** (1 / POWERS[q][0])
                for (m, q, v), (y, *_) in expected.items()
                if (m, v) == ("jump", x) and q in ("sd", "variance")
            ]
            units[f"m_{x}"] = round(1e7 * a * max(spreads, default=0.1))
    found = in_old_units(study, units)
    assert found.keys() == expected.keys()
    for key, (y, error, warnings) in found.items():
        right, right_error, right_warnings = expected[key]
        simulated = key[0] in ("jump", "sde")
        rounding = (2e-2 if key[1] == "spectrum" else 1e-4) * max(
            np.abs(right).max(), key[1] == "skewness"
        ) + 1e-7
        allowed = rounding + (AGREES * np.hypot(error, right_error) if simulated else 0)
        assert np.all(np.abs(y - right) <= allowed), (key, y, right)
        assert warnings == right_warnings, key
        if simulated and key[1] != "kurtosis":
            assert error.sum() == pytest.approx(right_error.sum(), rel=0.5), key
