"""What gives no sign until a run meets it: a narrow target, a long halt, a change far ahead."""

from itertools import product

import numpy as np
from scipy import special

from tests.survey.probe import Probe, Row

PEAKS = {"Gaussian": "exp(-log(2)*(x/0.01)^2)", "Lorentzian": "1/(1 + (x/0.01)^2)"}


def narrow_target(peak, copies):
    """Each peak is half as high at a distance of 0.01, and its tails add nothing that matters."""
    signal = f"max({PEAKS[peak]})" if copies > 1 else PEAKS[peak]
    text = f"""
    model:
      {f"copies: {copies}" * (copies > 1)}
      variables: {{x: {{start: 1, diffusion: 1}}}}
      observables: {{signal: "{signal}"}}
    measure: {{kind: first_passage, variable: signal, above: 0.5, times: [1], max_time: 1}}
    realisations: 40000"""
    answers = {Row("survival", x=1): special.erf(0.99 / 2) ** copies}
    return Probe(f"a narrow {peak} target for {copies}", text, answers.copy, "jump")


HALTS = {
    "a pause": "halt: {rate: 2, set: {x: x}, pause: 1e6}",
    "a state": "halt: {rate: 2*on, set: {on: 0}}\n        go: {rate: (1 - on)/1e6, set: {on: 1}}",
}


def long_halt(how):
    """A halt moves nothing, so a walk from the middle leaves by either end alike."""
    text = f"""
    model:
      variables:
        x: {{start: 0.5, diffusion: on}}
        on: {{start: 1, integer: true}}
      events:
        {HALTS[how]}
    measure: {{kind: first_passage, variable: x, below: 0, above: 1}}
    realisations: 4000"""
    return Probe(f"a long halt by {how}", text, {Row("exit_above"): 0.5}.copy, "jump")


CHANGES = {
    "a condition": ("level", "events: {rise: {when: age > 1, set: {level: 5}}}"),
    "a step": ("5*step(age - 1)", ""),
    "a step in time": ("5*step(t - 3000)", ""),
}


def change_ahead(how):
    target, events = CHANGES[how]
    text = f"""
    model:
      variables:
        x: {{drift: {target} - x, diffusion: 1}}
        age: {{drift: 1/3000}}
        level: {{integer: true}}
      {events}
    measure: {{kind: stationary, variable: x}}
    budget: 0.5"""
    return Probe(f"a change far ahead, by {how}", text, {Row("mean"): 5}.copy, "jump")


def stiff_few(share):
    """A run with the stiffness k has the force kx, whose variance is k."""
    text = f"""
    model:
      variables:
        pin: {{start: "binomial(1, {share})"}}
        x: {{drift: -(1 + 59*pin)*x - 1e-6*x^3, diffusion: 1}}
      observables: {{force: (1 + 59*pin)*x}}
    measure: {{kind: moments, variable: force, times: [6]}}
    realisations: 100000"""
    answers = {Row("sd", x=6): np.sqrt(1 + 59 * share)}
    return Probe(f"a stiff share of {share}", text, answers.copy, "jump sde")


def probes():
    return [
        *(narrow_target(*one) for one in product(PEAKS, (1, 3))),
        *map(long_halt, HALTS),
        *map(change_ahead, CHANGES),
        *map(stiff_few, (0.005, 0.02)),
    ]
