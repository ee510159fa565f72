"""Every law as a jump, as a jump that is capped, as a wait and as a start."""

from itertools import groupby

import numpy as np
from scipy import optimize, special

from tests.survey.laws import LAWS
from tests.survey.probe import Answer, Probe, Row


def _real_methods(law):
    return "exact jump" if law.is_light(2) else "exact"


def workload(law):
    """An M/G/1 queue, whose wall keeps the moments from closing. The answers are Takács's."""
    rate = 0.3 / (law.moment(1) or 1)

    def answers():
        load, second, third = (
            rate * law.moment(k) + 0.4 * special.factorial(k) * 0.5**k for k in (1, 2, 3)
        )
        mean = second / (2 * (1 - load))
        return {Row("mean"): mean, Row("variance"): mean**2 + third / (3 * (1 - load))}

    text = f"""
    model:
      parameters: {{q: {law.q}, r: {rate}}}
      variables: {{x: {{drift: -1, reflect: {{below: 0}}}}}}
      events:
        usual: {{rate: 0.4, draw: {{z: exponential(0.5)}}, set: {{x: x + z}}}}
        job: {{rate: r, draw: {{z: "{law.draw}"}}, set: {{x: x + z}}}}
    measure: {{kind: stationary, duration: {300 * max(law.moment(1), 1)}}}
    realisations: 2000"""
    return Probe(f"workload of {law}", text, answers, _real_methods(law))


def shot_noise(law):
    """A linear model, for which every method has the same mean and spread (Campbell)."""
    text = f"""
    model:
      parameters: {{q: {law.q}}}
      variables: {{x: {{drift: 1 - x, diffusion: 0.1}}}}
      events: {{shot: {{rate: 3, draw: {{z: "{law.draw}"}}, set: {{x: x + z}}}}}}
    measure: {{kind: stationary, duration: 300}}"""
    answers = {Row("mean"): 1 + 3 * law.moment(1), Row("variance"): 0.1 + 1.5 * law.moment(2)}
    methods = "exact sde fokker_planck lna"
    if np.isfinite(law.moment(3)):
        methods += " next_order"
    return Probe(f"shot noise of {law}", text, lambda: answers, methods)


def capped(law, landing):
    """A withdrawal that cannot exceed the balance has all its moments, whatever the law."""

    def answers():
        x = optimize.brentq(lambda x: 2.3 - x / 2 - law.mean(lambda z: np.minimum(z, x)), 0, 5)
        slope = 0.5 + law.mean(lambda z: 1.0 * (z > x))
        variance = law.mean(lambda z: np.minimum(z, x) ** 2) / (2 * slope)
        return {Row("mean"): x, Row("variance"): variance}

    text = f"""
    model:
      parameters: {{q: {law.q}}}
      variables: {{x: {{start: 1, drift: 2.3 - x/2}}}}
      events: {{pay: {{rate: 1, draw: {{z: "{law.draw}"}}, set: {{x: "{landing}"}}}}}}
    measure: {{kind: stationary, duration: 100}}"""
    return Probe(f"{landing} of {law}", text, answers, "lna")


def restart(law):
    """A search from x = 1, which survives a time t with the chance erf(1/√(4t))."""
    delay = 0.5 * (law.mean(lambda z: 1.0 * (z < 0.01)) > 0.9)  # a wait cannot always be 0

    def answers():
        def searched(t):  # the integral of the survival
            u = 1 / np.sqrt(4 * t)
            return t * special.erf(u) + np.sqrt(t / np.pi) * np.exp(-u * u) - special.erfc(u) / 2

        def over_waits(function):
            return law.mean(lambda z: function(np.maximum(delay + z, 1e-9)))

        found = over_waits(lambda t: special.erfc(1 / np.sqrt(4 * t)))
        return {Row("mean_time"): over_waits(searched) / found}

    text = f"""
    model:
      parameters: {{q: {law.q}, delay: {delay}}}
      variables: {{x: {{start: 1, diffusion: 1}}}}
      events: {{back: {{wait: "delay + {law.draw}", set: {{x: 1}}}}}}
    measure: {{kind: first_passage, below: 0, times: [0]}}
    realisations: 20000"""
    return Probe(f"restart after {law}", text, answers, _real_methods(law))


def relaxation(law):
    text = f"""
    model:
      parameters: {{q: {law.q}}}
      variables: {{x: {{start: "{law.draw}", drift: 1 - x, diffusion: 0.1}}}}
    measure: {{kind: moments, times: [0.5]}}
    realisations: 20000"""
    kept, variance = np.exp(-0.5), law.moment(2) - law.moment(1) ** 2
    answers = {Row("mean", x=0.5): 1 + kept * (law.moment(1) - 1)}
    methods = _real_methods(law)
    if np.isfinite(variance):
        answers[Row("sd", x=0.5)] = np.sqrt(kept**2 * variance + 0.1 * (1 - kept**2))
        methods += " lna mean_drift"
    else:
        methods += " deterministic"
    return Probe(f"relaxation from {law}", text, lambda: answers, methods)


def escape(laws):
    """Brownian motion leaves (a, b) after (x − a)(b − x)/2D. The laws are the points of a sweep."""

    def answers():
        times = (law.mean(lambda x: np.maximum((x + 0.5) * (2.5 - x), 0)) for law in laws)
        return {Row("mean_time", x=law.q): Answer(t) for law, t in zip(laws, times, strict=True)}

    text = f"""
    model: {{variables: {{x: {{start: "{laws[0].draw}", diffusion: 0.5}}}}}}
    along: {{q: {[law.q for law in laws]}}}
    measure: {{kind: first_passage, below: -0.5, above: 2.5}}
    realisations: 10000"""
    return Probe(f"escape from {laws[0].draw}", text, answers, "exact jump")


def probes():
    for law in LAWS:
        yield from (workload(law), restart(law), relaxation(law))
        yield from (capped(law, landing) for landing in ("max(x - z, 0)", "x - min(z, x)"))
        if np.isfinite(law.moment(2)):
            yield shot_noise(law)
    for _, laws in groupby(LAWS, lambda law: law.draw):
        yield escape(list(laws))
