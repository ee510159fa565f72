"""Boundaries that compete: on independent noises, on either side, and in a crowd of copies."""

from itertools import product

import numpy as np
from scipy import special

from tests.survey.probe import Probe, Row


def two_racers(gap, handicap):
    """Of two free diffusions at the distances a and b, the first wins with (2/π) atan(b/a)."""
    text = f"""
    model:
      parameters: {{a: {gap}, b: {gap * handicap}}}
      variables:
        x: {{start: 1 - a, diffusion: 1, reflect: {{below: -20}}}}
        y: {{start: 1 - b, diffusion: 1, reflect: {{below: -20}}, absorb: {{above: 1}}}}
    measure: {{kind: first_passage, variable: x, above: 1}}
    realisations: 20000"""
    answers = {Row("exit_above"): 2 / np.pi * np.arctan(handicap)}
    return Probe(f"two racers at {gap} and {gap * handicap:g}", text, answers.copy, "jump")


def corridor(width):
    """From its centre, a diffusion with D = 1 leaves an interval of ±w in the time w²/2."""
    text = f"""
    model:
      parameters: {{w: {width}}}
      variables: {{x: {{diffusion: 1}}}}
    measure: {{kind: first_passage, below: -w, above: w}}
    realisations: 20000"""
    answers = {Row("mean_time"): width**2 / 2, Row("exit_above"): 0.5}
    return Probe(f"the centre of a corridor of {width}", text, answers.copy, "jump exact")


def crowd(count):
    """None has reached 1 with the chance erf(1/√(4t))ᴺ, which is a half at this t."""
    time = 1 / (2 * special.erfinv(0.5 ** (1 / count))) ** 2
    text = f"""
    model:
      copies: N
      parameters: {{N: {count}}}
      variables: {{x: {{diffusion: 1, reflect: {{below: -20}}}}}}
      observables: {{lead: max(x)}}
    measure: {{kind: first_passage, variable: lead, above: 1, times: [{time:.6g}]}}
    realisations: 4000"""
    return Probe(f"the first of a crowd of {count}", text, {Row("survival"): 0.5}.copy, "jump")


def swing(reduction, level):
    """Every copy has x = sin t, and only just gets to the level."""
    text = f"""
    model:
      copies: 3
      variables: {{x: {{drift: v}}, v: {{start: 1, drift: -x}}}}
      observables: {{watched: {reduction}(x)}}
    measure: {{kind: first_passage, variable: watched, above: {level}}}
    realisations: 2"""
    answers = {Row("mean_time"): np.arcsin(level)}
    return Probe(f"the {reduction} of swings at {level}", text, answers.copy, "jump")


def ball(count, inner):
    """The squared radius of N free coordinates gains 2N per unit time, from 1 to either level."""
    chances = np.log([inner, 1, 4]) if count == 2 else np.array([inner, 1, 4]) ** (1 - count / 2)
    above = (chances[1] - chances[0]) / (chances[2] - chances[0])
    text = f"""
    model:
      copies: N
      parameters: {{N: {count}}}
      variables: {{x: {{start: 1/sqrt(N), diffusion: 1}}}}
      observables: {{energy: sum(x^2)}}
    measure: {{kind: first_passage, variable: energy, below: {inner}, above: 4}}
    realisations: 4000"""
    answers = {Row("mean_time"): (4 * above + inner * (1 - above) - 1) / (2 * count)}
    return Probe(f"a shell from {inner} in {count} dimensions", text, answers.copy, "jump")


def encounter(gap):
    """The distance of two walkers diffuses with D = 1/2, from 1 to the gap or to 2."""
    text = f"""
    model:
      variables: {{x: {{start: 1, diffusion: 0.25}}, y: {{diffusion: 0.25}}}}
      observables: {{apart: abs(x - y)}}
    measure: {{kind: first_passage, variable: apart, below: {gap}, above: 2}}
    realisations: 20000"""
    return Probe(f"an encounter at {gap}", text, {Row("mean_time"): 1 - gap}.copy, "jump")


def probes():
    yield from (ball(*values) for values in product((2, 30), (1e-4, 0.5)))
    yield from map(encounter, (0.5, 1e-3, 0))
    yield from (two_racers(*values) for values in product((0.01, 0.5), (1, 2)))
    yield from map(corridor, (1e-3, 10))
    yield from map(crowd, (2, 100))
    yield from (swing(*values) for values in product(("min", "mean", "max"), (0.5, 0.9999)))
