"""Numbers that are read off a curve between its points, whose shape the reader cannot know."""

from itertools import product

import numpy as np
from scipy import optimize

from tests.survey.probe import Probe, Row

SHAPES = {  # each has one maximum between 1 and 9
    "a parabola": ("20 - (a - 4.3)^2/2", lambda a: 20 - (a - 4.3) ** 2 / 2),
    "a hump": ("a^2*exp(-a/2.2)", lambda a: a**2 * np.exp(-a / 2.2)),
    "a resonance": ("1/(0.3 + (a - 4.3)^2)", lambda a: 1 / (0.3 + (a - 4.3) ** 2)),
    "a kink": ("min(a, 6.45 - a/2)", lambda a: min(a, 6.45 - a / 2)),
}
SWEEPS = {"whole": "[1, 2, 3, 4, 5, 7, 9]", "fine": "{from: 1, to: 9, points: 25}"}


def swept(shape, sweep, is_count):
    """The mean follows the shape, as that of a noisy variable or of a count with a birth rate."""
    formula, mean = SHAPES[shape]
    model = f"variables: {{x: {{drift: '{formula} - x', diffusion: 0.01}}}}"
    if is_count:
        model = f"""variables: {{x: {{integer: true}}}}
      events:
        birth: {{rate: '{formula}', set: {{x: x + 1}}}}
        death: {{rate: x, set: {{x: x - 1}}}}"""
    text = f"""
    model:
      {model}
    along: {{a: {SWEEPS[sweep]}}}
    measure: {{kind: stationary}}
    derived: {{there: "at(mean, 3.6)", top: max(mean)}}
    optimum: {{maximum: mean}}"""
    best = optimize.minimize_scalar(lambda a: -mean(a), bounds=(1, 9), options={"xatol": 1e-9})
    answers = {Row("there"): mean(3.6), Row("top"): -best.fun, Row("optimum"): best.x}
    name = f"{shape} over a {sweep} sweep{' of a rate' * is_count}"
    return Probe(name, text, answers.copy, "exact" if is_count else "jump exact")


def probes():
    return [swept(*one) for one in product(SHAPES, SWEEPS, (False, True))]
