"""Answers that are decided far from the bulk, where a solver's domain or its algebra may fail."""

from itertools import product

import numpy as np
from scipy import special, stats

from tests.survey.probe import Probe, Row


def rare_count(level, has_partner):
    """A count with immigration and deaths is Poisson distributed. A partner changes nothing."""
    partner = """
        bind: {rate: 1 - m, set: {m: 1}}
        free: {rate: m, set: {m: 0}}"""
    text = f"""
    model:
      variables: {{n: {{integer: true}}, {"m: {integer: true}" * has_partner}}}
      events:
        birth: {{rate: 2, set: {{n: n + 1}}}}
        death: {{rate: n, set: {{n: n - 1}}}}{partner * has_partner}
      observables: {{alarm: step(n - {level})}}
    measure: {{kind: moments, times: [3], variable: alarm}}"""
    answers = {Row("mean", x=3): stats.poisson.sf(level - 1, -2 * np.expm1(-3))}
    name = f"a count of {level} or more{', beside another' * has_partner}"
    return Probe(name, text, answers.copy, "exact")


def bubble(time):
    """dx = x² dW has no drift, and yet its mean falls as erf(1/√(2t))."""
    text = f"""
    model:
      variables: {{x: {{start: 1, diffusion: x^4/2}}}}
    measure: {{kind: moments, times: [{time}]}}
    realisations: 20000"""
    answers = {Row("mean", x=time): special.erf(1 / np.sqrt(2 * time))}
    return Probe(f"a bubble at t = {time}", text, answers.copy, "jump exact")


def student(order, exponent):
    """With D = 1 + x² and the drift −(ν − 1)x, the tails of the density fall as |x|^−(ν + 1)."""
    text = f"""
    model:
      parameters: {{nu: {exponent}}}
      variables: {{x: {{start: 1, drift: (1 - nu)*x, diffusion: 1 + x^2}}}}
    measure: {{kind: stationary, duration: 100, bins: {{from: -5, to: 5}}}}"""
    quantity, finite = {2: ("variance", 1 / (exponent - 2)), 3: ("skewness", 0)}[order]
    answers = {Row(quantity): finite if order < exponent else np.inf}
    return Probe(
        f"the {quantity} of Student's law with ν = {exponent}", text, answers.copy, "exact"
    )


def acid(function, level):
    """A threshold on a function that has no value below 0. The way from 1 to 4 takes a time 3."""
    text = f"""
    model:
      variables: {{x: {{start: 1, drift: 1, diffusion: x/2}}}}
      observables: {{watched: {function}(x)}}
    measure: {{kind: first_passage, variable: watched, above: {level}}}"""
    return Probe(f"a threshold on {function}(x)", text, {Row("mean_time"): 3}.copy, "exact")


def trough(depth):
    """A growth that is first suppressed by about so many e-folds has regained them by the end."""
    text = f"""
    model:
      parameters: {{K: {depth}}}
      variables: {{x: {{start: 1, drift: (1 - K*exp(-t))*x}}}}
    measure: {{kind: moments, times: [K]}}
    realisations: 2"""
    answers = {Row("mean", x=depth): np.exp(depth * np.exp(-depth))}
    return Probe(f"a trough of {depth}", text, answers.copy, "jump exact deterministic")


def refuge(start):
    """The drift leads to 0.8 from above 0.2, and else to the wall."""
    text = f"""
    model:
      variables: {{x: {{start: {start}, drift: x*(1 - x) - 0.16, reflect: {{below: 0.05}}}}}}
    measure: {{kind: stationary, duration: 100}}"""
    answers = {Row("mean"): 0.8 if start > 0.2 else 0.05}
    return Probe(f"a stock that starts at {start}", text, answers.copy, "deterministic")


def mixture(plasmids):
    """A third of the cells keep more plasmids for good, and the protein is Poisson in each kind."""
    text = f"""
    model:
      variables: {{g: {{start: "choice(1, 1, {plasmids})", integer: true}}, n: {{integer: true}}}}
      events:
        make: {{rate: 20*g, set: {{n: n + 1}}}}
        decay: {{rate: n, set: {{n: n - 1}}}}
      observables: {{bright: step(n - 40)}}
    measure: {{kind: stationary, variable: bright, duration: 100}}"""
    answers = {Row("mean"): stats.poisson.sf(39, [20, 20, 20 * plasmids]).mean()}
    return Probe(f"a mixture with {plasmids} plasmids", text, answers.copy, "exact")


def probes():
    yield from map(trough, (3, 80))
    yield from map(refuge, (0.15, 0.25))
    yield from map(mixture, (2, 8))
    yield from (rare_count(*values) for values in product((4, 12), (False, True)))
    yield from map(bubble, (0.5, 2))
    yield from (student(*values) for values in product((2, 3), (1.5, 2.5, 6)))
    yield from (acid("sqrt", 2), acid("log", "log(4)"))
