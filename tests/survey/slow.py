"""Defaults that are too short or too few: slow modes, wells, rare events and long passages."""

from itertools import product

import numpy as np
from scipy import integrate, special

from tests.survey.probe import Answer, Probe, Row


def double_well(noise, tilt):
    """Boltzmann's law, from a start in the higher well."""

    def moment(order):
        def weight(x):
            return x**order * np.exp((x**2 / 2 - x**4 / 4 - tilt * x - 0.25) / noise)

        return integrate.quad(weight, -3, 3, points=[-1, 0, 1])[0]

    def answers():
        return {Row("mean"): Answer(moment(1) / moment(0), scale=1)}

    text = f"""
    model:
      parameters: {{D: {noise}, h: {tilt}}}
      variables: {{x: {{start: 1, drift: x - x^3 - h, diffusion: D}}}}
    measure: {{kind: stationary}}
    budget: 0.2"""
    return Probe(f"wells at D = {noise}, tilted by {tilt}", text, answers, "jump")


def hidden_switch(rate):
    """A gene is on for a quarter of the time, but starts on. Only its protein is observed."""
    text = f"""
    model:
      parameters: {{k: {rate}}}
      variables: {{g: {{start: 1, integer: true}}, n: {{integer: true}}}}
      events:
        wake: {{rate: k*(1 - g), set: {{g: 1}}}}
        sleep: {{rate: 3*k*g, set: {{g: 0}}}}
        make: {{rate: 4 + 8*g, set: {{n: n + 1}}}}
        decay: {{rate: n, set: {{n: n - 1}}}}
    measure: {{kind: stationary, variable: n, duration: 100}}
    budget: 0.2"""
    return Probe(f"a hidden switch of rate {rate}", text, {Row("mean"): 6}.copy, "jump")


def queue(load):
    """The length of an M/M/1 queue is geometric."""
    text = f"""
    model:
      parameters: {{rho: {load}}}
      variables: {{n: {{integer: true}}}}
      events:
        arrive: {{rate: rho, set: {{n: n + 1}}}}
        serve: {{rate: "min(n, 1)", set: {{n: n - 1}}}}
    measure: {{kind: stationary}}
    precision: {{mean: 2%}}
    budget: 0.2"""
    return Probe(f"a queue of load {load}", text, {Row("mean"): load / (1 - load)}.copy, "jump")


def quake(chance, clock):
    """A rare loss doubles the mean, whichever clock brings it."""
    timing = {"rate": "rate: p", "wait": "wait: exponential(1/p)"}[clock]
    text = f"""
    model:
      parameters: {{p: {chance}}}
      variables: {{x: {{drift: 1, diffusion: 0.1}}}}
      events: {{quake: {{{timing}, set: {{x: x + 1/p}}}}}}
    measure: {{kind: moments, times: [1]}}
    budget: 0.2"""
    return Probe(f"a quake by {clock} of chance {chance}", text, {Row("mean"): 2}.copy, "jump")


def mutant(chance):
    """A rare mutant changes nothing at once, but then adds to x for the rest of the time."""
    text = f"""
    model:
      parameters: {{p: {chance}}}
      variables: {{m: {{integer: true}}, x: {{drift: 1 + 2*m/p, diffusion: 0.1}}}}
      events: {{mutate: {{rate: p, set: {{m: m + 1}}}}}}
    measure: {{kind: moments, times: [1], variable: x}}
    budget: 0.2"""
    return Probe(f"a mutant of chance {chance}", text, {Row("mean"): 2}.copy, "jump")


def spare(failure):
    """Two units and one repairer last for (3λ + 1)/2λ²."""
    text = f"""
    model:
      parameters: {{lambda: {failure}}}
      variables: {{down: {{integer: true}}}}
      events:
        fail: {{rate: lambda*(2 - down), set: {{down: down + 1}}}}
        repair: {{rate: "min(down, 1)", set: {{down: down - 1}}}}
    measure: {{kind: first_passage, above: 2}}"""
    answers = {Row("mean_time"): (3 * failure + 1) / (2 * failure**2)}
    return Probe(f"a spare that fails at {failure}", text, answers.copy, "jump")


def escape(speed):
    """A diffusion that drifts away from its threshold may never pass."""
    text = f"""
    model:
      parameters: {{v: {speed}}}
      variables: {{x: {{start: 1, drift: v, diffusion: 0.5}}}}
    measure: {{kind: first_passage, below: 0, times: [1]}}"""
    survival = special.ndtr(speed + 1) - np.exp(-2 * speed) * special.ndtr(speed - 1)
    return Probe(f"an escape at {speed}", text, {Row("survival"): survival}.copy, "jump")


def season(share):
    """A window that is any share of the period, with a burn-in that differs between runs."""
    stagger = ", stagger: 10" * (share == 1.3)
    text = f"""
    model:
      variables: {{x: {{drift: 2 + sin(pi*t/5) - x, diffusion: 0.01}}}}
    measure: {{kind: stationary, duration: {10 * share:g}{stagger}}}"""
    return Probe(f"a window of {share} periods", text, {Row("mean"): 2}.copy, "jump")


def bursts(size):
    """Geometric bursts have the Fano factor 1 + b. Its two ingredients settle, and correlate."""
    text = f"""
    model:
      parameters: {{b: {size}}}
      variables: {{n: {{integer: true}}}}
      events:
        burst: {{rate: 2, draw: {{z: "geometric(1/(1 + b))"}}, set: {{n: n + z - 1}}}}
        decay: {{rate: n, set: {{n: n - 1}}}}
    measure: {{kind: stationary}}
    derived: {{fano: variance/mean}}"""
    return Probe(
        f"a Fano factor for bursts of {size}", text, {Row("fano"): 1 + size}.copy, "jump exact"
    )


def probes():
    yield from (double_well(*values) for values in product((0.1, 0.04, 0.01), (0, 0.05, 0.3)))
    yield from map(hidden_switch, (0.1, 1e-3, 1e-9))
    yield from map(queue, (0.5, 0.9, 0.97))
    yield from (quake(*values) for values in product((1e-2, 1e-4, 1e-9), ("rate", "wait")))
    yield from map(mutant, (1e-2, 1e-4))
    yield from map(spare, (0.1, 1e-3, 1e-4))
    yield from map(escape, (0, 1))
    yield from map(season, (0.1, 1.3, 7.5))
    yield from map(bursts, (0.1, 5))
