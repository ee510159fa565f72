"""Every pair of features, three to a model, against the naive simulator."""

import json
from itertools import combinations

import numpy as np
from scipy import special

from tests.survey.naive import Runs, value_of
from tests.survey.probe import AMPLIFIED, Answer, Probe, Row

_TIME, _RUNS, _LEVEL = 1.6, 8000, 1.1
OWN = {"hits": "each"}

# A feature adds terms to x, keys to the model, or one event.
FEATURES = {
    "state rate": {"event": {"rate": "3*x^2", "set": {"x": "x/3"}} | OWN},
    "forced rate": {"event": {"rate": "2 + 2*sin(3*t)", "set": {"x": "x - 0.3"}} | OWN},
    "period": {"event": {"wait": 0.5, "set": {"x": "x - 0.4"}} | OWN},
    "random wait": {"event": {"wait": "gamma(2, 0.2)", "set": {"x": "0.3 - x/2"}} | OWN},
    "schedule": {"event": {"at": [0.5, 1.3], "set": {"x": "x/4"}}},
    "condition": {"event": {"when": "x >= 0.8", "set": {"x": 0}} | OWN},
    "pause": {"event": {"rate": 4, "pause": "exponential(0.4)"} | OWN},
    "kicks": {
        "drift": "- 4*x^3",
        "event": {"rate": 2, "draw": {"z": "normal(0, 1)"}, "set": {"x": "x + z"}} | OWN,
    },
    "wall": {"x": {"reflect": {"above": 0.9}}},
    "absorbing": {"x": {"absorb": {"below": -0.5}}},
    "random start": {"x": {"start": "uniform(-0.45, -0.1)"}},
    "multiplicative": {"diffusion": "+ x^2/2"},
    "count": {
        "drift": "- n/2",
        "variables": {"n": {"integer": True}},
        "event": {"rate": "3/(1 + n)", "set": {"n": "n + 1"}} | OWN,
    },
    "common draw": {
        "copies": 3,
        "event": {"rate": 2, "shared_draw": {"z": "uniform(-0.4, 0.4)"}, "set": {"x": "z"}},
    },
    "batch": {"copies": 3, "event": {"wait": 0.25, "hits": 2, "set": {"x": "x/2"}}},
    "leader": {"copies": 3, "event": {"rate": 4, "hits": {"largest": "x"}, "set": {"x": "min(x)"}}},
    "laggard": {"copies": 3, "event": {"rate": 4, "hits": {"smallest": "x"}, "set": {"x": 0.7}}},
    "mean field": {"copies": 3, "drift": "+ 6*(mean(x) - x)"},
    "ranked drift": {"copies": 3, "drift": "- 3*step(x - max(x))"},
    "ranked noise": {"copies": 3, "diffusion": "+ 2*abs(x - min(x))"},
    "joint condition": {"copies": 3, "event": {"when": "mean(x) >= 0.6", "set": {"x": "x - 0.6"}}},
    "lattice": {"lattice": [3], "x": {"hopping": 2}},
    "whole lattice": {"lattice": [3], "event": {"rate": 2, "hits": "lattice", "set": {"x": 0}}},
    "passage": {},
}
_ON_A_LATTICE = {"state rate", "forced rate", "schedule", "kicks", "random start", "count"}
_ON_A_LATTICE |= {"multiplicative", "lattice", "whole lattice"}
_BARRED = [{"passage", "wall"}, {"passage", "condition"}]  # the threshold lies behind them

OBSERVABLES = ("x", "max(x) - min(x)", "largest(x, 1) - largest(x, 2)", "sum(x) - max(x)")


def _compatible(names):
    if any("lattice" in FEATURES[name] for name in names) and not set(names) <= _ON_A_LATTICE:
        return False
    return not any(pair <= set(names) for pair in _BARRED)


def covering():
    """Triples that hold every compatible pair, chosen greedily."""
    left = [pair for pair in combinations(FEATURES, 2) if _compatible(pair)]
    while left:
        triples = ((*left[0], third) for third in FEATURES if third not in left[0])
        best = max(filter(_compatible, triples), key=lambda t: sum(set(p) < set(t) for p in left))
        left = [pair for pair in left if not set(pair) < set(best)]
        yield best


