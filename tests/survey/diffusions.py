"""One variable with drift and noise, against quadrature or a textbook's law."""

from itertools import pairwise

import numpy as np
from scipy import integrate, stats

from tests.survey.naive import value_of
from tests.survey.probe import Answer, Probe, Row

# A variable in the parameter a, its stationary law, and values on both sides of Feller's edge.
STATIONARY = {
    "{start: 1, drift: a - x, diffusion: x}": (stats.gamma, (0.1, 0.6, 1, 3)),
    "{start: 0, drift: a - x, diffusion: x, reflect: {below: 0}}": (stats.gamma, (0.4, 2)),
    "{start: 0.3, drift: a - (a + 1)*x, diffusion: x*(1 - x), reflect: {below: 0, above: 1}}": (
        lambda a: stats.beta(a, 1),
        (0.3, 2),
    ),
    "{start: 0.3, drift: 1 - (a + 1)*x, diffusion: x*(1 - x)}": (
        lambda a: stats.beta(1, a),
        (0.4,),
    ),
    "{start: 1, drift: x*(a - x), diffusion: x^2}": (lambda a: stats.gamma(a - 1), (3,)),
    "{start: 1, drift: -a, diffusion: 1, reflect: {below: 0}}": (
        lambda a: stats.expon(scale=1 / a),
        (2,),
    ),
    "{drift: -a*sign(x)*abs(x)^(a - 1), diffusion: 1}": (stats.gennorm, (4,)),
}
OBSERVABLES = ("x^2", "exp(-x^2)", "abs(x - 0.5)", "step(x - 0.5)")

# A drift in the parameter a, with the diffusion 0.5; its values; and the threshold.
PASSAGES = {
    "-x": ((1,), 1.5),
    "0.2 - x + exp((x - 1)/a)*a": ((1, 0.05), 2.5),
    "a + x^2": ((-0.5, 1), 1000),
    "-x + 2*(x - 1)/a^2*exp(-(x - 1)^2/(2*a^2))": ((0.3, 0.04), 1.3),
    "-a*sign(x)": ((1,), 1.5),
}
RARE = {
    "-a*x": ((1,), 3.6),
    "-x^3": ((1,), 2.3),
    "-x + 2*(x - 3)/a^2*exp(-(x - 3)^2/(2*a^2))": ((0.03,), 3.4),
    "-x - 100*(x + a)*exp(-(x + a)^2/0.1)": ((3,), 3.6),  # a side well, behind the start
}
_DECLINES = {"weighted_ensemble": "no mean_time"}


def stationary(variable, law, a):
    model = f"""
    model:
      parameters: {{a: {a}}}
      variables: {{x: {variable}}}"""
    answers = {Row("mean"): Answer(law.mean(), scale=law.std()), Row("variance"): law.var()}
    text = model + "\n    measure: {kind: stationary, duration: 300}"
    yield Probe(f"moments of {variable} at {a}", text, lambda: answers, "jump exact")
    if a > 0.3:
        yield Probe(f"law of {variable} at {a}", text, lambda: {Row("density"): law.cdf}, "jump")
    x = law.ppf((np.arange(200_000) + 0.5) / 200_000)
    for observable in OBSERVABLES:
        text = f"""{model}
      observables: {{f: "{observable}"}}
    measure: {{kind: stationary, variable: f, duration: 300}}"""
        mean = {Row("mean"): value_of(observable, {"x": x}).mean()}
        yield Probe(f"{observable} of {variable} at {a}", text, mean.copy, "exact")


def mean_time(drift, a, start, level):
    """T = ∫ from the start to the level of exp(U(y)) ∫ from −∞ to y of exp(−U(z))/D dz dy.

    The inner integral, times exp(U), obeys g′ = (1 − drift × g)/D, which is stiff but stays finite.
    """

    def slope(x, y):
        return [2 * (1 - value_of(drift, {"x": x, "a": a}) * y[0]), y[0] * (x > start)]

    places = [-5, start, min(level, 4), level]
    y = [0, 0]
    for low, high in pairwise(places):
        options = {"rtol": 1e-8, "atol": 1e-14, "max_step": max((high - low) / 1000, 1e-3)}
        y = integrate.solve_ivp(slope, (low, high), y, "LSODA", **options).y[:, -1]
    return y[1]


