"""The survey as tests. benchmarks/survey.py runs all of it, and prints the tally."""

from dataclasses import replace

import pytest

from tests.survey import all_probes
from tests.survey.fits import SEARCH
from tests.survey.probe import Row, Verdict, judged, worst
from weakreset.data.methods import METHODS
from weakreset.measures import KINDS, settings_of
from weakreset.measures.settings import BinSettings
from weakreset.model.distributions import FAMILIES
from weakreset.model.document import Document
from weakreset.model.expressions import REDUCTIONS
from weakreset.model.schema import EventSchema, Extreme, Interval, ModelSchema, VariableSchema
from weakreset.study.schema import StudySchema

PROBES = {probe.name: probe for probe in all_probes()}


@pytest.mark.slow
@pytest.mark.thorough
@pytest.mark.parametrize("name", PROBES)
def test_a_probe_finds_nothing(name):
    outcomes = judged(PROBES[name])
    verdict = worst(outcomes.values())
    assert verdict is not Verdict.FINDING, outcomes
    if verdict is not Verdict.AGREES:
        pytest.skip(f"not judged: {verdict.value}")


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, Verdict.AGREES),
        ({"answers": {Row("autocovariance", x=0): 0.51}.copy}, Verdict.FINDING),
        ({"answers": {Row("mean"): 0}.copy}, Verdict.FINDING),
        ({"methods": "deterministic"}, Verdict.FINDING),
        ({"methods": "mean_drift", "may_decline": {"mean_drift": "no such"}}, Verdict.DECLINED),
        ({"is_amplified": lambda: False}, Verdict.WEAK),
    ],
)
def test_the_judge(change, verdict):
    probe = replace(PROBES["autocovariance"], **{"methods": "exact"} | change)
    assert worst(judged(probe).values()) is verdict


def keys_in(data):
    if not isinstance(data, dict):
        return set()
    return set(data).union(*map(keys_in, data.values()))


def test_it_uses_every_key_method_measure_draw_and_reduction():
    studies = [probe.keys for probe in PROBES.values()]
    used = set().union(*map(keys_in, studies)) | {"methods", "seed"}  # the judge sets these
    used |= keys_in(Document.parse(SEARCH, "fit").data)
    schemas = [StudySchema, ModelSchema, VariableSchema, EventSchema, Extreme, Interval]
    for schema in (*schemas, BinSettings, *map(settings_of, KINDS)):
        assert {field.alias or key for key, field in schema.model_fields.items()} <= used
    assert {study["measure"]["kind"] for study in studies} == set(KINDS)
    assert {method for probe in PROBES.values() for method in probe.methods.split()} == set(METHODS)
    text = " ".join(probe.text for probe in PROBES.values())
    assert [name for name in (*FAMILIES, *REDUCTIONS) if f"{name}(" not in text] == []
