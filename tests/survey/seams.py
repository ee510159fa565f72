"""Terms with a step, read where the probability sits: on a wall, a grid point or a reset."""

from itertools import product

import numpy as np

from tests.survey.probe import Probe, Row


def idle(side, wall, load):
    """A store that is worked off at unit speed rests on its wall for the share 1 − load."""
    sign = 1 if side == "below" else -1
    text = f"""
    model:
      parameters: {{wall: {wall}, load: {load}, s: {sign}}}
      variables: {{x: {{start: wall + s, drift: -s, reflect: {{{side}: wall}}}}}}
      events: {{job: {{rate: load, draw: {{z: exponential(1)}}, set: {{x: x + s*z}}}}}}
      observables: {{idle: step(s*(wall - x))}}
    measure: {{kind: stationary, variable: idle, duration: 500, burn_in: 100}}"""
    answers = {Row("mean"): 1 - load}
    return Probe(f"idle {side} {wall} at the load {load}", text, answers.copy, "jump exact")


def gear(count, first_fast):
    """A walk of steps 1/n, whose rate is 5 from one of its grid points onwards, and before it 1."""
    text = f"""
    model:
      parameters: {{n: {count}, k: {first_fast}}}
      variables: {{x: {{}}}}
      events: {{up: {{rate: 1 + 4*step(x - k/n), set: {{x: x + 1/n}}}}}}
    measure: {{kind: first_passage, above: 1}}"""
    answers = {Row("mean_time"): first_fast + (count - first_fast) / 5}
    return Probe(f"a gear at {first_fast}/{count}", text, answers.copy, "jump exact")


def two_media(ratio):
    """With resets at the rate 1, ⟨x²⟩ = 2⟨D⟩. D p is continuous, so ⟨D⟩ = √(D₁D₂)."""
    text = f"""
    model:
      parameters: {{q: {ratio}}}
      variables: {{x: {{diffusion: 1 + (q - 1)*step(x)}}}}
      events: {{reset: {{rate: 1, set: {{x: 0}}}}}}
    measure: {{kind: stationary, duration: 100}}"""
    answers = {Row("variance"): 2 * np.sqrt(ratio)}
    return Probe(f"resets between media of ratio {ratio}", text, answers.copy, "exact")


def survivor(size):
    """One individual that is left of any number is not rounding error."""
    text = f"""
    model:
      parameters: {{N: {size}}}
      variables: {{n: {{start: N, integer: true}}}}
      events: {{cull: {{wait: 1, set: {{n: "n - max(n - 1, 1)"}}}}}}
    measure: {{kind: first_passage, below: 0}}
    realisations: 2"""
    return Probe(f"one survivor of {size}", text, {Row("mean_time"): 2}.copy, "jump")


def dry_pond(noise):
    """A pond is pumped dry by t = 1, and what seeps out of it adds up to 1/2."""
    text = f"""
    model:
      parameters: {{D: {noise}}}
      variables:
        x: {{start: 1, drift: -1, diffusion: D, reflect: {{below: 0}}}}
        v: {{drift: x}}
    measure: {{kind: moments, times: [20], variable: v}}
    realisations: 20"""
    return Probe(f"a dry pond with D = {noise}", text, {Row("mean"): 0.5}.copy, "jump")


def monsoon(width):
    """An empty pond gains 4w/3 while a parabola is positive, and then loses 7w/24."""
    text = f"""
    model:
      parameters: {{w: {width}}}
      variables: {{x: {{drift: 1 - ((t - 200)/w)^2, reflect: {{below: 0}}}}}}
    measure: {{kind: moments, times: [200 + 1.5*w]}}
    realisations: 2"""
    answers = {Row("mean", x=200 + 1.5 * width): (4 / 3 - 7 / 24) * width}
    return Probe(f"a monsoon of width {width}", text, answers.copy, "jump deterministic")


def probes():
    yield from map(dry_pond, (0, 1e-9))
    yield from map(monsoon, (30, 2))
    yield from (idle(*values) for values in product(("below", "above"), (0, 0.7), (0.5,)))
    yield from (gear(*values) for values in product((3, 7, 10), (1, 2)))
    yield from map(two_media, (1, 0.25, 9))
    yield from map(survivor, (10, 1e12))
