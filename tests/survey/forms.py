"""One question in many forms: other spellings, other units, and bystanders that change nothing."""

from itertools import product

import numpy as np
from scipy import special

from tests.survey.probe import Probe, Row

# Each first reaches 0 from below when x reaches 1.
LEVELS = (
    "x^3 - 1",
    "floor(4*x) - 4",
    "step(x - 1) - 1",
    "min(x - 1, armed - 1)",
    "0.001 - abs(x - 1.001)",
)
BYSTANDERS = {
    "a clock": ("y: {drift: 1}", 0),
    "a growth": ("y: {start: 1, drift: 0.01*y}", 0),
    "a drawn centre": ('y: {start: "normal(0, 0.5)"}', 1),
}


def spelt_level(level, as_condition):
    """A diffusion of unit drift needs a unit time to climb to 1."""
    event = f'events: {{trip: {{when: "{level} >= 0", set: {{armed: 0}}}}}}'
    text = f"""
    model:
      variables: {{x: {{drift: 1, diffusion: 0.5}}, armed: {{start: 1, integer: true}}}}
      observables: {{watched: "{"-armed" if as_condition else level}"}}
      {event if as_condition else ""}
    measure: {{kind: first_passage, variable: watched, above: 0}}
    realisations: 20000"""
    name = f"the {'condition' if as_condition else 'threshold'} {level} >= 0"
    return Probe(name, text, {Row("mean_time"): 1}.copy, "jump")


def breakout(lift):
    """From 1 + lift, a run dips below 1 and fires again with the chance exp(−2 lift)."""
    text = f"""
    model:
      parameters: {{lift: {lift}}}
      variables: {{x: {{drift: 1, diffusion: 0.5}}, n: {{integer: true}}}}
      events: {{up: {{when: x >= 1, set: {{x: x + lift, n: n + 1}}}}}}
    measure: {{kind: moments, times: [20], variable: n}}
    realisations: 4000"""
    answers = {Row("mean"): -1 / np.expm1(-2 * lift)}
    return Probe(f"a condition that comes back after a lift of {lift}", text, answers.copy, "jump")


def gate(width, sense):
    """x = A cos t passes through the gate six times before t = 20, and starts outside it."""
    text = f"""
    model:
      parameters: {{width: {width}}}
      variables: {{x: {{start: "uniform(1, 3)", drift: v}}, v: {{drift: -x}}, n: {{integer: true}}}}
      events: {{tick: {{when: abs(x) {sense} width, set: {{n: n + 1}}}}}}
    measure: {{kind: moments, times: [20], variable: n}}
    realisations: 50"""
    answers = {Row("mean"): 6 + (sense == ">=")}
    return Probe(f"a gate with abs(x) {sense} {width}", text, answers.copy, "jump")


def first_of_three(condition):
    """Each of three diffusions stays below 2 with the chance erf(1)."""
    text = f"""
    model:
      copies: 3
      variables: {{x: {{diffusion: 1}}, alarm: {{integer: true}}}}
      events: {{trip: {{when: "{condition}", set: {{alarm: 1}}}}}}
    measure: {{kind: moments, times: [1], variable: alarm}}
    realisations: 10000"""
    answers = {Row("mean"): 1 - special.erf(1) ** 3}
    return Probe(f"the first of three, as {condition}", text, answers.copy, "jump")


def beside(name):
    """x has the variance 0.1 about a centre, which adds its own."""
    bystander, coupling = BYSTANDERS[name]
    text = f"""
    model:
      variables: {{x: {{drift: {coupling}*y - x, diffusion: 0.1}}, {bystander}}}
    measure: {{kind: stationary, variable: x, duration: 50, burn_in: 20}}"""
    answers = {Row("variance"): 0.1 + coupling / 4}
    methods = "jump exact lna" if coupling else "jump exact"
    return Probe(f"a trap beside {name}", text + "\n    realisations: 1000", answers.copy, methods)


def in_units(size, time):
    """The mean of a store that is fed, decays and is emptied relaxes at the rate 3/2."""
    text = f"""
    model:
      copies: 4
      parameters: {{size: {size}, time: {time}}}
      variables: {{x: {{drift: (size - x)/time, diffusion: 0.01*size^2/time}}}}
      events: {{empty: {{rate: 0.5/time, set: {{x: 0}}}}}}
      observables: {{share: x/size}}
    measure: {{kind: moments, times: [2*time], variable: share}}
    realisations: 4000"""
    answers = {Row("mean"): -np.expm1(-3) / 1.5}
    return Probe(f"a store of {size:g} over {time:g}", text, answers.copy, "jump exact lna")