def model_of(names, space=()):
    """`space` are further features, of which only the copies or the lattice are taken."""
    x = {"start": 0.2, "drift": "1 - x", "diffusion": "0.25"}
    model = {"variables": {"x": x}, "events": {}}
    for feature in (FEATURES[name] for name in (*names, *space)):
        model |= {key: feature[key] for key in ("copies", "lattice") if key in feature}
    for name in names:
        feature = FEATURES[name]
        x |= {key: x[key] + feature[key] for key in ("drift", "diffusion") if key in feature}
        x |= feature.get("x", {})
        model["variables"] |= feature.get("variables", {})
        model["events"] |= {name: dict(feature["event"])} if "event" in feature else {}
    many = "copies" in model or "lattice" in model
    model["observables"] = {"top": "max(x)" if many else "x", "square": "x^2"}
    if many:
        model["observables"]["spread"] = "max(x) - min(x)"
    return model


def naive_answers(model, passage, count):
    def mean(samples):
        return Answer(samples.mean(), samples.std() / np.sqrt(len(samples)), 0.3)

    runs = Runs(model, count, f"{_LEVEL} - x" if passage else None).until(_TIME)
    if passage:
        return {Row("survival", x=_TIME): mean(1.0 * (runs.ended_by != 0))}
    alive, answers = runs.ended_by < 0, {}
    for name, text in ({"x": "x"} | model["observables"]).items():
        answers[Row("mean", name)] = mean(runs.value(text)[alive].mean(axis=1))
    return answers | ({Row("censored", "x"): mean(1.0 - alive)} if runs.ends else {})


def together(names):
    model, passage = model_of(names), "passage" in names
    measure = {"kind": "moments", "variable": ["x", *model["observables"]], "times": [_TIME]}
    if passage:
        measure = {"kind": "first_passage", "variable": "top", "above": _LEVEL}
        measure |= {"times": [_TIME], "max_time": _TIME}
    answers = {}

    def all_answers():
        answers.update(naive_answers(model, passage, _RUNS))
        return answers

    def matters(name):
        if name == "passage":
            return True
        others = [other for other in names if other != name]
        without = naive_answers(model_of(others, names), passage, _RUNS // 8)
        moves = (abs(one.value - answers[row].value) / answers[row].error
                 for row, one in without.items())  # fmt: skip
        return max(moves) > AMPLIFIED

    text = json.dumps({"model": model, "measure": measure, "realisations": 2 * _RUNS})
    return Probe(
        ", ".join(names),
        text,
        all_answers,
        "jump",
        is_amplified=lambda: sum(map(matters, names)) > 1,
    )


def histogram(observable, scale):
    """Three free particles are Gaussian, so NumPy can sample what is observed of them."""

    def answers():
        x = scale * np.random.default_rng(0).normal(size=(4_000_000, 3))
        values = np.sort(value_of(observable, {"x": x})[:, 0])
        return {Row("density"): lambda edges: np.searchsorted(values, edges) / len(values)}

    text = f"""
    model:
      parameters: {{sd: {scale}}}
      copies: 3
      variables: {{x: {{diffusion: sd^2/2}}}}
      observables: {{f: "{observable}"}}
    measure: {{kind: distribution, variable: f, times: [1]}}
    realisations: 100000"""
    return Probe(f"histogram of {observable} at {scale}", text, answers, "jump")


def fastest(copies):
    """None of N free particles has passed with the chance erf(1/√(4Dt))ᴺ."""
    text = f"""
    model:
      copies: {copies}
      variables: {{x: {{diffusion: 1}}}}
      observables: {{top: max(x)}}
    measure: {{kind: first_passage, variable: top, above: 1, times: [0.06], max_time: 0.06}}
    realisations: 20000"""
    answers = {Row("survival", x=0.06): special.erf(1 / np.sqrt(0.24)) ** copies}
    return Probe(f"the fastest of {copies}", text, answers.copy, "jump")


def probes():
    yield from map(together, covering())
    yield from (histogram(observable, scale) for observable in OBSERVABLES for scale in (0.01, 30))
    yield from map(fastest, (3, 200))
