"""Every measure with every method on every feature of a model: it works, or the advice does."""

import itertools

import pytest

import weakreset
from weakreset import WeakresetError
from weakreset.api.execution import planned
from weakreset.data.methods import METHODS
from weakreset.model.document import Document
from weakreset.study.programs import program_for

PLAIN = """
variables: {x: {start: 1, drift: 1 - x, diffusion: 0.5}}
events: {reset: {rate: 1, set: {x: x/2}}}
"""
FEATURES = {
    "plain": {},
    "no noise": {"variables": {"x": {"diffusion": 0}}, "events": {"reset": {"rate": 0}}},
    "count": {
        "variables": {"x": {"integer": True, "drift": 0, "diffusion": 0}},
        "events": {
            "reset": {"rate": "x", "set": {"x": "x - 1"}},
            "up": {"rate": 1, "set": {"x": "x + 1"}},
        },
    },
    "two variables": {"variables": {"y": {"drift": "x - y^3"}}},
    "random start": {"variables": {"x": {"start": "uniform(0.5, 1.5)"}}},
    "wall": {"variables": {"x": {"reflect": {"below": 0}}}},
    "absorbing": {"variables": {"x": {"absorb": {"below": -2}}}},
    "forcing": {"variables": {"x": {"drift": "1 + sin(t) - x"}}},
    "wait": {"events": {"reset": {"rate": None, "wait": 1}}},
    "no mean jump": {
        "events": {"reset": {"draw": {"z": "beta(1 + x^2, 2)"}, "set": {"x": "x*sqrt(z)"}}}
    },
    "random wait": {"events": {"reset": {"rate": None, "wait": "0.5 + weibull(2, 0.5)"}}},
    "trigger": {
        "events": {"reset": {"rate": None, "when": "x <= 0", "set": {"x": 1}, "pause": 0.1}}
    },
    "schedule": {"events": {"reset": {"rate": None, "at": [0.5, 20]}}},
    "two counts": {
        "variables": {"x": {"integer": True, "drift": 0, "diffusion": 0}, "y": {"integer": True}},
        "events": {
            "reset": {"rate": "x^2", "set": {"x": "x - 1"}},
            "up": {"rate": "1 + y", "set": {"x": "x + 1", "y": "1 - y"}},
        },
    },
    "coupled": {"copies": 3, "variables": {"x": {"drift": "1 - x/2 - mean(x)/2"}}},
    "whole lattice": {"lattice": [4], "events": {"reset": {"hits": "lattice"}}},
    "copies": {"copies": 3},
    "reduction": {"copies": 3, "observables": {"seen": "max(x)"}},
    "lattice": {"lattice": [4], "variables": {"x": {"hopping": 0.1}}},
}
MEASURES = {
    "paths": {"kind": "paths", "duration": 1},
    "snapshot": {"kind": "snapshot", "times": [1]},
    "stationary": {"kind": "stationary", "duration": 30},
    "first_passage": {"kind": "first_passage", "above": 2, "max_time": 200},
    "frequency": {"kind": "spectrum", "duration": 30},
    "wavenumber": {"kind": "spectrum", "over": "wavenumber", "duration": 30},
    "autocorrelation": {"kind": "autocorrelation", "duration": 30, "lags": [0, 1]},
    "pair_covariance": {"kind": "pair_covariance", "times": [1]},
    "moments": {"kind": "moments", "times": [1]},
    "distribution": {"kind": "distribution", "times": [1]},
}
IN_CI = ("count", "absorbing", "trigger", "reduction")
# Each remedy that a refusal of the measure gives, and the keys that follow it.
REMEDIES = {
    "Measure 'moments'": {"measure": MEASURES["moments"]},
    "Measure a 'spectrum'": {"measure": MEASURES["frequency"]},
    "Use 'over: frequency'": {"measure": MEASURES["frequency"]},
    "Add 'copies: 100'": {"copies": 100, "hits": "each", "variable": "x"},
    "Define an observable": {"observables": {"seen": "max(x)"}, "variable": "seen"},
}


def load(feature, measure, *, variable=None, hits=None, **keys):
    model = Document.parse(PLAIN, "test").updated(Document.of(FEATURES[feature])).data
    for event in model["events"].values() if hits else ():
        event["hits"] = hits
    variable = variable or ("seen" if feature == "reduction" else "x")
    keys = {"model": model, "measure": measure | {"variable": variable}, "realisations": 8, **keys}
    return weakreset.load_study(keys)


def works(study):
    """A theory is solved. A simulation is planned and generated, which needs no compiling."""
    if methods := (definition := study._definition).outline.simulated:
        return planned(definition) and [program_for(definition, method) for method in methods]
    result = study.run()
    return len(result.table) or result.notes


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("feature", FEATURES)
def test_a_method_applies_or_its_refusal_has_advice_that_works(feature, measure):
    try:
        study = load(feature, MEASURES[measure])
    except WeakresetError as error:
        (keys,) = (keys for advice, keys in REMEDIES.items() if advice in str(error))
        assert works(load(feature, **{"measure": MEASURES[measure]} | keys))
        return
    assert works(study) and works(study.updated(methods="jump"))
    for method in METHODS:
        try:
            assert works(study.updated(methods=method))
        except WeakresetError as error:
            assert f"cannot include {method}" in str(error)
            assert "Try jump, or leave 'methods' out" in str(error)


@pytest.mark.slow
@pytest.mark.parametrize(
    "feature", [pytest.param(f, marks=[pytest.mark.thorough] * (f not in IN_CI)) for f in FEATURES]
)
def test_every_feature_is_simulated_under_every_measure(feature):
    """The two simulated methods take turns, so that each meets each feature and each measure."""
    turns = itertools.cycle(["jump", "sde"][:: 1 if list(FEATURES).index(feature) % 2 else -1])
    simulated = set()
    for measure, method in zip(MEASURES.values(), turns, strict=False):
        try:
            study = load(feature, measure)
        except WeakresetError:
            continue
        method = method if method in study._definition.methods else "jump"
        try:
            result = study.updated(methods=method).run()
        except WeakresetError as error:  # A death rate x² makes the SDE blow up below 0.
            assert (feature, method) == ("two counts", "sde") and "add 'absorb'" in str(error)
            absorbing = {"variables": {"x": {"absorb": {"below": -1}}}}
            result = study.updated(methods=method, model=absorbing).run()
        assert result.table.y.notna().any()
        simulated.add(method)
    assert "jump" in simulated
