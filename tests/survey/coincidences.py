"""Levels that are equal or close, starts beside a level, clocks at one instant, rates near 0."""

from itertools import permutations, product

import numpy as np

from tests.survey.probe import Answer, Probe, Row

# Clocks that fire once, at the time 3T, but for rounding. y is a variable that equals t.
CLOCKS = {
    "when": "when: y >= 3*T",
    "wait": "wait: T + T + T",
    "at": "at: 3*T",
}


def segments(clock, count, length):
    """The last checkpoint falls on the threshold, which ends the run before any pause."""
    text = f"""
    model:
      parameters: {{W: {length}, n: {count}}}
      variables: {{x: {{drift: 1}}, saved: {{}}}}
      events: {{save: {{{clock}, set: {{saved: x}}, pause: W/10}}}}
    measure: {{kind: first_passage, variable: x, above: W, dt: W/50}}
    realisations: 2"""
    answers = {Row("mean_time"): length * (1 + (count - 1) / 10)}
    return Probe(f"{count} segments of {length} by {clock}", text, answers.copy, "jump")


def deadline(speed, copies):
    """A restart that comes just at the threshold comes too late."""
    text = f"""
    model:
      parameters: {{v: {speed}}}
      variables: {{x: {{drift: v}}}}
      events: {{back: {{wait: 1/v, set: {{x: 0}}}}}}
      observables: {{lead: {"max(x)" if copies else "x"}}}
      copies: {copies or "null"}
    measure: {{kind: first_passage, variable: lead, above: 1, max_time: 20/v}}
    realisations: 2"""
    answers = {Row("mean_time"): 1 / speed}
    return Probe(f"deadline at speed {speed} for {copies} copies", text, answers.copy, "jump")


def one_instant(first, second, period, hits=("all", "all")):
    """Doubling and adding do not commute. A condition goes first, and then the file's order."""
    text = f"""
    model:
      parameters: {{T: {period}}}
      variables: {{x: {{start: 1}}, y: {{drift: 1}}}}
      events:
        double: {{{CLOCKS[first]}, hits: {hits[0]}, set: {{x: 2*x}}}}
        add: {{{CLOCKS[second]}, hits: {hits[1]}, set: {{x: x + 1}}}}
      copies: {2 if "each" in hits else "null"}
    measure: {{kind: moments, variable: x, times: [3*T]}}
    realisations: 2"""
    answers = {Row("mean"): 4 if second == "when" != first else 3}
    return Probe(f"{first} and {second} for {hits} at 3 × {period}", text, answers.copy, "jump")


def last_tick(period, ticks, space):
    """A sample is taken after a firing at its time, however many waits have been added up."""
    text = f"""
    model:
      parameters: {{T: {period}, N: {ticks}}}
      variables: {{n: {{integer: true}}}}
      events:
        tick: {{wait: T, hits: {"lattice" if "lattice" in space else "all"}, set: {{n: n + 1}}}}
      observables: {{late: 1 + N - n}}
      {space}
    measure: {{kind: moments, variable: late, times: [N*T]}}
    realisations: 2"""
    return Probe(f"{ticks} ticks of {period} {space}", text, {Row("mean"): 1}.copy, "jump")


def shielded(near, far, gap):
    """No continuous path gets past a reset or a wall to a level behind it."""
    variable = {"wall": ", reflect: {above: 1}", "absorb": ", absorb: {above: 1 + gap}"}
    event = {
        "reset": "reset: {when: x >= 1, set: {x: 0}},",
        "alarm": "alarm: {when: x >= 1 + gap, set: {x: 0, safe: 0}},",
    }
    if near == "wall" and far == "absorb":
        return
    measure, row = "kind: moments, variable: safe", Row("mean")
    if far != "alarm":
        level = "1 + gap" if far == "threshold" else "2"
        measure, row = f"kind: first_passage, variable: x, above: {level}, max_time: 20", None
    if far == "absorb":
        measure, row = "kind: moments, variable: safe", Row("censored")
    text = f"""
    model:
      parameters: {{gap: {gap}}}
      variables:
        x: {{drift: 1 - x, diffusion: 0.5{variable.get(near, "")}{variable.get(far, "")}}}
        safe: {{start: 1}}
      events: {{{event.get(near, "")} {event.get(far, "")}}}
    measure: {{{measure}, times: [20]}}"""
    answers = {row or Row("survival"): Answer(1.0 * (far != "absorb"), scale=1)}
    yield Probe(f"{far} at {gap} behind a {near}", text, answers.copy, "jump")


def doubled_level(other, gap):
    """What lies on or behind a threshold cannot change the passage: T = 1/v for a drift v."""
    text = f"""
    model:
      parameters: {{gap: {gap}}}
      variables: {{x: {{drift: 1, diffusion: 0.5, {other}: {{above: 1 + gap}}}}}}
    measure: {{kind: first_passage, above: 1}}
    realisations: 100000"""
    return Probe(f"{other} at {gap} behind a threshold", text, {Row("mean_time"): 1}.copy, "jump")


def beside(gap, noise):
    """Each reset is booked in n, so x + n is a Brownian motion with drift, from any start."""
    text = f"""
    model:
      parameters: {{gap: {gap}, D: {noise}}}
      variables: {{x: {{start: 1 - gap, drift: 1, diffusion: D}}, n: {{integer: true}}}}
      events: {{wrap: {{when: x >= 1, set: {{x: 0, n: n + 1}}}}}}
      observables: {{travel: x + n}}
    measure: {{kind: moments, variable: travel, times: [2.5]}}
    realisations: 10000"""
    answers = {Row("mean"): 3.5 - gap, Row("sd"): Answer(np.sqrt(5 * noise), scale=1)}
    return Probe(f"start {gap} from a condition, with D = {noise}", text, answers.copy, "jump")


def faint(rate, count):
    """A source that is nearly off must not slow down what happens beside it."""
    population = "{integer: true}" if count else "{drift: a - n, diffusion: n}"
    births = "birth: {rate: a, set: {n: n + 1}}, death: {rate: n*(2 + cos(t)), set: {n: n - 1}},"
    text = f"""
    model:
      parameters: {{a: {rate}}}
      variables: {{n: {population}, k: {{integer: true}}}}
      events: {{{births if count else ""} tick: {{rate: 2 + cos(t), set: {{k: k + 1}}}}}}
    measure: {{kind: moments, variable: k, times: [3]}}"""
    answers = {Row("mean", x=3): 6 + np.sin(3)}
    return Probe(f"a source of {rate} for {population}", text, answers.copy, "jump")


def probes():
    clocks = ("when: x - saved >= W/n", "wait: W/n")
    for clock, count, length in product(clocks, (3, 7, 40), (0.7, 60)):
        yield segments(clock, count, length)
    yield from (deadline(*values) for values in product((0.3, 1, 7), (0, 2)))
    for first, second, period in product(CLOCKS, CLOCKS, (0.1, 0.7)):
        yield one_instant(first, second, period)
    yield from (one_instant("wait", "wait", 0.1, hits) for hits in permutations(("all", "each")))
    for period, space in product((0.1, 0.7), ("", "copies: 2", "lattice: [2]")):
        yield last_tick(period, 300_000, space)
    for values in product(("reset", "wall"), ("alarm", "absorb", "threshold"), (0.03, 1e-4)):
        yield from shielded(*values)
    yield from (doubled_level(*values) for values in product(("absorb", "reflect"), (0, 0.03)))
    yield from (beside(*values) for values in product((0.5, 1e-6, 0), (0.25, 0)))
    yield from (faint(*values) for values in product((1, 1e-10, 0), (True, False)))