def _runs(a):
    """A thin barrier needs a million steps for one run."""
    return 400 if a < 0.05 else 2000


def passage(drift, a, level, methods, watched="x"):
    text = f"""
    model:
      parameters: {{a: {a}}}
      variables: {{x: {{drift: "{drift}", diffusion: 0.5}}}}
      observables: {{f: "{watched}"}}
    measure: {{kind: first_passage, variable: f, above: {value_of(watched, {"x": level})}}}
    realisations: {_runs(a)}"""

    def answers():
        return {Row("mean_time"): mean_time(drift, a, 0, level)}

    return Probe(f"passage of {watched} under {drift} at {a}", text, answers, methods, _DECLINES)


def firing(drift, a, level):
    """Between resets from a level, the number of them grows at the rate 1/T."""
    text = f"""
    model:
      parameters: {{a: {a}}}
      variables: {{x: {{drift: "{drift}", diffusion: 0.5}}, n: {{integer: true}}}}
      events: {{fire: {{when: x >= {level}, set: {{x: 0, n: n + 1}}}}}}
    measure: {{kind: first_passage, variable: n, above: 3}}
    realisations: {_runs(a) // 5}"""

    def answers():
        return {Row("mean_time"): 3 * mean_time(drift, a, 0, level)}

    return Probe(f"firing under {drift} at {a}", text, answers, "jump")


def mixture(name, variables, events, options):
    """Each run has one of two stiffnesses or starts, so the mean time is the mean of two."""
    text = f"""
    model: {{variables: {variables}, events: {events}}}
    measure: {{kind: first_passage, variable: x, above: 3.4}}"""

    def answers():
        return {Row("mean_time"): np.mean([mean_time("-a*x", *one, 3.4) for one in options])}

    return Probe(f"rare passage with {name}", text, answers, "weighted_ensemble", _DECLINES)


def shortcut(rate):
    """A kick that is far too rare to see in a short time ends the passage at once."""
    text = f"""
    model:
      parameters: {{r: {rate}}}
      variables: {{x: {{drift: -x, diffusion: 0.5}}}}
      events: {{kick: {{rate: r, set: {{x: 10}}}}}}
    measure: {{kind: first_passage, above: 4.2}}"""

    def answers():  # both ways out are memoryless
        return {Row("mean_time"): 1 / (rate + 1 / mean_time("-x", 0, 0, 4.2))}

    return Probe(
        f"rare passage with a kick at {rate}", text, answers, "weighted_ensemble exact", _DECLINES
    )


def probes():
    yield shortcut(1e-6)
    for variable, (law, values) in STATIONARY.items():
        for a in values:
            yield from stationary(variable, law(a), a)
    for drift, (values, level) in PASSAGES.items():
        for a in values:
            yield passage(drift, a, level, "jump exact")
            yield firing(drift, a, level)
    yield passage("-x", 1, 1.5, "jump exact", watched="exp(x)")
    for drift, (values, level) in RARE.items():
        yield from (passage(drift, a, level, "weighted_ensemble exact") for a in values)
    x = "x: {drift: -k*x, diffusion: 0.5}"
    stiffnesses = [(0.8, 0), (1.2, 0)]
    yield mixture(
        "a drawn stiffness", f'{{{x}, k: {{start: "choice(0.8, 1.2)"}}}}', "{}", stiffnesses
    )
    fate = '{fate: {rate: 20*new, draw: {z: "choice(0.8, 1.2)"}, set: {k: z, new: 0}}}'
    yield mixture(
        "an early fate", f"{{{x}, k: {{start: 1}}, new: {{start: 1}}}}", fate, stiffnesses
    )
    drawn = '{x: {start: "choice(-1, 1)", drift: -x, diffusion: 0.5}}'
    yield mixture("a drawn start", drawn, "{}", [(1, -1), (1, 1)])