def line(width):
    """Each of 100 photons in a flat band gives heat through one Lorentzian line."""
    text = f"""
    model:
      parameters: {{w: {width}}}
      variables: {{x: {{}}}}
      events:
        photon: {{rate: 100, draw: {{E: "uniform(0, 1)"}}, set: {{x: x + w/(w^2 + (E - 0.66)^2)}}}}
    measure: {{kind: moments, times: [1]}}"""
    answers = {Row("mean"): 100 * (np.arctan(0.66 / width) + np.arctan(0.34 / width))}
    return Probe(f"a line of width {width}", text, answers.copy, "exact lna deterministic")


def precession(speed):
    """y = sin(w × age), for a gamma(2, 1) wait R, has the mean (1 − ⟨cos wR⟩)/(w⟨R⟩)."""
    text = f"""
    model:
      parameters: {{w: {speed}}}
      variables: {{x: {{start: 1, drift: -w*y}}, y: {{drift: w*x}}}}
      events: {{pump: {{wait: "gamma(2, 1)", set: {{x: 1, y: 0}}}}}}
    measure: {{kind: stationary, variable: y, duration: 100, bins: {{from: -1, to: 1}}}}"""
    answers = {Row("mean"): (1 - ((1 - 1j * speed) ** -2).real) / (2 * speed)}
    return Probe(f"a precession at {speed} between waits", text, answers.copy, "exact")


def metered_tank(inflow):
    """A tank is full from the time a on, and a meter adds up its level."""
    text = f"""
    model:
      parameters: {{q: {inflow}}}
      variables: {{x: {{drift: q - x, reflect: {{above: 1}}}}, volume: {{drift: x}}}}
    measure: {{kind: moments, times: [10], variable: volume}}
    realisations: 2"""
    full = -np.log1p(-1 / inflow)
    answers = {Row("mean"): inflow * full - 1 + 10 - full}
    return Probe(f"a tank that overflows at {inflow}", text, answers.copy, "jump deterministic")


def ageing(hits):
    """Each site counts the events of a clock whose rate is 2t, whether or not they share it."""
    text = f"""
    model:
      lattice: 8
      variables: {{x: {{hopping: 0.01}}}}
      events: {{surge: {{rate: 2*t, hits: {hits}, set: {{x: x + 1}}}}}}
    measure: {{kind: moments, times: [1, 30]}}
    realisations: 2000"""
    answers = {Row("mean", x=1): 1, Row("mean", x=30): 900}
    return Probe(f"an ageing clock that hits {hits}", text, answers.copy, "jump")


def telegraph(company):
    """A speed of ±1 that is drawn anew at the rate r spreads x by 2(rt − 1)/r², if rt is large."""
    text = f"""
    model:
      {company}
      variables: {{v: {{start: "choice(-1, 1)"}}, x: {{drift: v}}}}
      events: {{turn: {{rate: 10, hits: each, draw: {{z: "choice(-1, 1)"}}, set: {{v: z}}}}}}
    measure: {{kind: moments, times: [20], variable: x}}
    realisations: 500"""
    return Probe(f"a telegraph with {company}", text, {Row("sd"): np.sqrt(3.98)}.copy, "jump")


def probes():
    yield from map(ageing, ("each", "lattice"))
    yield from map(telegraph, ("copies: 16", "lattice: 16"))
    yield from (spelt_level(*values) for values in product(LEVELS, (False, True)))
    yield from map(breakout, (0.5, 0.05))
    yield from (gate(*values) for values in product((0.1, 1e-4), ("<=", ">=")))
    yield from map(first_of_three, ("max(x) >= 2", "sum(step(x - 2)) >= 1", "min(2 - x) <= 0"))
    yield from map(beside, BYSTANDERS)
    yield from (in_units(*values) for values in product((1e-20, 1e21), (1e-9, 1e9)))
    yield from map(line, (0.1, 1e-4))
    yield from map(precession, (3, 60))
    yield from map(metered_tank, (2, 50))
