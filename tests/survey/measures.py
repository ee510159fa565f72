"""Every measure and every key of a study, on models that are simple enough for closed forms."""

import numpy as np
from scipy import stats

from tests.survey.probe import Probe, Row

# Its variance is 2D/(2 + r) = 0.5, and its autocovariance decays at the rate 1 + r = 3.
RESET = """
    model:
      format: 1
      parameters: {r: 1}
      variables: {x: {drift: -x, diffusion: 1}}
      events: {reset: {rate: r, set: {x: 0}}}
    parameters: {r: 2}"""
# Two copies share only their kicks, which give them the covariance 1 − exp(−2t).
KICKS = """
    model:
      variables: {x: {drift: -x, diffusion: 1}}
      events: {kick: {rate: 2, shared_draw: {z: "normal(0, 1)"}, set: {x: x + z}}}
    copies: 4
    realisations: 20000"""
# A wave of the wavenumber k decays at the rate 1 + 2(1 − cos k).
FIELD = """
    model: {variables: {x: {drift: -x, diffusion: 1, hopping: 1}}}
    lattice: [4]"""
SEARCH = """
    model:
      variables: {x: {start: 1, diffusion: 1}, tries: {integer: true}}
      events: {reset: {rate: r, set: {x: 1, tries: tries + 1}}}"""
SAWTOOTH = """
    model:
      variables: {x: {drift: -x}}
      events: {dose: {wait: 1, set: {x: x + 1}}}
    start: {x: 1}"""

_DOSED = np.exp(-1.5) + np.exp(-0.5)
_IN_BIN = (np.arctan(3.1 / 3) - np.arctan(2.9 / 3)) / 0.2  # the mean of 3/(9 + ω²)

# For each: the model, the rest of the study, the answers and the methods.
STUDIES = {
    "autocovariance": (
        RESET,
        "measure: {kind: autocorrelation, duration: 500, lags: [0.5], burn_in: 5, every: 0.1}",
        {Row("autocovariance", x=0.5): 0.5 * np.exp(-1.5)},
        "jump exact sde fokker_planck",
    ),
    "spectrum": (
        RESET,
        "measure: {kind: spectrum, duration: 2000, bins: {from: 2.9, to: 3.1, count: 1}}",
        {Row("spectrum"): _IN_BIN},
        "jump exact",
    ),
    "logarithmic bins": (
        "\n    model: {variables: {x: {start: 1, diffusion: x^2/2, drift: x/2}}}",
        """measure: {kind: distribution, times: [1], bins: {from: 0.1, to: 10, spacing: log}}
    realisations: 200000
    shard_size: 50000""",
        {Row("density"): stats.lognorm(1).cdf},
        "jump",
    ),
    "pair covariance": (
        KICKS,
        "measure: {kind: pair_covariance, of: 2*x, times: [0.5]}",
        {Row("pair_covariance", x=0.5): 4 * (1 - np.exp(-1))},
        "jump exact sde fokker_planck",
    ),
    "averaged pair covariance": (
        KICKS,
        "measure: {kind: pair_covariance, average_over: [5, 8]}",
        {Row("pair_covariance"): 1},
        "jump exact",
    ),
    "waves": (
        FIELD,
        "measure: {kind: spectrum, over: wavenumber, duration: 200}\n    realisations: 2000",
        {Row("spectrum", x=np.pi / 2): 2 / 9},
        "jump lna",
    ),
    "a field": (
        "\n    model: {variables: {x: {start: 1, drift: -x^2, hopping: 1}}, lattice: [3, 3]}",
        "measure: {kind: snapshot, times: [3]}",
        {Row("field"): 0.25},
        "jump",
    ),
    "a path through its events": (
        SAWTOOTH,
        "measure: {kind: paths, duration: 2, every: 0.5, at_events: true}",
        {Row("path", x=1.5): _DOSED},
        "jump",
    ),
    "the state at the exit": (
        SEARCH,
        """curves: {r: [1]}
    measure: {kind: first_passage, variable: x, below: 0, record: [tries]}
    realisations: 20000""",
        {Row("mean_at_exit", "tries"): np.e - 1},  # the rate times the mean time
        "jump",
    ),
    "the best rate": (
        """
    model:
      variables: {x: {start: 1, diffusion: 1}}
      events: {e: {rate: r, set: {x: 1}}}""",
        """along: {r: {from: 0.5, to: 10, points: 7, spacing: log}}
    observables: {y: x}
    measure: {kind: first_passage, variable: y, below: 0}
    optimum: {minimum: mean_time}
    formulas: {mean_time: (exp(sqrt(r)) - 1)/r}
    realisations: 20000""",
        {Row("optimum"): 2.539638, Row("optimum_value"): 1.544139},
        "jump exact",
    ),
}


def probes():
    for name, (model, rest, answers, methods) in STUDIES.items():
        yield Probe(name, f"{model}\n    format: 1\n    {rest}", answers.copy, methods)
