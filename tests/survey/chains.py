"""One count, against a dense solve of its master equation."""

from itertools import product

import numpy as np
from scipy import linalg

from tests.survey.laws import LAWS
from tests.survey.probe import Probe, Row

_STATES = np.arange(700.0)
BIRTHS = {
    "4": lambda n: 4 + 0 * n,
    "12/(1 + n)": lambda n: 12 / (1 + n),
    "1 + 8*n^2/(16 + n^2)": lambda n: 1 + 8 * n**2 / (16 + n**2),
    "3*sqrt(n + 1)": lambda n: 3 * np.sqrt(n + 1),
    "max(8 - n, 0)": lambda n: np.maximum(8 - n, 0),
}


def _generator(*events):
    """Each event is its rate in every state, its jumps, and their chances."""
    matrix, rows = np.zeros((len(_STATES),) * 2), np.arange(len(_STATES))
    for rates, jumps, chances in events:
        for jump, chance in zip(jumps, chances, strict=True):
            matrix[rows, np.clip(rows + int(jump), 0, rows[-1])] += chance * rates
    return matrix - np.diag(matrix.sum(axis=1))


def _shape(law, values):
    mean = law @ values
    return mean, law @ (values - mean) ** 2


def batches(birth, law):
    """Single births and batches share one form of rate."""
    model = f"""
    model:
      parameters: {{q: {law.q}}}
      variables: {{n: {{start: 2, integer: true}}}}
      events:
        single: {{rate: "{birth}", set: {{n: n + 1}}}}
        batch: {{rate: "({birth})/4", draw: {{k: "{law.draw}"}}, set: {{n: n + k}}}}
        death: {{rate: n, set: {{n: n - 1}}}}
      observables: {{root: sqrt(n)}}"""

    def generator():
        rates = BIRTHS[birth](_STATES)
        return _generator((rates, [1], [1]), (rates / 4, *law.rule), (_STATES, [-1], [1]))

    def stationary():
        equations = np.vstack([generator().T[:-1], np.ones(len(_STATES))])
        law = np.linalg.solve(equations, 1.0 * (_STATES[-1] == _STATES))
        mean, variance = _shape(law, _STATES)
        root = law @ np.sqrt(_STATES)
        return {Row("mean", "n"): mean, Row("variance", "n"): variance, Row("mean", "root"): root}

    def passage():
        return {Row("mean_time"): np.linalg.solve(-generator()[:8, :8], np.ones(8))[2]}

    name = f"births at {birth} in batches of {law}"
    measure = "\n    measure: {kind: stationary, variable: [n, root], duration: 500}"
    yield Probe(f"law of {name}", model + measure, stationary, "exact jump")
    measure = "\n    measure: {kind: first_passage, above: 8}"
    yield Probe(f"passage of {name}", model + measure, passage, "exact jump")


def epidemic(size, method):
    """An infection may die out. An approximation that is not flagged must be roughly right."""

    def answers():
        infections = 1.6 * _STATES * np.maximum(1 - _STATES / size, 0)
        generator = _generator((infections, [1], [1]), (_STATES, [-1], [1]))
        mean, variance = _shape(linalg.expm(20 * generator)[size // 2], _STATES)
        return {Row("mean", x=20): mean, Row("sd", x=20): np.sqrt(variance)}

    text = f"""
    model:
      parameters: {{N: {size}}}
      variables: {{n: {{start: N/2, integer: true}}}}
      events:
        infect: {{rate: 1.6*n*(1 - n/N), set: {{n: n + 1}}}}
        recover: {{rate: n, set: {{n: n - 1}}}}
    measure: {{kind: moments, times: [20]}}
    realisations: 10000"""
    margin = {"margin": 0.25} if method == "lna" else {}
    return Probe(f"epidemic among {size} by {method}", text, answers, method, **margin)


def probes():
    whole = [law for law in LAWS if law.is_whole]
    for law in whole:
        yield from batches("4", law)
    for birth, law in product(list(BIRTHS)[1:], whole):
        if (law.draw, law.q) in (("geometric(q)", 0.5), ("binomial(2, q)", 1)):
            yield from batches(birth, law)
    for size, method in product((16, 400), ("lna", "exact", "jump")):
        yield epidemic(size, method)
